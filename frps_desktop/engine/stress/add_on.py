"""What the ACPR may require after the stress tests (R.385-25)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
from frps_desktop.closing.model import Closing
from frps_desktop.engine.margin.position import guarantee_fund
from frps_desktop.engine.stress.projected_margin import ProjectedMargin
from frps_desktop.engine.stress.scenarios import SCENARIO_NAMES

ARTICLE = "R.385-25"
_NOT_A_CHARGE = Text("The ACPR may raise the required margin as far as the ceiling, but need not.")


@dataclass(frozen=True)
class Conclusion:
    convergence_plan: bool
    worst_scenario: str
    worst_year: int
    """The calendar year that sets the add-on or, if there is none, that has the least to spare."""
    shortfall: Figure
    """In that scenario and year. Negative when the margin is covered."""
    add_on: Figure
    ceiling: Figure


def conclude(
    outcomes: Mapping[str, ProjectedMargin],
    closing: Closing,
    with_gains: bool = False,
    readings: tuple[Words, ...] = (),
) -> Conclusion:
    fails = any(each.first_shortfall(with_gains) for each in outcomes.values())
    measures = {
        name: each.yearly_shortfalls(with_gains) if fails else each.shortfalls(with_gains)[1:]
        for name, each in outcomes.items()
    }
    # To the cent, so that rounding does not choose between scenarios that are equal.
    name = max(measures, key=lambda each: round(measures[each].max(), 2))
    years, worst = int(measures[name].argmax()) + 1, outcomes[name]
    shortfall = _shortfall(worst, name, years, closing.year + years, with_gains)
    add_on = Figure(
        max(each.add_on(with_gains) for each in outcomes.values()) * fails,
        Text("Add-on, with unrealised gains") if with_gains else Text("Add-on"),
        formula=Text("The largest shortfall / its number of years, over all scenarios and years, or 0"),
        inputs=(shortfall, Figure(years, Text("Years since the closing"), Unit.COUNT)),
        article=ARTICLE,
        readings=readings,
    )
    opening = _requirement(worst, 0, Text("Requirement at the closing"))
    parts = (opening, closing.own_funds.figure("previous_add_ons"), add_on)
    ceiling = Figure(
        sum(part.value for part in parts),
        Text("Ceiling, with unrealised gains") if with_gains else Text("Ceiling of the required margin"),
        formula=Text("Requirement at the closing + earlier add-ons + add-on"),
        inputs=parts,
        article=ARTICLE,
        readings=(_NOT_A_CHARGE,),
    )
    return Conclusion(fails, name, closing.year + years, shortfall, add_on, ceiling)


def _requirement(outcome: ProjectedMargin, years: int, label: Words) -> Figure:
    held, terms = outcome.projection.total, outcome.terms
    return Figure(
        float(outcome.requirement[years]),
        label,
        formula=Text("(PM + PGG) × their rate + units × their rate + the part held constant"),
        inputs=(
            Figure(float(held.pm[years]), Text("PM")),
            Figure(float(held.pgg[years]), Text("PGG")),
            Figure(terms.euro_rate, Text("The closing's rate on PM and PGG"), Unit.RATE),
            Figure(float(held.unit_linked[years]), Text("Unit-linked")),
            Figure(terms.unit_linked_rate, Text("The closing's rate on units"), Unit.RATE),
            Figure(terms.constant_requirement, Text("Requirement on entered amounts, held constant")),
        ),
        article="R.385-2",
    )


def _shortfall(outcome: ProjectedMargin, name: str, years: int, year: int, with_gains: bool) -> Figure:
    fund = outcome.projection.fund
    earned = float((fund.taxable - fund.tax)[: years + 1].sum())
    credit, gains = float(outcome.tax_credit[years]), float(with_gains * outcome.admitted_gains[years])
    margin = Figure(
        float(outcome.margin[years]) + gains,
        Text("Projected margin"),
        formula=Text("Sum of the items"),
        inputs=(
            Figure(float(outcome.own[years]) - earned - credit, Text("Own funds from the closing")),
            Figure(earned, Text("Results and reserved gains since the closing, after tax")),
            Figure(credit, Text("Tax credit"), article="A.385-2"),
            Figure(
                float((outcome.margin - outcome.own)[years]),
                Text("Debt and other items admitted within limits"),
            ),
            *([Figure(gains, Text("Unrealised gains admitted"))] if with_gains else []),
        ),
        article="R.385-1",
    )
    requirement = _requirement(outcome, years, Text("Projected requirement"))
    fund_floor = replace(guarantee_fund(outcome.terms, requirement), readings=())
    return Figure(
        float(outcome.shortfalls(with_gains)[years]),
        Text("Shortfall in {year}, scenario “{scenario}”", year=year, scenario=SCENARIO_NAMES[name]),
        formula=Text("The larger of the requirement and the guarantee fund, less the margin"),
        inputs=(requirement, fund_floor, margin),
        article=ARTICLE,
    )
