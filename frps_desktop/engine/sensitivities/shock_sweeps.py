"""Each of the three shocks from nothing to its utmost, and the size at which it first shows a shortfall."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, steps_by_size
from frps_desktop.base.units import Quantity, Unit
from frps_desktop.engine.assets.tec import tec_at
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.core.figures import HALF_A_CENT
from frps_desktop.engine.law.rates_shock import shocked_rate
from frps_desktop.engine.sensitivities.breaking_points import BreakingPoint, first_crossing
from frps_desktop.engine.stress.scenarios import SCENARIO_NAMES, RateFall, Scenario
from frps_desktop.engine.stress.stress_test import StressTest

_POINT_NAMES = {"rates": "rates_shock", "returns": "returns_shock", "mortality": "mortality_shock"}
_JUMP = 1.0
"""In euros: a point that leaves more than this is a jump, not a zero."""
_RATE_STEP = 0.0005
_RATE_RULES = ("rates_shock_relative", "rates_shock_absolute", "shocked_rate_floor", "shocked_rate_cap")
_RETURN_STEPS = 100
_MORTALITY_STEPS = 20
"""Fewer, since each needs the members projected again."""


@dataclass(frozen=True)
class Sweep:
    """One scenario's shortfalls for each size of its shock."""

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


def _shocks(stress_test: StressTest) -> Iterator[_Shock]:
    rules = stress_test.rules
    tec = stress_test.closing.market.tec
    years = stress_test.closing.stress.reinvestment_maturity
    room = max(0.0, max(tec.values()) - rules["shocked_rate_floor"].value)
    falls = (np.arange(np.ceil(round(room / _RATE_STEP, 9)) + 1) * _RATE_STEP).round(9)
    rate = float(tec_at(tec, years))
    legal = Figure(
        rate - float(shocked_rate(rate, rules)),
        Text("Legal fall of the {years}-year TEC", years=years),
        Unit.RATE,
        Text("The TEC less the shocked TEC"),
        (Figure(rate, "TEC", Unit.RATE), *(rules[name] for name in _RATE_RULES)),
        "A.385-3",
    )
    yield _Shock("rates", lambda fall: Scenario(rates=RateFall(0.0, fall)), falls, legal)
    returns = np.arange(_RETURN_STEPS + 1) / _RETURN_STEPS
    deaths = np.arange(_MORTALITY_STEPS + 1) / _MORTALITY_STEPS
    yield _Shock("returns", lambda fall: Scenario(returns=fall), returns, rules["legal_returns_shock"])
    yield _Shock("mortality", lambda fall: Scenario(mortality=fall), deaths, rules["legal_mortality_shock"])


def sweeps(stress_test: StressTest, progress: Progress) -> Iterator[Sweep]:
    # Mortality takes most of the time.
    for shock, step in zip(_shocks(stress_test), steps_by_size(progress, [1, 1, 5]), strict=True):
        outcomes = stress_test.outcomes([shock.of_size(size) for size in shock.sizes.tolist()], step)
        shortfalls = np.array([outcome.shortfall[1:] for outcome in outcomes])
        point = _breaking_point(stress_test, shock, shortfalls.max(axis=1), lambda _: progress(0.0))
        yield Sweep(shock.scenario, shock.legal.unit, shock.sizes, shortfalls, point)


def _breaking_point(
    stress_test: StressTest, shock: _Shock, largest: Floats, progress: Progress
) -> BreakingPoint:
    def excess(size: float) -> float:
        return float(stress_test.outcomes([shock.of_size(size)], progress)[0].shortfall[1:].max())

    name = _POINT_NAMES[shock.scenario]
    label = SCENARIO_NAMES[shock.scenario]
    legal = shock.legal
    if largest[0] > HALF_A_CENT:
        remark = Text("The fund already fails: this scenario shows a shortfall even with no fall.")
        if stress_test.outcomes([Scenario()], progress)[0].first_shortfall() is None:
            remark = Text("A shortfall shows with no fall: the shocked PGG and the cap on rates are enough.")
        return BreakingPoint(name, label, "already", None, legal, remark)
    fall = first_crossing(excess, zip(shock.sizes.tolist(), largest.tolist(), strict=True))
    if fall is None:
        utmost = Quantity(float(shock.sizes[-1]), legal.unit)
        remark = Text("None: no shortfall appears, even with a fall of {fall}.", fall=utmost)
        return BreakingPoint(name, label, "none", None, legal, remark)
    formula = Text("The smallest fall at which this scenario shows a shortfall in any year")
    in_points = Text("Every TEC falls by the same number of points, within the legal bounds.")
    readings = (in_points,) if shock.scenario == "rates" else ()
    title = Text("Breaking point: {scenario}", scenario=label)
    point = Figure(fall, title, legal.unit, formula, (legal,), "A.385-3", readings=readings)
    remark = Text("A shortfall appears beyond this fall.")
    if (largest[shock.sizes > fall] <= HALF_A_CENT).any():
        remark = Text("A shortfall appears beyond this fall, although some larger falls show none.")
    if abs(excess(fall)) > _JUMP:
        remark = Text("The shortfall jumps past zero at this fall, as when a canton runs out of assets.")
    return BreakingPoint(name, label, "found", point, legal, remark)
