"""The whole Solvency II run, from the scenarios to the three regimes."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from frps_desktop.closing.canton import Canton
from frps_desktop.closing.model import Closing
from frps_desktop.engine.arrays import Floats, ratio, sums_to_end
from frps_desktop.engine.economy.paths import Paths
from frps_desktop.engine.figures import deducted, total
from frps_desktop.engine.liabilities import Liabilities
from frps_desktop.engine.run import Run
from frps_desktop.engine.solvency2.basis import Basis, basis_of, check_inputs
from frps_desktop.engine.solvency2.capital import Setting, capital_of
from frps_desktop.engine.solvency2.checks import checks_of, convergence_of, half_width_of
from frps_desktop.engine.solvency2.formulas import Activity
from frps_desktop.engine.solvency2.modules import Exposed, Loss, modules_of
from frps_desktop.engine.solvency2.notices import input_warnings, result_warnings
from frps_desktop.engine.solvency2.pricing import Priced, Pricer
from frps_desktop.engine.solvency2.regimes import book_regimes, bridge_of, economic_need, regimes_of
from frps_desktop.engine.solvency2.result import Comparison
from frps_desktop.engine.solvency2.shocks import CantonRuns
from frps_desktop.engine.solvency2.summary import summary_of
from frps_desktop.engine.solvency2.surplus_funds import surplus_funds_of
from frps_desktop.engine.solvency2.values import CantonValue, valuation_of
from frps_desktop.figure import Figure
from frps_desktop.i18n import Text
from frps_desktop.progress import Progress, in_steps, portion
from frps_desktop.rules.solvency2 import reviewed

_USUAL_PROJECTIONS = 14
"""Of one canton. Only the progress bar depends on it."""


@dataclass(frozen=True)
class _Outcome:
    """What is kept of one canton's projections."""

    value: CantonValue
    losses: dict[str, Loss]
    reviewed_losses: dict[str, Loss]
    by_scenario: Floats
    yearly: Floats
    guaranteed_yearly: Floats
    final: float
    without_volatility: float
    with_all_premiums: Floats
    """The present values of outflows, of premiums and of the guarantees' cost."""


def comparison_of(run: Run) -> Comparison:
    closing, rules, progress = run.closing, run.rules, run.progress
    run.progress = portion(progress, 0.0, 0.03)
    check_inputs(run)
    run.progress = portion(progress, 0.03, 0.06)
    books = book_regimes(run)
    basis = basis_of(run, portion(progress, 0.06, 0.2))
    run.warnings.extend(input_warnings(closing, basis, rules))
    steps = in_steps(closing.canton, portion(progress, 0.2, 1.0))
    outcomes = [_outcome(run, basis, canton, step) for canton, step in steps]

    def summed(name: str) -> Floats:
        return np.sum([getattr(each, name) for each in outcomes], axis=0)

    valuation, paths = valuation_of(closing, [each.value for each in outcomes]), basis.market.paths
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


def _outcome(run: Run, basis: Basis, canton: Canton, progress: Progress) -> _Outcome:
    started = count()

    def step() -> Progress:
        done = next(started)
        return portion(progress, *(min(1.0, each / _USUAL_PROJECTIONS) for each in (done, done + 1)))

    runs = CantonRuns(basis, Pricer(run.closing, run.rules, canton, basis.overhead), step)
    central, losses, later = runs.central, runs.losses(run.rules), reviewed(run.rules)
    paying = runs.with_all_premiums() if central.premiums.any() else central
    return _Outcome(
        value=_value(run, canton, central, runs.guaranteed, basis.market.paths),
        losses=losses,
        reviewed_losses=losses | runs.reviewed_losses(later) if later else {},
        by_scenario=central.best_estimate,
        yearly=central.yearly.mean(axis=1),
        guaranteed_yearly=runs.guaranteed.yearly.mean(axis=1),
        final=float(central.final.mean()),
        without_volatility=float(runs.without_volatility().best_estimate[0]),
        with_all_premiums=np.mean(
            [paying.best_estimate + paying.premiums, paying.premiums, paying.guarantee_cost], axis=1
        ),
    )


def _value(run: Run, canton: Canton, central: Priced, guaranteed: Priced, paths: Paths) -> CantonValue:
    admissible, full, simplified = surplus_funds_of(run, canton, central, paths)
    return CantonValue(
        number=canton.number,
        title=canton.title,
        asset_value=float(central.assets[0]),
        best_estimate=float(central.best_estimate.mean()),
        guaranteed=float(guaranteed.best_estimate.mean()),
        unit_linked=float(central.unit_linked.mean()),
        pvfp=float(central.shareholders.mean()),
        book_assets=float(central.book_assets[0]),
        book_provisions=float(central.provisions[0]),
        admissible_ppb=admissible,
        surplus_funds=full,
        simplified_surplus_funds=simplified,
    )


def _exposed(outcomes: list[_Outcome], losses: str) -> list[Exposed]:
    return [Exposed(each.value.number, getattr(each, losses), each.value.discretionary) for each in outcomes]


def _run_off(yearly: Floats, final: float, discounts: Floats, later_pm: Floats) -> Floats:
    """The expected best estimate at each date, over today's. From the horizon on, it follows the PM."""
    projected = (sums_to_end(yearly) + final) / discounts[:-1]
    beyond = final / discounts[-1] * ratio(later_pm, later_pm[:1])
    remaining = np.maximum(0.0, np.append(projected, beyond))
    return ratio(remaining, remaining[0])


def _activity(closing: Closing, liabilities: Liabilities) -> Activity:
    """From the last two years of each product's history, or else from its savers' own premiums."""
    book, premiums = liabilities.book, np.zeros(2)
    paid = book.lines.count * book.lines.premium
    for index, product in enumerate(closing.product):
        own = paid * (book.lines.product == index)
        history = product.premium_history or (own.sum(),)
        premiums += (1 - ratio(own @ book.lines.unit_linked_share, own.sum())) * np.array(
            [history[-1], history[-2:][0]]
        )
    expenses = (book.lines.count * book.lines.unit_linked) @ book.term("unit_linked_cost")
    return Activity(float(premiums[0]), float(premiums[1]), float(expenses))
