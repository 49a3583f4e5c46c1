"""The réserve de capitalisation (A.343-3-1)."""

import numpy as np

from frps_desktop.engine.core.arrays import Amounts, Floats


def reserved_gain(gain: Amounts, reserve: Amounts) -> Floats:
    """Return what a sale of bonds moves, before tax: the whole of a gain, and a loss up to the reserve."""
    return np.asarray(np.maximum(gain, -reserve))
