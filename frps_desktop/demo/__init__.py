"""A fictional fund with three closings."""

from frps_desktop.closing.model import Closing
from frps_desktop.demo.benefits import with_benefits_paid
from frps_desktop.demo.fund import base_closings
from frps_desktop.demo.provisions import with_provisions
from frps_desktop.demo.sensitivities import with_sensitivities
from frps_desktop.demo.solvency2 import with_solvency2


def demonstration() -> list[Closing]:
    closings = base_closings()
    for enrich in (with_benefits_paid, with_provisions, with_sensitivities, with_solvency2):
        closings = [enrich(closing) for closing in closings]
    return closings
