"""Shorthands for the explanations of Solvency II's figures."""

from dataclasses import replace

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
from frps_desktop.engine.core.figures import quotient


def recalled(figure: Figure) -> Figure:
    """Return the figure without its inputs, so that a long explanation is not repeated inside another."""
    if not figure.inputs:
        return figure
    return replace(figure, formula=Text("See this figure's own explanation"), inputs=(), readings=())


def at_least_zero(figure: Figure) -> Figure:
    if figure.value >= 0:
        return figure
    return Figure(
        0.0, figure.label, formula=Text("The amount below, or zero if it is negative"), inputs=(figure,)
    )


def share_of(label: Words, part: Figure | None, whole: Figure) -> Figure | None:
    """Return a ratio of two amounts, or None if the first is unknown or the second is under one euro."""
    return None if part is None or whole.value < 1 else quotient(label, part, whole, Unit.SHARE)
