"""The standard formula's closed-form pieces: operational risk, the risk margin and the MCR."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.economy.curve import Curve
from frps_desktop.rules.legal import Rules


@dataclass(frozen=True)
class Activity:
    """The last twelve months. Premiums are without those put in units."""

    premiums: float = 0.0
    previous_premiums: float = 0.0
    unit_linked_expenses: float = 0.0


def operational_scr(bscr: Figure, euro_best_estimate: float, activity: Activity, rules: Rules) -> Figure:
    """Article 204."""
    cap, on_premiums, growth, on_provisions, on_units = (
        rules[f"s2_operational_{name}"] for name in ("cap", "premiums", "growth", "provisions", "unit_linked")
    )
    excess = max(0.0, activity.premiums - (1 + growth.value) * activity.previous_premiums)
    premiums = Figure(activity.premiums + excess, Text("Euro premiums, plus their growth beyond the limit"))
    provisions = Figure(max(0.0, euro_best_estimate), Text("Best estimate without units"))
    expenses = Figure(activity.unit_linked_expenses, Text("Expenses on units"))
    basic = max(on_premiums.value * premiums.value, on_provisions.value * provisions.value)
    formula = Text(
        "min({cap} × BSCR, max({premiums} × premiums, {provisions} × best estimate)) "
        "+ {units} × expenses on units",
        cap=cap,
        premiums=on_premiums,
        provisions=on_provisions,
        units=on_units,
    )
    return Figure(
        min(cap.value * bscr.value, basic) + on_units.value * expenses.value,
        Text("Operational risk"),
        formula=formula,
        inputs=(bscr, premiums, provisions, expenses, cap, on_premiums, growth, on_provisions, on_units),
        article=cap.article,
    )


def risk_margin(unhedgeable: Figure, run_off: Floats, basic: Curve, rules: Rules) -> Figure:
    """Articles 37 to 39. `run_off` is the best estimate at each date from 0, over today's."""
    cost, decay, floor = (
        rules[f"s2_{name}"] for name in ("cost_of_capital", "risk_margin_decay", "risk_margin_floor")
    )
    weights = np.maximum(decay.value ** np.arange(len(run_off)), floor.value)
    years = float((weights * run_off) @ basic.discounts(len(run_off))[1:])
    held = Figure(
        unhedgeable.value * years, Text("Discounted sum of future SCRs"), inputs=(unhedgeable, decay)
    )
    return Figure(
        cost.value * held.value,
        Text("Risk margin"),
        formula=Text("{cost} × Σ SCR(t) / (1 + r(t+1))^(t+1), from t = 0", cost=cost),
        inputs=(cost, held),
        article="2015/35 art. 37",
        readings=(Text("Future SCRs leave out market risk, and run off in step with the best estimate."),),
    )


def minimum_capital(
    scr: Figure, rules: Rules, *, guaranteed: float, discretionary: float, unit_linked: float, at_risk: float
) -> Figure:
    """Articles 248 to 251."""
    bases = {
        "guaranteed": Figure(max(0.0, guaranteed), Text("Guaranteed euro benefits")),
        "discretionary": Figure(-max(0.0, discretionary), Text("Discretionary benefits")),
        "unit_linked": Figure(max(0.0, unit_linked), Text("Unit-linked benefits")),
        "other_life": Figure(0.0, Text("Euro benefits without profit sharing")),
        "capital_at_risk": Figure(at_risk, Text("Capital at risk")),
    }
    terms = [(base, rules[f"s2_mcr_{name}"]) for name, base in bases.items()]
    linear = Figure(
        sum(base.value * factor.value for base, factor in terms),
        Text("Linear MCR"),
        formula=Text("Sum of each amount times its factor"),
        inputs=tuple(figure for term in terms for figure in term),
        article="2015/35 art. 251",
        readings=(Text("Every euro contract shares in profits, at least by the legal minimum."),),
    )
    low, high, floor = (rules[f"s2_mcr_{name}"] for name in ("low", "high", "floor"))
    return Figure(
        max(floor.value, min(max(linear.value, low.value * scr.value), high.value * scr.value)),
        Text("Minimum capital requirement (MCR)"),
        formula=Text(
            "The linear MCR, kept between {low} and {high} of the SCR, and at least {floor}",
            low=low,
            high=high,
            floor=floor,
        ),
        inputs=(linear, scr, low, high, floor),
        article=low.article,
    )
