"""Breaking points. A response may not be monotonic: a scan finds the first crossing, then it is solved."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.base.progress import Progress, portion
from frps_desktop.base.units import Unit
from frps_desktop.closing.schema.fields import Measure
from frps_desktop.closing.schema.keys import field_at
from frps_desktop.engine.core.figures import HALF_A_CENT
from frps_desktop.engine.paf.canton import CantonPaf, canton_paf
from frps_desktop.engine.paf.trigger import ARTICLE
from frps_desktop.engine.sensitivities.cases import Recalculator, StressSummary
from frps_desktop.engine.sensitivities.changes import with_capital
from frps_desktop.rules.legal import Rules

Status = Literal["found", "none", "already"]
"""The point lies ahead, does not exist within the range searched, or is already passed."""

_TME_STEP = 0.0025
_CAPITAL_STEPS = (0.0, 0.5, 1.0, 1.5, 2.0, 4.0)
"""As multiples of the largest shortfall."""


@dataclass(frozen=True)
class BreakingPoint:
    """The value of one input at which a result tips over."""

    name: str
    label: Words
    status: Status
    point: Figure | None
    today: Figure | None
    """What the point is to be compared with."""
    remark: Words
    canton: int | None = None


def first_crossing(
    excess: Callable[[float], float], scanned: Iterable[tuple[float, float]], precision: float = 1e-14
) -> float | None:
    """Return where `excess` first changes sign in a scan of (point, excess). Half a cent counts as zero."""
    from scipy.optimize import brentq

    known: dict[float, float] = {}
    for point, value in scanned:
        last = next(reversed(known), point)
        known[point] = value
        if (value > HALF_A_CENT) == (known[last] > HALF_A_CENT):
            continue
        for end in (end for end in (last, point) if 0 <= known[end] <= HALF_A_CENT):
            return end
        return float(brentq(lambda x: known[x] if x in known else excess(x), last, point, xtol=precision))
    return None


def _scan(excess: Callable[[float], float], points: Iterable[float]) -> Iterator[tuple[float, float]]:
    return ((point, excess(point)) for point in points)


def tme_point(paf: CantonPaf, rules: Rules, progress: Progress) -> BreakingPoint:
    """Return the TME nearest to today's at which the chosen method's PM equals the booked one."""
    booked = paf.basis.figure("closing_pm")
    today = paf.tme
    label = Text("TME at which a PAF appears, {canton}", canton=paf.canton.title)
    remark: Words = Text("The chosen method lacks its inputs.")
    if paf.chosen not in paf.methods:
        return BreakingPoint("tme", label, "none", None, today, remark, paf.canton.number)

    @cache
    def excess(tme: float) -> float:
        progress(0.0)
        other = canton_paf(paf.basis, replace(today, value=tme), rules)
        return other.methods[other.chosen].recomputed_pm.value - booked.value

    bounds = field_at(("market", "tme_half_year")).check
    assert isinstance(bounds, Measure)
    is_short = excess(today.value) > HALF_A_CENT
    end = bounds.high if is_short else bounds.low
    points = np.linspace(today.value, end, 2 + int(abs(end - today.value) / _TME_STEP))
    tme = first_crossing(excess, _scan(excess, points.tolist()))
    formula = Text("The TME at which the recomputed PM equals the closing PM")
    inputs = (booked, paf.methods[paf.chosen].recomputed_pm)
    point = None if tme is None else Figure(tme, label, Unit.RATE, formula, inputs, ARTICLE)
    status: Status = "already" if is_short and paf.triggered else "found" if point else "none"
    remark = _tme_remark(paf.triggered, is_short, point is not None)
    return BreakingPoint("tme", label, status, point, today, remark, paf.canton.number)


def _tme_remark(triggered: bool, is_short: bool, is_found: bool) -> Text:
    if triggered and is_short:
        if is_found:
            return Text("A PAF is already due. It vanishes above this TME.")
        return Text("A PAF is already due, whatever the TME.")
    if not is_found:
        return Text("None: the TME alone makes no PAF appear.")
    if triggered:
        return Text("A PAF appears below this TME.")
    if is_short:
        return Text("The TME is already below it: a PAF appears as soon as the trigger is set off.")
    return Text("A PAF appears below this TME, but only if the trigger is set off too.")


def yield_point(paf: CantonPaf, rules: Rules) -> BreakingPoint:
    """Return the real asset yield below which the trigger is set off."""
    label = Text("Asset yield that sets off the trigger, {canton}", canton=paf.canton.title)
    owed = paf.trigger.guaranteed_rate
    share = rules["paf_trigger_share"]
    today = paf.basis.figure("asset_yield")
    status: Status = "already" if paf.triggered else "found" if share.value else "none"
    if not share.value:
        remark = Text("None: the trigger does not depend on the yield.")
        return BreakingPoint("asset_yield", label, status, None, today, remark, paf.canton.number)
    formula = Text("guaranteed yield / {share}", share=share)
    point = Figure(owed.value / share.value, label, Unit.RATE, formula, (owed, share), ARTICLE)
    remark = Text("The trigger is set off below this yield.")
    if paf.triggered:
        remark = Text("The trigger is already set off. It would not be from this yield up.")
    return BreakingPoint("asset_yield", label, status, point, today, remark, paf.canton.number)


def capital_points(
    recalculator: Recalculator, base: StressSummary, progress: Progress
) -> Iterator[BreakingPoint]:
    """Yield the extra capital that passes all four scenarios: left idle, and then invested in bonds."""
    label = Text("Capital to inject today")
    if not base.convergence_plan:
        nothing = Figure(0.0, label, formula=Text("0, since all four scenarios pass"))
        yield BreakingPoint("capital", label, "none", nothing, None, Text("None: all four scenarios pass."))
        return
    remark = Text(
        "The fund fails today. With this capital all four scenarios pass, even if it earns nothing."
    )
    yield _capital_point(recalculator, base, "capital", label, remark, portion(progress, 0.0, 0.5))
    label = Text("Capital to inject, if invested")
    remark = Text("The same, if the general fund buys new bonds with it.")
    yield _capital_point(recalculator, base, "invested_capital", label, remark, portion(progress, 0.5, 1.0))


def _capital_point(
    recalculator: Recalculator,
    base: StressSummary,
    name: str,
    label: Words,
    remark: Words,
    progress: Progress,
) -> BreakingPoint:
    def excess(amount: float) -> float:
        if not amount:
            return base.largest_shortfall
        closing = with_capital(recalculator.base.closing, amount, invested=name == "invested_capital")
        return recalculator.tests(closing, lambda share: progress(0.0)).largest_shortfall

    amounts = (step * base.largest_shortfall for step in _CAPITAL_STEPS)
    capital = first_crossing(excess, _scan(excess, amounts), precision=1e-4)
    if capital is None:
        return BreakingPoint(name, label, "none", None, None, Text("No amount was found that is enough."))
    formula = Text("The smallest extra capital with which no scenario shows a shortfall in any year")
    inputs = (Figure(base.largest_shortfall, Text("Largest shortfall")),)
    point = Figure(capital, label, formula=formula, inputs=inputs, article="R.385-25")
    return BreakingPoint(name, label, "found", point, None, remark)
