"""Every place where a workbook keeps a formula or a sheet's name."""

import html
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from xml.etree.ElementTree import Element

from frps_desktop.filings.blank.package import Package, children, name_of
from frps_desktop.filings.blank.references import sheet_as_formula, sheet_in

_KINDS_WITH_FORMULAS = {"drawing", "chart", "chartEx", "chartUserShapes", "table", "ctrlProp", "pivotTable"}
# Cells, charts and extensions all say "f". The others are conditional formats, drop-downs and tables.
_AS_TEXT = {"f", "formula", "formula1", "formula2", "calculatedColumnFormula", "totalsRowFormula"}
_AS_ATTRIBUTES = {
    "hyperlink": ("location",),
    "cfvo": ("val",),
    "sp": ("textlink",),
    "cameraTool": ("cellRange",),
    "formControlPr": ("fmlaLink", "fmlaRange", "fmlaGroup", "fmlaTxbx"),
    "controlPr": ("linkedCell", "listFillRange"),
    "worksheetSource": ("name",),
}
_WITH_A_SHEET_ATTRIBUTE = {"worksheetSource", "rangeSet", "dataRef"}
_IN_OLD_DRAWINGS = re.compile(rb"(<\w+:Fmla(?:Link|Range|Pict|Group|Txbx)>)([^<]*)")


@dataclass(frozen=True)
class Formula:
    """`cell` is where the user will find it, if it has an address."""

    text: str
    rewrite: Callable[[str], None]
    cell: str = ""


def formulas_under(package: Package, sheet_part: str) -> Iterator[Formula]:
    """Yield the formulas of a sheet, and of its charts, shapes, tables and controls."""
    yield from formulas_in(package.xml(sheet_part))
    for link in package.links_under(sheet_part):
        target = link.element.get("Target", "")
        if link.kind == "hyperlink" and target.startswith("#"):
            yield Formula(target[1:].replace("%20", " "), partial(_set_link, link.element))
        elif link.part and link.kind in _KINDS_WITH_FORMULAS:
            yield from formulas_in(package.xml(link.part))
        elif link.part and link.kind == "vmlDrawing":
            yield from _formulas_of_old_drawing(package, link.part)


def formulas_in(element: Element, cell: str = "") -> Iterator[Formula]:
    name = name_of(element)
    if name in ("c", "hyperlink", "dataValidation", "conditionalFormatting"):
        cell = element.get("r") or element.get("ref") or element.get("sqref") or ""
    if name in _AS_TEXT and element.text:
        yield Formula(element.text, partial(setattr, element, "text"), cell)
    # With an identifier, the address is one in another file.
    is_elsewhere = any(key.endswith(":id") for key in element.attrib)
    for attribute in () if is_elsewhere else _AS_ATTRIBUTES.get(name, ()):
        if element.get(attribute):
            yield Formula(element.attrib[attribute], partial(element.set, attribute), cell)
    if name in _WITH_A_SHEET_ATTRIBUTE and element.get("sheet") and not is_elsewhere:
        yield Formula(sheet_as_formula(element.attrib["sheet"]), partial(_set_sheet, element))
    for source in children(element, "name") if name == "pivotSource" else ():
        # A pivot chart names its table as in "[Book.xlsx]Sheet!Table", with no quotes.
        if parts := re.fullmatch(r"(\[.*\])?(.+)!(.+)", source.text or ""):
            yield Formula(sheet_as_formula(parts[2]), partial(_set_pivot_source, source, parts))
    for inner in element:
        yield from formulas_in(inner, cell)


def _set_link(link: Element, formula: str) -> None:
    link.set("Target", f"#{formula}")


def _set_sheet(element: Element, formula: str) -> None:
    element.set("sheet", str(sheet_in(formula)))


def _set_pivot_source(source: Element, parts: re.Match[str], formula: str) -> None:
    source.text = f"{parts[1] or ''}{sheet_in(formula)}!{parts[3]}"


def _formulas_of_old_drawing(package: Package, part: str) -> Iterator[Formula]:
    """Excel's VML drawings are not always valid XML, so they are edited as text."""

    def rewrite(index: int, formula: str) -> None:
        content = package.read(part)
        start, end = list(_IN_OLD_DRAWINGS.finditer(content))[index].span(2)
        package.write(part, content[:start] + html.escape(formula, quote=False).encode() + content[end:])

    for index, match in enumerate(_IN_OLD_DRAWINGS.finditer(package.read(part))):
        yield Formula(html.unescape(match[2].decode(errors="replace")), partial(rewrite, index))
