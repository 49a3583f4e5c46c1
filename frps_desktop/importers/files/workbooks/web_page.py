"""HTML tables, which back offices often write under the name of an xls file."""

import re
from html.parser import HTMLParser

from frps_desktop.base.language import Words
from frps_desktop.importers.files.sheets import Cell, Percentage, Sheet, Span
from frps_desktop.importers.files.workbooks.sheet import Contents, WorkbookSheet

_UNSEEN = ("script", "style", "title", "xml")
_BLOCKS = ("p", "div", "br", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_EXACT_NUMBER = re.compile(r"-?\d+(\.\d+)?([eE][+-]?\d{1,2})?", re.ASCII)
_SHOWN_DATE = re.compile(r"\w+[/.-]\w+[/.-]\d+")


def web_page_sheets(file: Words, text: str) -> list[Sheet]:
    """Return one sheet, with the page's titles and tables under one another, as Excel opens it."""
    page = _Page()
    page.feed(text)
    page.close()
    page.end_text()
    return [WorkbookSheet(file, "", lambda: page.contents)] if page.has_cells else []


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.contents = Contents()
        self.has_cells = False
        self._row = -1
        self._column = 0
        self._cell: dict[str, str] | None = None
        """The attributes of the cell that is open."""
        self._pieces: list[str] = []
        self._is_unseen = False
        self._from_above: list[Span] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        self.handle_endtag(tag)
        self._is_unseen |= tag in _UNSEEN
        if tag == "tr":
            self._start_row()
            if "hidden" in given or _HIDDEN.search(given.get("style", "")):
                self.contents.hidden_rows.append(range(self._row, self._row + 1))
        elif tag in ("td", "th"):
            self._cell = given

    def handle_endtag(self, tag: str) -> None:
        if tag in _UNSEEN:
            self._is_unseen = False
        elif tag in ("table", "tr", "td", "th") or (tag in _BLOCKS and self._cell is None):
            self.end_text()
        elif tag in _BLOCKS:
            self._pieces.append(" ")

    def handle_data(self, data: str) -> None:
        if not self._is_unseen:
            self._pieces.append(data)

    def _start_row(self) -> None:
        self._row += 1
        self._column = 0
        self._from_above = [span for span in self._from_above if span.bottom >= self._row]

    def end_text(self) -> None:
        """Close the open cell. Text that is outside any cell takes a row of its own."""
        text = " ".join("".join(self._pieces).split())
        if self._cell is not None:
            self._put_cell(self._cell, text)
        elif text:
            self._start_row()
            self.contents.put(self._row, 0, text)
        self._cell = None
        self._pieces = []

    def _put_cell(self, cell: dict[str, str], text: str) -> None:
        self.has_cells = True
        self._row = max(self._row, 0)
        for span in sorted(self._from_above, key=lambda span: span.left):
            if span.left <= self._column <= span.right:
                self._column = span.right + 1
        height = _count(cell.get("rowspan", ""))
        width = _count(cell.get("colspan", ""))
        span = Span(self._row, self._column, self._row + height - 1, self._column + width - 1)
        self.contents.put(span.top, span.left, _value(cell, text))
        if height > 1 or width > 1:
            self.contents.merged.append(span)
            self._from_above.append(span)
        self._column += width


def _count(text: str) -> int:
    return max(int(text), 1) if text.strip().isdecimal() else 1


def _value(cell: dict[str, str], shown: str) -> Cell:
    """Return the exact number that a spreadsheet keeps beside the rounded one, or else the text."""
    exact = cell.get("x:num") or cell.get("sdval", "")
    if not _EXACT_NUMBER.fullmatch(exact) or _SHOWN_DATE.match(shown) or re.fullmatch(r"0\d+", shown):
        return shown
    return Percentage(exact) if shown.endswith("%") else float(exact)
