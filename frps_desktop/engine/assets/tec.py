"""The TEC curve (A.385-2)."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.engine.core.arrays import Floats


def tec_at(tec: Mapping[int, float], maturities: ArrayLike) -> Floats:
    """Return the TEC of each maturity: linear between those that are given, and flat outside."""
    if not tec:
        text = Text("The TEC is missing. Give at least one maturity: bonds are priced and bought on it.")
        raise InputError(text, "market.tec")
    known = sorted(tec)
    return np.asarray(np.interp(np.asarray(maturities, float), known, [tec[years] for years in known]))
