"""Each of the three shocks from nothing to its utmost, and the size at which it first shows a shortfall."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, portion
from frps_desktop.base.units import Quantity, Unit
from frps_desktop.engine.assets.tec import tec_at
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.core.figures import HALF_A_CENT
from frps_desktop.engine.law.rates_shock import shocked_rate
from frps_desktop.engine.sensitivities.breaking import BreakingPoint, first_crossing
from frps_desktop.engine.stress.scenarios import SCENARIO_NAMES, RateFall, Scenario
from frps_desktop.engine.stress.stress_test import StressTest

_JUMP = 1.0
"""In euros: a point that leaves more than this is a jump, not a zero."""
_RATE_STEP = 0.0005
_RETURN_STEPS = 100
_MORTALITY_STEPS = 20
"""Fewer, since each needs the members projected again."""


@dataclass(frozen=True)
class Sweep:
    scenario: str
    unit: Unit
    shocks: Floats
    shortfalls: Floats
    """By [shock, year from 1]."""
    breaking: BreakingPoint


@dataclass(frozen=True)
class _Shock:
    scenario: str
    of_size: Callable[[float], Scenario]
    sizes: Floats
    legal: Figure


def _shocks(tester: StressTest) -> Iterator[_Shock]:
    rules, tec, years = tester.rules, tester.closing.market.tec, tester.closing.stress.reinvestment_maturity
    room = max(0.0, max(tec.values()) - rules["shocked_rate_floor"].value)
    falls = (np.arange(np.ceil(round(room / _RATE_STEP, 9)) + 1) * _RATE_STEP).round(9)
    rate = float(tec_at(tec, years))
    legal = Figure(
        rate - float(shocked_rate(rate, rules)),
        Text("Legal fall of the {years}-year TEC", years=years),
        Unit.RATE,
        Text("The TEC less the shocked TEC"),
        (Figure(rate, "TEC", Unit.RATE), rules["rates_shock_relative"], rules["rates_shock_absolute"]),
        "A.385-3",
    )
    yield _Shock("rates", lambda fall: Scenario(rates=RateFall(0.0, fall)), falls, legal)
    returns, deaths = (np.arange(steps + 1) / steps for steps in (_RETURN_STEPS, _MORTALITY_STEPS))
    yield _Shock("returns", lambda fall: Scenario(returns=fall), returns, rules["legal_returns_shock"])
    yield _Shock("mortality", lambda fall: Scenario(mortality=fall), deaths, rules["legal_mortality_shock"])


def sweeps(tester: StressTest, progress: Progress) -> Iterator[Sweep]:
    for shock, start, end in zip(_shocks(tester), (0.0, 0.15, 0.3), (0.15, 0.3, 1.0), strict=True):
        step = portion(progress, start, end)
        outcomes = tester.outcomes(
            [shock.of_size(size) for size in shock.sizes.tolist()], portion(step, 0, 0.8)
        )
        shortfalls = np.array([outcome.shortfall[1:] for outcome in outcomes])
        point = _breaking_point(tester, shock, shortfalls.max(axis=1), portion(step, 0.8, 0.8))
        yield Sweep(shock.scenario, shock.legal.unit, shock.sizes, shortfalls, point)


def _breaking_point(tester: StressTest, shock: _Shock, largest: Floats, progress: Progress) -> BreakingPoint:
    def excess(size: float) -> float:
        return float(tester.outcomes([shock.of_size(size)], progress)[0].shortfall[1:].max())

    name, label, legal = f"{shock.scenario}_shock", SCENARIO_NAMES[shock.scenario], shock.legal
    if largest[0] > HALF_A_CENT:
        remark = Text("The fund already fails: this scenario shows a shortfall even with no fall.")
        if tester.outcomes([Scenario()], progress)[0].first_shortfall() is None:
            remark = Text("A shortfall shows with no fall: the shocked PGG and the cap on rates are enough.")
        return BreakingPoint(name, label, "already", None, legal, remark)
    found = first_crossing(excess, zip(shock.sizes.tolist(), largest.tolist(), strict=True))
    if found is None:
        utmost = Quantity(float(shock.sizes[-1]), legal.unit)
        remark = Text("None: no shortfall appears, even with a fall of {fall}.", fall=utmost)
        return BreakingPoint(name, label, "none", None, legal, remark)
    formula = Text("The smallest fall at which this scenario shows a shortfall in any year")
    in_points = Text("Every TEC falls by the same number of points, within the legal bounds.")
    readings = (in_points,) if shock.scenario == "rates" else ()
    title = Text("Breaking point: {scenario}", scenario=label)
    point = Figure(found, title, legal.unit, formula, (legal,), "A.385-3", readings=readings)
    remark = Text("A shortfall appears beyond this fall.")
    if (largest[shock.sizes > found] <= HALF_A_CENT).any():
        remark = Text("A shortfall appears beyond this fall, although some larger falls show none.")
    if abs(excess(found)) > _JUMP:
        remark = Text("The shortfall jumps past zero at this fall, as when a canton runs out of assets.")
    return BreakingPoint(name, label, "found", point, legal, remark)
