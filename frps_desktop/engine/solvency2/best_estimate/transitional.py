"""The transitional deduction from the technical provisions (ACPR's Solvency II notice, §176 to 181)."""

from collections.abc import Callable
from dataclasses import replace

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.engine.core.arrays import ratio
from frps_desktop.engine.core.figures import deducted, product, total
from frps_desktop.engine.solvency2.best_estimate.valuation import FundValuation
from frps_desktop.engine.solvency2.explanations import recalled

_ROUNDS = 60


def transitional_deduction(
    asked: Figure,
    valuation: FundValuation,
    risk_margin: Figure,
    solvency1_requirement: Figure,
    scr_with: Callable[[Figure], Figure],
) -> Figure:
    """Return the deduction, capped so that provisions and capital stay at least those of Solvency I (§177).

    The cap depends on the SCR, which the deduction moves, so the two are solved together by iteration.
    """
    deduction = Figure(0.0, Text("Transitional deduction"), article=asked.article)
    for _ in range(_ROUNDS if asked.value else 0):
        terms = (
            valuation.prudent_best_estimate,
            deducted(valuation.surplus_funds),
            risk_margin,
            scr_with(deduction),
            deducted(valuation.book_provisions),
            deducted(solvency1_requirement),
        )
        cap = total(Text("Cap on the deduction"), map(recalled, terms))
        amount = max(0.0, min(asked.value, cap.value))
        formula = Text("The amount entered, within its cap")
        deduction = replace(deduction, value=amount, formula=formula, inputs=(asked, cap))
    return deduction


def share_kept(valuation: FundValuation, risk_margin: Figure, deduction: Figure) -> Figure:
    """Return the share of the best estimate left by a deduction, which takes the risk margin first (§179)."""
    best_estimate = valuation.prudent_best_estimate
    beyond_margin = max(0.0, deduction.value - risk_margin.value)
    return Figure(
        max(0.0, 1 - float(ratio(beyond_margin, best_estimate.value))),
        Text("Share left by the transitional deduction"),
        Unit.SHARE,
        Text("max(0, 1 - max(0, deduction - risk margin) / best estimate)"),
        inputs=(recalled(deduction), recalled(risk_margin), recalled(best_estimate)),
        article="ACPR S2 §179",
    )


def after_deduction(benefits: Figure, kept_share: Figure) -> Figure:
    return benefits if kept_share.value == 1 else product(benefits.label, (benefits, kept_share))
