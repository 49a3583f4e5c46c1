"""Our workbook of the template: one sheet for each canton, with live formulas and their cached values."""

import math
import re
from pathlib import Path
from typing import Any

from frps_desktop.base.language import using_language
from frps_desktop.base.progress import Progress, no_progress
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
from frps_desktop.closing.inputs.paf import DISCOUNTINGS, LAST_ROW, TAILS
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.paf.canton import METHOD_2_RULES, CantonPaf
from frps_desktop.engine.paf.cells import template_cells, yield_row
from frps_desktop.engine.paf.yield_table import reinvestment_rates
from frps_desktop.reports.rc28.checks import cantons_to_file
from frps_desktop.reports.rc28.formulas import formulas_of, reinvestment_rate
from frps_desktop.template import tables as template
from frps_desktop.template.tables import SETTINGS, TABLES, WORKINGS, TemplateTable, unit_of

LABEL, LAST_PRINTED = 0, 9
WORKING_LABEL, WORKING_VALUE, TAIL_LABEL = 11, 12, 14
FUND_ROW, CANTON_ROW, ALARM_ROW, FIRST_Z_ROW, FIRST_WORKING_ROW = 2, 3, 4, 5, 2
LONGEST_LINE, LINE_HEIGHT = 100, 13.5
BOX = {"border": 1, "border_color": RULE}
CODED = {**BOX, "bg_color": PALE, "align": "center", "font_color": NAVY}
TYPED = {"font_color": "#0033CC"}
STALE = "Le test ou la méthode a changé : exportez de nouveau l'état."


def write_template(results: Results, path: Path, progress: Progress = no_progress) -> None:
    cantons = cantons_to_file(results)
    with new_workbook(path, f"{template.NAME} {results.closing.year}") as workbook, using_language("fr"):
        styles = Styles(workbook)
        for done, paf in enumerate(cantons):
            progress(done / len(cantons))
            sheet = workbook.add_worksheet(sheet_name(canton_tab(paf), workbook.sheetnames))
            _CantonSheet(sheet, styles, paf, results).write()


def canton_tab(paf: CantonPaf) -> str:
    with using_language("fr"):
        return f"{paf.canton.number} {paf.canton.title}"


def fund_line(results: Results) -> str:
    return f"{results.closing.fund}, au 31/12/{results.closing.year}. Montants en euros."


def footer(paf: CantonPaf) -> str:
    return f"&L{template.NAME}, {paf.basis.year}&C{margin_text(canton_tab(paf))}&RPage &P / &N"


def _code_column(table: TemplateTable) -> int:
    """Every table ends at the page's right edge, and its labels take what is left."""
    return LAST_PRINTED - len(table.columns)


def _title_rows() -> list[int]:
    """Each table takes its title's row, its codes' row, its own rows and a blank one."""
    rows = [FIRST_Z_ROW + 3]
    for table in TABLES:
        rows.append(rows[-1] + len(table.rows) + 3)
    return rows


