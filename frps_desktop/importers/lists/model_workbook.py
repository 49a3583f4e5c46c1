"""A blank workbook to fill in, for any dataset."""

import io
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

from frps_desktop.base.files import replacing
from frps_desktop.base.language import tr
from frps_desktop.base.units import Unit, format_value
from frps_desktop.closing.lists.dataset import Column, Dataset
from frps_desktop.closing.model import Closing

_FORMATS = {Unit.TEXT: "@", Unit.DATE: "dd/mm/yyyy", Unit.RATE: "0.000%", Unit.SHARE: "0.0%"}
_LAST_ROW = 1_048_575


def write_model_workbook(kind: type[Dataset], closing: Closing, path: Path) -> None:
    """Headers in the user's language, one example line, and a second sheet that explains the columns."""
    import xlsxwriter

    content = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, options) as book:
        header = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"})
        _write_lines(book, header, kind, closing)
        _write_guide(book, header, kind)
    with replacing(path) as draft:
        draft.write_bytes(content.getvalue())


def _example(column: Column, closing: Closing) -> Any:
    names = list(column.names(closing).values()) if column.names else []
    if column.required and names and column.example not in names:
        return names[0]
    if column.example is None:
        return None
    if column.unit is Unit.DATE:
        return date.fromisoformat(str(column.example))
    return str(column.choices[column.example]) if column.example in column.choices else column.example


def _write_lines(book: Any, header: Any, kind: type[Dataset], closing: Closing) -> None:
    sheet = book.add_worksheet(tr("Data"))
    sheet.freeze_panes(1, 0)
    for position, column in enumerate(kind.columns):
        pattern = "#,##0.00" if column.unit.is_money else _FORMATS.get(column.unit, "General")
        sheet.set_column(position, position, 20, book.add_format({"num_format": pattern}))
        sheet.write_string(0, position, str(column.label), header)
        if (example := _example(column, closing)) is not None:
            sheet.write(1, position, example)
        labels = [str(label) for label in column.choices.values()]
        if labels and len(",".join(labels)) < 255 and "," not in "".join(labels):
            rule = {"validate": "list", "source": labels, "show_error": False}
            sheet.data_validation(1, position, _LAST_ROW, position, rule)


def _write_guide(book: Any, header: Any, kind: type[Dataset]) -> None:
    sheet = book.add_worksheet(tr("Instructions"))
    sheet.set_column(0, 3, 30)
    sheet.set_column(4, 4, 90, book.add_format({"text_wrap": True}))
    sheet.write_string(0, 0, tr("Replace the example line with your own lines, then import this workbook."))
    titles = (tr("Column"), tr("Other header"), tr("Required"), tr("If empty"), tr("Allowed values"))
    sheet.write_row(2, 0, titles, header)
    for row, column in enumerate(kind.columns, 3):
        choices: Mapping[Any, object] = column.choices
        default = choices.get(column.default, format_value(column.default, column.unit))
        allowed = " ".join((", ".join(map(str, choices.values())), str(column.help))).strip()
        cells = (column.label, column.name, format_value(column.required, Unit.FLAG), default, allowed)
        sheet.write_row(row, 0, [str(cell) for cell in cells])
