"""The import of the risk-free curve."""

from frps_desktop.base.errors import Message
from frps_desktop.base.language import tr
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.curve import CurvePoints
from frps_desktop.closing.model import Closing
from frps_desktop.importers.files.sheets import Sheet
from frps_desktop.importers.sources.curve import read_curve, with_curve
from frps_desktop.reports.blocks import Table, TableColumn
from frps_desktop.ui.dialogs.importing.base import ImportDialog, Notes, scrolling
from frps_desktop.ui.widgets.page import Page
from frps_desktop.ui.widgets.table import TableCard


class CurveDialog(ImportDialog):
    def __init__(self, page: Page) -> None:
        hint = tr(
            "Choose, drop or paste EIOPA's monthly zip or workbook, or a table of maturities and spot rates."
        )
        super().__init__(page, tr("Import the risk-free curve"), hint, (780, 600))
        self._points = CurvePoints({})
        self.notes, self.preview = Notes(), TableCard()
        self.set_body(scrolling(self.notes, self.preview))

    def parse(self, sheets: list[Sheet]) -> tuple[CurvePoints, list[Message]]:
        return read_curve(sheets, self.session.closing)

    def show_parsed(self, parsed: tuple[CurvePoints, list[Message]]) -> None:
        points, notices = parsed
        self._points = points
        given = [column for column in points.columns if points.given(column.name).any()]
        self.notes.show_notes((), notices)
        columns = [
            TableColumn(c.label, c.unit if c.unit.is_percent else Unit.YEARS, points[c.name]) for c in given
        ]
        self.preview.show_table(Table(points.label, columns))
        self.conclude(True, tr("Rates to import: {count}.", count=len(points)), "good")

    def imported(self) -> Closing:
        return with_curve(self.session.closing, self._points)
