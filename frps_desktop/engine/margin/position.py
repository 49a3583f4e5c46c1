"""The margin against its requirement, and the plan that the law calls for (R.385-22)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.closing.model import Closing
from frps_desktop.engine.assets.portfolio import Portfolio
from frps_desktop.engine.core.figures import deducted, exceeds, product, total
from frps_desktop.engine.law.margin import MarginTerms
from frps_desktop.engine.law.own_funds import eligible_unpaid_capital, outside_guarantee_fund

PLANS = {
    "none": Text("None"),
    "recovery": Text("Recovery plan"),
    "short_term_financing": Text("Short-term financing plan"),
    "both": Text("Recovery plan and short-term financing plan"),
}


@dataclass(frozen=True)
class Position:
    own: Figure
    debt: Figure
    unpaid_capital: Figure
    margin: Figure
    requirement: Figure
    guarantee_fund: Figure
    core: Figure
    """The items that R.385-3 admits in the guarantee fund."""
    core_required: Figure

    @property
    def coverage(self) -> Figure | None:
        """None where nothing is required."""
        if not exceeds(self.requirement.value, 0):
            return None
        value = self.margin.value / self.requirement.value
        formula, inputs = Text("margin / requirement"), (self.margin, self.requirement)
        return Figure(value, Text("Coverage of the requirement"), Unit.SHARE, formula, inputs, "R.385-22")

    @property
    def surplus(self) -> Figure:
        return Figure(
            self.margin.value - max(self.requirement.value, self.guarantee_fund.value),
            Text("Surplus or shortfall"),
            formula=Text("margin - max(requirement, guarantee fund)"),
            inputs=(self.margin, self.requirement, self.guarantee_fund),
            article="R.385-22",
        )

    @property
    def below_requirement(self) -> bool:
        return exceeds(self.requirement.value, self.margin.value)

    @property
    def below_guarantee_fund(self) -> bool:
        return exceeds(self.guarantee_fund.value, self.margin.value)

    @property
    def plan(self) -> str:
        """A key of `PLANS`. A guarantee fund made of the wrong items counts as a missing one."""
        if self.below_guarantee_fund or exceeds(self.core_required.value, self.core.value):
            return "both" if self.below_requirement else "short_term_financing"
        return "recovery" if self.below_requirement else "none"

    def with_gains(self, gains: Figure) -> "Position":
        margin = total(Text("Margin with unrealised gains"), (self.margin, gains), "R.385-1")
        return replace(self, margin=margin)


def position(terms: MarginTerms, own: Figure, requirement: Figure) -> Position:
    cap = Figure(
        float(terms.cap(own.value, requirement.value)),
        Text("Base of the limits"),
        formula=Text("max(0, min(requirement, own funds))"),
        inputs=(requirement, own),
        article="R.385-1 II 1°",
    )
    debt, unpaid = _debt(terms, cap), _unpaid_capital(terms, cap)
    margin = total(Text("Solvency margin"), (own, debt, unpaid), "R.385-1")
    fund = guarantee_fund(terms, requirement)
    left_out = map(deducted, outside_guarantee_fund(terms.funds, terms.rules))
    core = total(Text("Items eligible for the guarantee fund"), (margin, *left_out), "R.385-3 I")
    return Position(own, debt, unpaid, margin, requirement, fund, core, _core_required(terms, fund))


def _limits_reading() -> Text:
    return Text(
        "The limits apply to own funds before subordinated debt, unpaid capital and unrealised gains."
    )


def _debt(terms: MarginTerms, cap: Figure) -> Figure:
    limit, dated_limit = terms.rules["subordinated_limit"], terms.rules["subordinated_dated_limit"]
    dated = Figure(
        float(terms.admitted_dated(cap.value)),
        Text("Dated debt within its limit"),
        formula=Text("min(dated debt, {limit} × base)", limit=dated_limit),
        inputs=(terms.funds.figure("subordinated_dated"), dated_limit, cap),
        article=limit.article,
    )
    return Figure(
        float(terms.admitted_debt(cap.value)),
        Text("Subordinated debt admitted"),
        formula=Text("min(undated debt + dated debt within its limit, {limit} × base)", limit=limit),
        inputs=(terms.funds.figure("subordinated_undated"), dated, limit, cap),
        article=limit.article,
        readings=(_limits_reading(),),
    )


def _unpaid_capital(terms: MarginTerms, cap: Figure) -> Figure:
    limit = terms.rules["unpaid_capital_limit"]
    return Figure(
        float(terms.admitted_unpaid_capital(cap.value)),
        Text("Unpaid capital admitted"),
        formula=Text("At most {limit} × base", limit=limit),
        inputs=(eligible_unpaid_capital(terms.funds, terms.rules), limit, cap),
        article=limit.article,
        readings=(_limits_reading(),),
    )


def guarantee_fund(terms: MarginTerms, requirement: Figure) -> Figure:
    share, floor = terms.rules["guarantee_fund_share"], terms.rules["guarantee_fund_floor"]
    return Figure(
        float(terms.guarantee_fund(requirement.value)),
        Text("Guarantee fund"),
        formula=Text("max({share} × requirement, {floor})", share=share, floor=floor),
        inputs=(requirement, share, floor),
        article=floor.article,
        readings=(
            Text("The floor is indexed by law. No figure later than the article's own is known here."),
        ),
    )


def _core_required(terms: MarginTerms, fund: Figure) -> Figure:
    share, floor = terms.rules["guarantee_fund_core_share"], terms.rules["guarantee_fund_floor"]
    return Figure(
        max(share.value * fund.value, floor.value),
        Text("Eligible items required"),
        formula=Text("max({share} × guarantee fund, {floor})", share=share, floor=floor),
        inputs=(fund, share, floor),
        article=share.article,
    )


def admitted_gains(closing: Closing, terms: MarginTerms, portfolios: Mapping[int, Portfolio]) -> Figure:
    net = {number: each.market_value - each.book_value for number, each in portfolios.items()}
    counted = [_counted_gain(closing, terms, number, gain) for number, gain in net.items() if gain]
    derivatives = (terms.funds.figure("derivative_gains"), deducted(terms.funds.figure("derivative_losses")))
    return Figure(
        float(terms.admitted_gains(net)),
        Text("Unrealised gains admitted"),
        formula=Text("max(0, a share of each canton's net gain - the whole of each net loss)"),
        inputs=(*counted, *(each for each in derivatives if each.value)),
        article="R.385-1 III",
    )


def _counted_gain(closing: Closing, terms: MarginTerms, number: int, gain: float) -> Figure:
    title = closing.canton_numbered(number).title
    net = Figure(gain, Text("Market value less book value"))
    if gain < 0:
        return total(title, (net,))
    share = terms.funds.figure("admitted_gains_share")
    if terms.gains_share_of(number) < share.value:
        share = terms.rules["canton_gains_limit"]
    return product(title, (net, share))
