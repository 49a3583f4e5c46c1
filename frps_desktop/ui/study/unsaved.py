"""The inputs that hold refused text. The bar links to them, locking refuses, and leaving asks first."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from frps_desktop.base.language import Text
from frps_desktop.closing.lists.row_checks import listed


def _naming(names: Iterable[str]) -> Text:
    return Text("Typed but not saved: {names}.", names=listed(names))


class Unsaved(QObject):
    changed = Signal()
    dropped = Signal(object)
    """It carries a sentence that names the inputs lost with their page."""

    def __init__(self) -> None:
        super().__init__()
        self.inputs: dict[QWidget, str] = {}
        """The name of each input that holds refused text."""
        self.latest: QWidget | None = None
        """The one that the latest attempt to write left unsaved."""
        self._gone: list[str] = []

    def note(self, widget: QWidget, is_unsaved: bool) -> None:
        is_retyped = self.latest is None and widget.hasFocus()
        if is_unsaved and (widget not in self.inputs or is_retyped):
            self.latest = widget
        if is_unsaved == (widget in self.inputs):
            return
        if is_unsaved:
            self.inputs[widget] = widget.accessibleName()
            self._gone.clear()
            widget.destroyed.connect(partial(self._drop, widget))
        else:
            del self.inputs[widget]
        self.changed.emit()

    @property
    def sentence(self) -> Text:
        return _naming(self.inputs.values())

    def all_but(self, saved: QWidget | None) -> Text | None:
        """Return the sentence that names the others, if there are any."""
        names = [name for widget, name in self.inputs.items() if widget is not saved]
        return _naming(names) if names else None

    def _drop(self, widget: QWidget, *_: object) -> None:
        if widget in self.inputs and isValid(self):
            self._gone.append(self.inputs.pop(widget))
            self.dropped.emit(_naming(self._gone))
            self.changed.emit()
