"""A canton's members, reduced to what no economic scenario changes.

Savers of one product and guaranteed rate form a saving pool, and annuities of one product and technical rate
an annuity pool: all of a pool get the same revaluations. Each saver's accounts are then a linear mix of four
opening amounts, so each amount's survivors, instalments and reserves are projected once for each mortality
basis, and a scenario carries only the weights of the mix.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from frps_desktop.closing.product import Product
from frps_desktop.engine.arrays import Bools, Floats, Ints, distinct, sum_by
from frps_desktop.engine.liabilities.annuities import AnnuityFlows
from frps_desktop.engine.liabilities.book import Book
from frps_desktop.engine.liabilities.lines import Lines, blocks, per_product
from frps_desktop.engine.liabilities.lives import Lives
from frps_desktop.engine.projection.assumptions import Mortality, Premiums
from frps_desktop.progress import Progress, no_progress, portion

EURO_STOCK, UNIT_STOCK, EURO_PREMIUM, UNIT_PREMIUM, HEADS = range(5)
AMOUNTS = 4
MOST_UNIT_SHARES = 101
"""Where premiums follow savings, each unit-linked share takes a pool. Beyond this many, they are rounded."""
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
class Groups:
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


def groups_by_canton(
    book: Book, years: int, premiums: Premiums, mortality: Mortality, progress: Progress = no_progress
) -> dict[int, Groups]:
    closing = book.closing
    shocked = np.ones(len(book.lines), bool) if mortality.only is None else mortality.only
    open_ones = [i for i, p in enumerate(closing.product) if p.new_entrant and premiums.yearly_mean(p)]
    if open_ones:
        book = book.with_entrants(years, open_ones)
        shocked = np.append(shocked, np.full(len(book.lines) - len(shocked), mortality.only is None))
    bases = [
        (book.lives, book.lives),
        tuple(map(book.lives.scaled, (mortality.projected, mortality.reserving))),
    ]
    canton_of, found, done = book.term("canton"), {}, 0.0
    for canton in closing.canton:
        rows = np.flatnonzero(canton_of == canton.number)
        share = len(rows) / max(1, len(canton_of))
        builder = _Builder(book, rows, canton.number, years, premiums)
        for block, some, is_shocked in _blocks(book, rows, shocked, portion(progress, done, done + share)):
            builder.add(block, some, *bases[is_shocked])
        found[canton.number], done = builder.groups, done + share
    return found


def _blocks(book: Book, rows: Ints, shocked: Bools, progress: Progress) -> Iterator[tuple[Ints, Book, bool]]:
    for is_shocked in (False, True):
        positions = np.flatnonzero(shocked[rows] == is_shocked)
        for block in blocks(len(positions)):
            progress(positions[block.start] / len(rows))
            yield positions[block], book.take(rows[positions[block]]), is_shocked


class _Builder:
    """Assigns a canton's lines to pools and groups, and then adds up their flows block by block."""

    def __init__(self, book: Book, rows: Ints, canton: int, years: int, premiums: Premiums) -> None:
        everyone, lines = book.closing.product, book.lines
        indices = [index for index, product in enumerate(everyone) if product.canton == canton]
        # A canton without a product may still hold a PPB, which needs an owner.
        products = tuple(everyone[index] for index in indices) or (Product(name="–", canton=canton),)
        product = np.searchsorted(indices, lines.product[rows]).astype(np.int64)
        follows_savings = [
            premiums.yearly_mean(each) is not None and not each.new_entrant for each in products
        ]
        unit_share = _unit_shares(lines, rows, product, np.array(follows_savings), years)
        savers = self._saving_pools(lines, rows, product, unit_share, years)
        annuities = self._annuity_pools(lines, rows, product, years)
        opening_pm = sum_by(product, book.pm[rows], len(products))
        self.groups = Groups(products, premiums, years, opening_pm, savers, annuities)

    def _saving_pools(
        self, lines: Lines, rows: Ints, product: Ints, share: Floats, years: int
    ) -> SavingPools:
        saves = lines.saves[rows]
        keys = product[saves], lines.current_rate[rows[saves]], lines.entry[rows[saves]], share[saves]
        self._pool = np.full(len(rows), ALREADY_BOUGHT)
        example, self._pool[saves] = distinct(*keys)
        saving, retiring = np.zeros((2, years + 1, len(example), AMOUNTS + 1))
        owner, rate, entry, unit_share = keys
        joins = entry[example].astype(np.int64)
        return SavingPools(owner[example], rate[example], joins, unit_share[example], saving, retiring)

    def _annuity_pools(self, lines: Lines, rows: Ints, product: Ints, years: int) -> AnnuityPools:
        date = np.where(lines.saves[rows], lines.start[rows], ALREADY_BOUGHT)
        self._draws = draws = date < years
        owner, rate = product[draws], lines.technical_rate[rows[draws]]
        pool_example, pool = distinct(owner, rate)
        keys = pool, date[draws], self._pool[draws]
        self._group = np.zeros(len(rows), np.int64)
        example, self._group[draws] = distinct(*keys)
        flows = AnnuityFlows.zeros(years, len(example), AMOUNTS)
        group_pool, group_date, source = (key[example] for key in keys)
        return AnnuityPools(owner[pool_example], rate[pool_example], group_pool, group_date, source, flows)

    def add(self, block: Ints, book: Book, projected: Lives, reserving: Lives) -> None:
        lines, draws = book.lines, self._draws[block]
        in_units = lines.unit_premium
        amounts = lines.count * np.array(
            [lines.savings, lines.unit_linked, lines.premium - in_units, in_units]
        )
        self._add_savers(
            lines.take(lines.saves), self._pool[block][lines.saves], amounts[:, lines.saves], projected
        )
        annuities = amounts * book.annuity_per_euro
        annuities[EURO_STOCK] += lines.count * lines.annuity
        heads = lines.count * (~lines.saves | (book.term("lump_sum_share") < 1))
        group, flows = self._group[block][draws], self.groups.annuities.flows
        flows.add(lines.take(draws), group, annuities[:, draws], heads[draws], projected, reserving)

    def _add_savers(self, lines: Lines, pool: Ints, amounts: Floats, lives: Lives) -> None:
        if not len(lines):
            return
        savers, life = self.groups.savers, lives.members(lines)
        line, kind = distinct(pool, life, lines.start)
        pools, firsts = np.unique(pool[line], return_index=True)
        dates = np.arange(min(self.groups.years, int(lines.start.max())) + 1)[:, None]
        alive = lives.alive[dates, life[line]]
        totals = np.column_stack([sum_by(kind, amount, len(line)) for amount in (*amounts, lines.count)])
        for flows, when in ((savers.saving, np.less), (savers.retiring, np.equal)):
            present = alive * when(dates, lines.start[line])
            flows[: len(dates), pools] += np.add.reduceat(present[..., None] * totals, firsts, axis=1)


def _unit_shares(lines: Lines, rows: Ints, product: Ints, follows_savings: Bools, years: int) -> Floats:
    """Each line's unit-linked share where its product will run out of premium payers, and 0 elsewhere."""
    last_payer = np.zeros(len(follows_savings), np.int16)
    pays = lines.premium[rows] * lines.count[rows] > 0
    np.maximum.at(last_payer, product[pays], lines.start[rows[pays]])
    outlasts = follows_savings[product] & (np.minimum(lines.start[rows], years) > last_payer[product])
    shares = lines.unit_linked_share[rows] * outlasts
    return shares if len(np.unique(shares)) <= MOST_UNIT_SHARES else shares.round(2)
