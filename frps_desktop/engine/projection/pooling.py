"""Adds the lines up in their pools and groups once, and then projects these under any mortality."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from frps_desktop.base.progress import Progress, in_steps, no_progress
from frps_desktop.closing.inputs.product import Product
from frps_desktop.engine.core.arrays import Bools, Floats, Ints, blocks, sum_by
from frps_desktop.engine.core.distinct import distinct
from frps_desktop.engine.members.annuities import Annuities, AnnuityFlows
from frps_desktop.engine.members.lives import Lives
from frps_desktop.engine.members.model_points import Lines, Small, per_product
from frps_desktop.engine.members.valuation import ValuedMembers
from frps_desktop.engine.projection.assumptions import Mortality, Premiums

EURO_STOCK, UNIT_STOCK, EURO_PREMIUM, UNIT_PREMIUM, HEADS = range(5)
AMOUNTS = 4
ALREADY_BOUGHT = -1


@dataclass(frozen=True)
class SavingPools:
    product: Ints
    rate: Floats
    entry: Ints
    """The date when a cohort of new entrants joins. -1 for today's savers."""
    unit_share: Floats
    saving: Floats
    """By [date, pool, amount or HEADS]: the opening amounts of those alive who go on saving."""
    retiring: Floats
    """Likewise, of those who retire the next day."""


@dataclass(frozen=True)
class AnnuityPools:
    """A pool holds one group for the annuities already bought, and one for each saving pool and date."""

    product: Ints
    rate: Floats
    group_pool: Ints
    """Groups are sorted by pool, and then by date."""
    group_date: Ints
    group_source: Ints
    flows: AnnuityFlows
    """By group."""


@dataclass(frozen=True)
class PooledMembers:
    """Products go by their position in `products`."""

    products: tuple[Product, ...]
    premiums: Premiums
    years: int
    opening_pm: Floats
    savers: SavingPools
    annuities: AnnuityPools
    _terms: dict[str, Floats] = field(default_factory=dict)

    def term(self, name: str) -> Floats:
        """By [product, 1]."""
        if name not in self._terms:
            self._terms[name] = per_product(self.products, name)[:, None]
        return self._terms[name]

    @cached_property
    def mean_premiums(self) -> Floats:
        """By [product, 1]. NaN where savers pay their own."""
        return np.array([[self.premiums.yearly_mean(product)] for product in self.products], float)


MOST_UNIT_SHARES = 101
"""Where premiums follow savings, each unit-linked share takes a pool. Beyond this many, they are rounded."""


class Pooling:
    def __init__(
        self,
        book: ValuedMembers,
        years: int,
        premiums: Premiums,
        shocked: Bools | None = None,
        progress: Progress = no_progress,
    ) -> None:
        """`shocked` are the lines of the book that a change of mortality applies to, if not all."""
        closing = book.closing
        is_shocked = np.ones(len(book.lines), bool) if shocked is None else shocked
        open_ones = [i for i, p in enumerate(closing.product) if p.new_entrant and premiums.yearly_mean(p)]
        if open_ones:
            book = book.with_entrants(years, open_ones)
            is_shocked = np.append(is_shocked, np.full(len(book.lines) - len(is_shocked), shocked is None))
        self._lives = book.lives
        self._cantons = {
            canton.number: _Canton(book, canton.number, years, premiums, is_shocked, step)
            for canton, step in in_steps(closing.canton, progress)
        }

    def project(self, mortality: Mortality, progress: Progress = no_progress) -> dict[int, PooledMembers]:
        """By canton."""
        lives = self._lives
        bases = (lives, lives), (lives.scaled(mortality.projected), lives.scaled(mortality.reserving))
        steps = in_steps(self._cantons.items(), progress)
        return {number: canton.projected(bases, step) for (number, canton), step in steps}


@dataclass(frozen=True)
class _Savers:
    """Those of one pool, life and retirement date are added up. They are sorted by pool."""

    pool: Ints
    life: Ints
    start: Small
    totals: Floats
    """By [kind of saver, amount or HEADS]."""

    def add_to(self, pools: SavingPools, lives: Lives) -> None:
        for block in blocks(len(self.pool)):
            own, firsts = np.unique(self.pool[block], return_index=True)
            dates = np.arange(min(len(pools.saving), int(self.start[block].max()) + 1))[:, None]
            alive = lives.alive[dates, self.life[block]]
            for flows, when in ((pools.saving, np.less), (pools.retiring, np.equal)):
                present = (alive * when(dates, self.start[block]))[..., None]
                flows[: len(dates), own] += np.add.reduceat(present * self.totals[block], firsts, axis=1)


