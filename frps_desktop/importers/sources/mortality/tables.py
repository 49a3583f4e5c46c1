"""A table that was found in a file, the names that it may take, and its rows in a closing folder."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from frps_desktop.base.language import Text
from frps_desktop.closing.lists.tables import BUILT_IN, MortalityTables
from frps_desktop.closing.schema.fields import LONGEST_NAME
from frps_desktop.importers.lists.plain_csv import number_text
from frps_desktop.importers.values.spelling import fold

Survivors = dict[int, float]
"""By age."""


@dataclass(frozen=True)
class FoundTable:
    """`label` tells it from the file's other tables. A period table has the one generation None."""

    label: str
    generations: dict[int | None, Survivors]
    from_rates: bool
    observed_in: int | None = None
    """The calendar year of a period table, if its file gives it."""

    def named(self, name: str) -> MortalityTables:
        return MortalityTables.from_rows(
            {"table_name": name, "birth_year": year, "age": age, "lx": lx}
            for year, survivors in self.generations.items()
            for age, lx in survivors.items()
        )


def name_refusal(name: str, taken: Iterable[str] = ()) -> Text | None:
    if len(name) > LONGEST_NAME:
        return Text("A name is one line of at most {count} characters.", count=LONGEST_NAME)
    if not fold(name) or not name.isprintable():
        return Text("A table needs a name, on one line.")
    if fold(name) in map(fold, BUILT_IN):
        return Text("“{name}” is the name of a built-in table. Choose another.", name=name)
    if fold(name) in map(fold, taken):
        return Text("Two tables are named “{name}”. Rename one.", name=name)
    return None


def table_rows(tables: MortalityTables, name: str) -> Iterator[list[str]]:
    """One table in the layout of a closing folder."""
    own = tables.take(tables["table_name"] == name)
    years = ["lx" if math.isnan(year) else f"{year:.0f}" for year in own["birth_year"].tolist()]
    cells = dict(zip(zip(years, own["age"].tolist(), strict=True), own["lx"].tolist(), strict=True))
    headers = sorted(set(years))
    yield ["age", *headers]
    for age in np.unique(own["age"]).tolist():
        yield [number_text(age), *(number_text(cells.get((year, age), math.nan)) for year in headers)]
