"""Small files, written in the test, and what the reader makes of them."""

from functools import cache
from pathlib import Path

import pytest

from frps_desktop.base.errors import InputError
from frps_desktop.closing.lists.members import Members
from frps_desktop.importers.files.opening import open_file, open_text
from frps_desktop.importers.lists.reader import read_dataset
from frps_desktop.importers.lists.rules import ImportRules
from tests.support import CASES, load_case

FILES = Path(__file__).parent / "files"
SMALL_FUND = CASES / "small-fund"
ANNUITANT = {
    "id": "007",
    "product": "PER",
    "phase": "annuity",
    "sex": "F",
    "birth_date": "1958-12-31",
    "annuity": "1200",
    "technical_rate": "0.02",
}


@cache
def small_fund():
    return load_case("small-fund")


def clean_text():
    return (SMALL_FUND / "members.csv").read_text(encoding="utf-8")


def read(source, kind=Members, closing=None, **rules):
    """The dataset, and all the notices as one text."""
    sheets = open_file(source) if isinstance(source, Path) else open_text(source)
    dataset, notices = read_dataset(kind, sheets, closing or small_fund(), rules=ImportRules(**rules))
    return dataset, "\n".join(map(str, notices))


def refusal(source, kind=Members, closing=None, **rules):
    with pytest.raises(InputError) as caught:
        read(source, kind, closing, **rules)
    return str(caught.value)


def table(base=ANNUITANT, **columns):
    """Semicolon text with one row for each value in the lists of `columns`. None removes a column."""
    count = max([len(values) for values in columns.values() if values], default=1)
    cells = {name: [value] * count for name, value in base.items()}
    cells = cells | {"id": [f"{base['id']}{n or ''}" for n in range(count)]} | columns
    cells = {name: values for name, values in cells.items() if values}
    return "\n".join(map(";".join, [cells, *zip(*cells.values(), strict=True)]))
