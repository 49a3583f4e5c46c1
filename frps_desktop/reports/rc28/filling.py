"""Fills a copy of the user's own blank workbook, once for each canton."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.files import check_replaceable, replacing
from frps_desktop.base.language import Text, using_language
from frps_desktop.base.progress import Progress, no_progress
from frps_desktop.base.xlsx import NUMBER_FORMATS
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.paf.canton import CantonPaf
from frps_desktop.engine.paf.cells import template_cells
from frps_desktop.reports.rc28 import workbook as ours
from frps_desktop.reports.rc28.blank.book import SUFFIXES, Book, Sheet
from frps_desktop.reports.rc28.blank.cells import NumberFormats, SheetCells
from frps_desktop.reports.rc28.blank.layout import (
    Layout,
    lay_out,
    plan_layout,
    remove_spare_sheets,
    what_to_check,
)
from frps_desktop.reports.rc28.blank.markup import descendants
from frps_desktop.reports.rc28.blank.reading import Blank, open_blank
from frps_desktop.reports.rc28.checks import cantons_to_file
from frps_desktop.template.locating import (
    Form,
    Grid,
    Place,
    Spot,
    find_forms,
    kind_of,
    leading_number,
    method_of,
    plain_words,
)
from frps_desktop.template.tables import (
    KIND,
    LABELS,
    METHOD,
    NOT_FILLED,
    NUMBER,
    TEST,
    code_ranges,
    no_codes_in,
    unit_of,
)

Values = dict[str, dict[Place, object]]
"""What one canton's cells receive, by the name of their sheet in the blank. None empties a cell."""

_MEANINGS: dict[str, Callable[[object], object]] = {
    KIND: kind_of,
    NUMBER: leading_number,
    TEST: plain_words,
    METHOD: method_of,
}
"""How each cell that may have a drop-down list is read."""


def filled_suffix(blank: Path) -> str:
    return ".xlsm" if blank.suffix.lower() in (".xlsm", ".xltm") else ".xlsx"


def fill_blank(
    results: Results, blank: Path, target: Path, progress: Progress = no_progress
) -> list[Message]:
    """Write `target`, and return what the user should know of it. `blank` is only read."""
    cantons = cantons_to_file(results)
    check_replaceable(target)
    opened = open_blank(blank)
    book = opened.book
    _check_target(target, blank, book)
    forms = find_forms(list(opened.grids.values()))
    if not forms:
        raise InputError(no_codes_in(blank.name))
    layout = plan_layout(forms, cantons)
    values = [_values_for(paf, layout, opened, results) for paf in cantons]
    for canton_values in values:
        for name, places in canton_values.items():
            SheetCells(book, book.sheet(name)).check_writable(places)

    notices = [*_unplaced(layout.model, cantons), *_formulas_replaced(layout)]
    notices += remove_spare_sheets(book, layout)
    notices += what_to_check(book, layout, cantons)
    notices += _drop_what_would_mislead(book)
    for sheet in book.sheets:
        SheetCells(book, sheet).forget_results()
    formats = NumberFormats(book)
    for done, sheets in enumerate(lay_out(book, layout, cantons)):
        progress(done / len(cantons))
        form = layout.form_of(cantons[done])
        for grid in form.grids:
            SheetCells(book, sheets[grid.name]).write(
                values[done][grid.name], _formats_on(grid, form), formats
            )
            if grid.workings_column is not None:
                _keep_only_page_numbers(book, sheets[grid.name])
    with replacing(target) as draft:
        book.save(draft)
    return notices


def _check_target(target: Path, blank: Path, book: Book) -> None:
    if target.exists() and target.samefile(blank):
        raise InputError(Text("Choose another name: the blank workbook is never overwritten."))
    if book.has_macros and target.suffix.lower() != ".xlsm":
        raise InputError(
            Text("The blank workbook has macros. To keep them, choose a name that ends in .xlsm.")
        )
    if target.suffix.lower() not in SUFFIXES:
        raise InputError(Text("Choose a name that ends in .xlsx for the filled workbook."))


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


def _formulas_replaced(layout: Layout) -> Iterator[Message]:
    spots = (spot for form in layout.own.values() for spots in form.spots.values() for spot in spots)
    if count := sum(spot.value == "=" for spot in spots):
        text = Text(
            "Formulas in the template's cells ({count}) gave way to the computed values. "
            "The workbook's other formulas are kept.",
            count=count,
        )
        yield Message(text)


def _drop_what_would_mislead(book: Book) -> Iterator[Message]:
    if book.remove_signatures():
        yield Message(
            Text("The blank's digital signature was removed, since it cannot cover a changed file.")
        )
    if book.stop_rounding():
        yield Message(Text("“Set precision as displayed” was turned off, since it would round the figures."))


def _values_for(paf: CantonPaf, layout: Layout, blank: Blank, results: Results) -> Values:
    """Every cell of the template is set or emptied, so that nothing stays from the blank."""
    form, cells = layout.form_of(paf), template_cells(paf)
    values: Values = {grid.name: _our_heading(grid, paf, results) for grid in form.grids}
    for spot in (spot for spare in layout.spare for spots in spare.spots.values() for spot in spots):
        if spot.grid.name in values:
            values[spot.grid.name][spot.place] = None
    for code, spots in form.spots.items():
        for spot in spots:
            values[spot.grid.name][spot.place] = _as_listed(cells.get(code), code, spot, blank)
    return values


def _as_listed(value: object, code: str, spot: Spot, blank: Blank) -> object:
    """Return the choice as the cell's drop-down list spells it, as in `2 – Fonds général`."""
    if code in _MEANINGS and value is not None:
        meaning = _MEANINGS[code]
        for choice in blank.choices_at(spot):
            if isinstance(choice, str) and meaning(choice) == meaning(value) and not choice.strip().isdigit():
                return choice
    return value


def _formats_on(grid: Grid, form: Form) -> dict[Place, str]:
    return {
        spot.place: NUMBER_FORMATS[unit_of(code)]
        for code, spots in form.spots.items()
        for spot in spots
        if spot.grid is grid and unit_of(code) in NUMBER_FORMATS
    }


def _our_heading(grid: Grid, paf: CantonPaf, results: Results) -> dict[Place, object]:
    """One of our exports may serve as the blank: its heading and workings are then another closing's."""
    if grid.workings_column is None:
        return {}
    values: dict[Place, object] = {
        (row, column): None
        for (row, column), value in grid.values.items()
        if column >= grid.workings_column or value == NOT_FILLED or row == ours.ALARM_ROW
    }
    with using_language("fr"):
        values[ours.FUND_ROW, ours.LABEL] = ours.fund_line(results)
        values[ours.CANTON_ROW, ours.LABEL] = str(paf.canton.title)
    return values


def _keep_only_page_numbers(book: Book, sheet: Sheet) -> None:
    """The left and the centre of our footer name the year and the canton."""
    for footer in descendants(book.package.xml(sheet.part), "oddFooter"):
        right = re.fullmatch(r"(?:&[^R]|[^&])*(&R.*)", footer.text or "", re.DOTALL)
        footer.text = right[1] if right else ""
