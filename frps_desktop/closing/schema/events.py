"""What the audit trail holds, in a closing's own terms."""

from typing import Any, NamedTuple

from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Quantity, Unit
from frps_desktop.closing.schema.keys import Key


class DatasetVersion(NamedTuple):
    lines: int
    fingerprint: str

    @property
    def words(self) -> Text:
        count = Quantity(self.lines, Unit.COUNT)
        return Text("Lines: {count}, fingerprint {start}", count=count, start=self.fingerprint[:8])


class Event(NamedTuple):
    """A line of the audit trail. `key` is empty if no value changed, and None is a value left empty."""

    at: str
    user: str
    year: int | None
    action: Words
    key: Key = ()
    before: Any = None
    after: Any = None
