"""The economic balance sheet: who gets the assets' market value."""

from collections.abc import Sequence
from dataclasses import dataclass

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.closing.inputs.own_funds import DEBTS
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.figures import deducted, total

_PREMIUMS = Text("One more year of premiums falls within the contracts' boundary.")
_EXPENSES = Text("Investment fees and the overhead are expenses. The overhead runs off with the members.")
_FINAL = Text("At the horizon, members get the reserves, the PPB and their share of unrealised gains.")
_GUARANTEED = Text("The opening PPB is guaranteed, and is credited when its eight years expire.")
_SHAREHOLDERS = Text(
    "The PVFP is all that members do not get, before tax and debt: it includes the opening own funds."
)


@dataclass(frozen=True)
class CantonValue:
    """Present values. Assets and the best estimate include units."""

    number: int
    title: Words
    asset_value: float
    best_estimate: float
    guaranteed: float
    unit_linked: float
    """The part of the best estimate that units represent."""
    pvfp: float
    book_assets: float
    book_provisions: float
    admissible_ppb: float
    surplus_funds: float
    simplified_surplus_funds: float | None

    @property
    def discretionary(self) -> float:
        return self.best_estimate - self.guaranteed

    @property
    def leakage(self) -> float:
        return self.asset_value - self.best_estimate - self.pvfp


@dataclass(frozen=True)
class Valuation:
    cantons: tuple[CantonValue, ...]
    asset_value: Figure
    guaranteed: Figure
    discretionary: Figure
    best_estimate: Figure
    unit_linked: Figure
    pvfp: Figure
    leakage: Figure
    prudent_best_estimate: Figure
    prudent_pvfp: Figure
    book_assets: Figure
    book_provisions: Figure
    opening_funds: Figure
    future_profits: Figure
    surplus_funds: Figure
    other_liabilities: Figure

    @property
    def euro_best_estimate(self) -> float:
        return self.prudent_best_estimate.value - self.unit_linked.value


def valuation_of(closing: Closing, cantons: Sequence[CantonValue]) -> Valuation:
    def summed(name: str, label: Text, article: str = "", *readings: Words) -> Figure:
        return total(label, (Figure(getattr(each, name), each.title) for each in cantons), article, readings)

    assets = summed("asset_value", Text("Assets at market value, with units"))
    guaranteed = summed("guaranteed", Text("Guaranteed benefits and expenses"), "ACPR S2 §154", _GUARANTEED)
    discretionary = summed("discretionary", Text("Discretionary benefits"), "ACPR S2 §154")
    best_estimate = Figure(
        guaranteed.value + discretionary.value,
        Text("Best estimate"),
        formula=Text("The mean over the scenarios of deflated benefits and expenses, less premiums"),
        inputs=(guaranteed, discretionary),
        article="2009/138 art. 77",
        readings=(_PREMIUMS, _EXPENSES, _FINAL),
    )
    pvfp = summed("pvfp", Text("Value to shareholders (PVFP)"), "ACPR S2 §80", _SHAREHOLDERS)
    leakage = total(Text("Leakage"), (assets, deducted(best_estimate), deducted(pvfp)), "ACPR S2 §80")
    to_members, to_shareholders = (Figure(side(0.0, leakage.value), leakage.label) for side in (max, min))
    prudent_pvfp = total(Text("PVFP with a negative leakage"), (pvfp, to_shareholders), "ACPR S2 §81")
    provisions = summed("book_provisions", Text("Provisions as booked"))
    book_assets = summed("book_assets", Text("Assets at book value"))
    opening = total(Text("Opening own funds and debt"), (book_assets, deducted(provisions)))
    return Valuation(
        cantons=tuple(cantons),
        asset_value=assets,
        guaranteed=guaranteed,
        discretionary=discretionary,
        best_estimate=best_estimate,
        unit_linked=summed("unit_linked", Text("Unit-linked benefits")),
        pvfp=pvfp,
        leakage=leakage,
        prudent_best_estimate=total(
            Text("Best estimate with a positive leakage"), (best_estimate, to_members), "ACPR S2 §81"
        ),
        prudent_pvfp=prudent_pvfp,
        book_assets=book_assets,
        book_provisions=provisions,
        opening_funds=opening,
        future_profits=total(Text("Future profits, before tax"), (prudent_pvfp, deducted(opening))),
        surplus_funds=summed("surplus_funds", Text("Surplus funds, full value"), "ACPR S2 §120"),
        other_liabilities=total(Text("Debt, at its nominal value"), map(closing.own_funds.figure, DEBTS)),
    )
