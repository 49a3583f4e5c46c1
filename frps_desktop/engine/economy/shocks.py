"""The random numbers: seeded, in antithetic pairs, and correlated."""

import numpy as np

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.base.units import Quantity, Unit
from frps_desktop.closing.inputs.economy import Correlations
from frps_desktop.engine.core.arrays import Floats

CORRELATED = ("rates", "equity", "property", "real", "credit")
RATES, EQUITY, PROPERTY, REAL, CREDIT, REAL_LEVEL, SLOPE = range(7)
"""The position of each factor. The last two are independent, and only the Libor model uses the slope."""
_FACTORS = 7
_DECORRELATED_SHARE = 0.9
"""Of the number of pairs: past that many series, decorrelating would leave the draws no freedom."""


def correlation_matrix(settings: Correlations) -> Floats:
    matrix = np.eye(len(CORRELATED))
    for name, value in settings:
        row, column = map(CORRELATED.index, name.split("_"))
        matrix[row, column] = matrix[column, row] = value
    if (lowest := float(np.linalg.eigvalsh(matrix)[0])) < 1e-10:
        text = Text(
            "These correlations contradict each other: their matrix is not positive definite "
            "(its lowest eigenvalue is {value}). Bring the largest ones closer to zero.",
            value=Quantity(lowest, Unit.NUMBER),
        )
        raise InputError(text, "solvency2.correlations")
    return matrix


def draw_shocks(seed: int, count: int, years: int, correlations: Floats, *, matched: bool) -> Floats:
    """By year, factor and scenario. Scenarios 2k and 2k + 1 are opposite.

    `matched` draws have exactly unit variance, and the earliest are exactly uncorrelated across years.
    """
    draws = np.random.default_rng(seed).standard_normal(((count + 1) // 2, years * _FACTORS))
    if matched:
        draws = _decorrelated(draws)
    shocks = np.stack([draws, -draws], axis=1).reshape(-1, years, _FACTORS)[:count].transpose(1, 2, 0).copy()
    shocks[:, : len(CORRELATED)] = np.linalg.cholesky(correlations) @ shocks[:, : len(CORRELATED)]
    return shocks


def _decorrelated(draws: Floats) -> Floats:
    result = draws / np.sqrt((draws**2).mean(axis=0))
    if series := int(_DECORRELATED_SHARE * len(draws)):
        basis, triangle = np.linalg.qr(draws[:, :series])
        result[:, :series] = basis * np.sign(np.diag(triangle)) * np.sqrt(len(draws))
    return result
