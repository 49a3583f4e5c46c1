"""What is kept of the scenarios, to be shown."""

import numpy as np

from frps_desktop.base.figures import Figure, Origin
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.closing.inputs.economy import RATE_MODELS
from frps_desktop.closing.lists.scenarios import Swaptions
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.fields import fields_of
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.economy.scenarios import ScenarioSet
from frps_desktop.engine.solvency2.basis import Basis
from frps_desktop.engine.solvency2.rate_shocks import fallen, risen
from frps_desktop.engine.solvency2.result import FAN_QUANTILES, ScenarioSummary
from frps_desktop.rules.legal import Rules


def summary_of(closing: Closing, basis: Basis, rules: Rules) -> ScenarioSummary:
    market, inputs, paths = basis.market, closing.solvency2, basis.market.scenarios
    parameters = [
        Figure(paths.count, Text("Number of scenarios"), Unit.COUNT),
        Figure(paths.horizon, Text("Years projected"), Unit.COUNT),
    ]
    description = Text("The scenarios are imported.")
    if market.model:
        model, is_calibrated = RATE_MODELS[inputs.generator.rate_model], len(closing.data[Swaptions]) > 0
        description = (
            Text(
                "{model}, calibrated to swaptions. Other settings are illustrative unless entered.",
                model=model,
            )
            if is_calibrated
            else Text("{model}, not calibrated. Settings are illustrative unless entered.", model=model)
        )
        fields, origin = fields_of(type(inputs.generator)), Origin.DERIVED if is_calibrated else Origin.TYPED
        parameters += [
            inputs.figure("seed"),
            fields["rate_volatility"].figure(market.model.volatility, origin),
            fields["mean_reversion"].figure(market.model.mean_reversion, origin),
        ]
    shocked = {"rate_up": risen, "rate_down": fallen}
    curves = {"central": market.curve} | {
        n: shock(market.curve, basis.basic_curve, rules) for n, shock in shocked.items()
    }
    rates = {name: curve.rates[: max(paths.horizon, 20)] for name, curve in curves.items()}
    return ScenarioSummary(
        description, paths.count, tuple(parameters), market.before, market.after, rates, _fans(paths)
    )


def _fans(paths: ScenarioSet) -> dict[str, Floats]:
    years = np.arange(1, paths.horizon + 1)
    series = {
        "short_rate": np.array([paths.spot_rates(year, 1) for year in years.tolist()]),
        "long_rate": np.array([paths.spot_rates(year, 10) for year in years.tolist()]),
        "equity": paths.equity[1:] ** (1 / years[:, None]) - 1,
        "inflation": paths.price_index[1:] ** (1 / years[:, None]) - 1,
    }
    return {name: np.quantile(values, FAN_QUANTILES, axis=1) for name, values in series.items()}
