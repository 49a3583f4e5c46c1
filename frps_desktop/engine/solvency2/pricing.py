"""The present value of one canton's flows, on the projection that runs the stress tests."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from frps_desktop.base.progress import Progress, portion
from frps_desktop.closing.inputs.canton import GENERAL_FUND, Canton
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Floats, ratio
from frps_desktop.engine.economy.scenarios import ScenarioSet
from frps_desktop.engine.projection.assumptions import Assumptions, assumptions_of
from frps_desktop.engine.projection.canton import CantonProjection
from frps_desktop.engine.projection.records import ProductRecord
from frps_desktop.engine.solvency2.holdings import MarketHoldings
from frps_desktop.engine.solvency2.world import Behaviour, World
from frps_desktop.rules.legal import Rules

_CELLS_AT_ONCE = 25_000_000
"""Scenarios are projected in blocks of about this many numbers."""


@dataclass(frozen=True)
class Priced:
    """Deflated amounts, unless stated. The last axis is the scenario."""

    assets: Floats
    book_assets: Floats
    provisions: Floats
    """At the opening, with units."""
    yearly: Floats
    """Benefits and expenses less premiums, by year from 1."""
    final: Floats
    shareholders: Floats
    unit_linked: Floats
    premiums: Floats
    guarantee_cost: Floats
    """What the members' contractual share lacks to pay their guaranteed interest and loadings."""
    credited: Floats
    paid_shares: Floats
    """Not deflated: by year from 1, the PPB credited, and the share of the PM paid as benefits."""
    extra_exits: Floats
    """Not deflated: by year from 1 and product. Empty without dynamic exits."""

    @property
    def best_estimate(self) -> Floats:
        return self.yearly.sum(axis=0) + self.final

    @property
    def net_assets(self) -> float:
        return float((self.assets - self.best_estimate).mean())


