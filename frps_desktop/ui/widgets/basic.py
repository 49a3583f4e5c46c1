"""Labels, buttons, cards and layouts in the house style. Text is always plain, never HTML."""

import html
from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QDialog,
    QFileDialog,
    QFrame,
    QGraphicsOpacityEffect,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QSizePolicy,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)
from shiboken6 import isValid

from frps_desktop.base.language import Words
from frps_desktop.ui.theme import SPACING

Item = QWidget | QLayout | None
"""None is a stretch."""

NARROW_WINDOW = 1180
TITLE_BAR = 32
DIM_OPACITY = 0.45
MILLISECONDS_BEFORE_FREEING = 200


def label(text: object = "", role: str = "", *, wrap: bool = True) -> QLabel:
    """Return a label. Its role is title, heading, figure, muted, code, good, attention, warning or error."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(str(text))
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    if wrap:
        # A long name without spaces must not widen the page.
        widget.setMinimumWidth(1)
    return widget


def without_mnemonic(text: object) -> str:
    return str(text).replace("&", "&&")


class _Button(QPushButton):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Otherwise Enter on a dialog's Cancel would go to its default button, and confirm.
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


def button(text: Words, action: Callable[[], object], role: str = "") -> QPushButton:
    """Return a button. Its role is primary, link or none."""
    widget = _Button(without_mnemonic(text))
    widget.setProperty("role", role)
    widget.setAutoDefault(False)
    widget.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
    widget.clicked.connect(lambda: action())
    return widget


def tooltip(text: object) -> str:
    """Return the text as escaped HTML, since Qt reads as HTML any tooltip that looks like it."""
    return f"<qt>{html.escape(str(text)).replace(chr(10), '<br>')}</qt>" if str(text) else ""


def restyle(widget: QWidget, name: str, value: str) -> None:
    """Change a property that the style sheet reads."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def say(widget: QLabel, text: object, role: str = "") -> None:
    """Show a message, or hide the label if there is none. A sign doubles the colour."""
    sign = {"error": "✕ ", "warning": "⚠ ", "attention": "⚠ ", "good": "✓ "}.get(role, "")
    widget.setText(f"{sign}{text}" if str(text) else "")
    restyle(widget, "role", role)
    widget.setHidden(not str(text))


def dim(widget: QWidget, is_dim: bool) -> None:
    """Fade results that are out of date, or restore them."""
    if is_dim != bool(widget.graphicsEffect()):
        effect = QGraphicsOpacityEffect(widget, opacity=DIM_OPACITY) if is_dim else None
        widget.setGraphicsEffect(effect)  # type: ignore[arg-type]


def add(layout: QBoxLayout, *items: Item) -> None:
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)


def row(*items: Item) -> QHBoxLayout:
    layout = QHBoxLayout()
    layout.setSpacing(8)
    add(layout, *items)
    return layout


def column(*items: Item) -> QVBoxLayout:
    layout = QVBoxLayout()
    layout.setSpacing(SPACING)
    add(layout, *items)
    return layout


def panel(*items: Item) -> QWidget:
    """Return a column as one widget, which can be shown or hidden whole."""
    widget = QWidget()
    fill(widget, *items)
    return widget


def fill(widget: QWidget, *items: Item) -> QVBoxLayout:
    """Give a widget a column of these items, without margins, and return that column."""
    layout = column()
    layout.setContentsMargins(0, 0, 0, 0)
    widget.setLayout(layout)
    add(layout, *items)
    return layout


