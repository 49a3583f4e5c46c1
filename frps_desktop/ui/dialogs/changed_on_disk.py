"""The choice offered when the open study was replaced, changed or deleted on disk."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from frps_desktop.base.language import Text, tr
from frps_desktop.storage.guard.revision import ChangedOnDisk
from frps_desktop.ui.widgets.basic import Dialog, button, column, label, row


class ChangedDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        error: ChangedOnDisk,
        save_copy: Callable[[], object],
        reload: Callable[[], object],
        left_out: Text | None,
    ) -> None:
        """`left_out` names what was typed and that a copy would not hold."""
        super().__init__(parent, "FRPS Desktop")
        copying = tr(
            "Nothing was written to it. Save a copy to go on with the study that you see here, "
            "with all its closings and its audit trail."
        )
        reloading = tr("Or reload to open the version on disk. Yours is then kept among the backups.")
        texts = [label(error, "heading"), label(copying)]
        buttons = [button(tr("Later"), self.reject)]
        if not error.is_gone:
            texts.append(label(reloading))
            buttons.append(button(tr("Reload"), partial(self._choose, reload)))
        if left_out:
            texts.append(label(f"⚠ {left_out}"))
        ahead = button(tr("Save a copy…"), partial(self._choose, save_copy), "primary")
        ahead.setDefault(True)
        self.setLayout(column(*texts, row(None, *buttons, ahead)))
        self.setMinimumWidth(560)
        ahead.setFocus()

    def _choose(self, action: Callable[[], object]) -> None:
        self.accept()
        action()
