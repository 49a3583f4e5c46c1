"""The demonstration's cantons and market rates. Every figure is made up."""

from typing import Any

import numpy as np

from frps_desktop.closing.building import build_closing
from frps_desktop.closing.model import FORMAT, Closing

FUND = "Retraite Exemple (fonds fictif)"
YEARS = (2023, 2024, 2025)
_TME = {2023: 0.032, 2024: 0.030, 2025: 0.033}


def _paf(year: int, pm: float, rate: float, asset_yield: float, peak: float, method: int) -> dict[str, Any]:
    years = np.arange(61.0)
    shape = np.exp(-(((years - peak) / 17) ** 2)) * (years > 0)
    payments = shape * pm / (shape @ (1 + rate) ** -years)
    return {
        "asset_yield": asset_yield + 0.001 * (year - YEARS[0]),
        "technical_interest": round(pm * rate),
        "opening_pm": round(pm / 1.02),
        "closing_pm": round(pm),
        "mean_technical_rate": rate,
        "method": method,
        "payments": payments.round().tolist(),
        "bonds": (0.85 * pm * np.linspace(1, 0, 16)).round().tolist(),
        "other_assets": round(0.2 * pm),
    }


def base_closing(year: int) -> Closing:
    growth = 1.02 ** (year - YEARS[0])
    cantons = [
        {"number": 0, "name": "Fonds général", "paf": _paf(year, 45e6 * growth, 0.012, 0.026, 12, 1)},
        {"number": 1, "name": "Article 83", "paf": _paf(year, 240e6 * growth, 0.025, 0.027, 6, 2)},
        {"number": 2, "name": "PER obligatoire", "paf": _paf(year, 90e6 * growth, 0.0, 0.028, 24, 1)},
    ]
    market = {"tme_half_year": _TME[year]}
    return build_closing({"format": FORMAT, "fund": FUND, "year": year, "market": market, "canton": cantons})
