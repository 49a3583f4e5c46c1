"""A computed figure beside the booked one, and what adopting it would change."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.closing.schema.keys import Key
from frps_desktop.engine.paf import PART as PAF
from frps_desktop.engine.provisions.canton_data import CantonData
from frps_desktop.engine.provisions.outcome import MissingInput, NotComputed, attempt
from frps_desktop.engine.provisions.pgg import PGGS
from frps_desktop.engine.provisions.pre import canton_pre

T = TypeVar("T")

_HALF_A_BASIS_POINT = 0.00005


@dataclass(frozen=True)
class Line:
    """`computed` is None for an amount that is only entered, and `booked` for one that was not typed."""

    name: str
    label: Words
    computed: Figure | NotComputed | None
    booked: Figure | None
    adoption: Mapping[Key, Any] = field(default_factory=dict)
    """The one edit that books the computed figure. Empty if there is nothing to change."""

    @property
    def on_balance_sheet(self) -> Figure | None:
        """A PM that was not typed is taken as booked at the members' value."""
        return self.booked or (self.computed if isinstance(self.computed, Figure) else None)

    @property
    def gap(self) -> float | None:
        if isinstance(self.computed, Figure) and self.booked:
            return self.computed.value - self.booked.value
        return None

    @property
    def differs(self) -> bool:
        """By more than the booked figure's rounding to the euro or the basis point."""
        if self.gap is None or self.booked is None:
            return False
        return abs(self.gap) > (_HALF_A_BASIS_POINT if self.booked.unit.is_percent else 1.0)


def part_of(outcome: T | NotComputed, pick: Callable[[T], Figure]) -> Figure | NotComputed:
    return outcome if isinstance(outcome, NotComputed) else pick(outcome)


def adoptable(
    books: CantonData, path: Key, label: Words, computed: Figure | NotComputed, booked: Figure | None
) -> Line:
    """`path` leads to the booked input, from the canton. Amounts are booked to the cent."""
    line = Line(str(path[-1]), label, computed, booked)
    if not isinstance(computed, Figure) or (booked and not line.differs):
        return line
    value = round(computed.value, 8 if computed.unit.is_percent else 2)
    return replace(line, adoption={("canton", books.canton.number, *path): value})


def booked_line(books: CantonData, name: str, label: Words, computed: Figure | NotComputed) -> Line:
    return adoptable(books, (name,), label, computed, books.canton.figure(name))


def _paf(books: CantonData) -> Figure:
    paf = books.run.get(PAF).cantons.get(books.canton.number) if PAF.has_inputs(books.run.closing) else None
    if paf is None:
        raise MissingInput(Text("The PAF's inputs are incomplete."), books.key("paf"))
    return paf.provision


def paf_line(books: CantonData) -> Line:
    return booked_line(books, "booked_paf", Text("PAF"), attempt(_paf, books))


def pre_line(books: CantonData) -> Line:
    return booked_line(books, "pre", Text("PRE"), attempt(canton_pre, books))


def pgg_line(books: CantonData) -> Line:
    pgg = books.run.get(PGGS)[books.canton.number]
    return booked_line(books, "pgg", Text("PGG"), part_of(pgg, lambda each: each.central.provision))
