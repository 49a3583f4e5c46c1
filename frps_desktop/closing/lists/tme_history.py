"""The monthly TME, from which the maximum technical rate follows."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.curve import USUAL_MARKET_RATES, breaks_in
from frps_desktop.closing.lists.dataset import ClosingView, Column, Dataset, Fault
from frps_desktop.closing.schema.year_end import (
    Cause,
    Marked,
)

_rate = partial(Column, unit=Unit.RATE, low=-0.1, high=0.25, usual=USUAL_MARKET_RATES)
_maximum_rate = partial(_rate, low=0, usual=(0.0025, 0.06))
_KNOWN = Text("If you know it for this month. The following months start from it.")


class TmeHistory(Dataset):
    name = "tme_history"
    label = Text("TME history")
    year_end = Marked(Cause.MARKET)
    most_lines = 2_400
    columns = (
        Column(
            "month",
            Text("Month"),
            Unit.DATE,
            required=True,
            aliases="mois|date|période|time_period",
            help=Text("Any day of the month."),
            example="2025-12-31",
        ),
        _rate("rate", Text("TME"), required=True, aliases="tme|taux|valeur|obs_value", example=0.0352),
        _maximum_rate(
            "known_rate", Text("Maximum rate in force"), aliases="taux technique maximal", help=_KNOWN
        ),
        _maximum_rate("known_short_rate", Text("Maximum rate in force, short contracts"), help=_KNOWN),
    )

    def faults(self, closing: ClosingView) -> Iterator[Fault]:
        dated = np.flatnonzero(self.given("month"))
        rows = dated[np.argsort(self["month"][dated], kind="stable")]
        steps = np.ones(len(self), np.int64)
        steps[rows[1:]] = np.diff(self["month"][rows].astype("datetime64[M]").astype(np.int64))
        yield Fault("month", steps == 0, Text("This month is given twice. Keep one line for each month."))
        yield Fault("month", steps > 1, Text("The month before this one is missing. Add it."))

    def remarks(self, closing: ClosingView) -> Iterator[Fault]:
        return breaks_in(self, "rate", along="month")
