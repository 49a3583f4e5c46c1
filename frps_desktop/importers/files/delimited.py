"""Delimited text: a CSV file, a Prophet model-point file or the clipboard."""

import codecs
import csv
import io
import re
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import BinaryIO, TextIO, cast

from frps_desktop.base.errors import InputError
from frps_desktop.base.files import encodings_to_try, not_text
from frps_desktop.base.language import Text, Words
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.importers.files.sheets import BATCH_ROWS, HEAD_ROWS, Row, Sheet

_CHUNK = 1 << 20
_MOST_LINES_IN_A_CELL = 200
_SEPARATOR_LINE = re.compile(r'"?sep=([;,\t|])"?[;,\t| ]*(\r|\n|$)', re.IGNORECASE)
_QUOTED = re.compile(r'(?<![^;,\t|\r\n ])"[^"]{0,2000}"(?![^;,\t|\r\n ])')
_FILLED_LINE = re.compile(r"\w[^\r\n]*")
_UTF8_ACCENT = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x82\xac")
# Commas also sit inside numbers and sentences, so each counts for less.
_WEIGHTS = {";": 3, "\t": 3, "|": 3, ",": 1}


def refuse_mixed_encodings(file: Words, chunks: Iterable[bytes]) -> None:
    """Refuse text that is not valid UTF-8 yet has UTF-8 accents, which Windows-1252 would garble."""
    if any(_UTF8_ACCENT.search(chunk) for chunk in chunks if b"\xc3" in chunk or b"\xe2\x82" in chunk):
        raise InputError(Text("{file} mixes UTF-8 with another encoding. Save it again as UTF-8.", file=file))


class TextSheet(Sheet):
    """The csv module reads the rows. A stray quotation mark is kept as text, so that it swallows no row."""

    def __init__(self, file: Words, opener: Callable[[], BinaryIO]) -> None:
        super().__init__(file)
        self._opener = opener
        self._encoding, self._height = self._find_encoding()
        self._with_stray_quotes: set[int] = set()
        self._on_several_lines: set[int] = set()
        with self._open() as text:
            start = text.read(_CHUNK)
        self._refuse_other_formats(start)
        declared = _SEPARATOR_LINE.match(start)
        sample = _QUOTED.sub("", start[:65_536])
        self.separator = (
            declared[1] if declared else max(_WEIGHTS, key=lambda s: sample.count(s) * _WEIGHTS[s])
        )

    @property
    def height(self) -> int:
        return self._height

    @property
    def notices(self) -> list[Text]:
        """These are known once the rows have been read."""
        notices = []
        if rows := sorted(self._with_stray_quotes):
            notices.append(
                Text("A stray quotation mark is read as text on these rows: {rows}.", rows=listed(rows))
            )
        if rows := sorted(self._on_several_lines):
            notices.append(
                Text("A quoted cell spans several lines on these rows: {rows}.", rows=listed(rows))
            )
        return [Text("{place}: {reason}", place=self.place, reason=each) for each in notices]

    def filled_height(self) -> int:
        with self._open() as text:
            chunks = iter(lambda: text.read(_CHUNK) + text.readline(_CHUNK), "")
            return sum(_FILLED_LINE.subn("", chunk)[1] for chunk in chunks)

    def rows(self) -> Generator[Row]:
        with self._open() as text:
            count = 0
            while lines := list(islice(text, BATCH_ROWS)):
                rows = self._parsed(lines)
                if len(rows) != len(lines):
                    rows = list(self._one_by_one(deque(lines), text, count + 1))
                count += len(rows)
                yield from rows

    def _parsed(self, lines: Iterable[str]) -> list[Row]:
        """Return the rows of well-formed lines, or none."""
        try:
            reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=True)
            return cast(list[Row], list(reader))
        except csv.Error:
            return []

    def _one_by_one(self, lines: deque[str], rest: TextIO, number: int) -> Iterator[Row]:
        """Read lines among which a quotation mark is left open. `number` is that of their first row."""
        while lines:
            record = [lines.popleft()]
            rows = self._parsed(record)
            while not rows and len(record) < _MOST_LINES_IN_A_CELL and "".join(record).count('"') % 2:
                record.append(lines.popleft() if lines else rest.readline())
                rows = self._parsed(record) if '"' in record[-1] else []
            if len(rows) == 1 and not self._are_rows_of_their_own(record):
                self._on_several_lines.update([number] if len(record) > 1 else [])
                yield rows[0]
            else:
                lines.extendleft(filter(None, reversed(record[1:])))
                self._with_stray_quotes.update([number] if '"' in record[0] else [])
                yield self._taken_literally(record[0])
            number += 1

    def _are_rows_of_their_own(self, lines: list[str]) -> bool:
        """A cell that really spans lines leaves at most one of them as wide as the table."""
        widths = [len(self._taken_literally(line)) for line in lines] if len(lines) > 1 else []
        return sum(width >= self._usual_width > 1 for width in widths) > 1

    @cached_property
    def _usual_width(self) -> int:
        widths: Counter[int] = Counter()
        with self._open() as text, suppress(csv.Error):
            for row in islice(csv.reader(text, delimiter=self.separator, skipinitialspace=True), HEAD_ROWS):
                widths[len(row)] += len(row) > 1
        return max(widths, key=lambda width: (widths[width], width), default=0)

    def _taken_literally(self, line: str) -> Row:
        """Split a line in which only the quotation marks that enclose a whole cell protect it."""
        separator = re.escape(self.separator)
        cell = rf' *"((?:[^"]|"")*+)" *{separator}|([^{separator}]*){separator}'
        cells = re.findall(cell, line.rstrip("\r\n") + self.separator)
        return [quoted.replace('""', '"') or bare for quoted, bare in cells]

    def _open(self) -> TextIO:
        return io.TextIOWrapper(self._opener(), self._encoding, newline="")

    def _chunks(self) -> Iterator[bytes]:
        with self._opener() as file:
            yield from iter(lambda: file.read(_CHUNK), b"")

    def _find_encoding(self) -> tuple[str, int]:
        with self._opener() as file:
            encodings = encodings_to_try(file.read(200))
        for encoding in encodings:
            if encoding == "cp1252":
                refuse_mixed_encodings(self.file, self._chunks())
            try:
                return encoding, self._count_lines(encoding)
            except UnicodeError:
                continue
        raise not_text(self.file)

    def _count_lines(self, encoding: str) -> int:
        decoder, count = codecs.getincrementaldecoder(encoding)(), 1
        for chunk in self._chunks():
            text = decoder.decode(chunk)
            ends = text.count("\n") or text.count("\r")
            if not ends and len(chunk) == _CHUNK:
                raise InputError(Text("{file} is not a table: a line is over 1 MB long.", file=self.file))
            count += ends
        decoder.decode(b"", final=True)
        return count

    def _refuse_other_formats(self, start: str) -> None:
        if re.match(r"\s*(<\?xml|<!doctype|<html|<table|%PDF)", start, re.IGNORECASE):
            raise InputError(
                Text("{file} is a web page, XML or PDF. Save its table as xlsx or CSV.", file=self.file)
            )
