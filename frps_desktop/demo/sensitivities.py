"""The demonstration's variants, and another year's rates to compare with."""

from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.keys import with_values
from frps_desktop.demo.terms import OLD_SCHEME, YEARS, fund_inputs

_VARIANTS = [
    {"name": "Frais généraux réduits", "set": ["stress.overhead=400000"]},
    {"name": "PB au minimum légal", "set": [f"product.{OLD_SCHEME}.financial_share=0.85"]},
    {"name": "Réinvestissement à 8 ans", "set": ["stress.reinvestment_maturity=8"]},
]


def with_sensitivities(closing: Closing) -> Closing:
    other = closing.year - 1 if closing.year > YEARS[0] else YEARS[1]
    settings = {"market_name": str(other), "market": fund_inputs(other)["market"]}
    return with_values(closing, {("variant",): _VARIANTS, ("sensitivities",): settings})
