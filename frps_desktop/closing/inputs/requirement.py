"""What the margin requirement needs beyond the members and the provisions (R.385-2)."""

from typing import Annotated

from frps_desktop.closing.schema.fields import Amount, Inputs, Label, SignedAmount
from frps_desktop.closing.schema.usual import MINOR_OWN_FUNDS, Base, Usual

PART_OF_PM = Usual(0.005, 1.5, Base.FUND_PM)
OTHER_BUSINESS = Usual(0.01, 5, Base.FUND_PM)
AT_RISK = Usual(0.005, 5, Base.FUND_PM)
EXPENSES = Usual(0.00002, 0.01, Base.FUND_PM)


class RequirementInputs(Inputs):
    ceded_pm: Annotated[
        Amount,
        PART_OF_PM,
        Label("PM ceded to reinsurers", "Euro and unit-linked together.", article="R.385-2 I 1°"),
    ] = 0.0
    capital_at_risk: Annotated[
        Amount,
        AT_RISK,
        Label(
            "Capital at risk",
            "Death benefits less the PM, gross of reinsurance. Leave out term cover of up to five years.",
            article="R.385-2 I 1°",
        ),
    ] = 0.0
    capital_at_risk_3_years: Annotated[
        Amount, AT_RISK, Label("Capital at risk, term cover up to 3 years", article="R.385-2 I 1°")
    ] = 0.0
    capital_at_risk_5_years: Annotated[
        Amount, AT_RISK, Label("Capital at risk, term cover of 3 to 5 years", article="R.385-2 I 1°")
    ] = 0.0
    unit_linked_capital_at_risk: Annotated[
        Amount, Usual(0.0005, 0.5, Base.FUND_PM), Label("Capital at risk on units", article="R.385-2 I 3° d")
    ] = 0.0
    ceded_capital_at_risk: Annotated[
        Amount,
        AT_RISK,
        Label(
            "Capital at risk ceded",
            "Out of all capital at risk, that on units included.",
            article="R.385-2 I 1°",
        ),
    ] = 0.0
    unit_linked: Annotated[
        Amount,
        OTHER_BUSINESS,
        Label(
            "Units outside the members' file",
            "Unit-linked provisions that no member's line holds. They add to the members' units.",
            article="R.385-2 I 3°",
        ),
    ] = 0.0
    unit_linked_guaranteed: Annotated[
        Amount,
        PART_OF_PM,
        Label(
            "Units with investment risk",
            "The part of all units on which the fund bears an investment risk.",
            article="R.385-2 I 3° a",
        ),
    ] = 0.0
    unit_linked_revisable: Annotated[
        Amount,
        PART_OF_PM,
        Label(
            "Units with revisable loadings",
            "The part without investment risk whose loadings are fixed for five years or less.",
            article="R.385-2 I 3° c",
        ),
    ] = 0.0
    unit_linked_expenses: Annotated[
        Amount,
        EXPENSES,
        Label(
            "Net expenses on those units",
            "The year's net management expenses on units with revisable loadings.",
            article="R.385-2 I 3° c",
        ),
    ] = 0.0
    diversification_guaranteed: Annotated[
        Amount,
        PART_OF_PM,
        Label(
            "Diversification provision, guaranteed part",
            "Out of the cantons' booked diversification provisions.",
            article="R.385-2 I 4°",
        ),
    ] = 0.0
    diversification_revisable: Annotated[
        Amount,
        PART_OF_PM,
        Label(
            "Diversification provision, revisable loadings",
            "The part without guarantee whose loadings are fixed for five years or less.",
            article="R.385-2 I 4°",
        ),
    ] = 0.0
    diversification_expenses: Annotated[
        Amount,
        EXPENSES,
        Label(
            "Net expenses on that part",
            "The year's net management expenses × the diversification provision's share of its "
            "canton's provisions.",
            article="R.385-2 I 4°",
        ),
    ] = 0.0
    points_provision: Annotated[
        Amount,
        OTHER_BUSINESS,
        Label(
            "Special technical provision", "Points schemes, gross of reinsurance.", article="R.385-2 I 5° a"
        ),
    ] = 0.0
    points_ceded: Annotated[
        Amount, PART_OF_PM, Label("Special technical provision ceded", article="R.385-2 I 5° a")
    ] = 0.0
    points_gains: Annotated[
        SignedAmount,
        Usual(0.0005, 0.5, Base.FUND_PM),
        Label("Net unrealised gains of points schemes", "Negative for a loss.", article="R.385-2 I 5° b"),
    ] = 0.0
    points_other_provisions: Annotated[
        Amount,
        Usual(0.0005, 0.5, Base.FUND_PM),
        Label("Complementary and turnaround special provisions", article="R.385-2 I 5° c, d"),
    ] = 0.0
    points_theoretical_pm: Annotated[
        Amount | None,
        OTHER_BUSINESS,
        Label("Theoretical PM", "It caps the base of a points scheme's requirement.", article="R.441-21"),
    ] = None
    disability: Annotated[
        Amount,
        MINOR_OWN_FUNDS,
        Label(
            "Requirement on disability riders",
            "The larger of the premium and claims methods, calculated outside this application.",
            article="R.334-5",
        ),
    ] = 0.0
