"""The cause under which each input counts in a bridge."""

from frps_desktop.base.language import Text
from frps_desktop.closing.schema.fields import Field
from frps_desktop.closing.schema.keys import Key
from frps_desktop.closing.schema.walk import most_specific

CLOSED, OPENED = "closed_cantons", "opened_cantons"
MARKET, MEMBERS, ASSETS = "market", "members", "assets"
ACCOUNTS, ASSUMPTIONS, RULES = "own_funds", "assumptions", "rules"
JOINT = "joint"

CAUSES = {
    CLOSED: Text("Cantons closed"),
    MARKET: Text("Market"),
    MEMBERS: Text("Members"),
    ASSETS: Text("Assets"),
    ACCOUNTS: Text("Own funds and accounts"),
    ASSUMPTIONS: Text("Assumptions"),
    RULES: Text("Legal rules"),
    OPENED: Text("Cantons opened"),
}
"""In the order in which they are swapped."""

_OF_INPUT = {
    "year": MEMBERS,
    "market": MARKET,
    "solvency2.curve": MARKET,
    "solvency2.symmetric_adjustment": MARKET,
    "canton.paf": MEMBERS,
    "canton.paf.asset_yield": ASSETS,
    "canton.paf.bonds": ASSETS,
    "canton.paf.other_assets": ASSETS,
    "canton.accounts.investment_income": ASSETS,
    "canton.accounts.opening_investments": ASSETS,
    "canton.accounts.closing_investments": ASSETS,
    "canton.paf.approved_rate": ASSUMPTIONS,
    "canton.stronger_basis": ASSUMPTIONS,
    "canton.pgg_basis": ASSUMPTIONS,
    "canton": ACCOUNTS,
    "product.canton": MEMBERS,
    "product.premium_history": MEMBERS,
    "product.new_entrant": MEMBERS,
    "own_funds": ACCOUNTS,
    "tax.losses_carried": ACCOUNTS,
    "tax.rate": RULES,
    "rules": RULES,
}
_OF_DATASET = {
    "members": MEMBERS,
    "contracts": MEMBERS,
    "assets": ASSETS,
    "bond_sales": ACCOUNTS,
    "curve": MARKET,
    "tme_history": MARKET,
    "swaptions": MARKET,
    "economic_scenarios": MARKET,
}


def cause_of(key: Key, field: Field) -> str:
    """A canton's methods and readings, and any input that is not listed, are assumptions."""
    if key[0] == "canton" and not field.unit.is_numeric:
        return ASSUMPTIONS
    return most_specific(_OF_INPUT, key, ASSUMPTIONS)


def cause_of_dataset(name: str) -> str:
    return _OF_DATASET.get(name, ASSUMPTIONS)
