"""Which members a life shock applies to: only those whose liability it raises (§150 and §151)."""

from dataclasses import replace

import numpy as np

from frps_desktop.base.progress import Progress
from frps_desktop.engine.core.arrays import Bools, Floats
from frps_desktop.engine.economy.curve import Curve
from frps_desktop.engine.members.annuities import annuity_values
from frps_desktop.engine.members.lives import Lives
from frps_desktop.engine.members.model_points import ModelPoints, per_product
from frps_desktop.engine.members.valuation import ValuedMembers

_ANNUITY_TERM = 15
"""A future annuity is valued at the forward rate of this term."""


def raised_by(book: ValuedMembers, factor: float, curve: Curve, progress: Progress) -> Bools:
    """By line, for `factor` on every q. An annuity costs more whenever its holder lives longer."""
    stays = book.savers.staying
    savers = _raised_savers(book, (book.lives, book.lives.scaled(factor)), (stays, stays), curve, progress)
    return savers | (~book.lines.saves & (factor < 1))


def raised_by_exits(
    book: ValuedMembers, before: Floats, after: Floats, curve: Curve, progress: Progress
) -> Bools:
    """By line, for a change in the chances of `staying`."""
    return _raised_savers(book, (book.lives, book.lives), (before, after), curve, progress)


def _raised_savers(
    book: ValuedMembers,
    lives: tuple[Lives, Lives],
    stays: tuple[Floats, Floats],
    curve: Curve,
    progress: Progress,
) -> Bools:
    """Each pair is before and after the shock."""
    raised, saves = np.zeros(len(book.lines), bool), book.model_points.saves
    if not saves.any():
        return raised
    profiles, among_savers = (
        _at_forward_rates(book, book.model_points.take(saves), curve),
        np.cumsum(saves) - 1,
    )
    first = annuity_values(profiles, lives[0])
    annuities = first, first if lives[1] is lives[0] else annuity_values(profiles, lives[1])
    for block, some in book.blocks(progress):
        if len((savers := some.take(some.lines.saves)).lines):
            before, after = (
                _savers_values(
                    savers, alive, stay, values.of(savers.lines, among_savers[savers.model_point]), curve
                )
                for alive, stay, values in zip(lives, stays, annuities, strict=True)
            )
            raised[block][some.lines.saves] = after > before * (1 + 1e-12)
    return raised


def _at_forward_rates(book: ValuedMembers, profiles: ModelPoints, curve: Curve) -> ModelPoints:
    """Less the yearly costs on reserves."""
    discounts = curve.discounts(int(profiles.start.max()) + _ANNUITY_TERM)
    growth = discounts[profiles.start] / discounts[profiles.start + _ANNUITY_TERM]
    costs = per_product(book.closing.product, "expense_on_reserves") + book.closing.stress.investment_fee
    return replace(profiles, technical_rate=growth ** (1 / _ANNUITY_TERM) - 1 - costs[profiles.product])


def _savers_values(book: ValuedMembers, lives: Lives, stays: Floats, annuity: Floats, curve: Curve) -> Floats:
    """Of each saver's guaranteed benefits and costs: the accounts paid on leaving, and then the annuity."""
    lines, everyone, stress = book.lines, np.arange(len(book.lines)), book.closing.stress
    dates = np.arange(int(lines.start.max()) + 1)[:, None]
    discounts = curve.discounts(len(dates))
    invested = (1 - book.term("premium_loading")) * min(1, stress.premium_years)
    savers = replace(book.savers, lives=lives, staying=stays).after_premiums(invested)
    euros = savers.savings_at(dates)
    units = savers.units_at(dates)
    accounts = euros * discounts[dates] + units
    per_head = book.term("expense_per_member") * (1 + stress.expense_inflation) ** dates
    on_savings = book.term("expense_on_reserves") + book.term("asset_commission") + stress.investment_fee
    costs = (per_head + euros * on_savings) * discounts[dates + 1] + units * book.term("unit_linked_cost")
    present = savers.presence(dates)
    yearly = (present[:-1] - present[1:]) * accounts[1:] + (present * costs)[:-1]
    lump_sum, start = book.term("lump_sum_share"), (lines.start, everyone)
    retired = accounts[start] * (lump_sum + book.annuity_per_euro * annuity)
    retired += per_head[start] * discounts[lines.start] * annuity * (lump_sum < 1)
    return (yearly * (dates[:-1] < lines.start)).sum(axis=0) + present[start] * retired
