"""The stress tests for each share of non-amortisable assets (Moinet, 2017, chapter 6)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text, Words
from frps_desktop.base.progress import Progress, portion
from frps_desktop.engine.core.arrays import ratio
from frps_desktop.engine.core.figures import HALF_A_CENT
from frps_desktop.engine.sensitivities.cases import StressSummary, summarise
from frps_desktop.engine.stress.scenarios import legal_scenarios
from frps_desktop.engine.stress.stress_test import StressTest

LARGEST_SHARE = 0.5
_SHARES = np.arange(51) / 100
_FINER = np.arange(-9, 10) / 1000


@dataclass(frozen=True)
class AssetMix:
    """The stress tests' results for one allocation."""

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
    """The study of one canton's allocation, or of the whole fund's if `canton` is None."""

    canton: int | None
    scope: Words
    move: str
    mixes: tuple[AssetMix, ...]
    """One for each point from 0 to 50 %."""
    today: AssetMix
    least_capital: AssetMix
    limit: float
    best_result: AssetMix | None
    """None if no share keeps the add-on within the limit."""


def _mix(share: float, tests: StressSummary) -> AssetMix:
    largest = {name: tests.largest_in(name) for name in tests.shortfalls}
    final = {name: float(path[-1]) for name, path in tests.shortfalls.items()}
    return AssetMix(share, tests.add_on.value, tests.worst_scenario, largest, final, tests.central_result)


def mixes_of(
    stress_test: StressTest, cantons: Sequence[int], shares: Sequence[float], progress: Progress
) -> list[AssetMix]:
    """Run the four legal scenarios with each share of non-amortisable assets in these cantons."""
    legal = legal_scenarios(stress_test.closing, stress_test.rules)
    traded = stress_test.closing.sensitivities.allocation_move == "traded"
    scenarios = [
        replace(scenario, other_assets_share=dict.fromkeys(cantons, share), traded=traded)
        for share in shares
        for scenario in legal.values()
    ]
    outcomes = iter(stress_test.outcomes(scenarios, progress))
    return [_mix(share, summarise(stress_test, {name: next(outcomes) for name in legal})) for share in shares]


def _least_capital(mixes: Sequence[AssetMix]) -> AssetMix:
    """Return the mix with the smallest add-on or, among equals, the one with the most to spare."""
    return min(mixes, key=lambda mix: (round(mix.add_on, 2), round(max(mix.largest.values()), 2), mix.share))


def _best_result(mixes: Sequence[AssetMix], limit: float) -> AssetMix | None:
    allowed = [mix for mix in mixes if mix.add_on <= limit + HALF_A_CENT]
    return max(allowed, key=lambda mix: (round(mix.central_result, 2), -mix.share), default=None)


def moved_cantons(stress_test: StressTest) -> list[int]:
    number = stress_test.closing.sensitivities.allocation_canton
    if number is not None and number not in stress_test.portfolios:
        raise InputError(
            Text("There is no canton {number}.", number=number), "sensitivities.allocation_canton"
        )
    return list(stress_test.portfolios) if number is None else [number]


def allocation_of(stress_test: StressTest, base: StressSummary, progress: Progress) -> Allocation:
    """Seek the two optimums point by point, and then to a tenth of a point around the best."""
    settings = stress_test.closing.sensitivities
    cantons = moved_cantons(stress_test)
    other_assets = sum(stress_test.portfolios[number].other_book for number in cantons)
    all_assets = sum(stress_test.portfolios[number].book_value for number in cantons)
    today = _mix(float(ratio(other_assets, all_assets, 1 - stress_test.bond_share(cantons[0]))), base)
    limit = base.add_on.value if settings.capital_limit is None else settings.capital_limit
    mixes = mixes_of(stress_test, cantons, _SHARES.tolist(), portion(progress, 0.0, 0.6))
    rough = [mix.share for mix in (_least_capital(mixes), _best_result(mixes, limit)) if mix]
    near = np.unique(np.clip(np.add.outer(rough, _FINER), 0, LARGEST_SHARE).round(3))
    tried = [*mixes, *mixes_of(stress_test, cantons, near.tolist(), portion(progress, 0.6, 1.0))]
    # One canton can always stay as it is. The whole fund's share is a mean, which no canton need hold.
    bond_shares = {round(stress_test.bond_share(number), 12) for number in cantons}
    if len(bond_shares) == 1 and today.share <= LARGEST_SHARE:
        tried.append(today)
    number = settings.allocation_canton
    scope = Text("Whole fund") if number is None else stress_test.closing.canton_numbered(number).title
    least = _least_capital(tried)
    best = _best_result(tried, limit)
    return Allocation(number, scope, settings.allocation_move, tuple(mixes), today, least, limit, best)
