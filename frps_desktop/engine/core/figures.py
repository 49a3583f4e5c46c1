"""Shorthands for figures that are plain sums and products."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import prod

from frps_desktop.base.figures import Figure, Origin
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
from frps_desktop.engine.core.arrays import ratio

HALF_A_CENT = 0.005
"""A smaller amount is rounding, not a gap or a shortfall."""


def total(label: Words, terms: Iterable[Figure], article: str = "", readings: Sequence[Words] = ()) -> Figure:
    """Return the sum of the terms. Those at zero are left out of the explanation."""
    shown = tuple(term for term in terms if term.value)
    value = float(sum(term.value for term in shown))
    formula = Text("Sum of the amounts below")
    return Figure(value, label, Unit.EURO, formula, shown, article, readings=tuple(readings))


def product(label: Words, factors: Sequence[Figure], article: str = "") -> Figure:
    value = prod(factor.value for factor in factors)
    return Figure(value, label, Unit.EURO, Text("Product of the values below"), tuple(factors), article)


def quotient(label: Words, part: Figure, whole: Figure, unit: Unit, article: str = "") -> Figure:
    formula = Text("{part} / {whole}", part=part.label, whole=whole.label)
    return Figure(float(ratio(part.value, whole.value)), label, unit, formula, (part, whole), article)


def mean_of_year(label: Words, opening: Figure, closing: Figure, article: str) -> Figure:
    value = (opening.value + closing.value) / 2
    return Figure(value, label, Unit.EURO, Text("(opening + closing) / 2"), (opening, closing), article)


def deducted(figure: Figure) -> Figure:
    return replace(figure, value=0.0 - figure.value)


def derived(value: float, label: Words, source: Words, unit: Unit = Unit.EURO) -> Figure:
    """Return a figure that the members or the assets supply."""
    return Figure(float(value), label, unit, source, origin=Origin.DERIVED)


def exceeds(amount: float, limit: float) -> bool:
    """Return whether the amount is half a cent or more over the limit, which rounding alone cannot cause."""
    return amount - limit >= HALF_A_CENT