class _Canton:
    """`rows` are its lines in the book, and the other columns follow them."""

    def __init__(
        self,
        book: ValuedMembers,
        canton: int,
        years: int,
        premiums: Premiums,
        shocked: Bools,
        progress: Progress,
    ) -> None:
        everyone, lines = book.closing.product, book.lines
        is_own = np.array([product.canton == canton for product in everyone], bool)
        # A canton without a product may still hold a PPB, which needs an owner.
        products = tuple(p for p in everyone if p.canton == canton) or (Product(name="–", canton=canton),)
        rows = np.flatnonzero(is_own[lines.product])
        product, saves = (np.cumsum(is_own) - 1)[lines.product[rows]], lines.saves[rows]
        follows_savings = [premiums.yearly_mean(p) is not None and not p.new_entrant for p in products]
        unit_share = _unit_shares(lines, rows[saves], product[saves], np.array(follows_savings), years)
        pool = np.full(len(rows), ALREADY_BOUGHT)
        savers, pool[saves] = _saving_pools(lines, rows[saves], product[saves], unit_share)
        date = np.where(saves, lines.start[rows], ALREADY_BOUGHT)
        draws, group = date < years, np.zeros(len(rows), np.int64)
        rate = lines.technical_rate[rows[draws]]
        annuities, group[draws] = _annuity_pools(product[draws], rate, date[draws], pool[draws])
        opening_pm = sum_by(product, book.pm[rows], len(products))
        self._empty = PooledMembers(products, premiums, years, opening_pm, savers, annuities)
        self._sums = []
        for is_shocked, step in in_steps((False, True), progress):
            saving, drawing = (each & (shocked[rows] == is_shocked) for each in (saves, draws))
            drawn = _drawn(book, rows[drawing], group[drawing], step)
            self._sums.append((_savers(book, rows[saving], pool[saving]), *drawn))

    def projected(self, bases: Sequence[tuple[Lives, Lives]], progress: Progress) -> PooledMembers:
        """`bases` are the projected and reserving lives, of the lines that are not shocked and that are."""
        groups, years = self._empty, self._empty.years
        saving, retiring = np.zeros((2, years + 1, len(groups.savers.product), AMOUNTS + 1))
        pools = replace(groups.savers, saving=saving, retiring=retiring)
        flows = AnnuityFlows.zeros(years, len(groups.annuities.group_pool), AMOUNTS)
        for is_shocked, step in in_steps((False, True), progress):
            (savers, annuities, group), lives = self._sums[is_shocked], bases[is_shocked]
            savers.add_to(pools, lives[0])
            flows.add(annuities, group, *lives, step)
        return replace(groups, savers=pools, annuities=replace(groups.annuities, flows=flows))


def _saving_pools(lines: Lines, rows: Ints, product: Ints, unit_share: Floats) -> tuple[SavingPools, Ints]:
    """Without flows, and the pool of each saver."""
    rate, entry = lines.current_rate[rows], lines.entry[rows].astype(np.int64)
    one, pool = distinct(product, rate, entry, unit_share)
    nothing = np.zeros((0, len(one), AMOUNTS + 1))
    return SavingPools(product[one], rate[one], entry[one], unit_share[one], nothing, nothing), pool


def _annuity_pools(product: Ints, rate: Floats, date: Ints, source: Ints) -> tuple[AnnuityPools, Ints]:
    """Without flows, and the group of each line."""
    of_pool, pool = distinct(product, rate)
    one, group = distinct(pool, date, source)
    nothing = AnnuityFlows.zeros(0, len(one), AMOUNTS)
    return AnnuityPools(product[of_pool], rate[of_pool], pool[one], date[one], source[one], nothing), group


def _amounts(lines: Lines, rows: Ints | slice) -> Floats:
    """By [amount, line], for the whole of its count."""
    premium = lines.premium[rows]
    in_units = premium * lines.unit_linked_share[rows]
    accounts = lines.savings[rows], lines.unit_linked[rows]
    return lines.count[rows] * np.array([*accounts, premium - in_units, in_units])


def _savers(book: ValuedMembers, rows: Ints, pool: Ints) -> _Savers:
    life, start = book.lives.members(book.model_points)[book.model_point[rows]], book.lines.start[rows]
    one, kind = distinct(pool, life, start)
    totals = [sum_by(kind, each, len(one)) for each in (*_amounts(book.lines, rows), book.lines.count[rows])]
    return _Savers(pool[one], life[one], start[one], np.column_stack(totals))


def _drawn(book: ValuedMembers, rows: Ints, group: Ints, progress: Progress) -> tuple[Annuities, Ints]:
    """The annuities by profile and group, and the group of each."""
    profile = book.model_point[rows]
    one, kind = distinct(profile, group)
    annuities = Annuities(book.model_points.take(profile[one]), AMOUNTS)
    for block in blocks(len(rows)):
        progress(block.start / len(rows))
        some = book.take(rows[block])
        lines = some.lines
        amounts = _amounts(lines, slice(None)) * some.annuity_per_euro
        amounts[EURO_STOCK] += lines.count * lines.annuity
        heads = lines.count * (~lines.saves | (some.term("lump_sum_share") < 1))
        annuities.add(kind[block], lines, amounts, heads)
    return annuities, group[one]


def _unit_shares(lines: Lines, rows: Ints, product: Ints, follows_savings: Bools, years: int) -> Floats:
    """Each saver's unit-linked share where their product will run out of premium payers, and 0 elsewhere."""
    last_payer = np.zeros(len(follows_savings), np.int16)
    pays = lines.premium[rows] * lines.count[rows] > 0
    np.maximum.at(last_payer, product[pays], lines.start[rows[pays]])
    outlasts = follows_savings[product] & (np.minimum(lines.start[rows], years) > last_payer[product])
    shares = lines.unit_linked_share[rows] * outlasts
    return shares if len(np.unique(shares)) <= MOST_UNIT_SHARES else shares.round(2)
