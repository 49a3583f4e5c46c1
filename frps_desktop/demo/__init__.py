"""A fictional fund with three closings. A module here adds its subject by declaring `ENRICH`."""

from frps_desktop.closing.model import Closing
from frps_desktop.demo.fund import YEARS, base_closing
from frps_desktop.discovery import declared


def demonstration() -> list[Closing]:
    closings = [base_closing(year) for year in YEARS]
    for enrich in declared(__name__, "ENRICH"):
        closings = [enrich(closing) for closing in closings]
    return closings
