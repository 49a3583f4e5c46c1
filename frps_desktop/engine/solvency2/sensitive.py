"""Which members a mortality shock applies to: only those whose liability it raises (§150 and §151)."""

from dataclasses import replace

import numpy as np

from frps_desktop.engine.arrays import Bools, Floats
from frps_desktop.engine.economy.curve import Curve
from frps_desktop.engine.liabilities.annuities import annuity_values
from frps_desktop.engine.liabilities.book import Book
from frps_desktop.engine.liabilities.lines import Profiles
from frps_desktop.engine.liabilities.lives import Lives
from frps_desktop.progress import Progress

_ANNUITY_TERM = 15
"""A future annuity is valued at the forward rate of this term."""


def raised_by(book: Book, factor: float, curve: Curve, progress: Progress) -> Bools:
    """By line, for `factor` on every q. An annuity costs more whenever its holder lives longer."""
    raised, saves = np.full(len(book.lines), factor < 1), book.profiles.saves
    if not saves.any():
        return raised
    profiles, among_savers = _at_forward_rates(book.profiles.take(saves), curve), np.cumsum(saves) - 1
    bases = [(lives, annuity_values(profiles, lives)) for lives in (book.lives, book.lives.scaled(factor))]
    for block, some in book.blocks(progress):
        if len((savers := some.take(some.lines.saves)).lines):
            before, after = (
                _savers_values(savers, lives, values.of(savers.lines, among_savers[savers.profile]), curve)
                for lives, values in bases
            )
            raised[block][some.lines.saves] = after > before * (1 + 1e-12)
    return raised


def _at_forward_rates(profiles: Profiles, curve: Curve) -> Profiles:
    discounts = curve.discounts(int(profiles.start.max()) + _ANNUITY_TERM)
    growth = discounts[profiles.start] / discounts[profiles.start + _ANNUITY_TERM]
    return replace(profiles, technical_rate=growth ** (1 / _ANNUITY_TERM) - 1)


def _savers_values(book: Book, lives: Lives, annuity: Floats, curve: Curve) -> Floats:
    """Of each saver's guaranteed benefits: the accounts paid on leaving, and then the annuity."""
    lines, everyone = book.lines, np.arange(len(book.lines))
    dates = np.arange(int(lines.start.max()) + 1)[:, None]
    discounts = curve.discounts(len(dates))
    in_units = lines.unit_premium
    accounts = (
        (lines.savings + lines.premium - in_units) * (1 + lines.current_rate) ** dates * discounts[dates]
    )
    accounts += (lines.unit_linked + in_units) * (1 - book.term("unit_linked_loading")) ** dates
    present = lives.alive[dates, lives.members(lines)] * (1 - book.term("exit_rate")) ** dates
    leavers = ((present[:-1] - present[1:]) * accounts[1:] * (dates[:-1] < lines.start)).sum(axis=0)
    at_retirement = book.term("lump_sum_share") + book.annuity_per_euro * annuity
    return leavers + (present * accounts)[lines.start, everyone] * at_retirement
