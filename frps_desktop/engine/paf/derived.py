"""The PAF's inputs that the members and the assets supply."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from frps_desktop.closing.assets import BOND_CLASSES, Assets, asset_problems
from frps_desktop.closing.model import Closing
from frps_desktop.closing.paf import LAST_ROW, TIMINGS
from frps_desktop.engine.arrays import sum_by
from frps_desktop.engine.liabilities import PART as LIABILITIES
from frps_desktop.engine.liabilities.totals import Totals
from frps_desktop.engine.paf.basis import Derived
from frps_desktop.engine.run import Run
from frps_desktop.errors import InputError, Message
from frps_desktop.i18n import Text


def derive(run: Run) -> dict[int, Derived]:
    """By canton number. Invalid members or assets stop the PAF: they must not pass for none."""
    closing = run.closing
    if problems := asset_problems(closing):
        raise InputError(problems)
    cantons = run.get(LIABILITIES).cantons if LIABILITIES.has_inputs(closing) else {}
    run.warnings.extend(_emptied_cantons(closing, cantons))
    derived = {}
    for number in (canton.number for canton in closing.canton):
        from_members = _from_members(cantons[number]) if number in cantons else Derived()
        assets = closing.assets.take(closing.assets["canton"] == number)
        derived[number] = _with_assets(from_members, assets, closing.year) if len(assets) else from_members
    return derived


def _emptied_cantons(closing: Closing, cantons: dict[int, Totals]) -> Iterator[Message]:
    """The canton may have run off, or its members may be missing from the list."""
    for number, totals in cantons.items():
        canton = closing.canton_numbered(number)
        was_in_use = canton.paf.opening_pm or canton.paf.technical_interest
        if was_in_use and canton.paf.closing_pm is None and not totals.members.value:
            text = Text(
                "{canton} had reserves during the year but has no members, so its closing PM is 0 and no PAF "
                "is due. If it still has liabilities, import its members or type its PM and payments.",
                canton=canton.title,
            )
            yield Message(text, f"canton.{number}.paf.closing_pm")


def _from_members(totals: Totals) -> Derived:
    if not totals.members.value:
        return Derived(closing_pm=0.0)
    payments = {
        (timing, loadings): totals.run_off.from_closing(timing, loadings)
        for timing in TIMINGS
        for loadings in (False, True)
    }
    return Derived(totals.pm.value, totals.mean_rate.value if totals.pm.value else None, payments)


def _with_assets(derived: Derived, assets: Assets, year: int) -> Derived:
    """At cost where given, or else at book value. A bond counts until the end of its maturity year."""
    value = np.where(np.isnan(assets["cost"]), assets["book_value"], assets["cost"])
    is_bond = assets.among("class", BOND_CLASSES)
    years = assets["maturity_date"][is_bond].astype("datetime64[Y]").astype(np.int64) + 1970 - year
    maturing = sum_by(years, value[is_bond], LAST_ROW + 2)
    outstanding = np.cumsum(maturing[::-1])[::-1][1:]
    return replace(derived, bonds=outstanding[: LAST_ROW + 1], other_assets=float(value[~is_bond].sum()))