class _CantonSheet:
    def __init__(self, sheet: Any, styles: Styles, paf: CantonPaf, results: Results) -> None:
        self.sheet, self.style, self.paf, self.results = sheet, styles, paf, results
        self.cells = template_cells(paf)
        self.formulas = formulas_of(paf)
        self.places = {code: (FIRST_Z_ROW + i, LAST_PRINTED) for i, code in enumerate(template.Z_LABELS)}
        for table, top in zip(TABLES, _title_rows(), strict=False):
            for i, row in enumerate(table.rows):
                for j, column in enumerate(table.columns):
                    self.places[f"{column}/{row}"] = (top + 2 + i, _code_column(table) + 1 + j)

    def write(self) -> None:
        # The workings come first: the template's formulas need their addresses.
        self._workings()
        self._tail()
        self._reinvestment_rates()
        self._heading()
        for table, top in zip(TABLES, _title_rows(), strict=False):
            self._table(table, top)
        self._page()

    def _text(self, row: int, column: int, text: str, **properties: object) -> None:
        write_text(self.sheet, row, column, text, self.style(**properties))

    def _formula(self, place: tuple[int, int], formula: str, value: object, style: Any) -> None:
        from xlsxwriter.utility import xl_rowcol_to_cell

        resolved = re.sub(r"\{(.+?)\}", lambda name: xl_rowcol_to_cell(*self.places[name[1]]), formula)
        self.sheet.write_formula(*place, f"={resolved}", style, value)

    def _wide_text(self, row: int, last_column: int, text: str, **properties: object) -> None:
        if last_column > LABEL:
            self.sheet.merge_range(row, LABEL, row, last_column, "", self.style(**properties))
        self._text(row, LABEL, text, **properties)

    def _heading(self) -> None:
        self._text(0, LABEL, template.NAME, bold=True, font_size=15, font_color=NAVY)
        self.sheet.set_row(0, 22)
        self._text(1, LABEL, template.TITLE, bold=True, font_size=11, font_color=NAVY)
        self._wide_text(FUND_ROW, LAST_PRINTED, fund_line(self.results), shrink=True)
        self._wide_text(CANTON_ROW, LAST_PRINTED, str(self.paf.canton.title), bold=True, shrink=True)
        for code, label in template.Z_LABELS.items():
            self._row_heading((self.places[code][0], LAST_PRINTED - 1), code, label)
            self._cell(code)

    def _table(self, table: TemplateTable, top: int) -> None:
        banner = {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True}
        codes = _code_column(table)
        self._wide_text(top, codes, table.title, **banner)
        for column, (code, label) in enumerate(table.columns.items(), codes + 1):
            self.sheet.write(top, column, label, self.style(**banner, align="center", font_size=8))
            self._text(top + 1, column, code, **CODED)
        self.sheet.set_row(top, 48 if len(table.columns) > 1 else 17)
        if not any(code in self.cells for code in table.codes):
            self._text(top + 1, LABEL, template.NOT_FILLED, italic=True, font_color=MUTED)
        for row, (code, label) in enumerate(table.rows.items(), top + 2):
            self._row_heading((row, codes), code, label)
        for code in table.codes:
            self._cell(code)

    def _row_heading(self, place: tuple[int, int], code: str, label: str) -> None:
        row, column = place
        self._wide_text(row, column - 1, label, text_wrap=True, **BOX)
        self._text(row, column, code, **CODED)
        self.sheet.set_row(row, LINE_HEIGHT * math.ceil(len(label) / LONGEST_LINE))

    def _cell(self, code: str) -> None:
        place, value, unit = self.places[code], self.cells.get(code), unit_of(code)
        look = {**BOX, "align": "right", "bold": code == template.TEST or code in template.PROVISION.values()}
        if value is None:
            self.sheet.write_blank(*place, None, self.style(unit, **look, bg_color="#F5F5F5"))
        elif code in self.formulas:
            self._formula(place, self.formulas[code], value, self.style(unit, **look))
        else:
            self.sheet.write_number(*place, value, self.style(unit, **look, **TYPED))

    def _working_values(self) -> dict[str, tuple[str | float, Unit]]:
        basis, closing, rules = self.paf.basis, self.results.closing, self.results.rules
        values: dict[str, tuple[str | float, Unit]] = {
            "fund": (closing.fund, Unit.TEXT),
            "year": (closing.year, Unit.YEAR),
            "name": (self.paf.canton.name or "", Unit.TEXT),
            "opening_pm": (basis.figure("opening_pm").value, Unit.EURO),
            "closing_pm": (basis.figure("closing_pm").value, Unit.EURO),
            "discounting": (SETTINGS[basis.inputs.discounting], Unit.TEXT),
            "tail": (SETTINGS[basis.inputs.tail], Unit.TEXT),
        }
        if self.paf.payments.tail.any():
            values["last_payment"] = (float(self.paf.payments.given[LAST_ROW]), Unit.EURO)
        if basis.inputs.approved_rate is not None and "C0040/R0660" not in self.cells:
            values["approved_rate"] = (basis.inputs.approved_rate, Unit.RATE)
        names = ("paf_trigger_share", "paf_single_rate_share", *METHOD_2_RULES)
        return values | {name: (rules[name].value, rules[name].unit) for name in names}

    def _aside(self, name: str, place: tuple[int, int], label: str, value: str | float, unit: Unit) -> None:
        row, column = place
        self.places[name] = (row, column + 1)
        self._text(row, column, label, font_color=MUTED)
        style = self.style(unit, align="right", shrink=True, **TYPED)
        if isinstance(value, str):
            write_text(self.sheet, row, column + 1, value, style)
        else:
            self.sheet.write_number(row, column + 1, value, style)

    def _workings(self) -> None:
        self._text(0, WORKING_LABEL, template.WORKINGS_TITLE, bold=True, font_color=MUTED)
        self._text(1, WORKING_LABEL, "En bleu, les données ; en noir, les formules.", font_color=MUTED)
        for row, (name, (value, unit)) in enumerate(self._working_values().items(), FIRST_WORKING_ROW):
            self._aside(name, (row, WORKING_LABEL), WORKINGS[name], value, unit)
        for name, choices in (("discounting", DISCOUNTINGS), ("tail", TAILS)):
            allowed = {"validate": "list", "source": [SETTINGS[choice] for choice in choices]}
            self.sheet.data_validation(*self.places[name], *self.places[name], allowed)
        test, method = self.cells[template.TEST], self.cells[template.METHOD]
        is_as_exported = f'AND({{{template.TEST}}}="{test}",{{{template.METHOD}}}={method})'
        alarm = self.style(bold=True, font_color="#B00020")
        self._formula((ALARM_ROW, LABEL), f'IF({is_as_exported}," ","{STALE}")', " ", alarm)

    def _tail(self) -> None:
        if not self.paf.payments.tail.any():
            return
        self._text(0, TAIL_LABEL, template.TAIL_TITLE, bold=True, font_color=MUTED)
        for row, amount in enumerate(self.paf.payments.tail, FIRST_WORKING_ROW):
            offset = LAST_ROW + 1 + row - FIRST_WORKING_ROW
            label = template.year_label(offset)
            self._aside(f"tail/{offset}", (row, TAIL_LABEL), label, float(amount), Unit.EURO)

    def _reinvestment_rates(self) -> None:
        if "C0100/R0700" not in self.cells:
            return
        rates = reinvestment_rates(self.paf.tme.value, self.results.rules)
        for offset in range(1, LAST_ROW + 1):
            row = self.places[f"C0100/{yield_row(offset)}"][0]
            place = self.places[f"reinvestment/{offset}"] = (row, WORKING_VALUE)
            self._text(row, WORKING_LABEL, f"Taux de réinvestissement en N+{offset}", font_color=MUTED)
            self._formula(place, reinvestment_rate(offset), float(rates[offset]), self.style(Unit.RATE))

    def _page(self) -> None:
        sheet, rows = self.sheet, _title_rows()
        largest = max(abs(value) for value in self.cells.values() if not isinstance(value, str))
        width = max(14, len(f"{largest:,.0f}") + 0.5)
        sheet.set_column(LABEL, LABEL, 14)
        sheet.set_column(LABEL + 1, LABEL + 1, 7.5)
        sheet.set_column(LABEL + 2, LAST_PRINTED, width)
        sheet.set_column(WORKING_LABEL, WORKING_LABEL, 46)
        sheet.set_column(WORKING_VALUE, WORKING_VALUE, max(width, 24))
        sheet.set_column(TAIL_LABEL, TAIL_LABEL + 1, width + 1)
        sheet.hide_gridlines(2)
        sheet.set_paper(9)
        sheet.set_margins(0.4, 0.4, 0.5, 0.65)
        sheet.print_area(0, LABEL, rows[-1] - 2, LAST_PRINTED)
        sheet.fit_to_pages(1, 0)
        sheet.set_h_pagebreaks([rows[2]])
        sheet.repeat_rows(0, ALARM_ROW)
        sheet.center_horizontally()
        sheet.set_footer(footer(self.paf))
