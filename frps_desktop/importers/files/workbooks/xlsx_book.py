"""What the sheets of an xlsx workbook share: its settings, number formats and strings."""

import posixpath
import re
from functools import cached_property
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from frps_desktop.importers.files.workbooks.cells import (
    FROM_1899,
    FROM_1900,
    FROM_1904,
    DateSystem,
    NumberFormat,
    built_in_format,
    is_on,
    number_format,
)
from frps_desktop.importers.files.workbooks.markup import children, local_name

_LARGEST_INDEX = 1 << 26
_ESCAPE = re.compile(r"_x([0-9A-Ca-cEFef][0-9A-Fa-f]{3})_")
_OUR_AUTHOR = "FRPS Desktop"


class Book:
    """The parts that all the sheets share. They are found by their relationships, not by their names."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self._names = {name.replace("\\", "/").lstrip("/").lower(): name for name in archive.namelist()}
        self._package = dict(self._links_of("").values())
        workbook = self._package.get("officeDocument", "xl/workbook.xml")
        self.root = self._parse(workbook)
        self.links = self._links_of(workbook)
        self._parts = dict(self.links.values())

    def stored_name(self, part: str) -> str:
        return self._names.get(part.lower()) or self._names[part.lower().replace("%20", " ")]

    def _parse(self, part: str) -> Element:
        """Return a small part, or an empty element if the workbook has none."""
        if part.lower() not in self._names:
            return Element("absent")
        with self.archive.open(self.stored_name(part)) as file:
            return fromstring(file.read(_LARGEST_INDEX))

    def _links_of(self, part: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the path of each part that `part` refers to, by identifier."""
        folder, name = posixpath.split(part)
        links = {}
        for link in self._parse(posixpath.join(folder, "_rels", f"{name}.rels")):
            target = posixpath.join("/", folder, link.get("Target", "").replace("\\", "/"))
            kind = link.get("Type", "").rpartition("/")[2]
            links[link.get("Id", "")] = (kind, posixpath.normpath(target).lstrip("/"))
        return links

    def _setting(self, element: str, name: str) -> str | None:
        return next((each.get(name) for each in children(self.root, element)), None)

    @cached_property
    def dates(self) -> DateSystem:
        if is_on(self._setting("workbookPr", "date1904")):
            return FROM_1904
        is_like_excel = is_on(self._setting("workbookPr", "dateCompatibility") or "true")
        is_from_libreoffice = self._setting("fileVersion", "appName") == "Calc"
        return FROM_1900 if is_like_excel and not is_from_libreoffice else FROM_1899

    @cached_property
    def may_hold_dummies(self) -> bool:
        """Scripts ask for a calculation on loading. So do our exports, but they store every result."""
        if not is_on(self._setting("calcPr", "fullCalcOnLoad")):
            return False
        properties = self._parse(self._package.get("core-properties", "docProps/core.xml"))
        return properties.findtext("{*}creator") != _OUR_AUTHOR

    @cached_property
    def formats(self) -> list[NumberFormat]:
        """The number format of each cell style."""
        styles = self._parse(self._parts.get("styles", "xl/styles.xml"))
        custom = {
            int(each.attrib["numFmtId"]): number_format(each.get("formatCode", ""))
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        identifiers = [int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf")]
        return [custom.get(identifier, built_in_format(identifier)) for identifier in identifiers]

    @cached_property
    def strings(self) -> list[str]:
        strings = []
        with self.archive.open(
            self.stored_name(self._parts.get("sharedStrings", "xl/sharedStrings.xml"))
        ) as file:
            for _, element in iterparse(file):
                if local_name(element.tag) == "si":
                    strings.append(_rich_text(element))
                    element.clear()
        return strings


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _rich_text(string: Element) -> str:
    """Return a string's text and that of its runs, without their phonetic guides."""
    pieces = []
    for child in string:
        name = local_name(child.tag)
        if name == "t":
            pieces.append(child.text or "")
        elif name == "r":
            pieces.append(child.findtext("{*}t", ""))
    return unescaped("".join(pieces))
