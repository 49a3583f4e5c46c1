"""Tab follows the screen. Qt's own order is that of creation, and many of our widgets are made late."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLayout, QScrollArea, QTabWidget, QWidget


def _in_layout(layout: QLayout) -> Iterator[QWidget]:
    places = list(range(layout.count()))
    if isinstance(layout, QGridLayout):
        places.sort(key=layout.getItemPosition)  # type: ignore[arg-type]
    for item in filter(None, map(layout.itemAt, places)):
        if widget := item.widget():
            yield from tab_stops(widget)
        elif inner := item.layout():
            yield from _in_layout(inner)


def tab_stops(widget: QWidget) -> Iterator[QWidget]:
    if widget.isHidden():
        return
    if isinstance(widget, QTabWidget):
        yield widget.tabBar()
        yield from tab_stops(widget.currentWidget())
    elif isinstance(widget, QScrollArea):
        yield from tab_stops(widget.widget() or widget.viewport())
    elif widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield widget
    elif layout := widget.layout():
        yield from _in_layout(layout)


def order_tab_stops(widget: QWidget) -> None:
    for first, second in pairwise(list(tab_stops(widget))):
        QWidget.setTabOrder(first, second)
