"""Projects a closing under any number of scenarios."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from frps_desktop.base.errors import InputError, Message, problems_raised_by
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, in_steps, no_progress, portion
from frps_desktop.closing.model import Closing
from frps_desktop.engine.assets.portfolio import PORTFOLIOS, Portfolio
from frps_desktop.engine.assets.tec import tec_at
from frps_desktop.engine.core.arrays import ratio
from frps_desktop.engine.core.run import Run
from frps_desktop.engine.law.margin import MarginTerms, margin_terms
from frps_desktop.engine.members import PART as LIABILITIES
from frps_desktop.engine.members.reserves import reserves_of
from frps_desktop.engine.members.valuation import ValuedMembers
from frps_desktop.engine.projection.assumptions import Mortality, assumptions_of, premiums_of
from frps_desktop.engine.projection.book_assets import BookAssets, ConstantAllocation
from frps_desktop.engine.projection.economy import Economy
from frps_desktop.engine.projection.fund import cantons_without_assets, invalid_lists, project
from frps_desktop.engine.projection.pooling import PooledMembers, Pooling
from frps_desktop.engine.stress.projected_margin import ProjectedMargin, projected_margin
from frps_desktop.engine.stress.scenarios import Scenario, economy_of
from frps_desktop.rules.legal import Rules

_MOST_BASES_KEPT, _MOST_POOLINGS_KEPT = 8, 2
_SAME_SHARE = 1e-12

T = TypeVar("T")


@dataclass(frozen=True)
class StressTest:
    """`dataclasses.replace` makes a variant: other `years`, `book` or `terms`, or a `closing` whose
    `stress`, `tax`, `market` or cantons differ. Variants share the members' projected flows where they can.
    """

    closing: Closing
    rules: Rules
    book: ValuedMembers
    portfolios: Mapping[int, Portfolio]
    terms: MarginTerms
    years: int
    _groups: dict[tuple[object, ...], dict[int, PooledMembers]] = field(default_factory=dict, repr=False)
    _poolings: dict[tuple[object, ...], Pooling] = field(default_factory=dict, repr=False)

    def outcomes(
        self, scenarios: Sequence[Scenario], progress: Progress = no_progress
    ) -> list[ProjectedMargin]:
        """Scenarios with the same mortality are projected together, at little more than the cost of one."""
        shocks = list(dict.fromkeys(each.mortality for each in scenarios))
        found: dict[int, ProjectedMargin] = {}
        for shock, step in in_steps(shocks, progress):
            alike = {index: each for index, each in enumerate(scenarios) if each.mortality == shock}
            found.update(zip(alike, self._project(list(alike.values()), step), strict=True))
        return [found[index] for index in range(len(scenarios))]

    def bond_share(self, canton: int) -> float:
        """Of the book value at the closing. The fund's stands in for an empty canton's."""
        own = self.portfolios[canton]
        held = [own] if own.book_value else list(self.portfolios.values())
        return float(ratio(sum(each.bond_book for each in held), sum(each.book_value for each in held), 1.0))

    def _project(self, scenarios: list[Scenario], progress: Progress) -> list[ProjectedMargin]:
        closing = self.closing
        groups = self._groups_for(scenarios[0].mortality, portion(progress, 0.0, 0.7))
        economy = economy_of(closing, self.rules, scenarios)
        terms = replace(assumptions_of(closing, self.rules), uses_shocked_pgg=economy.rates_fall)
        assets = {number: self._holdings(number, economy, scenarios) for number in self.portfolios}
        projection = project(closing, groups, assets, economy, terms, portion(progress, 0.7, 1.0))
        return [
            projected_margin(projection.scenario(index), self.terms, terms.tax_rate, closing.tax.credits)
            for index in range(len(scenarios))
        ]

    def _groups_for(self, shock: float, progress: Progress) -> dict[int, PooledMembers]:
        mortality = Mortality(1 - shock, 1 - shock * self.closing.stress.shock_reserving_table)
        key = self.book, self.years, premiums_of(self.closing)

        def pooled() -> Pooling:
            return Pooling(*key, progress=portion(progress, 0, 0.4))

        def projected() -> dict[int, PooledMembers]:
            pooling = _kept(self._poolings, _MOST_POOLINGS_KEPT, key, pooled)
            return pooling.project(mortality, portion(progress, 0.4, 1))

        return _kept(self._groups, _MOST_BASES_KEPT, (*key, mortality), projected)

    def _holdings(self, canton: int, economy: Economy, scenarios: list[Scenario]) -> BookAssets:
        settings, tec = self.closing.stress, self.closing.market.tec
        chosen = 1 - np.array([each.other_assets_share.get(canton, np.nan) for each in scenarios])
        bond_share = np.where(np.isnan(chosen), self.bond_share(canton), chosen)
        is_traded = np.array([each.traded for each in scenarios])
        moves = is_traded & (bond_share < self.bond_share(canton) - _SAME_SHARE)
        rule = ConstantAllocation(bond_share, settings.bond_sales == "last", moves)
        holdings = BookAssets(self.portfolios[canton], tec, economy, rule, settings.reinvestment_maturity)
        if not is_traded.all():
            holdings.reallocate(np.where(is_traded, np.nan, chosen))
        return holdings


def _kept(
    latest: dict[tuple[object, ...], T], most: int, key: tuple[object, ...], compute: Callable[[], T]
) -> T:
    found = latest.pop(key, None) or compute()
    for oldest in list(latest)[: 1 - most]:
        del latest[oldest]
    latest[key] = found
    return found


def stress_test_of(run: Run) -> StressTest:
    """For the run's closing. It lists everything that is missing at once."""
    closing = run.closing
    if problems := [*_missing_inputs(closing), *invalid_lists(run)] or list(cantons_without_assets(run)):
        raise InputError(problems)
    liabilities, portfolios = run.get(LIABILITIES), run.get(PORTFOLIOS)
    reserves, fund = (reserves_of(run, canton) for canton in closing.canton), liabilities.fund
    typed_pm = sum(each.pm.value for each in reserves if each.is_typed)
    terms = margin_terms(closing, run.rules, fund.pm.value, fund.unit_linked.value, typed_pm)
    return StressTest(
        closing, run.rules, liabilities.valued, portfolios, terms, int(run.rules["stress_years"].value)
    )


def _missing_inputs(closing: Closing) -> Iterator[Message]:
    if not len(closing.assets):
        yield Message(Text("The stress tests need the assets. Import them first."), "assets")
    if closing.market.tme_year is None:
        text = Text(
            "The stress tests need the year's mean TME: it sets the return on non-amortisable assets."
        )
        yield Message(text, "market.tme_year")
    yield from problems_raised_by(lambda: tec_at(closing.market.tec, 1))
