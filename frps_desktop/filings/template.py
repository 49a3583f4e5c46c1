"""The description of a supervisor's template, whose cells are known by their Z, R and C codes."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from frps_desktop.base.language import without_accents
from frps_desktop.base.units import Unit

Cells = dict[str, float | int | str]
"""Values by code: `Z0010` for a cell above the tables, and `C0010/R0020` for one within them."""


@dataclass(frozen=True)
class TemplateTable:
    """One table, with the official label of each of its C and R codes."""

    title: str
    columns: dict[str, str]
    rows: dict[str, str]
    starts_a_page: bool = False

    @property
    def codes(self) -> list[str]:
        return [f"{column}/{row}" for row in self.rows for column in self.columns]


@dataclass(frozen=True)
class Choice:
    """A cell that takes one of a few values. `read` gives the value that a spelling means, or None."""

    read: Callable[[object], int | str | None]
    allowed: str


@dataclass(frozen=True)
class Template:
    """A template is filed once for each canton, or once in all if it has no Z cells.

    Its labels are the official ones, and so are not translated.
    """

    name: str
    title: str
    tables: Sequence[TemplateTable]
    z_labels: Mapping[str, str] = field(default_factory=dict)
    canton_of: Callable[[Mapping[str, object]], object] = lambda z_values: None
    """Gives the canton's number from what the Z cells hold, or None if they do not say."""
    synonyms: Mapping[str, str] = field(default_factory=dict)
    """The official code, by another that some workbooks use for it."""
    units: Mapping[str, Unit] = field(default_factory=dict)
    """Of the cells that are not in euros."""
    choices: Mapping[str, Choice] = field(default_factory=dict)
    typed_rates: Collection[str] = ()
    """The rates whose size tells whether a filing typed 2.5 for 2.5 %."""
    headlines: Collection[str] = ()
    crossed_out: Collection[str] = ()

    @cached_property
    def labels(self) -> dict[str, str]:
        """Return the label of every cell, in reading order."""
        labels = dict(self.z_labels)
        for table in self.tables:
            for row, label in table.rows.items():
                for column, heading in table.columns.items():
                    labels[f"{column}/{row}"] = f"{heading}, {label}" if heading else label
        return labels

    @cached_property
    def table_codes(self) -> list[str]:
        return [code for table in self.tables for code in table.codes]

    def unit_of(self, code: str) -> Unit:
        return self.units.get(code, Unit.EURO)


def plain_words(value: object) -> str:
    """Return the value in lower case, with no accent or punctuation."""
    return " ".join(re.findall(r"[a-z0-9]+", without_accents(str(value)).lower()))


def leading_number(value: object) -> int | None:
    """Return 2 for `2`, `2.0` and `2 – Fonds général`."""
    number = re.match(r"\s*(\d{1,9})([.,]0*)?\s*($|[-–—:)]|\s[^\d\s])", str(value))
    return int(number[1]) if number else None


def code_ranges(codes: Sequence[str]) -> str:
    """Return the codes as a list, with each run of rows shortened to its ends: `C0020/R0110–R0610`."""
    runs: list[list[str]] = []
    for code in sorted(codes):
        last = runs[-1][-1] if runs else ""
        if "/" in last and last[:-4] == code[:-4] and int(code[-4:]) == int(last[-4:]) + 10:
            runs[-1].append(code)
        else:
            runs.append([code])
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]}–{run[-1].partition('/')[2]}" for run in runs)
