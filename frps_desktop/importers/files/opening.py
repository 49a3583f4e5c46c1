"""Opens a user's file by what it holds, whatever its extension."""

import io
from pathlib import Path
from typing import BinaryIO

from frps_desktop.errors import InputError
from frps_desktop.files import unreadable
from frps_desktop.i18n import Text
from frps_desktop.importers.files.delimited import TextSheet
from frps_desktop.importers.files.sheets import LARGEST_FILE, Sheet, too_large
from frps_desktop.importers.files.workbooks import xls_sheets, zipped_sheets

SUFFIXES = (".csv", ".xlsx", ".xlsm", ".xls", ".ods", ".txt", ".tsv", ".rpt", ".pro", ".mpf")
_WORKBOOKS = {b"PK\x03\x04": zipped_sheets, b"\xd0\xcf\x11\xe0": xls_sheets}


def open_file(path: Path) -> list[Sheet]:
    """At least one sheet. A text file has exactly one."""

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
        with opener() as file:
            read_workbook = _WORKBOOKS.get(file.read(4))
        if read_workbook is None:
            return [TextSheet(path.name, opener)]
        return read_workbook(path.name, path.read_bytes()) or open_text("")
    except OSError as error:
        raise unreadable(path, error) from error


def open_text(text: str) -> list[Sheet]:
    """Pasted text."""
    content = text.encode("utf-8-sig", errors="replace")
    return [TextSheet(Text("Clipboard"), lambda: io.BytesIO(content))]
