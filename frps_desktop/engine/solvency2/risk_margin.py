"""The risk margin: the cost of holding an SCR until the liabilities run off (2015/35, articles 37 to 39)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import Quantity, Unit, euros, percent
from frps_desktop.engine.core.arrays import Floats, ratio, sums_to_end
from frps_desktop.engine.core.figures import deducted, total
from frps_desktop.engine.economy.curve import Curve
from frps_desktop.engine.solvency2.scr.basic import absorbed_by_profit_sharing, basic_risk
from frps_desktop.engine.solvency2.scr.charges import CantonCharges, Charges
from frps_desktop.engine.solvency2.scr.operational import Activity, operational_risk
from frps_desktop.rules.legal import Rules


def risk_margin(scr: Figure, shares_left: Floats, basic_curve: Curve, rules: Rules) -> Figure:
    """Return the cost of capital times the weighted and discounted future SCRs (article 37).

    `capital.py` gives the `reference_scr`, and `shares_left` comes from `best_estimate_run_off`.
    The basic curve has no volatility adjustment. Weights are 1 before 30 January 2027.
    """
    cost = rules["s2_cost_of_capital"]
    decay = rules["s2_risk_margin_decay"]
    floor = rules["s2_risk_margin_floor"]
    discounts = basic_curve.discounts(len(shares_left))
    years = []
    for year, share_left in enumerate(shares_left):
        future_scr = scr.value * share_left
        weight = max(decay.value**year, floor.value)
        discount = discounts[year + 1]
        formula = Text(
            "{weight} × {scr} / (1 + {rate})^{years}",
            weight=Quantity(weight, Unit.SHARE),
            scr=euros(future_scr),
            rate=percent(discount ** (-1 / (year + 1)) - 1),
            years=year + 1,
        )
        years.append(Figure(weight * future_scr * discount, Text("t = {year}", year=year), formula=formula))
    held = total(Text("Weighted and discounted sum of future SCRs"), years)
    return Figure(
        cost.value * held.value,
        Text("Risk margin"),
        formula=Text(
            "{cost} × Σ max({decay}^t, {floor}) × SCR(t) / (1 + r(t+1))^(t+1), from t = 0, "
            "where SCR(t) = SCR(0) × best estimate(t) / best estimate(0)",
            cost=cost,
            decay=decay,
            floor=floor,
        ),
        inputs=(cost, decay, floor, scr, held),
        article="2015/35 art. 37",
        readings=(
            Text(
                "Future SCRs leave out market risk and deposits. They follow the best estimate, floored at "
                "zero, and beyond the projection's horizon the PM."
            ),
        ),
    )


def reference_scr(
    cantons: Sequence[CantonCharges], euro_best_estimate: Figure, activity: Activity, rules: Rules
) -> Figure:
    """Return today's SCR of an undertaking that would take the liabilities over (article 38).

    It need not hold these assets or these deposits, so it bears only life, receivables' and operational risk.
    Profit sharing absorbs its losses, but deferred tax does not.
    """

    def basic_scr(canton: CantonCharges, charges: Charges) -> Figure:
        kept = {"life": charges["life"], "counterparty": charges["receivables"]}
        return replace(basic_risk(kept, rules), label=canton.title)

    gross_by_canton = []
    absorbed_by_canton = []
    for canton in cantons:
        gross = basic_scr(canton, canton.gross)
        net = basic_scr(canton, canton.net)
        gross_by_canton.append(gross)
        absorbed_by_canton.append(absorbed_by_profit_sharing(canton, gross, net))
    basic = total(Text("Basic SCR without market risk or deposits"), gross_by_canton)
    absorbed = total(Text("Adjustment for profit sharing"), absorbed_by_canton)
    operational = operational_risk(basic, euro_best_estimate, activity, rules)
    terms = (basic, deducted(absorbed), operational)
    return total(Text("SCR(0), without market risk"), terms, "2015/35 art. 38")


def best_estimate_run_off(outflows: Floats, final_value: float, curve: Curve, pm: Floats) -> Floats:
    """Return the expected best estimate at each date from 0, over today's.

    `outflows` holds the present value of each projected year's flows, and `final_value` that of what is still
    owed at the horizon. From then on the best estimate follows `pm`, which is by date from 0.
    """
    horizon = len(outflows)
    discounts = curve.discounts(horizon)
    until_horizon = (sums_to_end(outflows) + final_value) / discounts[:-1]
    from_horizon = final_value / discounts[-1] * ratio(pm[horizon:], pm[horizon : horizon + 1])
    best_estimates = np.maximum(0.0, np.append(until_horizon, from_horizon))
    return ratio(best_estimates, best_estimates[0])
