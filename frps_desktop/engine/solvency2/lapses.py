"""The lapse shocks, each kept to the savers whose liability it raises (article 142; §150 and §151)."""

from dataclasses import replace

import numpy as np

from frps_desktop.base.progress import Progress, portion
from frps_desktop.engine.core.arrays import Bools, Floats, ratio
from frps_desktop.engine.economy.curve import Curve
from frps_desktop.engine.members.annuities import AnnuityFlows
from frps_desktop.engine.members.model_points import per_product
from frps_desktop.engine.members.savers import staying
from frps_desktop.engine.members.valuation import ValuedMembers
from frps_desktop.engine.projection.assumptions import Mortality
from frps_desktop.engine.projection.pooling import PooledMembers, Pooling
from frps_desktop.engine.solvency2.sensitive import raised_by_exits
from frps_desktop.engine.solvency2.world import Lapses, World


def with_lapses(
    world: World, shock: Lapses, book: ValuedMembers, curve: Curve, extra_exits: Floats, progress: Progress
) -> World | None:
    """None if the shock raises no liability. `extra_exits` are the mean dynamic ones, by year and product."""
    groups, everyone = world.groups, book.closing.product
    own = np.flatnonzero(per_product(everyone, "canton") == groups.products[0].canton)
    book = book.take(np.isin(book.lines.product, own))
    if not book.lines.saves.any():
        return None
    rates = np.tile(per_product(everyone, "exit_rate"), (max(groups.years, int(book.lines.start.max())), 1))
    has_exits = (rates[0] > 0) | bool(len(extra_exits))
    if len(extra_exits):
        rates[: groups.years, own] += extra_exits[..., 0]
    years = np.arange(1, len(rates) + 1)[:, None]
    before, after = (staying(each.applied(rates, years)) for each in (Lapses(), shock.only(has_exits)))
    raised = raised_by_exits(book, before, after, curve, portion(progress, 0, 0.4))
    if not raised.any():
        return None
    spared = book.lines.saves & (book.lines.start > 0) & ~raised
    touched, mixed = (np.isin(own, book.lines.product[each]) for each in (raised, spared))
    # The projection has one exit rate for each product. To reach only some of its savers, their flows change.
    if (touched & mixed).any():
        factors = np.where(mixed, ratio(after, before, 1.0)[: groups.years + 1, own], 1.0)
        groups = _scaled(groups, _part_of(groups, book, raised, portion(progress, 0.4, 1)), factors)
    return replace(world, groups=groups, lapses=shock.only((touched & ~mixed)[:, None]))


def _part_of(groups: PooledMembers, book: ValuedMembers, kept: Bools, progress: Progress) -> PooledMembers:
    """The same pools, holding only these lines."""
    some = replace(book, lines=replace(book.lines, count=book.lines.count * kept))
    pooling = Pooling(some, groups.years, groups.premiums, progress=portion(progress, 0, 0.4))
    return pooling.project(Mortality(), portion(progress, 0.4, 1))[groups.products[0].canton]


def _scaled(groups: PooledMembers, part: PooledMembers, factors: Floats) -> PooledMembers:
    """With `factors` times as many of the savers in `part` still there, by [date, product]."""
    savers, annuities = groups.savers, groups.annuities
    by_pool = factors[:, savers.product, None] - 1
    by_group = factors[np.maximum(annuities.group_date, 0), annuities.product[annuities.group_pool]] - 1
    whole, some = annuities.flows, part.annuities.flows
    flows = AnnuityFlows(
        whole.early + by_group[:, None] * some.early,
        whole.late + by_group[:, None] * some.late,
        whole.reserve + by_group[:, None] * some.reserve,
        whole.heads + by_group * some.heads,
    )
    saving = savers.saving + by_pool * part.savers.saving
    retiring = savers.retiring + by_pool * part.savers.retiring
    return replace(
        groups,
        savers=replace(savers, saving=saving, retiring=retiring),
        annuities=replace(annuities, flows=flows),
    )
