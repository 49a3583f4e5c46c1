"""The flows that today's euro reserves guarantee, to extinction."""

from dataclasses import dataclass, fields

import numpy as np

from frps_desktop.base.progress import Progress, no_progress, portion
from frps_desktop.engine.core.arrays import Bools, Floats, ratio, sum_by
from frps_desktop.engine.core.distinct import distinct
from frps_desktop.engine.members.annuities import Annuities, AnnuityFlows
from frps_desktop.engine.members.model_points import per_product
from frps_desktop.engine.members.valuation import ValuedMembers


@dataclass(frozen=True)
class RunOff:
    """By [year from N+1, product], or by year alone once summed. Instalments include their fees."""

    heads: Floats
    pm: Floats
    """On the eve of the year: the first is the closing's."""
    early_instalments: Floats
    lump_sums: Floats
    late_instalments: Floats
    leavers: Floats
    """Savings paid on death or exit, at the end of the year."""
    asset_loadings: Floats

    def total(self, products: Bools | slice = slice(None)) -> "RunOff":
        """Summed over these products, up to the first year with nothing left."""
        sums = [getattr(self, field.name)[:, products].sum(axis=1) for field in fields(self)]
        years = np.flatnonzero(np.any(sums, axis=0)).max(initial=-1) + 2
        return RunOff(*(each[:years] for each in sums))

    @property
    def instalments(self) -> Floats:
        return self.early_instalments + self.late_instalments

    @property
    def payments(self) -> Floats:
        """By calendar year from N+1."""
        return self.instalments + self.lump_sums + self.leavers

    def from_closing(self, timing: str = "nearest", asset_loadings: bool = False) -> Floats:
        """A total's payments from year N. "nearest" moves those of 1 January to the day before."""
        early = self.early_instalments + self.lump_sums
        late = self.late_instalments + self.leavers + asset_loadings * self.asset_loadings
        if timing == "nearest":
            return np.append(early, 0.0) + np.append(0.0, late)
        return np.append(0.0, early + late)

    def duration(self, rate: float) -> float:
        """Macaulay's, of a total's payments."""
        return macaulay_duration(self.from_closing(), rate)


def macaulay_duration(payments: Floats, rate: float) -> float:
    """Of yearly payments from year N."""
    dates = np.arange(len(payments), dtype=float)
    discounted = payments * (1 + rate) ** -dates
    return float(ratio(dates @ discounted, discounted.sum()))


def run_off(book: ValuedMembers, progress: Progress = no_progress) -> RunOff:
    products, years = book.closing.product, len(book.lives.q)
    drawn, savers = Annuities(book.model_points, 1), np.zeros((6, years, len(products)))
    for _, some in book.blocks(portion(progress, 0, 0.4)):
        annuity, count = some.lines.count * some.lines.annuity, some.lines.count
        if (saves := some.lines.saves).any():
            saving, count = some.take(saves), count.copy()
            annuity[saves] = _capital(saving) * saving.annuity_per_euro
            count[saves] = _stays(saving) * (saving.term("lump_sum_share") < 1)
            _add_savers(savers, saving)
        drawn.add(some.model_point, some.lines, annuity[None], count)
    annuities = AnnuityFlows.zeros(years, len(products), 1)
    annuities.add(drawn, book.model_points.product, book.lives, book.lives, portion(progress, 0.4, 1))
    heads, savings, leavers, capital, bought, retiring = savers
    with_fee = 1 + per_product(products, "annuity_fee")
    early, late, reserve = (
        with_fee * flow[:years, :, 0] for flow in (annuities.early, annuities.late, annuities.reserve)
    )
    return RunOff(
        heads=heads + annuities.heads + retiring,
        pm=savings + capital + reserve - bought,
        early_instalments=early,
        lump_sums=capital * per_product(products, "lump_sum_share"),
        late_instalments=late,
        leavers=leavers,
        asset_loadings=(savings + reserve - early) * per_product(products, "asset_loading"),
    )


def _stays(book: ValuedMembers) -> Floats:
    """The savers of each line whom exits leave until retirement."""
    return book.lines.count * (1 - book.term("exit_rate")) ** book.lines.start


def _capital(book: ValuedMembers) -> Floats:
    """Each line's euro savings at retirement, if nobody died."""
    return _stays(book) * book.lines.savings * (1 + book.lines.current_rate) ** book.lines.start


def _add_savers(flows: Floats, book: ValuedMembers) -> None:
    lines = book.lines
    heads, savings, leavers, capital, bought, retiring = flows
    at_retirement, retired = (lines.start, lines.product), _capital(book) * book.reaches_start
    np.add.at(capital, at_retirement, retired)
    np.add.at(bought, at_retirement, retired * book.annuity_per_euro * book.reserving_factor)
    # Those who take everything as a lump sum are still members the day before.
    np.add.at(retiring, at_retirement, _stays(book) * book.reaches_start * (book.term("lump_sum_share") == 1))

    life = book.lives.members(lines)
    line, kind = distinct(lines.product, life, lines.current_rate, lines.start)
    products, firsts = np.unique(lines.product[line], return_index=True)
    years = int(lines.start.max())
    dates, growth = np.arange(years + 1)[:, None], 1 + lines.current_rate[line]
    present = book.lives.alive[: years + 1, life[line]] * (1 - book.term("exit_rate")[line]) ** dates
    accounts = sum_by(kind, lines.count * lines.savings, len(line)) * growth**dates
    for flow, amounts in (
        (heads, present[:-1] * sum_by(kind, lines.count, len(line))),
        (savings, present[:-1] * accounts[:-1]),
        (leavers, (present[:-1] - present[1:]) * accounts[1:]),
    ):
        flow[:years, products] += np.add.reduceat(amounts * (dates[:-1] < lines.start[line]), firsts, axis=1)
