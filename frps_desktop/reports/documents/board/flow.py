"""Places blocks down the pages. Nothing is drawn until every page number is known."""

from collections.abc import Callable, Sequence

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Words
from frps_desktop.base.xlsx import MUTED, NAVY
from frps_desktop.reports.documents.board.canvas import (
    BAD,
    CENTRE,
    GOOD,
    WASH,
    WHITE,
    Box,
    Canvas,
    Point,
    Type,
)

PAGE_WIDTH, PAGE_HEIGHT = 595.0, 842.0
BODY = Box(52, 72, PAGE_WIDTH - 104, PAGE_HEIGHT - 72 - 60)
ACCENT = "#0072B2"
TEXT, NOTE = Type(10), Type(8, MUTED)
CAPTION, CHAPTER = Type(10.5, NAVY, bold=True), Type(18, NAVY, bold=True)
GAP = 16.0
TILE_HEIGHT = 62.0
_STATUS_COLOURS = {True: GOOD, False: BAD, None: ACCENT}

Drawing = Callable[[float], None]
"""Draws a block whose top is at the height given."""


class Flow:
    def __init__(self, canvas: Canvas) -> None:
        self.canvas = canvas
        self.pages: list[list[tuple[float, Drawing]]] = [[]]
        self.y = BODY.bottom

    def fits(self, height: float) -> bool:
        return self.y + height <= BODY.bottom

    def keep_together(self, height: float) -> None:
        """Turn the page unless this much fits on it."""
        if not self.fits(height) and self.y > BODY.y:
            self.pages.append([])
            self.y = BODY.y

    def add(self, height: float, drawing: Drawing, gap: float = 0.0) -> None:
        self.keep_together(height)
        self.pages[-1].append((self.y, drawing))
        self.y += height + gap

    def chapter(self, number: int, title: Words, room: float) -> int:
        """Add a chapter's heading, and return its page."""
        self.y += GAP
        self.keep_together(room)
        lines = self.canvas.wrapped(title, CHAPTER, BODY.width - 28, 2)
        height = len(lines) * CHAPTER.leading + 5

        def draw(top: float) -> None:
            self.canvas.text(BODY.x, top, str(number), Type(CHAPTER.size, ACCENT, bold=True))
            self.canvas.lines(BODY.x + 28, top, lines, CHAPTER)
            self.canvas.rule(BODY.x, BODY.right, top + height, NAVY, 1)

        self.add(height, draw, 12)
        return len(self.pages)

    def paragraph(self, text: Words, style: Type = TEXT, gap: float = 7.0) -> None:
        lines = self.canvas.wrapped(text, style, BODY.width)

        def draw(top: float) -> None:
            self.canvas.lines(BODY.x, top, lines, style)

        self.add(len(lines) * style.leading, draw, gap)

    def caption(self, text: Words, followed_by: float) -> None:
        self.keep_together(2 * CAPTION.leading + followed_by)
        if str(text):
            self.paragraph(text, CAPTION, 4)

    def finding(self, sentence: Words, is_good: bool | None) -> None:
        style = Type(11.5, bold=True)
        lines = self.canvas.wrapped(sentence, style, BODY.width - 46)
        height = len(lines) * style.leading + 18

        def draw(top: float) -> None:
            self.canvas.fill(Box(BODY.x, top, BODY.width, height), WASH)
            draw_status(self.canvas, (BODY.x + 18, top + 16.5), is_good)
            self.canvas.lines(BODY.x + 34, top + 9, lines, style)

        self.add(height, draw, 12)

    def tiles(self, figures: Sequence[Figure]) -> None:
        per_row = 3 if len(figures) in (5, 6, 9) else 4
        for start in range(0, len(figures), per_row):
            self._tile_row(figures[start : start + per_row])

    def _tile_row(self, figures: Sequence[Figure]) -> None:
        self.add(TILE_HEIGHT, lambda top: draw_tiles(self.canvas, top, figures), 6)


def draw_status(canvas: Canvas, centre: Point, is_good: bool | None) -> None:
    """Draw a tick, an exclamation mark or an i, so that colour is not the only signal."""
    x, y = centre
    canvas.dot(centre, 7, _STATUS_COLOURS[is_good])
    if is_good:
        canvas.stroke([(x - 3.4, y + 0.2), (x - 1, y + 2.7), (x + 3.5, y - 2.6)], WHITE, 1.5)
    else:
        canvas.text(x, y - 6.4, "i" if is_good is None else "!", Type(10, WHITE, bold=True), CENTRE)


def draw_tiles(canvas: Canvas, top: float, figures: Sequence[Figure]) -> None:
    step = (BODY.width + 12) / max(len(figures), 3)
    label = Type(8.5, MUTED)
    for index, figure in enumerate(figures):
        x, width = BODY.x + index * step, step - 12
        size = min(17.0, int(17 * width / max(canvas.width(str(figure), Type(17, bold=True)), 1)))
        canvas.rule(x, x + width, top, ACCENT, 1.2)
        canvas.text(x, top + 6, str(figure), Type(size, NAVY, bold=True))
        canvas.lines(x, top + 29, canvas.wrapped(figure.label, label, width, 2), label)
