"""What calamine does not tell of a zipped workbook: its error cells, and its extent before it is loaded.

Calamine returns `#N/A` as a blank, and allocates the whole rectangle that holds a sheet's cells.
"""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

MOST_CELLS = 50_000_000
NOT_CALCULATED = "#FORMULA!"
_CHUNK = 1 << 20
_LARGEST_INDEX = 1 << 24
_ERROR = re.compile(rb""" t=["']e["'][^>]*>""")
_EMPTY_FORMULA = re.compile(rb"(?:</f>|<f [^>]*/>)\s*(?:<v ?/>|<v></v>)?\s*</c>")
_REFERENCE = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,7})["']""")
_FAR_COLUMN = re.compile(rb""" r=["']([A-Z]{2,3})\d+["'][^>/]*>""")
_VALUE = re.compile(rb"v>(#[^<]{1,20})<")


@dataclass
class Scan:
    height: int = 0
    width: int = 26
    errors: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    """By row then column, both from 0."""

    @property
    def is_too_large(self) -> bool:
        return self.height * self.width > MOST_CELLS


def _column_index(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _index(archive: ZipFile, name: str) -> Iterator[ElementTree.Element]:
    with archive.open(name) as file:
        return ElementTree.fromstring(file.read(_LARGEST_INDEX)).iter()


def xlsx_parts(archive: ZipFile) -> dict[str, str]:
    """Where each sheet is in the archive."""
    targets = {
        each.get("Id"): each.get("Target", "") for each in _index(archive, "xl/_rels/workbook.xml.rels")
    }
    return {
        sheet.attrib["name"]: posixpath.normpath(posixpath.join("/xl", targets[value]))[1:]
        for sheet in _index(archive, "xl/workbook.xml")
        if sheet.tag.endswith("}sheet")
        for key, value in sheet.attrib.items()
        if key.endswith("}id")
    }


def _whole_rows(archive: ZipFile, part: str) -> Iterator[bytes]:
    with archive.open(part) as file:
        rest = b""
        while chunk := file.read(_CHUNK):
            rows, _, rest = (rest[-8 * _CHUNK :] + chunk).rpartition(b"row>")
            yield rows


def scan_xlsx(archive: ZipFile, part: str) -> Scan:
    scan = Scan()
    for rows in _whole_rows(archive, part):
        scan.width = max([scan.width, *(_column_index(far) + 1 for far in set(_FAR_COLUMN.findall(rows)))])
        last_value = max(rows.rfind(b"v>"), rows.rfind(b"is>"))
        if last_value >= 0 and (last := _REFERENCE.search(_cell_around(rows, last_value))):
            scan.height = max(scan.height, int(last[2]))
        for match in (*_ERROR.finditer(rows), *(_EMPTY_FORMULA.finditer(rows) if b"<f" in rows else ())):
            cell = _cell_around(rows, match.start())
            # A formula that gives "" is calculated, and blank.
            if (reference := _REFERENCE.search(cell)) and b't="str"' not in cell:
                value = _VALUE.search(cell)
                text = value[1].decode(errors="replace") if value else NOT_CALCULATED
                scan.errors[int(reference[2]) - 1][_column_index(reference[1])] = text
    return scan


def _cell_around(rows: bytes, position: int) -> bytes:
    start = max(rows.rfind(tag, max(0, position - 100_000), position + 1) for tag in (b"<c ", b":c "))
    return rows[max(start, 0) : rows.find(b"c>", position) + 1]


class _OdsWalk:
    def __init__(self) -> None:
        self.scans: dict[str, Scan] = {}
        self._scan = Scan()
        self._rows, self._column = range(0), 0

    def enter(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._scan = self.scans[attributes.get("table:name", "")] = Scan()
            self._rows = range(0)
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._column = range(self._rows.stop, self._rows.stop + repeats), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)

    def _cell(self, attributes: dict[str, str]) -> None:
        columns = range(self._column, self._column + int(attributes.get("table:number-columns-repeated", 1)))
        self._column, scan = columns.stop, self._scan
        if "office:value-type" in attributes:
            scan.height, scan.width = self._rows.stop, max(scan.width, columns.stop)
        if attributes.get("calcext:value-type") == "error" and not scan.is_too_large:
            for row in self._rows:
                scan.errors[row].update(dict.fromkeys(columns, "#N/A"))


def scan_ods(archive: ZipFile) -> dict[str, Scan]:
    walk, parser = _OdsWalk(), expat.ParserCreate()
    parser.StartElementHandler = walk.enter
    with archive.open("content.xml") as file:
        parser.ParseFile(file)
    return walk.scans
