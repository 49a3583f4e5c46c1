"""Gives each canton its sheets: its own copy of the template if the blank has one, or else a new copy."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.language import Text, Words
from frps_desktop.base.xlsx import sheet_name
from frps_desktop.filings.blank.copies import check_can_be_copied, copy_sheets
from frps_desktop.filings.blank.references import cannot_be_followed
from frps_desktop.filings.blank.workbook import XmlSheet, XmlWorkbook
from frps_desktop.filings.filing import Statement
from frps_desktop.filings.locating import TemplateCopy

_PLACES_SHOWN = 5


@dataclass(frozen=True)
class Layout:
    """Cantons are known by their number. Those with no copy of their `own` duplicate the `model`."""

    model: TemplateCopy
    own: dict[int, TemplateCopy]
    spare: list[TemplateCopy]

    def copy_of(self, statement: Statement) -> TemplateCopy:
        return self.own.get(statement.number, self.model)


def _sheet_names(*copies: TemplateCopy) -> list[str]:
    return list(dict.fromkeys(grid.name for copy in copies for grid in copy.grids))


def plan_layout(copies: list[TemplateCopy], statements: Sequence[Statement]) -> Layout:
    numbers = [statement.number for statement in statements]
    fullest = max(copies, key=lambda copy: len(copy.spots))
    usable = [copy for copy in copies if copy.spots.keys() >= fullest.spots.keys()]
    own: dict[int, TemplateCopy] = {}

    def give(number: int | None, copy: TemplateCopy) -> None:
        is_free = not set(_sheet_names(copy)) & set(_sheet_names(*own.values()))
        if number is not None and number not in own and is_free:
            own[number] = copy

    for copy in usable:
        give(next((number for number in numbers if number == copy.canton), None), copy)
    for copy in usable:
        if not isinstance(copy.canton, int):
            give(next((number for number in numbers if number not in own), None), copy)
    own = own or {numbers[0]: fullest}
    spare = [copy for copy in copies if not any(copy is used for used in own.values())]
    return Layout(own[min(own)], own, spare)


def _some(places: list[Words]) -> Words:
    first, *others = list(dict.fromkeys(places))[: _PLACES_SHOWN + 1]
    listing = first
    for count, place in enumerate(others, 1):
        listing = Text("{first}, {second}", first=listing, second=place if count < _PLACES_SHOWN else "…")
    return listing


def remove_spare_sheets(workbook: XmlWorkbook, layout: Layout) -> list[Message]:
    """Last year's other cantons must not be filed again."""
    kept = _sheet_names(*layout.own.values())
    names = [name for name in _sheet_names(*layout.spare) if name not in kept]
    if not names:
        return []
    sheets = [workbook.sheet(name) for name in names]
    if users := workbook.users_of(sheets) + [name.place for name in workbook.names_that_lead_to(sheets)]:
        raise InputError(
            Text(
                "No canton needs these copies of the template: {sheets}. They cannot be removed, "
                "since these refer to them: {places}. Delete the sheets or the references in the blank.",
                sheets=", ".join(names),
                places=_some(users),
            )
        )
    workbook.remove(sheets)
    text = Text(
        "The workbook held several copies of the template. "
        "No canton needs these sheets, which were removed with all that they held: {sheets}.",
        sheets=", ".join(names),
    )
    return [Message(text)]


def what_to_check(
    workbook: XmlWorkbook, layout: Layout, statements: Sequence[Statement]
) -> Iterator[Message]:
    """Say what the filled workbook may not do as its author meant. Places are named as in the blank."""
    model_sheets = [workbook.sheet(name) for name in _sheet_names(layout.model)]
    owner = next(statement for statement in statements if statement.number == min(layout.own))
    if len(layout.own) > 1:
        pairs = (
            f"{_sheet_names(layout.copy_of(statement))[0]} → {statement.tab}"
            for statement in statements
            if statement.number in layout.own
        )
        yield Message(
            Text("These copies of the template were filled in place: {sheets}.", sheets=", ".join(pairs))
        )
    if set(_sheet_names(*layout.spare)) & set(_sheet_names(*layout.own.values())):
        yield Message(
            Text("A sheet held several copies of the template. One was filled, and the others were emptied.")
        )
    if len(layout.own) < len(statements) and (users := workbook.users_of(model_sheets)):
        text = Text(
            "Outside the template's sheets, these refer to “{canton}” alone: {places}.",
            canton=owner.tab,
            places=_some(users),
        )
        yield Message(text)
    if unsure := [place for place, formula in workbook.formulas() if cannot_be_followed(formula.text)]:
        text = Text(
            "Sheets were renamed or added. "
            "Check the formulas that use INDIRECT or a span of sheets (in the blank: {places}).",
            places=_some(unsure),
        )
        yield Message(text)
    if workbook.has_macros:
        yield Message(
            Text("The macros are kept as they were. Check them, since sheets were renamed or added.")
        )


def _titles(copy: TemplateCopy, statement: Statement, taken: list[str]) -> dict[str, str]:
    """Return a title for each of the copy's sheets, and add it to `taken`."""
    names, titles = _sheet_names(copy), {}
    for name in names:
        subject = name.removeprefix(f"{copy.canton} ")
        titles[name] = sheet_name(
            statement.tab if len(names) == 1 else f"{statement.number} {subject}", taken
        )
        taken.append(titles[name])
    return titles


def lay_out(
    workbook: XmlWorkbook, layout: Layout, statements: Sequence[Statement]
) -> list[dict[str, XmlSheet]]:
    """Rename and copy the template's sheets. Return each canton's, by their names in the blank."""
    in_use = _sheet_names(*layout.own.values())
    originals = {sheet.name: sheet for sheet in workbook.sheets if sheet.name in in_use}
    if len(layout.own) < len(statements):
        for name in _sheet_names(layout.model):
            check_can_be_copied(workbook, originals[name])
    taken = [sheet.name for sheet in workbook.sheets if sheet.name not in in_use]
    titles = {
        statement.number: _titles(layout.copy_of(statement), statement, taken) for statement in statements
    }
    workbook.rename(
        {originals[name]: title for number in layout.own for name, title in titles[number].items()}
    )
    position = min(map(workbook.sheets.index, originals.values()))
    laid_out = []
    for number, new_titles in titles.items():
        names = [name for name in originals if name in new_titles]
        sheets = [originals[name] for name in names]
        if number not in layout.own:
            sheets = copy_sheets(
                workbook, {originals[name]: new_titles[name] for name in names}, position, number
            )
        position = max(map(workbook.sheets.index, sheets)) + 1
        laid_out.append(dict(zip(names, sheets, strict=True)))
    return laid_out
