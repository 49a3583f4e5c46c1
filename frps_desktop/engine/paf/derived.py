"""The PAF's inputs that the members, the assets and the accounts supply."""

from dataclasses import replace

import numpy as np

from frps_desktop.base.errors import InputError
from frps_desktop.closing.inputs.paf import LAST_ROW, TIMINGS
from frps_desktop.closing.lists.assets import BOND_CLASSES, Assets, asset_problems, asset_warnings
from frps_desktop.engine.assets.real_yield import accounts_yield
from frps_desktop.engine.assets.run_off import outstanding
from frps_desktop.engine.core.arrays import calendar_years
from frps_desktop.engine.core.run import Run
from frps_desktop.engine.members import PART as LIABILITIES
from frps_desktop.engine.members.reserves import emptied_warning, reserves_of
from frps_desktop.engine.members.totals import Totals
from frps_desktop.engine.paf.basis import Derived


def derive(run: Run) -> dict[int, Derived]:
    """By canton number. Invalid members or assets stop the PAF: they must not pass for none."""
    closing = run.closing
    if problems := asset_problems(closing):
        raise InputError(problems)
    if any(
        each.paf.method == 2 and None in (each.paf.bonds, each.paf.other_assets) for each in closing.canton
    ):
        run.warnings.extend(asset_warnings(closing))
    cantons = run.get(LIABILITIES).cantons if LIABILITIES.has_inputs(closing) else {}
    derived = {}
    for canton in closing.canton:
        run.warnings.extend(emptied_warning(canton, reserves_of(run, canton)))
        found = _from_members(cantons[canton.number]) if canton.number in cantons else Derived()
        assets = closing.assets.take(closing.assets["canton"] == canton.number)
        found = _with_assets(found, assets, closing.year) if len(assets) else found
        earned = accounts_yield(closing, canton)
        derived[canton.number] = replace(found, asset_yield=earned.value if earned else None)
    return derived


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
    years = calendar_years(assets["maturity_date"][is_bond]) - year
    bonds = outstanding(years, value[is_bond], LAST_ROW)
    return replace(derived, bonds=bonds, other_assets=float(value[~is_bond].sum()))
