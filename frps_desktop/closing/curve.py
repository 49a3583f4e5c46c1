"""The risk-free curve of the Solvency II comparison."""

from frps_desktop.closing.dataset import Column, Dataset
from frps_desktop.i18n import Text
from frps_desktop.units import Unit


class CurvePoints(Dataset):
    """Annual zero-coupon rates. EIOPA's workbook fills both columns."""

    name = "curve"
    label = Text("Risk-free curve")
    columns = (
        Column("maturity", Text("Maturity in years"), Unit.NUMBER, required=True, low=0, high=200),
        Column("rate", Text("Spot rate"), Unit.RATE, required=True, low=-0.05, high=0.25),
        Column("rate_with_va", Text("Spot rate with volatility adjustment"), Unit.RATE, low=-0.05, high=0.25),
    )


DATASETS = (CurvePoints,)
