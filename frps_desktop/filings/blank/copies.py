"""Copies sheets with all that they hold, so that each copy refers to its own cells, tables and names."""

import uuid
from collections.abc import Mapping
from copy import deepcopy
from itertools import count

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text, Words
from frps_desktop.filings.blank.formula_places import formulas_under
from frps_desktop.filings.blank.package import Package, descendants
from frps_desktop.filings.blank.references import Renaming
from frps_desktop.filings.blank.workbook import DefinedName, XmlSheet, XmlWorkbook, link_attribute

_SHARED = {"image", "hdphoto"}
_COPIED = {
    *("drawing", "vmlDrawing", "comments", "threadedComment", "table", "ctrlProp", "printerSettings"),
    *("chart", "chartEx", "chartStyle", "chartColorStyle", "chartUserShapes", "themeOverride"),
    *("diagramData", "diagramLayout", "diagramQuickStyle", "diagramColors", "diagramDrawing"),
    *("oleObject", "package", "customProperty"),
}
_TIED_TO_ONE_SHEET = {
    "pivotTable": Text("a pivot table"),
    "slicer": Text("a slicer"),
    "timeline": Text("a slicer"),
    "queryTable": Text("a query"),
    "control": Text("an ActiveX control"),
    "tableSingleCells": Text("an XML map"),
}


def copy_sheets(
    workbook: XmlWorkbook, titles: Mapping[XmlSheet, str], position: int, number: int
) -> list[XmlSheet]:
    """Insert a copy of each sheet, under its new title. Copied tables end in the canton's `number`."""
    shared_names = workbook.names_that_lead_to(titles)
    copies = []
    for sheet, title in titles.items():
        copies.append(_copy_sheet(workbook, sheet, title))
        workbook.sheets.insert(position + len(copies) - 1, copies[-1])
    sheets = {sheet.name.casefold(): title for sheet, title in titles.items()}
    tables = _rename_tables(workbook, copies, number)
    for sheet, copy in zip(titles, copies, strict=True):
        own_names = [name for name in workbook.names if name.sheet is sheet]
        # A sheet's own name hides the workbook's.
        inherited = {name.name.casefold(): name for name in shared_names + own_names}
        names = [DefinedName(deepcopy(name.element), copy) for name in inherited.values()]
        workbook.names += names
        renaming = Renaming(sheets, tables, dict.fromkeys(inherited, copy.name))
        for formula in [*formulas_under(workbook.package, copy.part), *(name.formula for name in names)]:
            if (renamed := renaming.applied_to(formula.text)) != formula.text:
                formula.rewrite(renamed)
    return copies


def check_can_be_copied(workbook: XmlWorkbook, sheet: XmlSheet) -> None:
    links = workbook.package.links_under(sheet.part)
    kinds = [link.kind for link in links if link.part and link.kind not in _SHARED | _COPIED]
    obstacles: list[Words] = [
        _TIED_TO_ONE_SHEET.get(kind) or Text("an object of type “{kind}”", kind=kind) for kind in kinds
    ]
    if any(table.get("tableType") == "xml" for table in workbook.tables([sheet])):
        obstacles.append(Text("an XML map"))
    if obstacles:
        raise InputError(
            Text(
                "Sheet “{sheet}” holds {what}, which cannot be copied for each canton. "
                "In the blank, move it to another sheet, or give each canton its own copy of the template.",
                sheet=sheet.name,
                what=obstacles[0],
            )
        )


def _copy_with_its_parts(package: Package, part: str, copied: dict[str, str]) -> str:
    if part not in copied:
        copied[part] = package.copy(part)
        for link in package.links(copied[part]):
            if link.part and link.kind not in _SHARED:
                link.point_to(_copy_with_its_parts(package, link.part, copied))
    return copied[part]


def _copy_sheet(workbook: XmlWorkbook, sheet: XmlSheet, title: str) -> XmlSheet:
    part = _copy_with_its_parts(workbook.package, sheet.part, {})
    _give_new_identity(workbook.package, part)
    entry = deepcopy(sheet.entry)
    entry.set("name", title)
    entry.set("sheetId", str(max(int(other.entry.attrib["sheetId"]) for other in workbook.sheets) + 1))
    entry.set(link_attribute(entry), workbook.package.add_link(workbook.part, sheet.link, part))
    return workbook.sheet_of(entry)


def _give_new_identity(package: Package, part: str) -> None:
    root = package.xml(part)
    root.attrib.pop("xr:uid", None)
    for properties in descendants(root, "sheetPr"):
        properties.attrib.pop("codeName", None)
    # What is typed on a selected sheet would go to every selected one.
    for view in descendants(root, "sheetView"):
        view.attrib.pop("tabSelected", None)
    threads = package.linked(part, "threadedComment")
    identifiers = [comment.get("id", "") for thread in threads for comment in package.xml(thread)]
    for identifier in filter(None, identifiers):
        fresh = f"{{{uuid.uuid4()}}}".upper().encode()
        for comments in threads + package.linked(part, "comments"):
            package.write(comments, package.read(comments).replace(identifier.encode(), fresh))


def _rename_tables(workbook: XmlWorkbook, copies: list[XmlSheet], number: int) -> dict[str, str]:
    """Give each copied table a name and an identifier of its own, and return the new names by the old."""
    renamed = {}
    for table in workbook.tables(copies):
        every_table = workbook.tables(workbook.sheets)
        taken = {other.attrib["displayName"].casefold() for other in every_table}
        taken |= {name.name.casefold() for name in workbook.names}
        old = table.attrib["displayName"]
        candidates = (f"{old}{'_' * length}{number}" for length in count(1))
        renamed[old.casefold()] = new = next(name for name in candidates if name.casefold() not in taken)
        identifier = max(int(other.attrib["id"]) for other in every_table) + 1
        table.attrib.update(id=str(identifier), name=new, displayName=new)
        table.attrib.pop("xr:uid", None)
    return renamed
