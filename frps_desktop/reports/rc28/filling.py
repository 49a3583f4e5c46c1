"""Fills a copy of the user's own blank workbook, once for each canton."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from typing import Any

from frps_desktop.engine.paf.canton import CantonPaf
from frps_desktop.engine.paf.cells import Cells, template_cells
from frps_desktop.engine.run import Results
from frps_desktop.errors import InputError, Message
from frps_desktop.files import check_replaceable, replacing, unreadable
from frps_desktop.i18n import Text, using_language
from frps_desktop.progress import Progress, no_progress
from frps_desktop.reports.rc28 import workbook as ours
from frps_desktop.reports.rc28.checks import cantons_to_file
from frps_desktop.reports.rc28.sheet_copies import (
    copy_sheet,
    keep_names_local,
    retarget_names,
    retarget_sheet,
    stored_cells,
)
from frps_desktop.reports.xlsx import NUMBER_FORMATS, sheet_name
from frps_desktop.template.locating import Form, Grid, Spot, find_forms, leading_number
from frps_desktop.template.tables import KIND, LABELS, METHOD, NOT_FILLED, code_ranges, no_codes_in, unit_of

LARGEST_UNZIPPED = 50_000_000
"""A blank template is far smaller, and is held in memory once for each canton."""


def filled_suffix(blank: Path) -> str:
    return ".xlsm" if blank.suffix.lower() in (".xlsm", ".xltm") else ".xlsx"


def fill_blank(
    results: Results, blank: Path, target: Path, progress: Progress = no_progress
) -> list[Message]:
    """Write `target`, and return what the user should know of it. `blank` is only read."""
    from openpyxl.workbook.properties import CalcProperties

    cantons = cantons_to_file(results)
    if target.exists() and blank.exists() and target.samefile(blank):
        raise InputError(Text("Choose another name: the blank workbook is never overwritten."))
    check_replaceable(target)
    workbook, notices = _open(blank, keep_macros=target.suffix.lower() == ".xlsm")
    forms = find_forms([_grid(sheet) for sheet in workbook.worksheets])
    if not forms:
        raise InputError(no_codes_in(blank.name))
    model = max(forms, key=lambda form: len(form.spots))
    notices = [*_unplaced(model, cantons), *_formulas_replaced(model), *notices]
    notices += _remove_other_copies(workbook, model, forms)
    for done, (paf, sheets) in enumerate(zip(cantons, _copies(workbook, model, cantons), strict=True)):
        progress(done / len(cantons))
        for grid in model.grids:
            _refresh_our_sheet(sheets[grid.name], grid, paf, results)
        _write(sheets, model, template_cells(paf))
    workbook.template = False
    workbook.calculation = CalcProperties(fullCalcOnLoad=True)
    with replacing(target) as draft:
        workbook.save(draft)
    return notices


def _open(path: Path, keep_macros: bool) -> tuple[Any, list[Message]]:
    import openpyxl

    try:
        with path.open("rb") as file:
            content = BytesIO(file.read(LARGEST_UNZIPPED + 1))
    except OSError as error:
        raise unreadable(path, error) from error
    too_large = InputError(Text("{file} is too large for a blank template: over 50 MB.", file=path.name))
    if len(content.getbuffer()) > LARGEST_UNZIPPED:
        raise too_large
    try:
        entries = zipfile.ZipFile(content).infolist()
        if sum(entry.file_size for entry in entries) > LARGEST_UNZIPPED:
            raise too_large
        with warnings.catch_warnings(action="ignore"):
            workbook = openpyxl.load_workbook(content, keep_vba=keep_macros, rich_text=True)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file.
        text = Text(
            "{file} cannot be opened as an xlsx workbook. If it is an xls or ods file, or has a password, "
            "save it as plain xlsx first.",
            file=path.name,
        )
        raise InputError(text) from error
    has_drawings = any(re.match(r"xl/(media/|charts/|drawings/drawing)", entry.filename) for entry in entries)
    lost = Text("The blank workbook's pictures, shapes and charts may be missing from the filled one.")
    return workbook, [Message(lost)] if has_drawings else []


def _grid(sheet: Any) -> Grid:
    values, boxed = {}, set()
    for cell in stored_cells(sheet):
        place, value = (cell.row - 1, cell.column - 1), cell.value
        if value is not None and str(value).strip():
            is_formula = cell.data_type == "f"
            values[place] = "=" if is_formula else value if isinstance(value, int | float) else str(value)
        if cell.has_style and all(side and side.style for side in (cell.border.top, cell.border.bottom)):
            boxed.add(place)
    merged = [
        ((area.min_row - 1, area.min_col - 1), (area.max_row - 1, area.max_col - 1))
        for area in sheet.merged_cells.ranges
    ]
    return Grid(sheet.title, values, merged, boxed)


def _unplaced(model: Form, cantons: list[CantonPaf]) -> Iterator[Message]:
    needed = {code for paf in cantons for code in template_cells(paf)}
    absent = [code for code in LABELS if code not in model.spots]
    if lost := [code for code in absent if code in needed]:
        text = Text(
            "The filled workbook is incomplete. These codes were not found, "
            "so their values are not in it: {codes}.",
            codes=code_ranges(lost),
        )
        yield Message(text)
    if unused := [
        code for code in absent if code not in needed and code not in ("C0060/R0700", "C0110/R0700")
    ]:
        yield Message(
            Text("These codes were not found, but no canton needs them: {codes}.", codes=code_ranges(unused))
        )


def _formulas_replaced(model: Form) -> Iterator[Message]:
    if count := sum(spot.value == "=" for spots in model.spots.values() for spot in spots):
        text = Text(
            "Formulas in the template's cells ({count}) gave way to the computed values. "
            "The workbook's other formulas are kept.",
            count=count,
        )
        yield Message(text)


def _remove_other_copies(workbook: Any, model: Form, forms: list[Form]) -> list[Message]:
    """Last year's other cantons must not be filed again."""
    kept = {grid.name for grid in model.grids}
    others = [form for form in forms if form is not model]
    for form in others:
        for spot in (spot for spots in form.spots.values() for spot in spots if spot.grid.name in kept):
            _cell(workbook[spot.grid.name], spot).value = None
    for name in {grid.name for form in others for grid in form.grids} - kept:
        del workbook[name]
    text = Text(
        "The workbook held several copies of the template. That of “{sheet}” served for every canton, "
        "and the others were removed or emptied.",
        sheet=model.grids[0].name,
    )
    return [Message(text)] if others else []


