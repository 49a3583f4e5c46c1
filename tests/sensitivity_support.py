"""Small funds for the sensitivities, and their results worked out the long way."""

from functools import cache

from frps_desktop.engine.parts import calculate
from tests.funds import annuitant, bond, equity, fund, saver
from tests.support import part_of

MARKET = {"tme_half_year": 0.03, "tme_year": 0.02, "tec": {1: 0.02, 15: 0.03}}


def tight_fund(capital=4.8e6, **sections):
    """It passes with little to spare, and each shock can break it."""
    members = [
        annuitant(count=6000, technical_rate=0.025, birth_date="1945-06-30"),
        saver(count=2000, birth_date="1964-06-30", guaranteed_rate=0.02, technical_rate=0.02, premium=600.0)
        | {"conversion_table": "TPRV93"},
        saver(product="Q", count=500, premium=900.0),
    ]
    assets = [*(bond(12e6, years, 0.027) for years in (1, 2, 3, 4, 6, 8, 12)), equity(16e6)]
    entrant = {"sex": "F", "birth_date": "1966", "technical_rate": 0.01, "premium": 900}
    products = [
        {"name": "P", "expense_per_member": 10},
        {"name": "Q", "premium_history": [6e5], "new_entrant": entrant | {"conversion_table": "TPRV93"}},
    ]
    paf = {"asset_yield": 0.027, "technical_interest": 2.2e6, "opening_pm": 95e6}
    document = {"product": products, "canton": [{"number": 0, "paf": paf}], "market": MARKET}
    document |= {"stress": {"overhead": 300_000}}
    return fund(members, assets, **document | {"own_funds": {"capital": capital}} | sections)


def largest_shortfall(closing, scenario=None):
    outcomes = part_of(closing, "stress").outcomes
    return max(each.shortfall[1:].max() for name, each in outcomes.items() if scenario in (None, name))


VARIANTS = [
    {"name": "Same"},
    {"name": "Dear", "set": ["product.P.expense_per_member=60", "market.tec.15=0.02", "tax.rate=0.1"]},
    {"name": "Old table", "set": ["product.P.reserving_table=TPRV93", "stress.returns_shock=0.5"]},
]


@cache
def studied():
    """The results of the tight fund, with its variants and another year's rates."""
    settings = {"horizon": 12, "market": {"tme_year": 0.01, "tec": {10: 0.015}}}
    closing = tight_fund(variant=VARIANTS, sensitivities=settings)
    return calculate(closing, ["sensitivities"]).complete()
