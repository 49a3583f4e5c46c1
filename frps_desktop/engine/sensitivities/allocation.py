"""The stress tests for each share of non-amortisable assets (Moinet, 2017, chapter 6)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text, Words
from frps_desktop.base.progress import Progress, portion
from frps_desktop.engine.core.arrays import ratio
from frps_desktop.engine.core.figures import HALF_A_CENT
from frps_desktop.engine.sensitivities.cases import Tests, tests_of
from frps_desktop.engine.stress.scenarios import legal_scenarios
from frps_desktop.engine.stress.stress_test import StressTest

LARGEST_SHARE = 0.5
_SHARES = np.arange(51) / 100
_FINER = np.arange(-9, 10) / 1000


@dataclass(frozen=True)
class Mix:
    share: float
    """Of non-amortisable assets in the book value."""
    add_on: float
    worst_scenario: str
    largest: dict[str, float]
    final: dict[str, float]
    """Each scenario's largest shortfall, and that of its last year."""
    central_result: float


@dataclass(frozen=True)
class Allocation:
    canton: int | None
    scope: Words
    move: str
    mixes: tuple[Mix, ...]
    """One for each point from 0 to 50 %."""
    today: Mix
    least_capital: Mix
    limit: float
    best_result: Mix | None
    """None if no share keeps the add-on within the limit."""


def _mix(share: float, tests: Tests) -> Mix:
    largest = {name: tests.largest_in(name) for name in tests.shortfalls}
    final = {name: float(path[-1]) for name, path in tests.shortfalls.items()}
    return Mix(share, tests.add_on.value, tests.worst_scenario, largest, final, tests.central_result)


def mixes_of(
    tester: StressTest, cantons: Sequence[int], shares: Sequence[float], progress: Progress
) -> list[Mix]:
    legal = legal_scenarios(tester.closing, tester.rules)
    traded = tester.closing.sensitivities.allocation_move == "traded"
    scenarios = [
        replace(scenario, other_assets_share=dict.fromkeys(cantons, share), traded=traded)
        for share in shares
        for scenario in legal.values()
    ]
    outcomes = iter(tester.outcomes(scenarios, progress))
    return [_mix(share, tests_of(tester, {name: next(outcomes) for name in legal})) for share in shares]


def _least_capital(mixes: Sequence[Mix]) -> Mix:
    """Among equal add-ons, such as none, the one with the most to spare."""
    return min(mixes, key=lambda mix: (round(mix.add_on, 2), round(max(mix.largest.values()), 2), mix.share))


def _best_result(mixes: Sequence[Mix], limit: float) -> Mix | None:
    allowed = [mix for mix in mixes if mix.add_on <= limit + HALF_A_CENT]
    return max(allowed, key=lambda mix: (round(mix.central_result, 2), -mix.share), default=None)


def moved_cantons(tester: StressTest) -> list[int]:
    number = tester.closing.sensitivities.allocation_canton
    if number is not None and number not in tester.portfolios:
        raise InputError(
            Text("There is no canton {number}.", number=number), "sensitivities.allocation_canton"
        )
    return list(tester.portfolios) if number is None else [number]


def allocation_of(tester: StressTest, base: Tests, progress: Progress) -> Allocation:
    """The optimums are sought point by point, then to a tenth of a point around the best."""
    closing, settings, cantons = tester.closing, tester.closing.sensitivities, moved_cantons(tester)
    held = [tester.portfolios[number] for number in cantons]
    others, total = sum(each.other_book for each in held), sum(each.book_value for each in held)
    today = _mix(float(ratio(others, total, 1 - tester.bond_share(cantons[0]))), base)
    limit = base.add_on.value if settings.capital_limit is None else settings.capital_limit
    mixes = mixes_of(tester, cantons, _SHARES.tolist(), portion(progress, 0.0, 0.6))
    rough = [mix.share for mix in (_least_capital(mixes), _best_result(mixes, limit)) if mix]
    near = np.unique(np.clip(np.add.outer(rough, _FINER), 0, LARGEST_SHARE).round(3))
    tried = [*mixes, *mixes_of(tester, cantons, near.tolist(), portion(progress, 0.6, 1.0))]
    # One canton can always stay as it is. The whole fund's share is a mean, which no canton need hold.
    if (
        len({round(tester.bond_share(number), 12) for number in cantons}) == 1
        and today.share <= LARGEST_SHARE
    ):
        tried.append(today)
    number = settings.allocation_canton
    scope = Text("Whole fund") if number is None else closing.canton_numbered(number).title
    least, best = _least_capital(tried), _best_result(tried, limit)
    return Allocation(number, scope, settings.allocation_move, tuple(mixes), today, least, limit, best)
