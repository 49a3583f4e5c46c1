"""Our workbook of a template: one sheet for each canton, with live formulas and their cached values."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from frps_desktop.base.progress import Progress, in_steps, no_progress
from frps_desktop.base.units import Unit
from frps_desktop.base.xlsx import (
    MUTED,
    NAVY,
    PALE,
    RULE,
    Styles,
    margin_text,
    new_workbook,
    sheet_name,
    write_text,
)
from frps_desktop.filings.filing import (
    CANTON_LABEL,
    FUND_LABEL,
    WORKINGS_TITLE,
    YEAR_LABEL,
    Filing,
    Statement,
    Working,
)
from frps_desktop.filings.grid import Place, address_of
from frps_desktop.filings.template import TemplateTable

FUND_ROW, CANTON_ROW, ALARM_ROW, FIRST_Z_ROW = 2, 3, 4, 5
FIRST_WORKING_ROW = 2
LAST_COLUMN = 9
"""The last printed column, unless a table is wider."""
NOT_FILLED = "Non renseigné"
LONGEST_LINE = 100
LINE_HEIGHT = 13.5
BOX = {"border": 1, "border_color": RULE}
CODED = {**BOX, "bg_color": PALE, "align": "center", "font_color": NAVY}
TYPED = {"font_color": "#0033CC"}


def write_workbook(filing: Filing, path: Path, progress: Progress = no_progress) -> None:
    with new_workbook(path, f"{filing.template.name} {filing.year}") as workbook:
        styles = Styles(workbook)
        for statement, step in in_steps(filing.statements, progress):
            step(0.0)
            sheet = workbook.add_worksheet(sheet_name(statement.tab, workbook.sheetnames))
            _StatementSheet(sheet, styles, filing, statement).write()


class _StatementSheet:
    """Every table ends at the page's right edge. The workings lie beyond it, and are not printed."""

    def __init__(self, sheet: Any, styles: Styles, filing: Filing, statement: Statement) -> None:
        self.sheet = sheet
        self.style = styles
        self.filing = filing
        self.template = filing.template
        self.statement = statement
        self.last_column = max(LAST_COLUMN, *(len(table.columns) + 1 for table in self.template.tables))
        self.workings_column = self.last_column + 2
        self.detail_column = self.last_column + 5
        self.places = {
            z: (row, self.last_column) for row, z in enumerate(self.template.z_labels, FIRST_Z_ROW)
        }
        self.title_rows = []
        top = FIRST_Z_ROW + len(self.template.z_labels) + 1
        for table in self.template.tables:
            self.title_rows.append((table, top))
            for row, row_code in enumerate(table.rows, top + 2):
                for column, column_code in enumerate(table.columns, self._code_column(table) + 1):
                    self.places[f"{column_code}/{row_code}"] = (row, column)
            # A table takes its title's row, its codes' row, its own rows and an empty one.
            top += len(table.rows) + 3
        self.last_row = top - 2

    def _code_column(self, table: TemplateTable) -> int:
        return self.last_column - len(table.columns)

    def write(self) -> None:
        # The workings come first: the template's formulas need their addresses.
        self._workings()
        self._heading()
        for table, top in self.title_rows:
            self._table(table, top)
        self._page()

    def _text(self, row: int, column: int, text: str, **properties: object) -> None:
        write_text(self.sheet, row, column, text, self.style(**properties))

    def _wide_text(self, row: int, last_column: int, text: str, **properties: object) -> None:
        if last_column > 0:
            self.sheet.merge_range(row, 0, row, last_column, "", self.style(**properties))
        self._text(row, 0, text, **properties)

    def _formula(self, place: Place, formula: str, value: object, style: Any) -> None:
        resolved = re.sub(r"\{(.+?)\}", lambda name: address_of(self.places[name[1]]), formula)
        self.sheet.write_formula(*place, f"={resolved}", style, value)

    def _value(self, place: Place, value: str | float, style: Any) -> None:
        if isinstance(value, str):
            write_text(self.sheet, *place, value, style)
        else:
            self.sheet.write_number(*place, value, style)

    def _heading(self) -> None:
        self._text(0, 0, self.template.name, bold=True, font_size=15, font_color=NAVY)
        self.sheet.set_row(0, 22)
        self._text(1, 0, self.template.title, bold=True, font_size=11, font_color=NAVY)
        self._wide_text(FUND_ROW, self.last_column, self.filing.heading, shrink=True)
        self._wide_text(CANTON_ROW, self.last_column, self.statement.title, bold=True, shrink=True)
        if self.statement.alarm:
            self._formula(
                (ALARM_ROW, 0), self.statement.alarm, " ", self.style(bold=True, font_color="#B00020")
            )
        for code, label in self.template.z_labels.items():
            self._row_heading(self.places[code][0], self.last_column - 1, code, label)
            self._cell(code)

    def _table(self, table: TemplateTable, top: int) -> None:
        banner = {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True}
        code_column = self._code_column(table)
        self._wide_text(top, code_column, table.title, **banner)
        for column, (code, label) in enumerate(table.columns.items(), code_column + 1):
            self.sheet.write(top, column, label, self.style(**banner, align="center", font_size=8))
            self._text(top + 1, column, code, **CODED)
        self.sheet.set_row(top, 48 if len(table.columns) > 1 else 17)
        if not any(code in self.statement.cells for code in table.codes):
            self._text(top + 1, 0, NOT_FILLED, italic=True, font_color=MUTED)
        for row, (code, label) in enumerate(table.rows.items(), top + 2):
            self._row_heading(row, code_column, code, label)
        for code in table.codes:
            self._cell(code)

    def _row_heading(self, row: int, column: int, code: str, label: str) -> None:
        self._wide_text(row, column - 1, label, text_wrap=True, **BOX)
        self._text(row, column, code, **CODED)
        self.sheet.set_row(row, LINE_HEIGHT * max(1, math.ceil(len(label) / LONGEST_LINE)))

    def _cell(self, code: str) -> None:
        place = self.places[code]
        value = self.statement.cells.get(code)
        unit = self.template.unit_of(code)
        look = {**BOX, "align": "right", "bold": code in self.template.headlines}
        if value is None:
            self.sheet.write_blank(*place, None, self.style(unit, **look, bg_color="#F5F5F5"))
        elif code in self.statement.formulas:
            self._formula(place, self.statement.formulas[code], value, self.style(unit, **look))
        else:
            self._value(place, value, self.style(unit, **look, **TYPED))

    def _workings(self) -> None:
        identity = (
            Working("fund", FUND_LABEL, self.filing.fund, Unit.TEXT),
            Working("year", YEAR_LABEL, self.filing.year, Unit.YEAR),
            Working("name", CANTON_LABEL, self.statement.name, Unit.TEXT),
        )
        self._text(1, self.workings_column, "En bleu, les données ; en noir, les formules.", font_color=MUTED)
        self._list(self.workings_column, WORKINGS_TITLE, (*identity, *self.statement.workings))
        if self.statement.detail:
            self._list(self.detail_column, self.statement.detail_title, self.statement.detail)

    def _list(self, column: int, title: str, workings: Sequence[Working]) -> None:
        self._text(0, column, title, bold=True, font_color=MUTED)
        for listed_row, working in enumerate(workings, FIRST_WORKING_ROW):
            row = self.places[working.beside][0] if working.beside else listed_row
            place = self.places[working.name] = (row, column + 1)
            self._text(row, column, working.label, font_color=MUTED)
            if working.formula:
                self._formula(place, working.formula, working.value, self.style(working.unit))
            else:
                self._value(
                    place, working.value, self.style(working.unit, align="right", shrink=True, **TYPED)
                )
            if working.choices:
                self.sheet.data_validation(
                    *place, *place, {"validate": "list", "source": list(working.choices)}
                )

    def _page(self) -> None:
        sheet = self.sheet
        amounts = (abs(value) for value in self.statement.cells.values() if not isinstance(value, str))
        width = max(14, len(f"{max(amounts, default=0):,.0f}") + 0.5)
        sheet.set_column(0, 0, 14)
        sheet.set_column(1, 1, 7.5)
        sheet.set_column(2, self.last_column, width)
        sheet.set_column(self.workings_column, self.workings_column, 46)
        sheet.set_column(self.workings_column + 1, self.workings_column + 1, max(width, 24))
        sheet.set_column(self.detail_column, self.detail_column + 1, width + 1)
        sheet.hide_gridlines(2)
        sheet.set_paper(9)
        sheet.set_margins(0.4, 0.4, 0.5, 0.65)
        sheet.print_area(0, 0, self.last_row, self.last_column)
        sheet.fit_to_pages(1, 0)
        sheet.set_h_pagebreaks([top for table, top in self.title_rows if table.starts_a_page])
        sheet.repeat_rows(0, ALARM_ROW)
        sheet.center_horizontally()
        canton = margin_text(self.statement.tab)
        sheet.set_footer(f"&L{self.template.name}, {self.filing.year}&C{canton}&RPage &P / &N")
