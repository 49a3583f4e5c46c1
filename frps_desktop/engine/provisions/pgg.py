"""The provision globale de gestion, product by product (ANC 142-6)."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
from frps_desktop.engine.assets.run_off import BondRunOff, bond_run_off
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.core.run import Part, Run
from frps_desktop.engine.law.rates_shock import shocked_rate
from frps_desktop.engine.provisions.canton_data import CantonData, NotComputed, attempt
from frps_desktop.engine.provisions.pgg_flows import FORECAST
from frps_desktop.engine.provisions.pgg_yield import asset_yields, mean_bond_yield

ARTICLE = "ANC 142-6"
READINGS = (
    Text(
        "Each product is one homogeneous group, run off without future profit share. Flows fall at year end."
    ),
    Text(
        "A year's financial resources are never negative: a yield below the guarantees is the PAF's concern."
    ),
    Text(
        "Savers' own premiums bring their loadings and costs, but no reserve. The fund's overhead is left "
        "out."
    ),
    Text("Units earn nothing, and bring no euro reserve at retirement."),
    Text(
        "All that the bonds have paid out earns the early share of the TME in the first years, then the "
        "later one."
    ),
)


@dataclass(frozen=True)
class ProductPgg:
    expenses: Figure
    resources: Figure
    provision: Figure


@dataclass(frozen=True)
class PggOnTme:
    """The yearly lists are the canton's, from N+1."""

    provision: Figure
    products: dict[str, ProductPgg]
    yields: Floats
    expenses: Floats
    resources: Floats


@dataclass(frozen=True)
class Pgg:
    central: PggOnTme
    shocked: PggOnTme


def financial_resources(income: Floats, charge: Floats, loadings: Floats, members_share: float) -> Floats:
    """What the fund keeps of the income, once the guarantees and the profit share are served."""
    return np.maximum(0.0, income - np.maximum(charge, members_share * income - loadings))


def _product_pgg(name: str, expenses: float, resources: float, basis: tuple[Figure, ...]) -> ProductPgg:
    formula = Text("The yearly amounts to extinction, discounted at the projected yield")
    owed = Figure(expenses, Text("Present value of expenses"), formula=formula, inputs=basis)
    earned = Figure(resources, Text("Present value of resources"), formula=formula, inputs=basis)
    formula = Text("max(0, expenses - resources)")
    provision = Figure(
        max(0.0, expenses - resources), name, formula=formula, inputs=(owed, earned), article=ARTICLE
    )
    return ProductPgg(owed, earned, provision)


def _on_tme(books: CantonData, label: Words, tme: Figure, bond_flows: BondRunOff) -> PggOnTme:
    rules, forecast, bond_yield = books.run.rules, books.run.get(FORECAST), mean_bond_yield(books)
    yields = asset_yields(books.portfolio(), bond_flows, bond_yield.value, tme.value, rules)
    factors = 1 / np.cumprod(1 + yields)
    names = ("early_reinvestment_share", "early_reinvestment_years", "late_reinvestment_share")
    basis = (
        tme,
        bond_yield,
        *(rules[f"pgg_{name}"] for name in (*names, "other_assets_share", "exit_share")),
    )
    products, yearly = {}, np.zeros((2, len(yields)))
    for index, product in enumerate(books.run.closing.product):
        if product.canton != books.canton.number:
            continue
        share = max(product.financial_share, rules["profit_sharing_financial_share"].value)
        income, charge = yields * forecast.mean_pm[:, index], forecast.technical_charge[:, index]
        kept = financial_resources(income, charge, forecast.asset_loadings[:, index], share)
        expenses, resources = forecast.expenses[:, index], kept + forecast.other_loadings[:, index]
        products[product.name] = _product_pgg(
            product.name, float(expenses @ factors), float(resources @ factors), basis
        )
        yearly += expenses, resources
    terms = tuple(each.provision for each in products.values())
    value, formula = sum(term.value for term in terms), Text("Sum of the amounts below")
    provision = Figure(value, label, Unit.EURO, formula, terms, ARTICLE, readings=READINGS)
    in_canton = [product.canton == books.canton.number for product in books.run.closing.product]
    years = len(np.trim_zeros((forecast.mean_pm + forecast.expenses)[:, in_canton].sum(axis=1), "b"))
    return PggOnTme(provision, products, yields[:years], yearly[0, :years], yearly[1, :years])


def canton_pgg(books: CantonData) -> Pgg:
    books.members()
    run, portfolio, tme = books.run, books.portfolio(), books.half_year_tme()
    in_canton = [product.canton == books.canton.number for product in run.closing.product]
    forecast = run.get(FORECAST)
    if not forecast.expenses[:, in_canton].any():
        run.warn(
            Text("No expenses are entered for the products, so the computed PGG is zero."), books.key("pgg")
        )
    formula = Text("As in the rates scenario")
    shocked = Figure(
        float(shocked_rate(tme.value, run.rules)), Text("Shocked TME"), Unit.RATE, formula, (tme,), "A.385-3"
    )
    bond_flows = bond_run_off(portfolio.bonds, len(forecast.expenses))
    return Pgg(
        _on_tme(books, Text("PGG"), tme, bond_flows),
        _on_tme(books, Text("PGG on the shocked TME"), shocked, bond_flows),
    )


def _compute(run: Run) -> dict[int, Pgg | NotComputed]:
    return {canton.number: attempt(canton_pgg, CantonData(run, canton)) for canton in run.closing.canton}


PGGS = Part("pggs", FORECAST.has_inputs, _compute)
"""By canton. The margin and the provisions share one calculation."""
