"""What reading a sheet gave: the dataset, its counts and totals, and all that is wrong with it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from frps_desktop.closing.dataset import Column, Dataset
from frps_desktop.closing.row_checks import cell_message
from frps_desktop.errors import InputError, Message, Tally
from frps_desktop.i18n import Text, Words
from frps_desktop.importers.lists.layout import Layout
from frps_desktop.importers.values.rate_scale import Scale
from frps_desktop.units import Quantity, Unit


class ImportRefused(InputError):
    """Its problems are already cut to the first hundred, followed by a count of the rest by cause."""

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


@dataclass(frozen=True)
class RowProblem:
    row: int
    column: Words
    value: str
    reason: Words


@dataclass(frozen=True)
class RateQuestion:
    """A column of rates without percent signs. `scale` is None until it is known how to read them."""

    column: Column
    examples: list[str]
    scale: Scale | None


@dataclass(frozen=True)
class ControlTotal:
    """`weighted` counts each line as many times as it has members."""

    column: Column
    total: float
    weighted: float


@dataclass
class Outcome:
    layout: Layout
    dataset: Dataset
    skipped: int = 0
    file_problems: list[Words] = field(default_factory=list)
    row_problems: list[RowProblem] = field(default_factory=list)
    """The first hundred. `further_problems` counts the others."""
    further_problems: list[Words] = field(default_factory=list)
    error_count: int = 0
    notices: list[Words] = field(default_factory=list)
    questions: list[RateQuestion] = field(default_factory=list)
    unknown: Mapping[str, list[object]] = field(default_factory=dict)
    """By column, the products, cantons or tables that the closing lacks."""

    @property
    def is_valid(self) -> bool:
        return not (self.file_problems or self.row_problems)

    @property
    def counts(self) -> Text:
        kept = len(self.dataset)
        read, kept_rows, skipped = (
            Quantity(n, Unit.COUNT) for n in (kept + self.skipped, kept, self.skipped)
        )
        return Text(
            "Rows read: {read}; kept: {kept}; skipped: {skipped}.", read=read, kept=kept_rows, skipped=skipped
        )

    @property
    def totals(self) -> list[ControlTotal]:
        dataset = self.dataset
        weights = dataset.filled(dataset.weight) if dataset.weight else 1.0
        with np.errstate(all="ignore"):
            return [
                ControlTotal(
                    c, float(np.nansum(dataset[c.name])), float(np.nansum(dataset[c.name] * weights))
                )
                if c.unit.is_money
                else ControlTotal(c, float(np.sum(weights)), float(np.sum(weights)))
                for c in dataset.columns
                if c.name == dataset.weight or (c.unit.is_money and c.name in self.layout.mapping)
            ]

    def problems(self) -> list[Message]:
        sheet = self.layout.sheet
        by_row = (
            cell_message(sheet.at(each.row), each.column, each.value, each.reason)
            if each.column
            else located(sheet.at(each.row), each.reason)
            for each in self.row_problems
        )
        general, further = (self._located(each) for each in (self.file_problems, self.further_problems))
        return [*general, *map(Message, by_row), *further]

    def report(self) -> list[Message]:
        """The counts with the control totals, then the notices."""
        summary: Words = self.counts
        for each in self.totals:
            total = Quantity(each.total, Unit.CENTS if each.column.unit.is_money else each.column.unit)
            summary = Text("{before} {label}: {total}.", before=summary, label=each.column.label, total=total)
        return [Tally(located(self.layout.sheet.place, summary)), *self._located(self.notices)]

    def _located(self, texts: Iterable[Words]) -> list[Message]:
        return [Message(located(self.layout.sheet.place, text)) for text in texts]


def located(place: Words, reason: Words) -> Text:
    return Text("{place}: {reason}", place=place, reason=reason)


def about_column(title: Words, reason: Words) -> Text:
    return Text("Column “{column}”: {reason}", column=title, reason=reason)
