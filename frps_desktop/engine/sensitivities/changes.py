"""The changes that the studies and the tornado make, each as a user could make it by hand."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from frps_desktop.closing.inputs.canton import GENERAL_FUND
from frps_desktop.closing.inputs.product import EXPENSES
from frps_desktop.closing.lists.assets import BOND_CLASSES, Assets
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.fields import Measure
from frps_desktop.closing.schema.keys import Key, field_at, value_at, with_values
from frps_desktop.engine.assets.real_yield import yield_in_use
from frps_desktop.engine.assets.tec import tec_at


def moved(closing: Closing, keys: Iterable[Key], change: Callable[[float], float]) -> Closing:
    """Each input that is given, changed and kept within its bounds."""
    given = {key: value_at(closing, key) for key in keys}
    return _within_bounds(closing, {key: change(value) for key, value in given.items() if value is not None})


def _within_bounds(closing: Closing, values: dict[Key, float]) -> Closing:
    changes = {}
    for key, value in values.items():
        bounds = field_at(key).check
        if isinstance(bounds, Measure):
            changes[key] = min(max(value, bounds.low), bounds.high)
    return with_values(closing, changes)


def of_products(closing: Closing, *names: str) -> list[Key]:
    return [("product", product.name, name) for product in closing.product for name in names]


def with_tme_shifted(closing: Closing, shift: float) -> Closing:
    return moved(closing, [("market", "tme_half_year"), ("market", "tme_year")], lambda rate: rate + shift)


def with_tec_shifted(closing: Closing, shift: float) -> Closing:
    return moved(
        closing, [("market", "tec", years) for years in closing.market.tec], lambda rate: rate + shift
    )


def with_yield_shifted(closing: Closing, shift: float) -> Closing:
    """A yield that the accounts give moves like a typed one."""
    yields = {canton.number: yield_in_use(closing, canton) for canton in closing.canton}
    return _within_bounds(
        closing,
        {("canton", n, "paf", "asset_yield"): rate + shift for n, rate in yields.items() if rate is not None},
    )


def with_expenses_scaled(closing: Closing, change: float) -> Closing:
    keys = [*of_products(closing, *EXPENSES), ("stress", "overhead")]
    return moved(closing, keys, lambda amount: amount * (1 + change))


def with_premiums_scaled(closing: Closing, change: float) -> Closing:
    keys = [
        ("product", product.name, "premium_history", year)
        for product in closing.product
        for year in range(len(product.premium_history))
    ]
    members = closing.members.with_columns({"premium": closing.members["premium"] * (1 + change)})
    return moved(closing, keys, lambda amount: amount * (1 + change)).with_data(members)


def with_exits_shifted(closing: Closing, shift: float) -> Closing:
    return moved(closing, of_products(closing, "exit_rate"), lambda rate: rate + shift)


def with_savers_retiring_later(closing: Closing, years: float) -> Closing:
    """New entrants too. Deferred annuities keep their date, which their reserve depends on."""
    members, ages = closing.members, closing.members["retirement_age"].copy()
    for product in closing.product:
        ages[np.isnan(ages) & members.holds("product", product.name)] = product.retirement_age
    bounds = members.column("retirement_age")
    later = np.clip(ages + years * members.holds("phase", "saving"), bounds.low, bounds.high)
    entrants: dict[Key, float] = {
        ("product", product.name, "new_entrant", "retirement_age"): int(years)
        + (product.new_entrant.retirement_age or product.retirement_age)
        for product in closing.product
        if product.new_entrant
    }
    return _within_bounds(closing, entrants).with_data(members.with_columns({"retirement_age": later}))


def with_other_assets_revalued(closing: Closing, change: float) -> Closing:
    assets = closing.assets
    is_priced = ~assets.among("class", (*BOND_CLASSES, "cash"))
    values = assets["market_value"] * (1 + change * is_priced)
    return closing.with_data(assets.with_columns({"market_value": values}))


def with_coupons_shifted(closing: Closing, shift: float) -> Closing:
    assets, bounds = closing.assets, Assets.column("coupon_rate")
    names = ("coupon_rate", "floating_margin")
    coupons = {name: np.clip(assets[name] + shift, bounds.low, bounds.high) for name in names}
    return closing.with_data(assets.with_columns(coupons))


def with_conversions(closing: Closing, at_zero: bool, on_reserving_table: bool) -> Closing:
    """For savers and new entrants. Annuities already bought keep their terms."""
    members, saves = closing.members, closing.members.holds("phase", "saving")
    terms: dict[str, Any] = {"technical_rate": 0.0} if at_zero else {}
    terms |= {"conversion_table": ""} if on_reserving_table else {}
    columns = {name: np.where(saves, value, members[name]) for name, value in terms.items()}
    entrants: dict[Key, Any] = {
        ("product", product.name, "new_entrant", name): None if value == "" else value
        for product in closing.product
        for name, value in terms.items()
        if product.new_entrant
    }
    return with_values(closing, entrants).with_data(members.with_columns(columns))


def with_other_market(closing: Closing) -> Closing:
    rates = closing.document().get("sensitivities", {}).get("market", {})
    return with_values(closing, {("market", name): value for name, value in rates.items()})


def with_capital(closing: Closing, amount: float, invested: bool = False) -> Closing:
    """If invested, the general fund buys a new bond with it. Otherwise it earns nothing."""
    richer = with_values(closing, {("own_funds", "capital"): closing.own_funds.capital + amount})
    if not invested or not amount:
        return richer
    assets, years = closing.assets, closing.stress.reinvestment_maturity
    bond = Assets.from_rows(
        [
            dict.fromkeys(("book_value", "market_value", "nominal"), amount)
            | {"id": max(assets["id"].tolist(), key=len) + "+", "canton": GENERAL_FUND}
            | {"class": "government_bond", "coupon_rate": float(tec_at(closing.market.tec, years))}
            | {"maturity_date": f"{closing.year + years}-12-31"}
        ]
    )
    return richer.with_data(Assets({c.name: np.append(assets[c.name], bond[c.name]) for c in Assets.columns}))