def _copies(workbook: Any, model: Form, cantons: list[CantonPaf]) -> list[dict[str, Any]]:
    """For each canton, its own sheets by the model's names. They take the model's place."""
    names = [name for name in workbook.sheetnames if name in {grid.name for grid in model.grids}]
    position = workbook.sheetnames.index(names[0])
    originals = {name: workbook[name] for name in names}
    for name in names:
        del workbook[name]
    others, copies = workbook.worksheets, []
    for paf in cantons:
        sheets = {}
        for name, original in originals.items():
            wanted = ours.canton_tab(paf) if len(names) == 1 else f"{paf.canton.number} {name}"
            sheets[name] = workbook.create_sheet(sheet_name(wanted, workbook.sheetnames), position)
            copy_sheet(original, sheets[name])
            position += 1
        copies.append(sheets)
    titles = [{name: sheet.title for name, sheet in sheets.items()} for sheets in copies]
    for sheets, renamed in zip(copies, titles, strict=True):
        for sheet in sheets.values():
            keep_names_local(workbook, sheet, renamed)
            retarget_sheet(sheet, renamed)
    # What stands outside the template, such as a cover sheet, follows the first canton.
    for sheet in others:
        sheet.sheet_view.tabSelected = False
        retarget_sheet(sheet, titles[0])
    retarget_names(workbook, titles[0])
    workbook.active = copies[0][names[0]]
    return copies


def _cell(sheet: Any, spot: Spot) -> Any:
    return sheet.cell(spot.place[0] + 1, spot.place[1] + 1)


def _write(sheets: dict[str, Any], model: Form, cells: Cells) -> None:
    """Every cell of the template is set or emptied, so that nothing stays from the blank."""
    for code, spots in model.spots.items():
        for spot in spots:
            cell, value = _cell(sheets[spot.grid.name], spot), cells.get(code)
            cell.value = _listed_choice(cell, value) if code in (KIND, METHOD) else value
            if cell.number_format in ("General", "@") and unit_of(code) in NUMBER_FORMATS:
                cell.number_format = NUMBER_FORMATS[unit_of(code)]


def _listed_choice(cell: Any, value: object) -> object:
    """Where the cell's drop-down list spells a choice out, as in `2 – Fonds général`, that spelling."""
    for validation in cell.parent.data_validations.dataValidation:
        if validation.type == "list" and cell.coordinate in validation.sqref:
            for choice in (validation.formula1 or "").strip('"').split(","):
                if leading_number(choice) == value and not choice.strip().isdigit():
                    return choice.strip()
    return value


def _refresh_our_sheet(sheet: Any, grid: Grid, paf: CantonPaf, results: Results) -> None:
    """One of our exports may serve as the blank: its heading and workings are then another canton's."""
    if grid.workings_column is None:
        return
    for (row, column), value in grid.values.items():
        if column >= grid.workings_column or value == NOT_FILLED or row == ours.ALARM_ROW:
            sheet.cell(row + 1, column + 1).value = None
    with using_language("fr"):
        heading = {ours.FUND_ROW: ours.fund_line(results), ours.CANTON_ROW: str(paf.canton.title)}
    for row, text in heading.items():
        sheet.cell(row + 1, ours.LABEL + 1, text).data_type = "s"
    sheet.oddFooter.left.text = sheet.oddFooter.center.text = None
