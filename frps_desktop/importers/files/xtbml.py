"""XTbML, the Society of Actuaries' format for tables, laid out as the SOA's own CSV export is."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from frps_desktop.base.language import Words
from frps_desktop.importers.files.sheets import Cell, Row, Sheet
from frps_desktop.importers.files.workbooks.markup import children, descendants
from frps_desktop.importers.files.workbooks.sheet import Contents, WorkbookSheet


def xtbml_sheets(file: Words, root: Element) -> list[Sheet]:
    contents = Contents()
    for index, row in enumerate(_rows(root)):
        for column, cell in enumerate(row):
            contents.put(index, column, cell)
    return [WorkbookSheet(file, "", lambda: contents)]


def _rows(root: Element) -> Iterator[Row]:
    yield ["Table Name:", root.findtext(".//{*}TableName", "")]
    yield ["Content Type:", root.findtext(".//{*}ContentType", "")]
    for table in children(root, "Table"):
        yield ["Table Description:", table.findtext(".//{*}TableDescription", "")]
        yield ["Scaling Factor:", table.findtext(".//{*}ScalingFactor", "0")]
        yield ["AxisName:", *(name.text or "" for name in descendants(table, "AxisName"))]
        values = _values(table)
        columns = list(dict.fromkeys(column for by_column in values.values() for column in by_column))
        yield ["Row\\Column", *columns]
        for row, by_column in values.items():
            yield [row, *(by_column.get(column, "") for column in columns)]


def _values(table: Element) -> dict[str, dict[str, Cell]]:
    """Return the values by row, then by column. A table with one axis has the one column “1”."""
    values: dict[str, dict[str, Cell]] = {}
    for axis in table.iterfind("{*}Values/{*}Axis"):
        for value in descendants(axis, "Y"):
            inner = value.get("t", "")
            row, column = (axis.attrib["t"], inner) if "t" in axis.attrib else (inner, "1")
            values.setdefault(row, {})[column] = (
                float(value.text) if value.text and value.text.strip() else ""
            )
    return values
