"""The few figures that are followed from year to year."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, no_progress
from frps_desktop.base.units import Unit
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.parts import calculate, default_parts
from frps_desktop.rules.legal import Rules

Headlines = dict[str, float]
"""By name, those that could be computed."""


class Headline(NamedTuple):
    label: Text
    part: str
    figure: Callable[[Any], Figure | None]
    unit: Unit = Unit.EURO


HEADLINES = {
    "members": Headline(Text("Number of members"), "liabilities", lambda of: of.fund.members, Unit.COUNT),
    "pm": Headline(Text("Euro reserves (PM)"), "paf", lambda of: Figure(of.closing_pm, "")),
    "unit_linked": Headline(Text("Unit-linked savings"), "liabilities", lambda of: of.fund.unit_linked),
    "paf": Headline(Text("PAF"), "paf", lambda of: of.total),
    "margin": Headline(Text("Solvency margin"), "margin", lambda of: of.booked.margin),
    "requirement": Headline(Text("Margin requirement"), "margin", lambda of: of.booked.requirement),
    "coverage": Headline(
        Text("Coverage of the requirement"), "margin", lambda of: of.booked.coverage, Unit.SHARE
    ),
    "add_on": Headline(Text("Add-on"), "stress", lambda of: of.without_gains.add_on),
}


def headlines_of(results: Results) -> Headlines:
    """A part that is incomplete gives none."""
    sound = results.sound_values()
    figures = {name: each.figure(sound[each.part]) for name, each in HEADLINES.items() if each.part in sound}
    if "liabilities" in sound:
        figures.setdefault("pm", sound["liabilities"].fund.pm)
    return {name: float(figure.value) for name, figure in figures.items() if figure is not None}


def headline_results(
    closing: Closing,
    progress: Progress = no_progress,
    names: Iterable[str] | None = None,
    rules: Rules | None = None,
) -> Results:
    """The parts that give these headlines: by default, each that has its inputs."""
    parts = {HEADLINES[name].part for name in (HEADLINES if names is None else names)}
    if names is None:
        parts &= set(default_parts(closing))
    return calculate(closing, parts, progress, rules)
