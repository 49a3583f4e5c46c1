"""What is kept of one canton's Solvency II projections."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from frps_desktop.base.progress import Progress, portion
from frps_desktop.closing.inputs.canton import Canton
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.core.run import Run
from frps_desktop.engine.economy.scenarios import ScenarioSet
from frps_desktop.engine.solvency2.basis import Basis
from frps_desktop.engine.solvency2.modules import Loss
from frps_desktop.engine.solvency2.pricing import Priced, Pricer
from frps_desktop.engine.solvency2.shocks import CantonRuns
from frps_desktop.engine.solvency2.surplus_funds import surplus_funds_of
from frps_desktop.engine.solvency2.values import CantonValue
from frps_desktop.rules.solvency2 import reviewed

_USUAL_PROJECTIONS = 14
"""Of one canton. Only the progress bar depends on it."""


@dataclass(frozen=True)
class Outcome:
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


def outcome_of(run: Run, basis: Basis, canton: Canton, progress: Progress) -> Outcome:
    started = count()

    def step() -> Progress:
        done = next(started)
        return portion(progress, *(min(1.0, each / _USUAL_PROJECTIONS) for each in (done, done + 1)))

    runs = CantonRuns(basis, Pricer(run.closing, run.rules, canton, basis.overhead), step)
    central, losses, later = runs.central, runs.losses(run.rules), reviewed(run.rules)
    paying = runs.with_all_premiums() if central.premiums.any() else central
    return Outcome(
        value=_value(run, canton, central, runs.guaranteed, basis.market.scenarios),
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


def _value(run: Run, canton: Canton, central: Priced, guaranteed: Priced, paths: ScenarioSet) -> CantonValue:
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
