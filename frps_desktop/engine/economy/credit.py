"""Migrations and defaults of diversified pools of issuers, one pool for each opening rating."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.closing.lists.scenarios import RATINGS, RatingTransitions
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Floats

ILLUSTRATIVE_TRANSITIONS = (
    (0.900, 0.085, 0.010, 0.003, 0.001, 0.000, 0.000, 0.001),
    (0.005, 0.900, 0.082, 0.008, 0.002, 0.001, 0.000, 0.002),
    (0.001, 0.020, 0.905, 0.061, 0.006, 0.002, 0.001, 0.004),
    (0.000, 0.002, 0.040, 0.890, 0.047, 0.009, 0.002, 0.010),
    (0.000, 0.001, 0.003, 0.056, 0.820, 0.080, 0.010, 0.030),
    (0.000, 0.000, 0.002, 0.003, 0.055, 0.810, 0.060, 0.070),
    (0.000, 0.000, 0.000, 0.005, 0.010, 0.135, 0.600, 0.250),
)


def transition_matrix(closing: Closing) -> Floats:
    """Return the yearly chances of moving between ratings. The last state is default, which is never left."""
    given = closing.data[RatingTransitions]
    rows = np.array(ILLUSTRATIVE_TRANSITIONS)
    if len(given):
        order = [list(given["rating"]).index(rating) for rating in RATINGS]
        rows = np.column_stack([given[column.name][order] for column in given.columns[1:]])
    return np.vstack([rows / rows.sum(axis=1, keepdims=True), np.eye(len(RATINGS) + 1)[-1]])


@dataclass(frozen=True)
class CreditPools:
    """A defaulted bond still pays `recovery` of each flow, on its date (Jarrow, Lando and Turnbull)."""

    matrix: Floats
    recovery: float
    pools: dict[int, Floats]
    """For each opening credit quality step, the pool's shares by year, scenario and state."""

    def paid_shares(self, step: int, year: int, longest: int) -> Floats:
        """Return, by scenario, the share expected at `year` of flows due 0 to `longest` years later."""
        paid = [np.append(np.ones(len(RATINGS)), self.recovery)]
        for _ in range(longest):
            paid.append(self.matrix @ paid[-1])
        return self.pools[step][year] @ np.array(paid).T


def simulate_credit(closing: Closing, shocks: Floats, years_by_step: dict[int, int]) -> CreditPools:
    """Return the pools' history. A common shock tilts each year's matrix, but leaves its mean unchanged."""
    from scipy.special import ndtr, ndtri

    matrix = transition_matrix(closing)
    cycle_weight = closing.solvency2.generator.credit_cycle_weight
    thresholds = ndtri(np.clip(np.cumsum(matrix[:, ::-1], axis=1)[:, ::-1], 0, 1))
    thresholds[:, 0] = np.inf
    pools = {step: [np.tile(np.eye(len(matrix))[step], (shocks.shape[1], 1))] for step in years_by_step}
    for year, shock in enumerate(shocks[: max(years_by_step.values(), default=0)]):
        cycle = cycle_weight**0.5 * shock[:, None, None]
        this_or_worse = ndtr((thresholds - cycle) / (1 - cycle_weight) ** 0.5)
        tilted = -np.diff(this_or_worse, append=0, axis=2)
        for step, pool in pools.items():
            if year < years_by_step[step]:
                pool.append(np.einsum("si,sij->sj", pool[-1], tilted))
    recovery = closing.solvency2.generator.recovery_rate
    return CreditPools(matrix, recovery, {step: np.array(pool) for step, pool in pools.items()})
