"""The benefits that the demonstration paid, to set against the previous year's projection."""

from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.keys import Key, with_values

SHARE_OF_ANNUITIES_PAID = 0.98
SHARE_OF_SAVINGS_PAID = 0.003


def with_benefits_paid(closing: Closing) -> Closing:
    members = closing.members
    paid = SHARE_OF_ANNUITIES_PAID * members.filled("annuity") * (members["phase"] == "annuity")
    paid += SHARE_OF_SAVINGS_PAID * members.filled("savings")
    changes: dict[Key, int] = {}
    for canton in closing.canton:
        products = [product.name for product in closing.product if product.canton == canton.number]
        changes["canton", canton.number, "benefits_paid"] = round(
            paid[members.among("product", products)].sum()
        )
    return with_values(closing, changes)