@dataclass(frozen=True)
class Pricer:
    closing: Closing
    rules: Rules
    canton: Canton
    overhead: Floats
    """By year from 1, before inflation. Only the general fund pays it."""

    def price(self, world: World, progress: Progress) -> Priced:
        return self._in_blocks(world, None, progress)

    def guaranteed(self, world: World, extra_exits: Floats, progress: Progress) -> Priced:
        """With no future profit sharing, and the exits of a projection that had it (§154)."""
        return self._in_blocks(world, extra_exits, progress)

    def _in_blocks(self, world: World, exits: Floats | None, progress: Progress) -> Priced:
        groups, count = world.groups, world.paths.count
        cells = 40 * groups.years * len(groups.products)
        cells += 10 * (len(groups.annuities.group_pool) + len(groups.savers.product))
        size = int(np.clip(_CELLS_AT_ONCE // cells, 20, 1000))
        blocks = []
        for first in range(0, count, size):
            some = slice(first, first + size)
            replayed = None if exits is None else dict(enumerate(exits[..., some], 1))
            step = portion(progress, first / count, min(1, some.stop / count))
            blocks.append(self._project(replace(world, paths=world.paths.take(some)), replayed, step))
        return Priced(
            *(np.concatenate(each, axis=-1) for each in zip(*(vars(b).values() for b in blocks), strict=True))
        )

    def _terms(self, world: World, behaviour: Behaviour, shares_profits: bool) -> Assumptions:
        terms = assumptions_of(self.closing, self.rules)
        crediting = replace(
            terms.crediting,
            ppb_years=int(self.rules["s2_ppb_years"].value),
            target_rate=behaviour.target_rate if shares_profits else None,
            realises_gains=True,
            shares_profits=shares_profits,
        )
        return replace(
            terms,
            investment_fee=terms.investment_fee * (1 + world.expense_rise),
            crediting=crediting,
            exits=behaviour.exits,
            expense_level=world.expense_level,
        )

    def _project(self, world: World, replayed: Mapping[int, Floats] | None, progress: Progress) -> Priced:
        paths, management = world.paths, self.closing.solvency2.management
        behaviour = Behaviour(paths, world.lapses, management, self.rules, replayed)
        terms = self._terms(world, behaviour, shares_profits=replayed is None)
        assets = MarketHoldings(world.assets, paths, management, self.closing.stress.reinvestment_maturity)
        projection = CantonProjection(self.canton, self.closing.year, world.groups, assets, behaviour, terms)
        for year in range(1, paths.horizon + 1):
            progress((year - 1) / paths.horizon)
            projection.run_year(year)
        record, products, early, late = (
            projection.record,
            projection.products,
            paths.deflators[:-1],
            paths.deflators[1:],
        )
        now, fees = products[1:], terms.investment_fee * (products.base[1:] + products.ppb[:-1])
        outflows = _deflated_outflows(now, fees, paths)
        reserves = late[-1] * (products.pm[-1] + products.ppb[-1] + products.unit_linked[-1])
        gains = late[-1] * self._final_gains(projection) * terms.crediting.shares_profits
        overhead = late * self._overhead(world)
        # Fees on the assets that back own funds are the shareholders', like the overhead that they advance.
        received = late * (record.settlement[1:] + record.fees[1:] - fees.sum(axis=1)) - overhead
        left = late[-1] * (record.assets + record.unrealised_gains - record.pm - record.ppb)[-1] - gains
        benefits, credited = (each.sum(axis=1) for each in (now.benefits, now.credited - now.paid_out))
        extra = [
            behaviour.extra_exits.get(year + 1, 0 * reserves)
            for year in range(len(late) * bool(behaviour.extra_exits))
        ]
        return Priced(
            assets=(record.assets[0] + record.unrealised_gains[0] + record.unit_linked[0]),
            book_assets=record.assets[0] + record.unit_linked[0],
            provisions=record.provisions[0] + record.unit_linked[0],
            yearly=outflows.sum(axis=1) + overhead,
            final=reserves.sum(axis=0) + gains,
            shareholders=received.sum(axis=0) + left,
            unit_linked=record.unit_linked[0] - (late * now.unit_margin.sum(axis=1)).sum(axis=0),
            premiums=(early * now.premiums.sum(axis=1)).sum(axis=0),
            guarantee_cost=(late * np.maximum(0.0, -now.clause).sum(axis=1)).sum(axis=0),
            credited=now.credited.sum(axis=1),
            paid_shares=ratio(benefits, benefits + record.pm[1:] - credited, 1.0),
            extra_exits=np.reshape(extra, (len(extra), *reserves.shape)),
        )

    def _overhead(self, world: World) -> Floats:
        levels = np.array([world.expense_level(year + 1) for year in range(len(self.overhead))])
        return (
            (self.canton.number == GENERAL_FUND)
            * (self.overhead * levels)[:, None]
            * world.paths.price_index[:-1]
        )

    def _final_gains(self, projection: CantonProjection) -> Floats:
        """§84: the members' share of each category's gain, with no offset for the other's loss."""
        held, products = projection.assets.position(), projection.products[-1]
        gains = np.maximum(0.0, held.bond_market - held.bond_book)
        gains += np.maximum(0.0, held.other_market - held.other_book)
        shares = np.maximum(
            self.rules["s2_final_gains_share"].value, projection.pooled.term("financial_share")
        )
        reserves = products.pm + products.ppb
        backing = np.maximum(held.bond_book + held.other_book, reserves.sum(axis=0))
        return gains * ratio((shares * reserves).sum(axis=0), backing)


def _deflated_outflows(now: ProductRecord, fees: Floats, paths: ScenarioSet) -> Floats:
    """By year from 1, product and scenario."""
    early = now.lump_sums + now.early_instalments - now.premiums
    late = (
        now.late_instalments
        + now.leavers
        + now.unit_leavers
        + now.paid_out
        + now.costs
        + now.unit_costs
        + fees
    )
    return paths.deflators[:-1, None] * early + paths.deflators[1:, None] * late
