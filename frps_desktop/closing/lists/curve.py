"""The risk-free curve of the Solvency II comparison."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.dataset import ClosingView, Column, Dataset, Fault
from frps_desktop.closing.lists.rate_series import USUAL_MARKET_RATES, breaks_in
from frps_desktop.closing.schema.year_end import (
    Cause,
    Marked,
)

CURVE_FILE = "curve.csv"
USUAL_ADJUSTMENTS = (-0.003, 0.01)

_rate = partial(Column, unit=Unit.RATE, low=-0.05, high=0.25, usual=USUAL_MARKET_RATES)


class CurvePoints(Dataset):
    """Annual zero-coupon rates. EIOPA's workbook fills both columns."""

    name = "curve"
    label = Text("Risk-free curve")
    year_end = Marked(Cause.MARKET)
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

    def remarks(self, closing: ClosingView) -> Iterator[Fault]:
        is_reported = np.zeros(len(self), np.bool_)
        for name in ("rate", "rate_with_va"):
            for remark in breaks_in(self, name, along="maturity"):
                is_reported |= remark.where
                yield remark
        adjustment = self["rate_with_va"] - self["rate"]
        is_unusual = (adjustment < USUAL_ADJUSTMENTS[0]) | (adjustment > USUAL_ADJUSTMENTS[1])
        reason = Text("This rate is far from the one without the volatility adjustment. Check both.")
        yield Fault("rate_with_va", is_unusual & ~is_reported, reason)
