"""Delimited text: a CSV file, a Prophet model-point file or the clipboard."""

import codecs
import csv
import io
import math
import re
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import chain, islice
from typing import BinaryIO, TextIO, cast

import numpy as np

from frps_desktop.errors import InputError
from frps_desktop.files import encodings_to_try, not_text
from frps_desktop.i18n import Text, Words
from frps_desktop.importers.files.blocks import Block, PackedBlock
from frps_desktop.importers.files.sheets import Row, Sheet, in_batches

_CHUNK = 1 << 20
_EXTENDING_ASCII = ("utf-8", "utf-8-sig", "cp1252")
_SEPARATOR_LINE = re.compile(r'"?sep=([;,\t|])"?[;,\t| ]*(\r|\n|$)', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_FILLED_LINE = re.compile(r"\w[^\r\n]*")
_UTF8_ACCENT = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x82\xac")
# Commas also sit inside numbers and sentences, so each counts for less.
_WEIGHTS = {";": 3, "\t": 3, "|": 3, ",": 1}


def refuse_mixed_encodings(file: Words, chunks: Iterable[bytes]) -> None:
    """For text that is not valid UTF-8: read as Windows-1252, its UTF-8 accents would be garbled."""
    if any(_UTF8_ACCENT.search(chunk) for chunk in chunks if b"\xc3" in chunk or b"\xe2\x82" in chunk):
        raise InputError(Text("{file} mixes UTF-8 with another encoding. Save it again as UTF-8.", file=file))


class TextSheet(Sheet):
    def __init__(self, file: Words, opener: Callable[[], BinaryIO]) -> None:
        super().__init__(file)
        self._opener = opener
        self._encoding, self._height = self._find_encoding()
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

    def filled_height(self) -> int:
        with self._open() as text:
            chunks = iter(lambda: text.read(_CHUNK) + text.readline(_CHUNK), "")
            return sum(_FILLED_LINE.subn("", chunk)[1] for chunk in chunks)

    def rows(self) -> Generator[Row]:
        with self._open() as text:
            yield from self._parse(text, 0)

    def batches(
        self, start: int, width: int, is_regular: Callable[[PackedBlock], bool]
    ) -> Generator[Block | list[Row]]:
        with self._open() as text:
            done = len(list(islice(self._parse(text, 0), start)))
            while chunk := text.read(_CHUNK) + text.readline():
                block = PackedBlock.of(chunk, self.separator, width)
                if block and is_regular(block):
                    done += block.size
                    yield block
                    continue
                lines = io.StringIO(chunk, newline="").readlines()
                # The last line may open a quoted cell that goes on in the lines after it.
                for rows in in_batches(self._parse(chain(lines, text), done, len(lines))):
                    done += len(rows)
                    yield rows

    def _parse(self, lines: Iterable[str], done: int, most_lines: float = math.inf) -> Iterator[Row]:
        # Strict, or else a quote left open would swallow the rows after it.
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=True)
        count = 0
        try:
            for row in reader:
                count += 1
                yield cast(Row, row)
                if reader.line_num >= most_lines:
                    break
        except csv.Error as error:
            reason = Text("A quotation mark is misplaced or never closed, or a cell is too long.")
            raise InputError(
                Text("{place}: {reason}", place=self.at(done + count + 1), reason=reason)
            ) from error
        self.has_multiline_cells |= reader.line_num > count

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
            characters = np.frombuffer(chunk if encoding in _EXTENDING_ASCII else text.encode(), np.uint8)
            ends = max(int(np.count_nonzero(characters == end)) for end in b"\n\r")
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
