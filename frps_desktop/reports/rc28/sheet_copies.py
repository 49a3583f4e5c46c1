"""Copies and renames sheets of a user's workbook, with what openpyxl leaves behind."""

import re
from collections.abc import Mapping
from copy import copy, deepcopy
from typing import Any

_STRING_OR_SHEET = re.compile(r""""(?:[^"]|"")*"|'((?:[^']|'')+)'!|([\w.]+)!""")
_PAGE_SETTINGS = ("HeaderFooter", "row_breaks", "col_breaks", "protection", "views", "data_validations")


def retargeted(formula: str, names: Mapping[str, str]) -> str:
    """`formula`, with its references to each old sheet name turned to the new one."""

    def replace(found: re.Match[str]) -> str:
        name = (found[1] or found[2] or "").replace("''", "'")
        return "'{}'!".format(names[name].replace("'", "''")) if name in names else found[0]

    return _STRING_OR_SHEET.sub(replace, formula)


def copy_sheet(source: Any, sheet: Any) -> None:
    from openpyxl.worksheet.copier import WorksheetCopy

    WorksheetCopy(source, sheet).copy_worksheet()
    for name in _PAGE_SETTINGS:
        setattr(sheet, name, deepcopy(getattr(source, name)))
    sheet.sheet_view.tabSelected = False
    for formatting in source.conditional_formatting:
        for rule in formatting.rules:
            sheet.conditional_formatting.add(str(formatting.sqref), deepcopy(rule))
    if source.print_area:
        sheet.print_area = re.findall(r"!([$A-Z0-9:]+)(?=,|$)", source.print_area)
    sheet.print_title_rows, sheet.print_title_cols = source.print_title_rows, source.print_title_cols
    for name, definition in source.defined_names.items():
        sheet.defined_names[name] = copy(definition)


def keep_names_local(workbook: Any, sheet: Any, names: Mapping[str, str]) -> None:
    """A workbook's name for a cell of the model must mean, in a copy, that copy's own cell."""
    for name, definition in workbook.defined_names.items():
        if (
            name not in sheet.defined_names
            and retargeted(definition.attr_text, names) != definition.attr_text
        ):
            sheet.defined_names[name] = copy(definition)


def retarget_sheet(sheet: Any, names: Mapping[str, str]) -> None:
    for cell in stored_cells(sheet):
        if cell.data_type == "f" and isinstance(cell.value, str):
            cell.value = retargeted(cell.value, names)
        elif cell.data_type == "f" and getattr(cell.value, "text", None):
            cell.value = copy(cell.value)
            cell.value.text = retargeted(cell.value.text, names)
    for validation in sheet.data_validations.dataValidation:
        validation.formula1 = validation.formula1 and retargeted(validation.formula1, names)
    retarget_names(sheet, names)


def retarget_names(owner: Any, names: Mapping[str, str]) -> None:
    for definition in owner.defined_names.values():
        definition.attr_text = retargeted(definition.attr_text, names)


def stored_cells(sheet: Any) -> list[Any]:
    # `iter_rows` would create every empty cell up to the last styled one, which can be millions.
    return list(sheet._cells.values())
