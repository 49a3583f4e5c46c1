"""The future expenses and loadings of every product, on the PGG's prudent exits (ANC 142-6)."""

from dataclasses import dataclass, replace

import numpy as np

from frps_desktop.closing.inputs.product import Product
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.core.run import Part, Run
from frps_desktop.engine.members import PART as LIABILITIES
from frps_desktop.engine.members.model_points import per_product
from frps_desktop.engine.members.run_off import run_off
from frps_desktop.engine.members.savers import roll_forward
from frps_desktop.rules.legal import Rules


@dataclass(frozen=True)
class Forecast:
    """What does not depend on the yield, by [year from N+1, product]."""

    mean_pm: Floats
    technical_charge: Floats
    """What the PM needs in the year: guaranteed interest, and any loss on a guaranteed table."""
    asset_loadings: Floats
    other_loadings: Floats
    """On premiums, units and instalments: they are received whatever the yield."""
    expenses: Floats


def prudent_exit_rate(closing: Closing, product: Product, rules: Rules) -> float:
    observed = closing.canton_numbered(product.canton).pgg_basis.exit_rates or (product.exit_rate,)
    return min(product.exit_rate, rules["pgg_exit_share"].value * sum(observed) / len(observed))


def _forecast(run: Run) -> Forecast:
    closing, liabilities = run.closing, run.get(LIABILITIES)
    book, flows = liabilities.valued, liabilities.run_off
    products = tuple(
        each.model_copy(update={"exit_rate": prudent_exit_rate(closing, each, run.rules)})
        for each in closing.product
    )
    if products != closing.product:
        book = replace(book, closing=closing.model_copy(update={"product": products}))
        flows = run_off(book, lambda _: run.progress(0.0))

    def term(name: str) -> Floats:
        return per_product(products, name)

    savers = roll_forward(book.savers)
    savings, units = savers.savings, savers.units
    # A variant shares its base's valued members, so the settings are read from `closing`.
    years = np.arange(len(savers.premiums))[:, None]
    premiums = savers.premiums * (1 - closing.stress.premium_decay) ** years
    premiums[closing.stress.premium_years :] = 0.0
    # Savers who take everything as a lump sum on the year's first day cost nothing in that year.
    cashing_out = np.where(term("lump_sum_share") == 1, savers.retiring_heads, 0.0)
    closing_pm = np.vstack([flows.pm[1:], np.zeros(len(products))])
    # Lump sums leave on the first day: they earn nothing in their year.
    mean_pm = np.maximum(0.0, flows.pm - flows.lump_sums + closing_pm) / 2
    heads = np.maximum(0.0, flows.heads - cashing_out)
    inflation = (1 + closing.stress.expense_inflation) ** np.arange(len(mean_pm))[:, None]
    fees = flows.instalments * term("annuity_fee") / (1 + term("annuity_fee"))
    return Forecast(
        mean_pm=mean_pm,
        technical_charge=closing_pm + flows.payments - flows.pm,
        asset_loadings=flows.asset_loadings,
        other_loadings=fees + premiums * term("premium_loading") + units * term("unit_linked_loading"),
        expenses=heads * term("expense_per_member") * inflation
        + mean_pm * (term("expense_on_reserves") + closing.stress.investment_fee)
        + savings * term("asset_commission")
        + premiums * (term("expense_on_premiums") + term("premium_commission"))
        + units * term("unit_linked_cost"),
    )


FORECAST = Part("pgg_forecast", LIABILITIES.has_inputs, _forecast)
