"""A fictional fund with three closings. A module here adds its subject by declaring `ENRICH`."""

from frps_desktop.closing.model import Closing
from frps_desktop.demo.fund import base_closings
from frps_desktop.discovery import declared


def demonstration() -> list[Closing]:
    closings = base_closings()
    for enrich in declared(__name__, "ENRICH"):
        closings = [enrich(closing) for closing in closings]
    return closings
