"""Drawing on a PDF page, in points from its top left corner. It needs no screen and runs on any thread."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QFontMetricsF, QPainter, QPen, QPolygonF

DOTS = 10
"""Device dots in a point. Fonts are sized in whole dots, so that no screen affects the layout."""
INK, GOOD, BAD, GRID, WASH, WHITE = "#1F2933", "#1E7B4F", "#B4500A", "#E1E6EC", "#F3F6F9", "#FFFFFF"
LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0

Point = tuple[float, float]


@cache
def font_family() -> str:
    """Start Qt if nobody has, and load our own font: a machine without a screen may have none."""
    from PySide6.QtWidgets import QApplication

    # A full QApplication, since this process may go on to open a window.
    if QApplication.instance() is None:
        QApplication(["frps"] if sys.platform == "win32" else ["frps", "-platform", "offscreen"])
    folder = files("font_source_sans_pro") / "files"
    faces = (folder / f"SourceSansPro-{weight}.ttf" for weight in ("Bold", "Regular"))
    loaded = [QFontDatabase.addApplicationFont(str(face)) for face in faces]
    return QFontDatabase.applicationFontFamilies(loaded[0])[0]


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height


@dataclass(frozen=True)
class Type:
    size: float
    colour: str = INK
    bold: bool = False

    @property
    def leading(self) -> float:
        return self.size * 1.3


class Canvas:
    """Text is always drawn as it is, never as markup."""

    def __init__(self, painter: QPainter) -> None:
        self.painter = painter
        self._fonts: dict[tuple[float, bool], tuple[QFont, QFontMetricsF]] = {}

    def _font(self, style: Type) -> tuple[QFont, QFontMetricsF]:
        if (style.size, style.bold) not in self._fonts:
            font = QFont(font_family())
            font.setPixelSize(round(style.size * DOTS))
            font.setBold(style.bold)
            font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
            # With ligatures, a search for "profit" would not find it.
            font.setFeature(QFont.Tag("liga"), 0)
            self._fonts[style.size, style.bold] = (font, QFontMetricsF(font, self.painter.device()))
        return self._fonts[style.size, style.bold]

    def width(self, text: str, style: Type) -> float:
        return self._font(style)[1].horizontalAdvance(text) / DOTS

    def elided(self, text: str, style: Type, width: float) -> str:
        return self._font(style)[1].elidedText(text, Qt.TextElideMode.ElideRight, width * DOTS + 1)

    def wrapped(self, text: object, style: Type, width: float, most: int = 40) -> list[str]:
        """Return at most `most` lines. No-break spaces hold, and a word wider than a line is cut."""
        lines: list[str] = []
        rest = str(text).replace("\n", " ")
        while self.width(rest, style) > width + 0.01 and len(lines) < most - 1:
            fitting = max(1, len(self.elided(rest, style, width + self.width("…", style))) - 1)
            cut = rest.rfind(" ", 1, fitting + 1)
            cut = cut if cut > 0 else fitting
            lines.append(rest[:cut])
            rest = rest[cut:].lstrip(" ")
        return [*lines, self.elided(rest, style, width)] if rest or not lines else lines

    def text(self, x: float, top: float, text: str, style: Type, align: float = LEFT) -> None:
        """Draw one line, which starts, is centred or ends at `x`."""
        self.painter.setFont(self._font(style)[0])
        self.painter.setPen(QColor(style.colour))
        self.painter.drawText(_point((x - align * self.width(text, style), top + style.size * 0.97)), text)

    def lines(self, x: float, top: float, lines: Sequence[str], style: Type, align: float = LEFT) -> None:
        for index, line in enumerate(lines):
            self.text(x, top + index * style.leading, line, style, align)

    def fill(self, box: Box, colour: str) -> None:
        area = QRectF(_point((box.x, box.y)), _point((box.right, box.bottom)))
        self.painter.fillRect(area.normalized(), QColor(colour))

    def stroke(
        self, points: Sequence[Point], colour: str, width: float = 0.5, *, dashed: bool = False
    ) -> None:
        pen = QPen(QColor(colour), width * DOTS, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        self.painter.setPen(pen)
        self.painter.drawPolyline(QPolygonF([_point(point) for point in points]))

    def rule(self, left: float, right: float, y: float, colour: str = GRID, width: float = 0.5) -> None:
        self.stroke([(left, y), (right, y)], colour, width)

    def area(self, points: Sequence[Point], colour: str, opacity: float = 1.0) -> None:
        self._brush(colour, opacity)
        self.painter.drawPolygon(QPolygonF([_point(point) for point in points]))

    def dot(self, centre: Point, radius: float, colour: str) -> None:
        self._brush(colour, 1.0)
        self.painter.drawEllipse(_point(centre), radius * DOTS, radius * DOTS)

    def _brush(self, colour: str, opacity: float) -> None:
        tint = QColor(colour)
        tint.setAlphaF(opacity)
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(tint)


def _point(point: Point) -> QPointF:
    return QPointF(point[0] * DOTS, point[1] * DOTS)
