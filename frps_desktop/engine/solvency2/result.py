"""What a Solvency II run keeps: enough for every table and chart, and none of the scenarios."""

from dataclasses import dataclass

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Words
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.economy.validation import ScenarioTests
from frps_desktop.engine.solvency2.capital import Capital
from frps_desktop.engine.solvency2.values import Valuation

FAN_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


@dataclass(frozen=True)
class Regime:
    name: str
    label: Words
    requirement: Figure
    own_funds: Figure
    share_of_pm: Figure | None
    coverage: Figure | None
    return_on_capital: Figure | None


@dataclass(frozen=True)
class Check:
    """`passes` is None where the ACPR gives no threshold."""

    figure: Figure
    comment: Words
    passes: bool | None


@dataclass(frozen=True)
class Convergence:
    """The plain mean of the first scenarios, and its 95 % interval."""

    counts: Floats
    means: Floats
    half_widths: Floats


@dataclass(frozen=True)
class ScenarioSummary:
    description: Words
    count: int
    parameters: tuple[Figure, ...]
    before: ScenarioTests
    after: ScenarioTests | None
    curves: dict[str, Floats]
    """Spot rates from 1 year: central, then after each shock."""
    fans: dict[str, Floats]
    """By quantile, then by year from 1."""


@dataclass(frozen=True)
class Comparison:
    year: int
    valuation: Valuation
    capital: Capital
    reviewed: Capital | None
    """Under the rules of 2027, unless they already apply."""
    regimes: tuple[Regime, ...]
    bridge: tuple[Figure, ...]
    """The FRPS margin, the steps that lead from it to the own funds, and those own funds."""
    economic_need: Figure | None
    """(SCR - future profits) / PM."""
    half_width: Figure
    time_value: Figure
    checks: dict[str, Check]
    convergence: Convergence
    flows: dict[str, Floats]
    """Guaranteed and discretionary outflows by year from 1, as certain amounts of the same value."""
    scenarios: ScenarioSummary
