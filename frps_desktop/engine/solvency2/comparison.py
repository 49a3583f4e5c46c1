"""The whole Solvency II run, from the scenarios to the three regimes."""

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.progress import in_steps, portion
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Floats, ratio, sums_to_end
from frps_desktop.engine.core.figures import deducted, total
from frps_desktop.engine.core.run import Run
from frps_desktop.engine.members import Liabilities
from frps_desktop.engine.solvency2.basis import basis_of, check_inputs
from frps_desktop.engine.solvency2.capital import Setting, capital_of
from frps_desktop.engine.solvency2.checks import checks_of, convergence_of, half_width_of
from frps_desktop.engine.solvency2.formulas import Activity
from frps_desktop.engine.solvency2.modules import Exposed, modules_of
from frps_desktop.engine.solvency2.notices import input_warnings, result_warnings
from frps_desktop.engine.solvency2.outcome import Outcome, outcome_of
from frps_desktop.engine.solvency2.regimes import book_regimes, bridge_of, economic_need, regimes_of
from frps_desktop.engine.solvency2.result import Comparison
from frps_desktop.engine.solvency2.summary import summary_of
from frps_desktop.engine.solvency2.values import valuation_of
from frps_desktop.rules.solvency2 import reviewed


def comparison_of(run: Run) -> Comparison:
    closing, rules, progress = run.closing, run.rules, run.progress
    run.progress = portion(progress, 0.0, 0.03)
    check_inputs(run)
    run.progress = portion(progress, 0.03, 0.06)
    books = book_regimes(run)
    basis = basis_of(run, portion(progress, 0.06, 0.2))
    run.warnings.extend(input_warnings(closing, basis, rules))
    steps = in_steps(closing.canton, portion(progress, 0.2, 1.0))
    outcomes = [outcome_of(run, basis, canton, step) for canton, step in steps]

    def summed(name: str) -> Floats:
        return np.sum([getattr(each, name) for each in outcomes], axis=0)

    valuation, paths = valuation_of(closing, [each.value for each in outcomes]), basis.market.scenarios
    discounts = basis.market.curve.discounts(paths.horizon)
    later_pm = basis.liabilities.fund.run_off.pm[paths.horizon :]
    run_off = _run_off(summed("yearly"), float(summed("final")), discounts, later_pm)
    activity = _activity(closing, basis.liabilities)
    setting = Setting(closing, valuation, run_off, basis.basic_curve, activity, books.requirement)
    capital, later = (
        capital_of(setting, modules_of(_exposed(outcomes, "losses"), rules), rules),
        reviewed(rules),
    )
    half_width, pm = half_width_of(paths, summed("by_scenario")), basis.liabilities.fund.pm
    reserves = pm.value + basis.liabilities.fund.unit_linked.value
    certain = Figure(float(summed("without_volatility")), Text("Best estimate without volatility"))
    guaranteed = summed("guaranteed_yearly") / discounts[1:]
    found = Comparison(
        year=closing.year,
        valuation=valuation,
        capital=capital,
        reviewed=capital_of(setting, modules_of(_exposed(outcomes, "reviewed_losses"), later), later)
        if later
        else None,
        regimes=regimes_of(books, capital, pm),
        bridge=bridge_of(books.margin, valuation, capital),
        economic_need=economic_need(capital.scr, valuation.future_profits, pm),
        half_width=half_width,
        time_value=total(
            Text("Time value of options and guarantees"), (valuation.best_estimate, deducted(certain))
        ),
        checks=checks_of(
            valuation, half_width, float(summed("final")), summed("with_all_premiums"), reserves, rules
        ),
        convergence=convergence_of(paths, summed("by_scenario")),
        flows={"guaranteed": guaranteed, "discretionary": summed("yearly") / discounts[1:] - guaranteed},
        scenarios=summary_of(closing, basis, rules),
    )
    run.warnings.extend(result_warnings(found))
    return found


def _exposed(outcomes: list[Outcome], losses: str) -> list[Exposed]:
    return [Exposed(each.value.number, getattr(each, losses), each.value.discretionary) for each in outcomes]


def _run_off(yearly: Floats, final: float, discounts: Floats, later_pm: Floats) -> Floats:
    """The expected best estimate at each date, over today's. From the horizon on, it follows the PM."""
    projected = (sums_to_end(yearly) + final) / discounts[:-1]
    beyond = final / discounts[-1] * ratio(later_pm, later_pm[:1])
    remaining = np.maximum(0.0, np.append(projected, beyond))
    return ratio(remaining, remaining[0])


def _activity(closing: Closing, liabilities: Liabilities) -> Activity:
    """From the last two years of each product's history, or else from its savers' own premiums."""
    book, premiums = liabilities.valued, np.zeros(2)
    paid = book.lines.count * book.lines.premium
    for index, product in enumerate(closing.product):
        own = paid * (book.lines.product == index)
        history = product.premium_history or (own.sum(),)
        premiums += (1 - ratio(own @ book.lines.unit_linked_share, own.sum())) * np.array(
            [history[-1], history[-2:][0]]
        )
    expenses = (book.lines.count * book.lines.unit_linked) @ book.term("unit_linked_cost")
    return Activity(float(premiums[0]), float(premiums[1]), float(expenses))
