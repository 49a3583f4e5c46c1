"""Gives each canton its sheets: its own copy of the template if the blank has one, or else a new copy."""

from collections.abc import Iterator
from dataclasses import dataclass

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.language import Text, Words
from frps_desktop.base.xlsx import sheet_name
from frps_desktop.engine.paf.canton import CantonPaf
from frps_desktop.reports.rc28.blank.book import Book, Sheet
from frps_desktop.reports.rc28.blank.copies import check_can_be_copied, copy_sheets
from frps_desktop.reports.rc28.blank.references import cannot_be_followed
from frps_desktop.reports.rc28.workbook import canton_tab
from frps_desktop.template.locating import Form

_PLACES_SHOWN = 5


@dataclass(frozen=True)
class Layout:
    """Cantons are known by their number. Those with no form of their `own` get a copy of the `model`."""

    model: Form
    own: dict[int, Form]
    spare: list[Form]

    def form_of(self, paf: CantonPaf) -> Form:
        return self.own.get(paf.canton.number, self.model)


def _sheet_names(*forms: Form) -> list[str]:
    return list(dict.fromkeys(grid.name for form in forms for grid in form.grids))


def plan_layout(forms: list[Form], cantons: list[CantonPaf]) -> Layout:
    numbers = [paf.canton.number for paf in cantons]
    fullest = max(forms, key=lambda form: len(form.spots))
    usable = [form for form in forms if form.spots.keys() >= fullest.spots.keys()]
    own: dict[int, Form] = {}

    def give(number: int | None, form: Form) -> None:
        is_free = not set(_sheet_names(form)) & set(_sheet_names(*own.values()))
        if number is not None and number not in own and is_free:
            own[number] = form

    for form in usable:
        give(next((number for number in numbers if number == form.canton), None), form)
    for form in usable:
        if not isinstance(form.canton, int):
            give(next((number for number in numbers if number not in own), None), form)
    own = own or {numbers[0]: fullest}
    spare = [form for form in forms if not any(form is used for used in own.values())]
    return Layout(own[min(own)], own, spare)


def _some(places: list[Words]) -> Words:
    first, *others = list(dict.fromkeys(places))[: _PLACES_SHOWN + 1]
    listing = first
    for count, place in enumerate(others, 1):
        listing = Text("{first}, {second}", first=listing, second=place if count < _PLACES_SHOWN else "…")
    return listing


def remove_spare_sheets(book: Book, layout: Layout) -> list[Message]:
    """Last year's other cantons must not be filed again."""
    kept = _sheet_names(*layout.own.values())
    names = [name for name in _sheet_names(*layout.spare) if name not in kept]
    if not names:
        return []
    sheets = [book.sheet(name) for name in names]
    if users := book.users_of(sheets) + [name.place for name in book.names_that_lead_to(sheets)]:
        raise InputError(
            Text(
                "No canton needs these copies of the template: {sheets}. They cannot be removed, "
                "since these refer to them: {places}. Delete the sheets or the references in the blank.",
                sheets=", ".join(names),
                places=_some(users),
            )
        )
    book.remove(sheets)
    text = Text(
        "The workbook held several copies of the template. "
        "No canton needs these sheets, which were removed with all that they held: {sheets}.",
        sheets=", ".join(names),
    )
    return [Message(text)]


def what_to_check(book: Book, layout: Layout, cantons: list[CantonPaf]) -> Iterator[Message]:
    """Say what the filled workbook may not do as its author meant. Places are named as in the blank."""
    model_sheets = [book.sheet(name) for name in _sheet_names(layout.model)]
    owner = next(paf for paf in cantons if paf.canton.number == min(layout.own))
    if len(layout.own) > 1:
        pairs = (
            f"{_sheet_names(layout.form_of(paf))[0]} → {canton_tab(paf)}"
            for paf in cantons
            if paf.canton.number in layout.own
        )
        yield Message(
            Text("These copies of the template were filled in place: {sheets}.", sheets=", ".join(pairs))
        )
    if set(_sheet_names(*layout.spare)) & set(_sheet_names(*layout.own.values())):
        yield Message(
            Text("A sheet held several copies of the template. One was filled, and the others were emptied.")
        )
    if len(layout.own) < len(cantons) and (users := book.users_of(model_sheets)):
        text = Text(
            "Outside the template's sheets, these refer to “{canton}” alone: {places}.",
            canton=canton_tab(owner),
            places=_some(users),
        )
        yield Message(text)
    if unsure := [place for place, formula in book.formulas() if cannot_be_followed(formula.text)]:
        text = Text(
            "Sheets were renamed or added. "
            "Check the formulas that use INDIRECT or a span of sheets (in the blank: {places}).",
            places=_some(unsure),
        )
        yield Message(text)
    if book.has_macros:
        yield Message(
            Text("The macros are kept as they were. Check them, since sheets were renamed or added.")
        )


def _titles(form: Form, paf: CantonPaf, taken: list[str]) -> dict[str, str]:
    """Return a title for each of the form's sheets, and add it to `taken`."""
    names, titles = _sheet_names(form), {}
    for name in names:
        subject = name.removeprefix(f"{form.canton} ")
        titles[name] = sheet_name(
            canton_tab(paf) if len(names) == 1 else f"{paf.canton.number} {subject}", taken
        )
        taken.append(titles[name])
    return titles


def lay_out(book: Book, layout: Layout, cantons: list[CantonPaf]) -> list[dict[str, Sheet]]:
    """Rename and copy the template's sheets. Return each canton's, by their names in the blank."""
    in_use = _sheet_names(*layout.own.values())
    originals = {sheet.name: sheet for sheet in book.sheets if sheet.name in in_use}
    if len(layout.own) < len(cantons):
        for name in _sheet_names(layout.model):
            check_can_be_copied(book, originals[name])
    taken = [sheet.name for sheet in book.sheets if sheet.name not in in_use]
    titles = {paf.canton.number: _titles(layout.form_of(paf), paf, taken) for paf in cantons}
    book.rename({originals[name]: title for number in layout.own for name, title in titles[number].items()})
    position = min(map(book.sheets.index, originals.values()))
    laid_out = []
    for number, new_titles in titles.items():
        names = [name for name in originals if name in new_titles]
        sheets = [originals[name] for name in names]
        if number not in layout.own:
            sheets = copy_sheets(
                book, {originals[name]: new_titles[name] for name in names}, position, number
            )
        position = max(map(book.sheets.index, sheets)) + 1
        laid_out.append(dict(zip(names, sheets, strict=True)))
    return laid_out
