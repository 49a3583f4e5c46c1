"""How the standard formula adds its charges."""

from collections.abc import Mapping, Sequence

import numpy as np

from frps_desktop.engine.core.arrays import Floats
from frps_desktop.rules.legal import Rules
from frps_desktop.rules.solvency2 import scale

MARKET_RISKS = ("rates", "equity", "property", "spread", "currency", "concentration")
LIFE_RISKS = ("mortality", "longevity", "lapse", "expense")
BASIC_RISKS = ("market", "counterparty", "life")


def correlated(charges: Sequence[float], matrix: Floats) -> float:
    vector = np.array(charges, float)
    return float(np.sqrt(max(0.0, vector @ matrix @ vector)))


def paired(first: float, second: float, correlation: float) -> float:
    return correlated((first, second), np.array([[1, correlation], [correlation, 1]]))


def market_scr(charges: Mapping[str, float], rules: Rules, *, fall_binds: bool) -> float:
    """Article 164."""
    matrix = scale(rules, "correlations")["market"]
    if fall_binds:
        matrix[0, 1:3] = matrix[1:3, 0] = rules["s2_rate_fall_correlation"].value
        matrix[0, 3] = matrix[3, 0] = rules["s2_rate_fall_spread_correlation"].value
    return correlated([charges.get(risk, 0.0) for risk in MARKET_RISKS], matrix)


def life_scr(charges: Mapping[str, float], rules: Rules) -> float:
    """Article 136."""
    return correlated([charges.get(risk, 0.0) for risk in LIFE_RISKS], scale(rules, "correlations")["life"])


def basic_scr(charges: Mapping[str, float], rules: Rules) -> float:
    """Article 87."""
    return correlated([charges.get(risk, 0.0) for risk in BASIC_RISKS], scale(rules, "correlations")["basic"])


def receivables_charge(receivables: float, overdue: float, rules: Rules) -> float:
    """Article 202."""
    return rules["s2_receivables"].value * receivables + rules["s2_overdue_receivables"].value * overdue


def counterparty_scr(type1: float, type2: float, rules: Rules) -> float:
    """Article 189."""
    return paired(type1, type2, rules["s2_default_correlation"].value)
