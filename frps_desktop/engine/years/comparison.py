"""Two closings compared."""

from dataclasses import dataclass

from frps_desktop.base.errors import Message
from frps_desktop.base.progress import Progress, no_progress
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.years.bridge import Bridge, bridges
from frps_desktop.engine.years.experience import Forecast, forecasts
from frps_desktop.engine.years.movements import Reconciliation, reconcile


@dataclass(frozen=True)
class Comparison:
    old: Results
    new: Results
    bridges: dict[str, Bridge]
    forecasts: list[Forecast]
    members: Reconciliation | None
    notices: tuple[Message, ...] = ()
    """What the reader must know about either closing."""

    @property
    def years(self) -> tuple[int, int]:
        return self.old.closing.year, self.new.closing.year


def compare(old: Results, new: Results, progress: Progress = no_progress) -> Comparison:
    return Comparison(old, new, bridges(old, new, progress), forecasts(old, new), reconcile(old, new))
