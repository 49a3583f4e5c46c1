"""A figure's explanation: its formula, inputs, article and readings."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QPlainTextEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from frps_desktop.base.figures import Figure, Origin
from frps_desktop.base.language import tr
from frps_desktop.ui.widgets.basic import Dialog, button, column, label, resize_within_screen, row, tooltip


def _how(figure: Figure) -> str:
    return str(figure.formula if figure.origin is Origin.COMPUTED and figure.formula else figure.origin.value)


def _reference(figure: Figure) -> str:
    return " · ".join(part for part in (figure.article, figure.cell) if part)


def _lines(figure: Figure, depth: int = 0) -> Iterator[str]:
    yield f"{'    ' * depth}{figure.label}\t{figure}\t{_how(figure)}\t{_reference(figure)}"
    for source in figure.inputs:
        yield from _lines(source, depth + 1)


def _item(figure: Figure) -> QTreeWidgetItem:
    texts = [str(figure.label), str(figure), _how(figure), _reference(figure)]
    item = QTreeWidgetItem(texts)
    item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    for index, text in enumerate(texts):
        item.setToolTip(index, tooltip(text))
    item.addChildren([_item(source) for source in figure.inputs])
    return item


class Explanation(Dialog):
    def __init__(self, parent: QWidget, figure: Figure) -> None:
        super().__init__(parent, tr("Explanation"))
        self.tree = QTreeWidget()
        self.tree.setObjectName("explanation")
        self.tree.setHeaderLabels([tr("Item"), tr("Value"), tr("Formula or source"), tr("Reference")])
        self.tree.setAlternatingRowColors(True)
        self.tree.setWordWrap(True)
        self.tree.addTopLevelItem(_item(figure))
        self.tree.expandToDepth(2)
        header = self.tree.header()
        header.setStretchLastSection(False)
        for index in range(4):
            mode = QHeaderView.ResizeMode.ResizeToContents if index % 2 else QHeaderView.ResizeMode.Stretch
            header.setSectionResizeMode(index, mode)
        readings = [f"• {reading}" for reading in figure.all_readings()]
        links = [f"{link}  ({', '.join(sorted(used))})" for link, used in figure.all_links().items()]
        text = "\n".join([*_lines(figure), *readings, *links])
        layout = column(
            label(tr("{name}: {value}", name=figure.label, value=figure), "figure"),
            label(_how(figure)),
            self.tree,
        )
        if readings:
            layout.addWidget(label(tr("Readings used"), "heading"))
            layout.addWidget(label("\n".join(readings)))
        if links:
            addresses = QPlainTextEdit("\n".join(links), readOnly=True)
            addresses.setMaximumHeight(addresses.fontMetrics().lineSpacing() * (min(len(links), 3) + 2))
            layout.addWidget(label(tr("Legal texts"), "heading"))
            layout.addWidget(addresses)
        copy = button(tr("Copy"), lambda: QApplication.clipboard().setText(text))
        layout.addLayout(row(copy, None, button(tr("Close"), self.accept, "primary")))
        self.setLayout(layout)
        resize_within_screen(self, 1080, 540)


def explain(parent: QWidget, figure: Figure) -> Explanation:
    dialog = Explanation(parent, figure)
    dialog.open()
    return dialog
