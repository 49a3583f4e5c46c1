"""Next year's closing, started from this one.

Settings are kept. Closing balances become opening ones. Every other figure is kept as a placeholder, and
marked until it is replaced or confirmed.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, no_progress
from frps_desktop.closing.inputs.canton import Canton
from frps_desktop.closing.inputs.product import YEARS_OF_HISTORY
from frps_desktop.closing.inputs.provisions import Envelope
from frps_desktop.closing.lists.assets import BOND_CLASSES, Assets
from frps_desktop.closing.lists.contracts import Contracts
from frps_desktop.closing.lists.row_checks import closing_date
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.carried import mark_on, still_carried
from frps_desktop.closing.schema.fields import Measure, fields_of
from frps_desktop.closing.schema.keys import Key, dotted, with_values
from frps_desktop.closing.schema.walk import Input, inputs_of, most_specific, pattern_of
from frps_desktop.engine.assets.real_yield import accounts_yield, closing_investments
from frps_desktop.engine.core.run import Run
from frps_desktop.engine.members import PART as LIABILITIES
from frps_desktop.engine.paf import PART as PAF
from frps_desktop.engine.provisions import PART as PROVISIONS
from frps_desktop.engine.provisions.canton_data import CantonData, attempt
from frps_desktop.engine.provisions.pre import PreCharge, pre_charge

_IS_YEARLY = {
    "format": False,
    "year": False,
    "canton.number": False,
    "canton.accounts.financial_share": False,
    "canton.accounts.technical_share": False,
    "canton.stronger_basis": False,
    "product": False,
    "product.premium_history": True,
    "product.expense_per_member": True,
    "own_funds.subordinated_rate": False,
    "own_funds.admitted_gains_share": False,
    "own_funds.development_loan_term": False,
    "stress": False,
    "stress.overhead": True,
    "solvency2": False,
    "solvency2.ultimate_forward_rate": True,
    "solvency2.symmetric_adjustment": True,
    "solvency2.strategic_share": True,
    "solvency2.receivables": True,
    "solvency2.overdue_receivables": True,
    "solvency2.new_business_profit": True,
    "solvency2.transitional_deduction": True,
    "sensitivities": False,
}
"""Whether a number belongs to one year. One that is not listed does, so that it cannot pass unnoticed."""
_HISTORIES = {
    "product.premium_history": YEARS_OF_HISTORY,
    "canton.envelope.served_rates": 2,
    "canton.pgg_basis.bond_yields": 3,
    "canton.pgg_basis.exit_rates": 3,
    "canton.surplus_funds.envelope_used": 2,
}
"""Lists of the last few years, the oldest first, with their lengths."""
_LASTING_DATASETS = ("mortality_tables", "rating_transitions")
_DATASETS_OF_THE_YEAR = ("bond_sales",)


def next_closing(closing: Closing, progress: Progress = no_progress) -> Closing:
    if still_carried(closing):
        text = Text(
            "Closing {year} still holds last year's values. Update or confirm them first.", year=closing.year
        )
        raise InputError(text)
    openings = dict(_openings(closing, progress))
    slid = {
        key: [*value, value[-1]][-_HISTORIES[pattern_of(key)] :]
        for key, _, value in inputs_of(closing)
        if value and pattern_of(key) in _HISTORIES
    }
    following = with_values(closing, openings | slid | _possible_releases(closing))
    emptied = [type(dataset)({}) for dataset in closing.data if dataset.name in _DATASETS_OF_THE_YEAR]
    following = following.with_data(
        _after_redemptions(following), _a_year_on(closing.data[Contracts]), *emptied
    )
    marks = {
        dotted(each.key): mark_on(each.value, latest_only=each.key in slid)
        for each in inputs_of(following)
        if each.key not in openings and _needs_a_new_figure(each)
    }
    marks |= {
        dataset.name: mark_on(following.data[type(dataset)])
        for dataset in closing.data
        if dataset.name not in _LASTING_DATASETS
    }
    return following.model_copy(update={"carried": marks})


def _possible_releases(closing: Closing) -> dict[Key, Any]:
    """A placeholder above the new opening PPB would be refused, and stop the whole run."""
    return {
        ("canton", canton.number, "accounts", "ppb_released"): held
        for canton in closing.canton
        if canton.accounts.ppb_released > (held := sum(canton.ppb.values()))
    }


def _needs_a_new_figure(each: Input) -> bool:
    is_given = each.value not in (None, each.field.default)
    return is_given and each.field.unit.is_numeric and most_specific(_IS_YEARLY, each.key, True)


def _openings(closing: Closing, progress: Progress) -> Iterator[tuple[Key, Any]]:
    yield ("year",), closing.year + 1
    run = Run(closing, progress)
    members_pm = _members_pm(run)
    for canton in closing.canton:
        yield ("canton", canton.number, "benefits_paid"), None
        for name, value in _canton_openings(run, canton, members_pm.get(canton.number)).items():
            yield ("canton", canton.number, *name.split(".")), value
    for product in closing.product:
        if product.new_entrant:
            for name in ("birth_date", "spouse_birth_date"):
                if born := getattr(product.new_entrant, name):
                    later = f"{int(born[:4]) + 1}{born[4:].replace('-02-29', '-02-28')}"
                    yield ("product", product.name, "new_entrant", name), later
    if closing.own_funds.development_loan:
        yield ("own_funds", "development_loan_age"), closing.own_funds.development_loan_age + 1


def _members_pm(run: Run) -> dict[int, float]:
    """Empty if the members cannot be valued: the PAF then asks for its opening PM."""
    try:
        cantons = run.get(LIABILITIES).cantons
    except InputError:
        return {}
    return {number: round(totals.pm.value, 2) for number, totals in cantons.items() if totals.members.value}


def _canton_openings(run: Run, canton: Canton, members_pm: float | None) -> dict[str, Any]:
    closing, paf, accounts, basis = run.closing, canton.paf, canton.accounts, canton.stronger_basis
    investments = closing_investments(closing, canton)
    closing_pm = members_pm if paf.closing_pm is None else paf.closing_pm
    opening_pm = {"paf.opening_pm": closing_pm} if PAF.has_inputs(closing) else {}
    openings: dict[str, Any] = {
        "accounts.previous_pre": canton.pre,
        "accounts.previous_debit": canton.profit_sharing_debit,
        "accounts.previous_ppb": dict(canton.ppb),
        "accounts.previous_capitalisation_reserve": canton.capitalisation_reserve,
        "accounts.opening_investments": round(float(investments.value), 2) if investments else None,
        "envelope.previous_yield": _envelope_yield(closing, canton),
    }
    if not accounts.spread_pre:
        # A.343-1-3: the account is settled in full in the year in which the spreading stops.
        openings["accounts.previous_deferred_charge"] = 0.0
    elif isinstance(charge := attempt(pre_charge, CantonData(run, canton)), PreCharge):
        # Otherwise the earlier amount stays, and is marked.
        openings["accounts.previous_deferred_charge"] = round(charge.deferred.value, 2)
    if basis.rate is not None or basis.table:
        openings["stronger_basis.first_year"] = basis.first_year or closing.year
    # An opening value must not switch on a part that the fund does not compute.
    return opening_pm | openings if PROVISIONS.has_inputs(closing) else opening_pm


def _envelope_yield(closing: Closing, canton: Canton) -> float | None:
    """The yield that this year's envelope counted. One beyond an input's bounds is left for the user."""
    found, bounds = accounts_yield(closing, canton), fields_of(Envelope)["previous_yield"].check
    assert isinstance(bounds, Measure)
    if found is None:
        return canton.paf.asset_yield
    return found.value if bounds.low <= found.value <= bounds.high else None


def _after_redemptions(closing: Closing) -> Assets:
    """Bonds that matured in the year become cash at their book value, so that the inventory stays valid."""
    assets = closing.assets
    matured = assets.among("class", BOND_CLASSES) & (assets["maturity_date"] <= closing_date(closing))
    if not matured.any():
        return assets
    cash: dict[str, Any] = {"class": "cash", "market_value": assets["book_value"]}
    kept = ("id", "canton", "book_value", "currency")
    return assets.with_columns(
        {
            column.name: np.where(matured, cash.get(column.name, column.blank), assets[column.name])
            for column in assets.columns
            if column.name not in kept
        }
    )


def _a_year_on(contracts: Contracts) -> Contracts:
    elapsed = contracts.filled("elapsed") + 1
    return contracts.with_columns({"elapsed": elapsed}).take(elapsed <= contracts["term"])
