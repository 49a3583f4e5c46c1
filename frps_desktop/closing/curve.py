"""The risk-free curve of the Solvency II comparison."""

from functools import partial

from frps_desktop.closing.dataset import Column, Dataset
from frps_desktop.i18n import Text
from frps_desktop.units import Unit

CURVE_FILE = "curve.csv"

_rate = partial(Column, unit=Unit.RATE, low=-0.05, high=0.25)


class CurvePoints(Dataset):
    """Annual zero-coupon rates. EIOPA's workbook fills both columns."""

    name = "curve"
    label = Text("Risk-free curve")
    unique = ("maturity",)
    most_lines = 2500
    columns = (
        Column(
            "maturity",
            Text("Maturity in years"),
            Unit.NUMBER,
            required=True,
            low=0,
            high=200,
            aliases="maturité|échéance|terme|durée|term|tenor|année|années|year",
            example=1.0,
        ),
        _rate(
            "rate",
            Text("Spot rate"),
            required=True,
            aliases="taux|taux spot|taux sans risque|taux ZC|spot|sans VA|no VA",
            example=0.021,
        ),
        _rate(
            "rate_with_va",
            Text("Spot rate with volatility adjustment"),
            aliases="avec VA|taux avec VA|with VA",
        ),
    )


DATASETS = (CurvePoints,)
