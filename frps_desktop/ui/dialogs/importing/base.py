"""What the import dialogs share: a file or a paste, reading on the worker, and one edit at the end."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, Self, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QFrame, QHBoxLayout, QProgressBar, QScrollArea, QWidget

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text, Words, tr
from frps_desktop.base.progress import Progress
from frps_desktop.closing.model import Closing
from frps_desktop.importers.files.opening import SUFFIXES, open_file, open_text
from frps_desktop.importers.files.sheets import Sheet
from frps_desktop.ui.dialogs import boxes
from frps_desktop.ui.widgets.basic import (
    Dialog,
    Item,
    add,
    button,
    clear,
    column,
    fill,
    label,
    panel,
    resize_within_screen,
    row,
    say,
)
from frps_desktop.ui.widgets.page import Page

R = TypeVar("R")

CHANNEL = "import"
_MILLISECONDS_BETWEEN_STEPS = 100


def scrolling(*items: Item) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    content = panel(*items, None)
    content.setContentsMargins(0, 6, 6, 0)
    area.setWidget(content)
    return area


class Notes(QWidget):
    """A list of errors, followed by notices, one to a line."""

    def __init__(self) -> None:
        super().__init__()
        self._lines = fill(self)
        self._lines.setSpacing(3)
        self.hide()

    def show_notes(self, errors: Iterable[object] = (), notices: Iterable[object] = ()) -> None:
        clear(self._lines)
        for texts, role in ((errors, "error"), (notices, "warning")):
            for text in texts:
                line = label()
                line.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
                self._lines.addWidget(line)
                say(line, text, role)
        self.setHidden(self._lines.isEmpty())


class ImportDialog(Dialog):
    """Subclasses fill `body`, and say how to read the sheets, show them and apply them."""

    def __init__(self, page: Page, title: Words, hint: Words, size: tuple[int, int]) -> None:
        page.session.check_unchanging()
        super().__init__(page, title)
        self.session = page.session
        self.setAcceptDrops(True)
        self.source: Words = ""
        self._source_name, self._hint = label(role="heading"), label(hint, "muted")
        self.source_row = row(
            button(tr("Choose a file…"), self.choose_file), button(tr("Paste from the clipboard"), self.paste)
        )
        self.source_row.addWidget(self._source_name, 1)
        self.body, self.refusal = QWidget(), Notes()
        self._empty = scrolling(self._hint, self.refusal)
        layout = column(self.source_row)
        layout.addWidget(self._empty, 1)
        layout.addWidget(self.body, 1)
        layout.addLayout(self._footer())
        self.setLayout(layout)
        self.body.hide()
        QShortcut(QKeySequence.StandardKey.Paste, self).activated.connect(self.paste)
        resize_within_screen(self, *size)

    def _footer(self) -> QHBoxLayout:
        self.status = label()
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedWidth(200)
        self._bar.hide()
        self._ticker = QTimer(self, interval=_MILLISECONDS_BETWEEN_STEPS)
        self._ticker.timeout.connect(self._show_progress)
        self.ahead = button(tr("Import"), self.accept, "primary")
        self.ahead.setDefault(True)
        self.ahead.setEnabled(False)
        footer = row()
        footer.addWidget(self.status, 1)
        add(footer, self._bar, button(tr("Cancel"), self.reject), self.ahead)
        return footer

    def set_body(self, *items: Item) -> None:
        fill(self.body, *items)

    def parse(self, sheets: list[Sheet]) -> Any:
        """Read the sheets. This runs on the worker."""
        raise NotImplementedError

    def show_parsed(self, parsed: Any) -> None:
        raise NotImplementedError

    def imported(self) -> Closing:
        """Return the closing as it will be after the import."""
        raise NotImplementedError

    def start(self, path: Path | None) -> Self:
        self.open()
        if path:
            self.load(path)
        return self

    def choose_file(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in SUFFIXES)
        if path := boxes.choose_file(self, self.windowTitle(), f"{tr('Tables and workbooks')} ({patterns})"):
            self.load(path)

    def load(self, path: Path) -> None:
        self._load(path.name, partial(open_file, path))

    def paste(self) -> None:
        self._load(Text("Clipboard"), partial(open_text, QApplication.clipboard().text()))

    def _load(self, source: Words, opened: Callable[[], list[Sheet]]) -> None:
        def show(parsed: Any) -> None:
            self._empty.hide()
            self.body.show()
            self.show_parsed(parsed)

        self.source = source
        self._source_name.setText(str(source))
        self._show_refusal(None)
        self.work(lambda progress: self.parse(opened()), show, self._show_refusal)

    def _show_refusal(self, error: InputError | None) -> None:
        self.body.hide()
        self._empty.show()
        self.refusal.show_notes(str(error).splitlines() if error else ())

    def work(
        self,
        job: Callable[[Progress], R],
        on_done: Callable[[R], object],
        on_error: Callable[[InputError], object],
    ) -> None:
        def done(result: R) -> None:
            self._stop()
            on_done(result)

        self.conclude(False, tr("Reading…"), "muted")
        self._ticker.start()
        self.session.tasks.start(
            CHANNEL, Text("Reading…"), job, done, on_error=on_error, on_stopped=self._stop, owner=self
        )

    def _show_progress(self) -> None:
        share = next((task.share for task in self.session.tasks.running() if task.channel == CHANNEL), 0.0)
        self._bar.setRange(0, 100 if share else 0)
        self._bar.setValue(round(100 * share))
        self._bar.show()

    def _stop(self) -> None:
        self._ticker.stop()
        self._bar.hide()
        self.conclude(False, tr("Nothing can be imported yet."), "error")

    def conclude(self, is_ready: bool, text: object, role: str) -> None:
        if is_ready and not self.session.is_editable:
            is_ready, text, role = False, tr("This closing cannot be edited."), "error"
        self.ahead.setEnabled(is_ready)
        say(self.status, text, role)
        self.status.show()

    def accept(self) -> None:
        if not self.ahead.isEnabled():
            return
        name = Text("Import of {source}", source=self.source)
        try:
            self.session.commit(self.imported(), name, partial(self.session.announced.emit, name))
        except InputError as error:
            boxes.tell(self, error)
        else:
            super().accept()

    def done(self, result: int) -> None:
        self.session.tasks.abandon(CHANNEL)
        super().done(result)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(len(urls) == 1 and urls[0].isLocalFile())

    def dropEvent(self, event: QDropEvent) -> None:
        self.load(Path(event.mimeData().urls()[0].toLocalFile()))
