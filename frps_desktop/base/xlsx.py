"""What every workbook that we write needs: safe names, text that stays text, and a whole file or none."""

import re
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from frps_desktop.base.files import replacing
from frps_desktop.base.units import Unit

LONGEST_SHEET_NAME = 31
NAVY, PALE, RULE, MUTED = "#1B3A5C", "#E8EEF4", "#B8C4D0", "#5B6773"
NUMBER_FORMATS = {
    Unit.EURO: "#,##0",
    Unit.CENTS: "#,##0.00",
    Unit.RATE: "0.000%",
    Unit.SHARE: "0.0#%",
    Unit.NUMBER: "#,##0.0000",
    Unit.COUNT: "#,##0",
    Unit.YEARS: "0.0",
    Unit.YEAR: "0",
    Unit.DATE: "yyyy-mm-dd",
}
SECONDS_BEFORE_A_DRAFT_IS_STALE = 3600
_DRAFT = re.compile(r"\.sheets-\w{8}|\.[0-9a-f]{12}\.xlsx")
_NOT_IN_A_SHEET_NAME = re.compile(r"[\[\]:*?/\\\x00-\x1f]")


def _cut(text: str, length: int) -> str:
    # Excel counts in UTF-16 units, of which an emoji takes two.
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").strip("' ")


def sheet_name(wanted: str, taken: Iterable[str]) -> str:
    """Return the nearest name that Excel accepts and that is still free."""
    used = {name.casefold() for name in taken} | {"history", ""}
    clean = _NOT_IN_A_SHEET_NAME.sub("-", wanted)
    name, count = _cut(clean, LONGEST_SHEET_NAME), 1
    while name.casefold() in used:
        count += 1
        name = f"{_cut(clean, LONGEST_SHEET_NAME - len(str(count)) - 3)} ({count})".strip()
    return name


def margin_text(text: str) -> str:
    """Return a text fit for a header or a footer, where & starts a command and room is short."""
    return text[:70].replace("&", "&&")


class Styles:
    """A workbook's cell formats, each made once."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._made: dict[frozenset[tuple[str, object]], Any] = {}

    def __call__(self, unit: Unit | None = None, /, **properties: object) -> Any:
        if unit in NUMBER_FORMATS:
            properties = {"num_format": NUMBER_FORMATS[unit], **properties}
        key = frozenset(properties.items())
        if key not in self._made:
            self._made[key] = self._workbook.add_format(properties)
        return self._made[key]


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own rich-text XML and write it unescaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _remove_stale_drafts(folder: Path) -> None:
    """Remove what a killed export left, which may list members. A recent draft may be another export's."""
    with suppress(OSError):
        for draft in [path for path in folder.iterdir() if _DRAFT.fullmatch(path.name)]:
            if time.time() - draft.stat().st_mtime > SECONDS_BEFORE_A_DRAFT_IS_STALE:
                shutil.rmtree(draft) if draft.is_dir() else draft.unlink()


@contextmanager
def new_workbook(path: Path, title: str, *, constant_memory: bool = False) -> Iterator[Any]:
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    _remove_stale_drafts(path.parent)
    # The sheets may list members, so their drafts stay beside the workbook, out of the system's folder.
    with (
        replacing(path) as draft,
        tempfile.TemporaryDirectory("", ".sheets-", path.parent, ignore_cleanup_errors=True) as scratch,
    ):
        options = {
            "constant_memory": constant_memory,
            "tmpdir": scratch,
            "use_zip64": True,
            "default_format_properties": {"font_name": "Arial", "font_size": 10, "valign": "vcenter"},
        }
        workbook = xlsxwriter.Workbook(str(draft), options)
        workbook.set_properties({"title": title, "author": "FRPS Desktop"})
        try:
            yield workbook
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from error
        finally:
            for sheet in workbook.worksheets():
                with suppress(OSError):
                    if sheet.row_data_fh:
                        sheet.row_data_fh.close()
