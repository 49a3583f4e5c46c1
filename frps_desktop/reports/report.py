"""How a part of the results is presented: its verdict, its JSON, its summary and its sheets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.engine.core.run import Part, Results
from frps_desktop.reports.blocks import Chart, Table

R = TypeVar("R")


@dataclass(frozen=True)
class Verdict:
    """A part's answer in one sentence. `is_good` is None where there is nothing to pass or fail."""

    sentence: Words
    figures: Sequence[Figure] = ()
    is_good: bool | None = None


@dataclass(frozen=True)
class PartReport(Generic[R]):
    part: Part[R]
    title: Words
    json: Callable[[R, Results], Any]
    verdict: Callable[[R, Results], Verdict]
    summary: Callable[[R, Results], Sequence[Table | Chart]]
    """The few tables and charts that a board reads. The command line prints the tables."""
    sheets: Callable[[R, Results], Sequence[tuple[Words, Sequence[Table]]]]
    """The full detail, as named sheets of the results workbook."""


def flagged_title(title: Words, is_regulatory: bool) -> Words:
    return title if is_regulatory else Text("{title} (not regulatory)", title=title)


def flagged_verdict(verdict: Verdict, is_regulatory: bool) -> Verdict:
    """Mark the sentence and each figure of a run that is not regulatory, which can never earn a pass."""
    if is_regulatory:
        return verdict
    return Verdict(
        Text("Not regulatory – {verdict}", verdict=verdict.sentence),
        [replace(figure, label=flagged_title(figure.label, False)) for figure in verdict.figures],
        None if verdict.is_good else verdict.is_good,
    )


@dataclass(frozen=True)
class Section:
    """The first sentence is the section's answer: the report repeats it on its summary page."""

    title: Words
    sentences: Sequence[Words] = ()
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
