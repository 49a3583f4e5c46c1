"""Scenarios from the user's own file."""

from collections.abc import Sequence

import numpy as np

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.closing.lists.scenarios import SCENARIO_MATURITIES, EconomicScenarios
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.economy.curve import Curve
from frps_desktop.engine.economy.paths import Paths


def imported_paths(closing: Closing, curve: Curve, maturities: Sequence[int]) -> Paths:
    """Every scenario of the file. Year 0 only gives the base of the indices: its rates are the curve's."""
    lines = closing.data[EconomicScenarios]
    lines = lines.take(np.lexsort((lines["scenario"], lines["year"])))
    years, last, count = len(maturities) - 1, int(lines["year"][-1]), len(np.unique(lines["scenario"]))
    if last < years:
        text = Text(
            "The imported scenarios end after {last} years, before the horizon of {horizon}. "
            "Shorten the horizon, or import longer scenarios.",
            last=last,
            horizon=years,
        )
        raise InputError(text, "solvency2.horizon")
    if count < 2:
        raise InputError(Text("At least two scenarios are needed."), lines.name)

    def by_year(name: str) -> Floats:
        values = lines[name].reshape(-1, count)
        return (values if lines["year"][0] == 0 else np.vstack([np.ones(count), values]))[: years + 1]

    def index(name: str) -> Floats:
        return by_year(name) / by_year(name)[0]

    given = np.array([each for each in SCENARIO_MATURITIES if lines.given(f"rate_{each}").all()])
    logs = np.stack([-each * np.log1p(by_year(f"rate_{each}")) for each in given], axis=-1)
    zero_prices = [np.tile(curve.discounts(maturities[0])[1:], (count, 1))]
    zero_prices += [np.exp(logs[year] @ _weights(given, maturities[year])) for year in range(1, years + 1)]
    steady = (1 + closing.stress.expense_inflation) ** np.arange(years + 1.0)
    prices = index("inflation") if lines.given("inflation").all() else np.tile(steady[:, None], count)
    return Paths(index("deflator"), zero_prices, index("equity"), index("property"), prices)


def _weights(given: Floats, longest: int) -> Floats:
    """Log prices are linear between the given maturities, and the last spot rate holds beyond."""
    wanted, nodes = np.arange(1, longest + 1), np.append(0, given)
    between = np.array([np.interp(wanted, nodes, unit) for unit in np.eye(len(nodes))[1:]])
    return between * np.maximum(1, wanted / given[-1])
