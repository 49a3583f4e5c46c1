"""The PAF's inputs that the members, the assets and the accounts supply."""

from dataclasses import replace

import numpy as np

from frps_desktop.base.errors import InputError
from frps_desktop.closing.inputs.canton import Canton
from frps_desktop.closing.inputs.paf import LAST_ROW, TIMINGS
from frps_desktop.closing.lists.assets import BOND_CLASSES, Assets, asset_problems, asset_warnings
from frps_desktop.engine.assets.real_yield import accounts_yield
from frps_desktop.engine.assets.run_off import outstanding
from frps_desktop.engine.core.arrays import calendar_years
from frps_desktop.engine.core.run import Run
from frps_desktop.engine.members import PART as LIABILITIES
from frps_desktop.engine.members.reserves import emptied_warning, reserves_of
from frps_desktop.engine.members.totals import Totals
from frps_desktop.engine.paf.basis import DerivedInputs, PafBasis


def check_inventory(run: Run) -> None:
    """Refuse an invalid inventory, which must not pass for none, and warn of one that method 2 reads."""
    if problems := asset_problems(run.closing):
        raise InputError(problems)
    typed = [canton.paf for canton in run.closing.canton]
    if any(inputs.method == 2 and None in (inputs.bonds, inputs.other_assets) for inputs in typed):
        run.warnings.extend(asset_warnings(run.closing))


def basis_of(run: Run, canton: Canton) -> PafBasis:
    """Return the canton's typed inputs, with those that stand in for any that are missing."""
    closing = run.closing
    members = run.get(LIABILITIES).cantons if LIABILITIES.has_inputs(closing) else {}
    run.warnings.extend(emptied_warning(canton, reserves_of(run, canton)))
    derived = _from_members(members[canton.number]) if canton.number in members else DerivedInputs()
    assets = closing.assets.take(closing.assets["canton"] == canton.number)
    if len(assets):
        derived = _with_assets(derived, assets, closing.year)
    derived = replace(derived, asset_yield=accounts_yield(closing, canton))
    return PafBasis(canton, canton.paf, derived, closing.year)


def _from_members(totals: Totals) -> DerivedInputs:
    if not totals.members.value:
        return DerivedInputs(closing_pm=0.0)
    payments = {
        (timing, loadings): totals.run_off.from_closing(timing, loadings)
        for timing in TIMINGS
        for loadings in (False, True)
    }
    return DerivedInputs(totals.pm.value, totals.mean_rate.value if totals.pm.value else None, payments)


def _with_assets(derived: DerivedInputs, assets: Assets, year: int) -> DerivedInputs:
    """Add method 2's assets, at cost or else at book value. A bond is held until its year of maturity."""
    value = np.where(np.isnan(assets["cost"]), assets["book_value"], assets["cost"])
    is_bond = assets.among("class", BOND_CLASSES)
    years = calendar_years(assets["maturity_date"][is_bond]) - year
    bonds = outstanding(years, value[is_bond], LAST_ROW)
    return replace(derived, bonds=bonds, other_assets=float(value[~is_bond].sum()))
