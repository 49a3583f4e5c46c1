"""A workbook's list of sheets and its defined names."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text, Words
from frps_desktop.filings.blank.formula_places import Formula, formulas_in, formulas_under
from frps_desktop.filings.blank.package import (
    ROOT,
    Link,
    Package,
    add,
    child,
    children,
    descendants,
    name_of,
    remove,
)
from frps_desktop.filings.blank.references import Renaming, refers_to

_CONTENT_TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
}
SUFFIXES = tuple(_CONTENT_TYPES)
_MACROS = ("vbaProject", "xlMacrosheet", "xlIntlMacrosheet")
_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")


@dataclass(eq=False)
class XmlSheet:
    """`entry` is its line in the workbook's list, and `part` holds its cells."""

    entry: Element
    link: Link
    part: str

    @property
    def name(self) -> str:
        return self.entry.attrib["name"]


@dataclass(frozen=True)
class DefinedName:
    """A defined name. With no `sheet`, it is the whole workbook's."""

    element: Element
    sheet: XmlSheet | None

    @property
    def name(self) -> str:
        return self.element.attrib["name"]

    @property
    def place(self) -> Text:
        return Text("the name “{name}”", name=self.name)

    @property
    def formula(self) -> Formula:
        return Formula(self.element.text or "", partial(setattr, self.element, "text"))


def link_attribute(entry: Element) -> str:
    return next(key for key in entry.attrib if key.endswith(":id"))


