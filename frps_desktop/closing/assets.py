"""The asset inventory, line by line."""

from frps_desktop.closing.dataset import Column, Dataset
from frps_desktop.closing.fields import LARGEST_AMOUNT
from frps_desktop.i18n import Text
from frps_desktop.units import Unit

CLASSES = {
    "government_bond": Text("Government bonds"),
    "corporate_bond": Text("Corporate bonds"),
    "floating_bond": Text("Floating-rate bonds"),
    "equity": Text("Equities"),
    "property": Text("Property"),
    "fund": Text("Investment funds"),
    "cash": Text("Cash"),
    "other": Text("Other"),
}
BOND_CLASSES = ("government_bond", "corporate_bond", "floating_bond")


class Assets(Dataset):
    name = "assets"
    label = Text("Assets")
    columns = (
        Column("id", Text("Identifier"), Unit.TEXT, required=True),
        Column("canton", Text("Canton"), Unit.YEAR, required=True, low=0, whole=True),
        Column("class", Text("Asset class"), Unit.TEXT, required=True, choices=CLASSES),
        Column("book_value", Text("Book value"), Unit.EURO, required=True, low=0, high=LARGEST_AMOUNT),
        Column("market_value", Text("Market value"), Unit.EURO, required=True, low=0, high=LARGEST_AMOUNT),
        Column("nominal", Text("Nominal"), Unit.EURO, low=0, high=LARGEST_AMOUNT),
        Column("coupon_rate", Text("Coupon rate"), Unit.RATE, low=-0.05, high=0.25),
        Column("maturity_date", Text("Maturity date"), Unit.DATE),
        Column("cost", Text("Purchase cost"), Unit.EURO, low=0, high=LARGEST_AMOUNT),
        Column("issuer", Text("Issuer"), Unit.TEXT),
        Column("group", Text("Issuer's group"), Unit.TEXT),
        Column("rating", Text("Rating"), Unit.TEXT),
        Column("currency", Text("Currency"), Unit.TEXT, default="EUR"),
        Column(
            "listed", Text("Listed"), Unit.TEXT, default="yes", choices={"yes": Text("Yes"), "no": Text("No")}
        ),
    )


DATASETS = (Assets,)
