"""Corporate tax: its rate, and the losses carried forward (CGI, article 209)."""

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Amounts, Floats
from frps_desktop.rules.legal import Rules


def tax_rate(closing: Closing, rules: Rules) -> Figure:
    """Return the typed rate, or else the year's legal one."""
    return rules["corporate_tax_rate"] if closing.tax.rate is None else closing.tax.figure("rate")


def losses_used(profit: Amounts, losses: Amounts, rules: Rules) -> Floats:
    """Return the carried losses that offset a profit: in full up to a threshold, and in part above it."""
    profit = np.maximum(profit, 0.0)
    threshold = rules["tax_loss_threshold"].value
    limit = np.minimum(profit, threshold + rules["tax_loss_share"].value * (profit - threshold))
    return np.asarray(np.minimum(losses, limit))
