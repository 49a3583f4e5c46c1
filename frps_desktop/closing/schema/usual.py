"""The usual range of an input. A value outside it is accepted, with a warning.

A range that spans a factor of 100 or less catches every slip of 100 or 1,000, in either direction. Wider ones
are centred on what funds ordinarily hold. The ranges are our own judgement: none comes from the law.
"""

from dataclasses import dataclass
from enum import Enum
from typing import Literal

from frps_desktop.base.language import Text
from frps_desktop.base.units import Exact, Unit

SMALLEST_FUND = 100_000
LARGEST_FUND = 100_000_000_000
"""Where the closing holds no base, a range is that of any fund between these two sizes, in euros."""


class Base(Enum):
    """What a range is a share of. `engine/plausibility/sizes.py` finds each in the closing."""

    PM = Text("the canton's PM")
    IMPLIED_PM = Text("the PM that the canton's other figures suggest")
    INVESTMENTS = Text("the estimated value of the canton's investments")
    INTEREST = Text("the interest at the mean technical rate on the mean PM")
    MEMBERS_RATE = Text("the mean of the members' rates")
    PREMIUMS = Text("the sum of the savers' yearly premiums")
    PRODUCT_PM = Text("the product's PM with its units")
    FUND_PM = Text("the fund's PM with its units")
    MARGIN = Text("the approximate margin requirement")
    LAW = Text("the legal figure")


@dataclass(frozen=True)
class Usual:
    """A range for the size of a value, whatever its sign. Zero means "none", and is always usual.

    An input may declare several ranges: the first whose base the closing holds applies.
    """

    low: float
    high: float
    of: Base | None = None
    on: Literal["each", "total", "first"] = "each"
    """In a list, the range holds for each entry, for their total, or for the first one."""
    or_up_to: float = 0.0
    """An amount that is never too large. A young fund's flows can exceed any share of its PM."""
    crosses_zero: bool = False
    """While some market rates are negative, others pass through zero, and none is too small."""

    def in_words(self, unit: Unit) -> Text:
        if self.of is Base.LAW:
            return self.of.value
        if self.of is None:
            return Text("{low} to {high}", low=Exact(self.low, unit), high=Exact(self.high, unit))
        words = Text(
            "{low} to {high} of {base}",
            low=Exact(self.low, Unit.SHARE),
            high=Exact(self.high, Unit.SHARE),
            base=self.of.value,
        )
        if self.on == "total":
            words = Text("in total, {range}", range=words)
        if self.on == "first":
            words = Text("for the first year, {range}", range=words)
        if self.or_up_to:
            words = Text("{range}, or up to {amount}", range=words, amount=Exact(self.or_up_to, unit))
        return words


def ranges_in_words(ranges: tuple[Usual, ...], unit: Unit) -> Text:
    """Return an input's ranges as one phrase, in the order in which they are tried."""
    words = ranges[0].in_words(unit)
    if len(ranges) == 1:
        return words
    return Text("{range}; failing that, {other}", range=words, other=ranges_in_words(ranges[1:], unit))


AS_IN_LAW = Usual(1, 1, Base.LAW)
"""The part that uses such an input reports any departure from the law, however small."""
MARKET_RATE = Usual(0.0008, 0.08, crosses_zero=True)
ASSET_YIELD = Usual(0.001, 0.1)
CONTRACT_RATE = Usual(0.0005, 0.05)
MEMBERS_SHARE = Usual(0.5, 1)
ANY_SHARE = Usual(0.011, 1)
RETIREMENT_AGE = Usual(50, 75)
PPB_VINTAGE = Usual(0.0002, 0.1, Base.PM)
PROVISION_ON_PM = Usual(0.0005, 0.1, Base.PM)
PROVISION_ON_ASSETS = Usual(0.0002, 0.08, Base.INVESTMENTS)
DEBIT = Usual(0.001, 0.2, Base.PM, or_up_to=500_000)
YEARLY_FLOW = Usual(0.0001, 0.05, Base.PM, or_up_to=500_000)
PROFIT_SHARE = Usual(0.0001, 0.04, Base.PM)
MAIN_OWN_FUNDS = Usual(0.0003, 0.4, Base.FUND_PM, or_up_to=20_000_000)
MINOR_OWN_FUNDS = Usual(0.0001, 0.04, Base.FUND_PM, or_up_to=3_000_000)
