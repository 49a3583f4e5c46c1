"""The provision pour risque d'exigibilité (R.343-5)."""

import numpy as np

from frps_desktop.engine.core.arrays import Amounts, Floats
from frps_desktop.rules.legal import Rules


def pre(previous: Amounts, loss: Amounts, rules: Rules) -> Floats:
    """Return last year's PRE plus a third of the loss on non-amortisable assets, up to that loss."""
    return np.asarray(np.minimum(previous + loss / rules["pre_years"].value, loss))
