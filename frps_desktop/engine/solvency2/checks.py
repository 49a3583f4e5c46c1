"""Whether the best estimate can be relied on (ACPR's Solvency II notice, §18 to 22 and §80 to 82)."""

from dataclasses import replace

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import Exact, Unit
from frps_desktop.engine.core.arrays import Floats, ratio
from frps_desktop.engine.core.figures import quotient
from frps_desktop.engine.economy.scenarios import ScenarioSet
from frps_desktop.engine.solvency2.result import Check, Convergence
from frps_desktop.engine.solvency2.values import Valuation
from frps_desktop.rules.legal import Rules

HEAVY_FINAL_FLOWS = 0.02
"""Our own threshold: the notice only asks that they be insignificant."""
_POINTS = 50
_CONTROL_DATES, _SCENARIOS_PER_DATE, _CONTROL_MATURITY = 12, 50, 10


def half_width_of(paths: ScenarioSet, by_scenario: Floats) -> Figure:
    plain = Figure(
        float(paths.half_width(by_scenario)),
        Text("Sampling error at 95 %"),
        formula=Text("1.96 × the standard error of the mean. Two opposite scenarios count as one draw."),
        inputs=(Figure(paths.count, Text("Number of scenarios"), Unit.COUNT),),
        article="ACPR S2 §80",
    )
    dates = min(paths.horizon, _CONTROL_DATES, paths.count // _SCENARIOS_PER_DATE)
    if not (paths.is_matched and dates):
        return plain
    formula = Text(
        "The same, on what the deflated zero-coupons and indices do not explain: "
        "moment matching makes their means exact."
    )
    unexplained = float(paths.half_width(_unexplained(paths, by_scenario, dates)))
    before = replace(plain, label=Text("Sampling error without that adjustment"))
    return replace(plain, value=unexplained, formula=formula, inputs=(before,))


def _unexplained(paths: ScenarioSet, values: Floats, dates: int) -> Floats:
    """The residuals on control variates, enlarged for the degrees of freedom that the fit used."""
    series = [values, np.ones(paths.count)]
    for date in np.unique(np.ceil(paths.horizon * np.linspace(0, 1, dates + 1)[1:] ** 1.5).astype(int)):
        prices = (
            1.0,
            paths.zero_prices[date][:, _CONTROL_MATURITY - 1],
            paths.equity[date],
            paths.real_estate[date],
        )
        series += [paths.deflators[date] * each for each in prices]
    table = np.column_stack(series)
    draws = np.add.reduceat(table, np.arange(0, paths.count, 2)) if paths.is_paired else table
    weights = np.linalg.lstsq(draws[:, 1:], draws[:, 0], rcond=1e-10)[0]
    return (values - table[:, 1:] @ weights) * np.sqrt((len(draws) - 1) / (len(draws) - len(weights)))


def convergence_of(paths: ScenarioSet, by_scenario: Floats) -> Convergence:
    pairs = np.linspace(0, paths.count / 2, _POINTS + 1)[1:].astype(int)
    counts = np.unique(np.append(2 * pairs[pairs > 1], paths.count))
    firsts = [by_scenario[:count] for count in counts]
    means, widths = np.array([(each.mean(), paths.half_width(each)) for each in firsts]).T
    return Convergence(counts.astype(float), means, widths)


def _against(figure: Figure, threshold: float) -> Check:
    passes, limit = abs(figure.value) < threshold, Exact(threshold, Unit.RATE)
    comment = Text("Below {limit}", limit=limit) if passes else Text("Not below {limit}", limit=limit)
    return Check(figure, comment, passes)


def checks_of(
    valuation: Valuation, half_width: Figure, final: float, paying: Floats, reserves: float, rules: Rules
) -> dict[str, Check]:
    """`paying` holds the values of outflows, premiums and guarantees if savers pay until they retire."""
    threshold, estimate = rules["s2_error_threshold"].value, valuation.best_estimate
    error = quotient(
        Text("Sampling error, over the best estimate"), half_width, estimate, Unit.RATE, "ACPR S2 §80"
    )
    leakage = quotient(
        Text("Leakage, over the assets"), valuation.leakage, valuation.asset_value, Unit.RATE, "ACPR S2 §80"
    )
    final_flows = Figure(final, Text("Value of the final flows"))
    weight = quotient(Text("Weight of the final flows"), final_flows, estimate, Unit.RATE, "ACPR S2 §82")
    return {
        "sampling_error": _against(error, threshold),
        "leakage": _against(leakage, threshold),
        "final_flows": _against(weight, HEAVY_FINAL_FLOWS),
        "perceptible_effect": _perceptible_effect(paying, reserves, rules),
    }


def _perceptible_effect(paying: Floats, reserves: float, rules: Rules) -> Check:
    outflows, premiums, cost = paying.tolist()
    above, below = rules["s2_perceptible_above"], rules["s2_imperceptible_below"]
    figure = Figure(
        float(ratio(premiums, reserves + premiums) * ratio(cost, outflows)),
        Text("Effect of guarantees on future premiums"),
        Unit.RATE,
        Text("premiums / (reserves + premiums) × cost of the guarantees / outflows"),
        (
            Figure(premiums, Text("Value of savers' premiums until retirement")),
            Figure(reserves, Text("Reserves, with units")),
            Figure(cost, Text("Cost of the guarantees")),
            Figure(outflows, Text("Value of the outflows")),
            above,
            below,
        ),
        "ACPR S2 §22",
        readings=(
            Text(
                "Without guarantees, members would bear what their contractual share of results lacks "
                "to pay their interest and loadings."
            ),
        ),
    )
    if figure.value > above.value:
        return Check(figure, Text("Perceptible: later premiums may fall within the boundary"), False)
    if figure.value < below.value:
        return Check(figure, Text("Not perceptible"), True)
    return Check(figure, Text("Between the ACPR's thresholds"), None)
