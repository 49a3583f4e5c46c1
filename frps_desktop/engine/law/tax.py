"""The corporate tax rate of a closing."""

from frps_desktop.base.figures import Figure
from frps_desktop.closing.model import Closing
from frps_desktop.rules.legal import Rules


def tax_rate(closing: Closing, rules: Rules) -> Figure:
    """The typed rate, or else the year's legal one."""
    return rules["corporate_tax_rate"] if closing.tax.rate is None else closing.tax.figure("rate")
