"""Made-up curves and closings for the tests of the scenario generator and of Solvency II."""

import numpy as np

from frps_desktop.closing.lists.curve import CurvePoints
from frps_desktop.closing.schema.building import build_closing
from frps_desktop.engine.economy.curve import Curve

YEARS = np.arange(1.0, 151)
RISING = 0.03 - 0.034 * np.exp(-YEARS / 12)
"""Negative for the first year."""
NO_VOLATILITY = {
    "solvency2.generator.rate_volatility": 0,
    "solvency2.generator.equity_volatility": {1: 0},
    "solvency2.generator.property_volatility": 0,
    "solvency2.generator.real_rate_volatility": 0,
    "solvency2.generator.real_level_volatility": 0,
    "solvency2.generator.credit_cycle_weight": 0,
}


def flat(rate):
    return Curve(np.full(len(YEARS), rate))


def with_rates(closing, rates=RISING):
    return closing.with_data(CurvePoints({"maturity": YEARS[: len(rates)], "rate": rates}))


def bare_closing(rates=RISING, **solvency2):
    return with_rates(build_closing({"format": 1, "fund": "F", "year": 2025, "solvency2": solvency2}), rates)
