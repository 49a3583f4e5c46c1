"""A chart in its card: title, plot, a legend below it, values on hover, and copying."""

import html

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QApplication, QFrame, QLabel, QMenu, QToolTip

from frps_desktop.i18n import tr
from frps_desktop.reports.blocks import Chart
from frps_desktop.reports.chart_style import colour_of, positions
from frps_desktop.ui.plots.drawing import Axis, draw
from frps_desktop.ui.theme import colours
from frps_desktop.ui.widgets.basic import ResultCard, button, say, tooltip
from frps_desktop.ui.widgets.entry import copied_text
from frps_desktop.ui.widgets.table_model import copied_rows
from frps_desktop.units import format_value

_MARKS = {"line": "━━", "dashed": "╍╍", "points": "●", "bars": "■", "stacked": "■", "band": "▒"}


class ChartCard(ResultCard):
    def __init__(self, *, height: int = 230) -> None:
        self.chart: Chart | None = None
        axes = {side: Axis(side) for side in ("left", "bottom")}
        self.plot = pg.PlotWidget(background=colours().card, enableMenu=False, axisItems=axes)
        self.plot.setFixedHeight(height)
        self.plot.setFrameShape(QFrame.Shape.NoFrame)
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setMouseEnabled(False, False)
        self.plot.hideButtons()
        self.plot.getPlotItem().setContentsMargins(0, 8, 14, 0)
        for axis in axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setZValue(-1000)
            axis.setPen(colours().muted)
            axis.setTextPen(colours().muted)
            axis.setStyle(tickLength=0, tickTextOffset=5, hideOverlappingLabels=False)
        self._legend = QLabel(wordWrap=True, alignment=Qt.AlignmentFlag.AlignCenter)
        self._legend.setTextFormat(Qt.TextFormat.RichText)
        self._legend.setMinimumWidth(1)
        super().__init__("", self.plot, self._legend)
        self._copy = button(tr("Copy"), lambda: None, "link")
        menu = QMenu(self)
        menu.addAction(tr("Copy as a picture"), self.copy_picture)
        menu.addAction(tr("Copy as data"), self.copy_data)
        self._copy.setMenu(menu)
        self.header.addWidget(self._copy)
        self.plot.scene().sigMouseMoved.connect(self._hover)
        self.plot.viewport().installEventFilter(self)
        self.hide()

    def show_chart(self, chart: Chart | None) -> None:
        """None, or a chart without points, hides the card."""
        self.chart = chart if chart and len(chart.x) and chart.series else None
        self.setHidden(self.chart is None)
        if self.chart is None:
            return
        say(self.heading, self.chart.title, "heading")
        self.plot.setAccessibleName(str(self.chart.title))
        entries = [
            f'<span style="color:{colour_of(series, position)}">{_MARKS[series.style]}</span>&nbsp;'
            + html.escape(str(series.name)).replace(" ", "&nbsp;")
            for position, series in enumerate(self.chart.series)
        ]
        self._legend.setText("&nbsp;&nbsp; ".join(entries))
        self._legend.setHidden(len(entries) < 2)
        self._draw()

    def _draw(self) -> None:
        if self.chart and self.isVisible():
            size = (self.plot.width() - 14, self.plot.height())
            draw(self.plot.getPlotItem(), self.chart, self.fontMetrics(), size)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self._draw()
        # The wheel scrolls the page, not the plot.
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return False

    def values_near(self, position: float) -> str:
        if self.chart is None:
            return ""
        index = int(np.abs(positions(self.chart) - position).argmin())
        first, *others = self.chart.as_table().columns
        texts = ((column.title, format_value(column.values[index], column.unit)) for column in others)
        lines = [tr("{name}: {value}", name=name, value=text) for name, text in texts if text]
        return "\n".join([format_value(first.values[index], first.unit), *lines])

    def _hover(self, point: QPointF) -> None:
        box = self.plot.getPlotItem().getViewBox()
        if self.chart and box.sceneBoundingRect().contains(point):
            inside = box.mapSceneToView(point)
            text = self.values_near(inside.y() if self.chart.horizontal else inside.x())
            QToolTip.showText(QCursor.pos(), tooltip(text).replace(" ", "&nbsp;"), self.plot)

    def copy_picture(self) -> None:
        self._copy.hide()
        QApplication.clipboard().setPixmap(self.grab())
        self._copy.show()

    def copy_data(self) -> None:
        if self.chart:
            table = self.chart.as_table()
            rows = copied_rows(table, range(len(table)), range(len(table.columns)), titles=True)
            QApplication.clipboard().setText(copied_text(rows))
