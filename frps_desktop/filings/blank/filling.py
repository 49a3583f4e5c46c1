"""Fills a copy of the user's own blank workbook, once for each canton."""

import re
from collections.abc import Iterator
from pathlib import Path

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.files import check_replaceable, replacing
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, no_progress
from frps_desktop.base.xlsx import NUMBER_FORMATS
from frps_desktop.filings.blank.cells import NumberFormats, SheetCells
from frps_desktop.filings.blank.layout import Layout, lay_out, plan_layout, remove_spare_sheets, what_to_check
from frps_desktop.filings.blank.opening import Blank, open_blank
from frps_desktop.filings.blank.package import descendants
from frps_desktop.filings.blank.workbook import SUFFIXES, XmlSheet, XmlWorkbook
from frps_desktop.filings.filing import Filing, Statement
from frps_desktop.filings.grid import Grid, Place, Spot
from frps_desktop.filings.locating import TemplateCopy, locate
from frps_desktop.filings.template import Choice, code_ranges
from frps_desktop.filings.workbook import ALARM_ROW, CANTON_ROW, FUND_ROW, NOT_FILLED

Values = dict[str, dict[Place, object]]
"""What one canton's cells receive, by the name of their sheet in the blank. None empties a cell."""


def filled_suffix(blank: Path) -> str:
    return ".xlsm" if blank.suffix.lower() in (".xlsm", ".xltm") else ".xlsx"


def fill_blank(filing: Filing, blank: Path, target: Path, progress: Progress = no_progress) -> list[Message]:
    """Write `target`, and return what the user should know of it. `blank` is only read."""
    statements = filing.statements
    check_replaceable(target)
    opened = open_blank(blank)
    workbook = opened.workbook
    _check_target(target, blank, workbook)
    layout = plan_layout(locate(filing.template, list(opened.grids.values()), blank.name), statements)
    values = [_values_for(statement, filing, layout, opened) for statement in statements]
    for canton_values in values:
        for name, places in canton_values.items():
            SheetCells(workbook, workbook.sheet(name)).check_writable(places)

    notices = [*_unplaced(filing, layout.model), *_formulas_replaced(layout)]
    notices += remove_spare_sheets(workbook, layout)
    notices += what_to_check(workbook, layout, statements)
    notices += _drop_what_would_mislead(workbook)
    for sheet in workbook.sheets:
        SheetCells(workbook, sheet).forget_results()
    formats = NumberFormats(workbook)
    for done, sheets in enumerate(lay_out(workbook, layout, statements)):
        progress(done / len(statements))
        copy = layout.copy_of(statements[done])
        for grid in copy.grids:
            sheet = sheets[grid.name]
            SheetCells(workbook, sheet).write(values[done][grid.name], _formats_on(grid, copy), formats)
            if grid.workings_column is not None:
                _keep_only_page_numbers(workbook, sheet)
    with replacing(target) as draft:
        workbook.save(draft)
    return notices


def _check_target(target: Path, blank: Path, workbook: XmlWorkbook) -> None:
    if target.exists() and target.samefile(blank):
        raise InputError(Text("Choose another name: the blank workbook is never overwritten."))
    if workbook.has_macros and target.suffix.lower() != ".xlsm":
        raise InputError(
            Text("The blank workbook has macros. To keep them, choose a name that ends in .xlsm.")
        )
    if target.suffix.lower() not in SUFFIXES:
        raise InputError(Text("Choose a name that ends in .xlsx for the filled workbook."))


def _unplaced(filing: Filing, model: TemplateCopy) -> Iterator[Message]:
    needed = {code for statement in filing.statements for code in statement.cells}
    absent = [code for code in filing.template.labels if code not in model.spots]
    if lost := [code for code in absent if code in needed]:
        text = Text(
            "The filled workbook is incomplete. These codes were not found, "
            "so their values are not in it: {codes}.",
            codes=code_ranges(lost),
        )
        yield Message(text)
    if unused := [code for code in absent if code not in needed and code not in filing.template.crossed_out]:
        yield Message(
            Text("These codes were not found, but no canton needs them: {codes}.", codes=code_ranges(unused))
        )


def _formulas_replaced(layout: Layout) -> Iterator[Message]:
    spots = (spot for copy in layout.own.values() for _, spot in copy.coded_spots())
    if count := sum(spot.value == "=" for spot in spots):
        text = Text(
            "Formulas in the template's cells ({count}) gave way to the computed values. "
            "The workbook's other formulas are kept.",
            count=count,
        )
        yield Message(text)


def _drop_what_would_mislead(workbook: XmlWorkbook) -> Iterator[Message]:
    if workbook.remove_signatures():
        yield Message(
            Text("The blank's digital signature was removed, since it cannot cover a changed file.")
        )
    if workbook.stop_rounding():
        yield Message(Text("“Set precision as displayed” was turned off, since it would round the figures."))


def _values_for(statement: Statement, filing: Filing, layout: Layout, blank: Blank) -> Values:
    """Set or empty every cell of the template, so that nothing stays from the blank."""
    copy = layout.copy_of(statement)
    values: Values = {grid.name: _our_heading(grid, statement, filing) for grid in copy.grids}
    for spare in layout.spare:
        for _, spot in spare.coded_spots():
            if spot.grid.name in values:
                values[spot.grid.name][spot.place] = None
    for code, spot in copy.coded_spots():
        choice = filing.template.choices.get(code)
        values[spot.grid.name][spot.place] = _as_listed(statement.cells.get(code), choice, spot, blank)
    return values


def _as_listed(value: object, choice: Choice | None, spot: Spot, blank: Blank) -> object:
    """Return the value as the cell's drop-down list spells it, as in `2 – Fonds général`."""
    if choice and value is not None:
        for spelling in blank.choices_at(spot):
            if (
                isinstance(spelling, str)
                and choice.read(spelling) == value
                and not spelling.strip().isdigit()
            ):
                return spelling
    return value


def _formats_on(grid: Grid, copy: TemplateCopy) -> dict[Place, str]:
    units = {
        spot.place: copy.template.unit_of(code) for code, spot in copy.coded_spots() if spot.grid is grid
    }
    return {place: NUMBER_FORMATS[unit] for place, unit in units.items() if unit in NUMBER_FORMATS}


def _our_heading(grid: Grid, statement: Statement, filing: Filing) -> dict[Place, object]:
    """One of our exports may serve as the blank: its heading and workings are then another closing's."""
    if grid.workings_column is None:
        return {}
    emptied = [
        (row, column)
        for (row, column), value in grid.values.items()
        if column >= grid.workings_column or value == NOT_FILLED or row == ALARM_ROW
    ]
    return {**dict.fromkeys(emptied), (FUND_ROW, 0): filing.heading, (CANTON_ROW, 0): statement.title}


def _keep_only_page_numbers(workbook: XmlWorkbook, sheet: XmlSheet) -> None:
    """The left and the centre of our footer name the year and the canton."""
    for footer in descendants(workbook.package.xml(sheet.part), "oddFooter"):
        right = re.fullmatch(r"(?:&[^R]|[^&])*(&R.*)", footer.text or "", re.DOTALL)
        footer.text = right[1] if right else ""
