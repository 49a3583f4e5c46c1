"""A template with a closing's values, ready to be written. Its flat list of cells is written here."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from frps_desktop.base.files import replacing
from frps_desktop.base.units import Unit
from frps_desktop.filings.template import Cells, Template
from frps_desktop.importers.values.user_text import guarded

WORKINGS_TITLE = "Calculs annexes (hors état, non imprimés)"
FUND_LABEL = "Organisme"
YEAR_LABEL = "Exercice clos le 31 décembre"
CANTON_LABEL = "Nom du canton"


@dataclass(frozen=True)
class Working:
    """A value that our workbook shows beside the template. A formula quotes it as `{name}`."""

    name: str
    label: str
    value: str | float
    unit: Unit
    choices: Sequence[str] = ()
    formula: str | None = None
    beside: str | None = None
    """The code of the cell on whose row it stands, if it is not in the list at the top."""


@dataclass(frozen=True)
class Statement:
    """One canton's copy of the template. Only our own workbook uses what follows `cells`."""

    number: int
    title: str
    cells: Cells
    name: str = ""
    """The name that the user gave the canton."""
    formulas: Mapping[str, str] = field(default_factory=dict)
    """By code. A formula quotes a cell as `{C0010/R0100}`."""
    workings: Sequence[Working] = ()
    detail_title: str = ""
    detail: Sequence[Working] = ()
    """A second list of workings, for the terms of a long sum."""
    alarm: str | None = None
    """A formula that gives a warning under the heading, or else a space."""

    @property
    def tab(self) -> str:
        return f"{self.number} {self.title}"


@dataclass(frozen=True)
class Filing:
    """Everything that is filed on one template for one closing."""

    template: Template
    fund: str
    year: int
    statements: Sequence[Statement]

    @property
    def heading(self) -> str:
        return f"{self.fund}, au 31/12/{self.year}. Montants en euros."


def write_flat_list(filing: Filing, path: Path) -> None:
    """Write a CSV file for filing tools, with one line for each filled cell."""
    template = filing.template
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(("template", "year", *template.z_labels, "column", "row", "value"))
        for statement in filing.statements:
            cells = {code: _as_text(value) for code, value in statement.cells.items()}
            copy = (template.name, filing.year, *(cells.get(code) for code in template.z_labels))
            for code in template.table_codes:
                if code in cells:
                    writer.writerow((*copy, *code.split("/"), cells[code]))


def _as_text(value: float | str) -> str:
    """Return a number with every digit and no exponent, or a text that cannot pass for a formula."""
    if isinstance(value, str):
        return guarded(value)
    return np.format_float_positional(value + 0.0, trim="-")