class Abreast(QWidget):
    """A row of widgets of equal width. In a narrow window they go one under another, so that none is cut."""

    def __init__(self, *widgets: QWidget) -> None:
        super().__init__()
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(SPACING)
        for widget in widgets:
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            self._layout.addWidget(widget, 1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # The window's width, not ours: the scroll bar that stacking brings must not change the answer.
        is_wide = self.window().isModal() or self.window().width() >= NARROW_WINDOW
        direction = QBoxLayout.Direction
        self._layout.setDirection(direction.LeftToRight if is_wide else direction.TopToBottom)
        for place in range(self._layout.count()):
            self._layout.setStretch(place, int(is_wide))


def side_by_side(*items: Item) -> QWidget:
    """Return columns of equal width, each aligned to the top."""
    holders = [QWidget() for _ in items]
    columns = Abreast(*holders)
    for holder, item in zip(holders, items, strict=True):
        fill(holder, item, None)
    return columns


def resize_within_screen(window: QWidget, width: int, height: int) -> None:
    room = window.screen().availableGeometry()
    window.resize(min(width, room.width()), min(height, room.height() - TITLE_BAR))


class _TabContent(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.is_open = False
        self.waiting: dict[QWidget, Callable[[], object]] = {}
        self.body = fill(self)

    def set_open(self, is_open: bool) -> None:
        self.is_open = is_open
        while is_open and self.waiting:
            widget = next(iter(self.waiting))
            show = self.waiting.pop(widget)
            if isValid(widget):
                show()
        self.setHidden(not is_open)


def when_in_view(widget: QWidget, show: Callable[[], object]) -> None:
    """Fill it now or, in a closed tab, at the latest just before that tab is shown. The last call wins."""
    closed, around = None, widget.parentWidget()
    while around is not None:
        if isinstance(around, _TabContent):
            around.waiting.pop(widget, None)
            closed = closed if around.is_open else around
        around = around.parentWidget()
    if closed is None:
        show()
    else:
        closed.waiting[widget] = show


class Tabs(QTabWidget):
    """Tabs that are as tall as the one in view. The closed ones wait to be filled: see `when_in_view`."""

    def __init__(self, *pages: tuple[Words, Item]) -> None:
        super().__init__()
        self._contents: list[_TabContent] = []
        for title, item in pages:
            content = _TabContent()
            self._contents.append(content)
            holder = panel(content, None)
            holder.setContentsMargins(0, SPACING, 0, 0)
            content.set_open(self.addTab(holder, without_mnemonic(title)) == self.currentIndex())
            # Last, since Qt restyles a widget each time that it or an ancestor gets a new parent.
            add(content.body, item)
        self.currentChanged.connect(self._fit)

    def _fit(self) -> None:
        for index, content in enumerate(self._contents):
            content.set_open(index == self.currentIndex())

    def reveal(self, widget: QWidget) -> None:
        for index, content in enumerate(self._contents):
            if content.isAncestorOf(widget):
                self.setCurrentIndex(index)


def discard(widget: QWidget, milliseconds: int = 0) -> None:
    """Hide a widget now, and free it after this delay, once that is safe.

    Work goes on ending while a menu or a box is open, and its results replace widgets. The widget that opened
    the menu or the box is still waiting for the answer, and Qt may crash if it is freed meanwhile.
    """
    widget.hide()
    widget.setProperty("is_discarded", True)
    is_box_open = isinstance(QApplication.activeModalWidget(), QMessageBox | QFileDialog)
    if milliseconds or is_box_open or QApplication.activePopupWidget():
        QTimer.singleShot(milliseconds or MILLISECONDS_BEFORE_FREEING, widget, lambda: discard(widget))
    else:
        widget.deleteLater()


def is_discarded(widget: QWidget | None) -> bool:
    """Tell whether a widget, or one that holds it, only waits to be freed."""
    return widget is not None and (
        bool(widget.property("is_discarded")) or is_discarded(widget.parentWidget())
    )


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            discard(widget)
        elif child := item.layout():
            clear(child)


class Card(QFrame):
    def __init__(self, title: Words = "", *items: Item) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.heading = label(title, "heading")
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(SPACING, SPACING - 2, SPACING, SPACING - 2)
        self.body.setSpacing(6)
        self.header = row()
        self.header.addWidget(self.heading, 1)
        add(self.body, self.header, *items)
        say(self.heading, title, "heading")


class ResultCard(Card):
    """A card of results, which its page dims while they are out of date."""


class EmptyState(Card):
    """A card that says what a page needs, and offers the buttons that supply it."""

    def __init__(self, text: Words, *buttons: QPushButton) -> None:
        self.text = label(text)
        super().__init__("", self.text, row(*buttons, None))


class Dialog(QDialog):
    """A dialog that is freed when it closes. It belongs to the window, since its page may be rebuilt."""

    def __init__(self, parent: QWidget, title: Words) -> None:
        super().__init__(parent.window())
        self.setWindowTitle(str(title))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
