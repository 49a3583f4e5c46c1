"""Opens a user's file by what it holds, whatever its extension."""

import io
import re
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from frps_desktop.base.errors import InputError
from frps_desktop.base.files import decode_text, text_encoding, unreadable
from frps_desktop.base.language import Text
from frps_desktop.importers.files.archives import check_size, table_in
from frps_desktop.importers.files.delimited import TextSheet
from frps_desktop.importers.files.sheets import LARGEST_FILE, Sheet, too_large
from frps_desktop.importers.files.workbooks.ods import ods_sheets
from frps_desktop.importers.files.workbooks.sheet import as_bad_input
from frps_desktop.importers.files.workbooks.web_page import web_page_sheets
from frps_desktop.importers.files.workbooks.xls import xls_sheets
from frps_desktop.importers.files.workbooks.xlsx import xlsx_sheets
from frps_desktop.importers.files.workbooks.xml_2003 import xml_2003_sheets
from frps_desktop.importers.files.xtbml import xtbml_sheets

_TABLE_SUFFIXES = (".csv", ".xlsx", ".xlsm", ".xls", ".ods", ".txt", ".tsv", ".rpt", ".pro", ".mpf", ".xml")
SUFFIXES = (*_TABLE_SUFFIXES, ".zip")
_ZIP_MARK = b"PK\x03\x04"
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_HEAD_BYTES = 8192
_LARGEST_MARKUP = 200 << 20
"""Such a file is parsed whole, which takes several times its size in memory."""


def open_file(path: Path) -> list[Sheet]:
    """Return at least one sheet. A text file has exactly one."""

    def opener() -> BinaryIO:
        try:
            return path.open("rb")
        except OSError as error:
            raise unreadable(path, error) from error

    try:
        if path.exists() and not path.is_file():
            raise InputError(Text("{file} is not a file.", file=path))
        if path.stat().st_size > LARGEST_FILE:
            raise too_large(path.name)
        return _open(path.name, opener, may_be_archive=True)
    except OSError as error:
        raise unreadable(path, error) from error


def open_text(text: str) -> list[Sheet]:
    """Return the one sheet of pasted text."""
    content = text.encode("utf-8-sig", errors="replace")
    return [TextSheet(Text("Clipboard"), lambda: io.BytesIO(content))]


def _open(name: str, opener: Callable[[], BinaryIO], may_be_archive: bool) -> list[Sheet]:
    with opener() as file:
        head = file.read(_HEAD_BYTES)
        start = head.decode(text_encoding(head) or "latin-1", errors="ignore").lstrip("\ufeff \t\r\n")
        is_markup = re.match(r"<(\?xml|!|\w[\w:]*[\s>])", start) is not None
        if head.startswith((_ZIP_MARK, _XLS_MARK)):
            content = head + file.read()
        elif is_markup:
            content = head + file.read(_LARGEST_MARKUP)
        else:
            return [TextSheet(name, opener)]
    with as_bad_input(name):
        if is_markup:
            return _markup_sheets(name, start, content) or [TextSheet(name, opener)]
        if content.startswith(_XLS_MARK):
            return xls_sheets(name, content) or open_text("")
        return _zipped_sheets(name, ZipFile(io.BytesIO(content)), may_be_archive) or open_text("")


def _zipped_sheets(name: str, archive: ZipFile, may_be_archive: bool) -> list[Sheet]:
    check_size(name, archive)
    parts = {part.replace("\\", "/").lstrip("/").lower() for part in archive.namelist()}
    if "content.xml" in parts:
        return ods_sheets(name, archive)
    if parts & {"_rels/.rels", "[content_types].xml", "xl/workbook.xml"} or not may_be_archive:
        return xlsx_sheets(name, archive)
    inner_name, content = table_in(name, archive, _TABLE_SUFFIXES)
    return _open(f"{name}/{inner_name}", lambda: io.BytesIO(content), may_be_archive=False)


def _markup_sheets(name: str, start: str, content: bytes) -> list[Sheet]:
    """Return no sheet if the file is no workbook, mortality table or page with a table."""
    if len(content) > _LARGEST_MARKUP:
        raise InputError(Text("{file} is a web page or XML of over 200 MB. Save it as CSV.", file=name))
    if re.search(r"<(\w+:)?Workbook[\s>]", start):
        return xml_2003_sheets(name, fromstring(content.lstrip()))
    if re.search(r"<(\w+:)?XTbML[\s>]", start):
        return xtbml_sheets(name, fromstring(content.lstrip()))
    return web_page_sheets(name, decode_text(content, name))