class XmlWorkbook:
    def __init__(self, package: Package) -> None:
        self.package = package
        (self.part,) = package.linked(ROOT, "officeDocument")
        self.root = package.xml(self.part)
        self.sheets = [self.sheet_of(entry) for entry in children(child(self.root, "sheets"), "sheet")]
        # The file counts sheets by their position, which is about to change.
        at = {str(position): sheet for position, sheet in enumerate(self.sheets)}
        defined = children(child(self.root, "definedNames"), "definedName")
        self.names = [DefinedName(element, at.get(element.get("localSheetId", ""))) for element in defined]
        views = children(child(self.root, "bookViews"), "workbookView")
        self._active = {view: at.get(view.get("activeTab", "0")) for view in views}

    def sheet_of(self, entry: Element) -> XmlSheet:
        links = {link.element.get("Id"): link for link in self.package.links(self.part)}
        link = links[entry.get(link_attribute(entry))]
        if link.part is None:
            raise KeyError(entry.get("name"))
        return XmlSheet(entry, link, link.part)

    def sheet(self, name: str) -> XmlSheet:
        return next(sheet for sheet in self.sheets if sheet.name == name)

    def tables(self, sheets: Collection[XmlSheet]) -> list[Element]:
        parts = (part for sheet in sheets for part in self.package.linked(sheet.part, "table"))
        return [self.package.xml(part) for part in parts]

    @property
    def has_macros(self) -> bool:
        return any(link.kind in _MACROS for link in self.package.links(self.part))

    def _pivot_caches(self) -> list[Element]:
        return [self.package.xml(part) for part in self.package.linked(self.part, "pivotCacheDefinition")]

    def formulas(self) -> Iterator[tuple[Words, Formula]]:
        """Yield each formula, with where the user will find it."""
        yield from self._formulas_on(self.sheets)
        yield from ((name.place, name.formula) for name in self.names if name.sheet is None)

    def _formulas_on(self, sheets: Collection[XmlSheet]) -> Iterator[tuple[Words, Formula]]:
        for sheet in sheets:
            for formula in formulas_under(self.package, sheet.part):
                elsewhere = Text("an object on “{sheet}”", sheet=sheet.name)
                yield f"{sheet.name}!{formula.cell}" if formula.cell else elsewhere, formula
        yield from ((name.place, name.formula) for name in self.names if name.sheet in sheets)
        for cache in self._pivot_caches():
            yield from ((Text("a pivot table"), formula) for formula in formulas_in(cache))

    def names_that_lead_to(self, sheets: Collection[XmlSheet]) -> list[DefinedName]:
        """Return the workbook's names that depend on these sheets, even through a table or another name."""
        titles = [sheet.name for sheet in sheets]
        leading = [table.attrib["displayName"] for table in self.tables(sheets)]
        leads: list[DefinedName] = []
        while more := [
            name
            for name in self.names
            if name.sheet is None and name not in leads and refers_to(name.formula.text, titles, leading)
        ]:
            leads += more
            leading += [name.name for name in more]
        return leads

    def users_of(self, sheets: Collection[XmlSheet]) -> list[Words]:
        """Return the places on other sheets that refer to these, even through a table or a name."""
        titles = [sheet.name for sheet in sheets]
        names = [table.attrib["displayName"] for table in self.tables(sheets)]
        names += [name.name for name in self.names_that_lead_to(sheets)]
        others = [sheet for sheet in self.sheets if sheet not in sheets]
        return [
            place for place, formula in self._formulas_on(others) if refers_to(formula.text, titles, names)
        ]

    def rename(self, titles: Mapping[XmlSheet, str]) -> None:
        renaming = Renaming({sheet.name.casefold(): title for sheet, title in titles.items()})
        for _, formula in list(self.formulas()):
            if (renamed := renaming.applied_to(formula.text)) != formula.text:
                formula.rewrite(renamed)
        for sheet, title in titles.items():
            sheet.entry.set("name", title)

    def remove(self, sheets: Collection[XmlSheet]) -> None:
        for sheet in sheets:
            if any(
                link.kind in ("pivotTable", "slicer", "timeline") for link in self.package.links(sheet.part)
            ):
                raise InputError(
                    Text(
                        "Sheet “{sheet}” is a copy of the template that no canton needs, "
                        "but it holds a pivot table or a slicer. "
                        "Move that, or delete the sheet, in the blank.",
                        sheet=sheet.name,
                    )
                )
            self.package.remove_link(self.part, sheet.link)
        self.sheets = [sheet for sheet in self.sheets if sheet not in sheets]
        self.names = [name for name in self.names if name.sheet not in sheets]

    def remove_signatures(self) -> bool:
        """Tell whether there were any. No signature survives a change."""
        signatures = self.package.links(ROOT, "origin")
        for link in signatures:
            self.package.remove_link(ROOT, link)
        return bool(signatures)

    def stop_rounding(self) -> bool:
        """Tell whether Excel was set to round every stored number to the digits that it displays."""
        settings = child(self.root, "calcPr")
        return settings is not None and settings.attrib.pop("fullPrecision", "1") in ("0", "false")

    def save(self, path: Path) -> None:
        self._write_lists()
        self._write_views()
        self._calculate_on_opening()
        for part in self.package.linked(ROOT, "extended-properties"):
            # This list of the sheets' names is optional, and would be out of date.
            remove(self.package.xml(part), "HeadingPairs", "TitlesOfParts")
        self.package.set_content_type(self.part, _CONTENT_TYPES[path.suffix.lower()])
        self.package.save(path)

    def _write_lists(self) -> None:
        children(self.root, "sheets")[0][:] = [sheet.entry for sheet in self.sheets]
        for name in self.names:
            if name.sheet:
                name.element.set("localSheetId", str(self.sheets.index(name.sheet)))
        for defined in children(self.root, "definedNames"):
            defined[:] = [name.element for name in self.names]
            if not self.names:
                self.root.remove(defined)

    def _write_views(self) -> None:
        visible = (sheet for sheet in self.sheets if sheet.entry.get("state", "visible") == "visible")
        first_visible = next(visible, self.sheets[0])
        for view, active in self._active.items():
            view.set("activeTab", str(self.sheets.index(active if active in self.sheets else first_visible)))
            view.attrib.pop("firstSheet", None)
        identifiers = {sheet.entry.get("sheetId") for sheet in self.sheets}
        for view in descendants(self.root, "customWorkbookView"):
            if view.get("activeSheetId") not in identifiers:
                view.set("activeSheetId", first_visible.entry.attrib["sheetId"])

    def _calculate_on_opening(self) -> None:
        # Excel rebuilds its order of calculation, and "repairs" a file whose order lists a plain value.
        for link in self.package.links(self.part, "calcChain"):
            self.package.remove_link(self.part, link)
        settings = child(self.root, "calcPr")
        if settings is None:
            last = max(at for at, element in enumerate(self.root) if name_of(element) in _BEFORE_CALCULATION)
            settings = add(self.root, "calcPr", last + 1)
        settings.set("fullCalcOnLoad", "1")
        for cache in self._pivot_caches():
            if any(formulas_in(cache)):
                cache.set("refreshOnLoad", "1")
