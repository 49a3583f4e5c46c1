"""Closings and workbooks for the tests of template RC.28.01.01."""

import os
import shutil
import subprocess
from io import BytesIO

import openpyxl
import pytest
from openpyxl.styles import Border, Side

from frps_desktop.filings.rc28.filing import template_cells
from frps_desktop.filings.rc28.template import RC28
from tests.support import edited, load_case, part_of

AWKWARD_NAMES = ("=A1", "<b>x</b>", "a/b:c", "N" * 60, "<r>&P'</r>", "R0100", "Z0020", "'😀" * 20, "#N/A")
_ALWAYS_RECALCULATE = """<?xml version="1.0"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>"""
_BOX = Border(top=Side("thin"), bottom=Side("thin"))


def typed_case(**changes):
    """`paf-typed`, changed as in `canton__1__paf__method=3`."""
    return edited(load_case("paf-typed"), **changes)


def engine_cells(closing):
    paf = part_of(closing, "paf")
    return {number: template_cells(each) for number, each in paf.cantons.items()}


def convert(paths, folder, kind):
    """Has LibreOffice recalculate each workbook and save it in `folder`."""
    office = shutil.which("soffice")
    if office is None and not os.environ.get("CI"):
        pytest.skip("LibreOffice is not installed: soffice is not on the PATH")
    assert office, "CI must install LibreOffice Calc"
    profile = folder / "profile"
    (profile / "user").mkdir(parents=True, exist_ok=True)
    (profile / "user" / "registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE)
    options = [f"-env:UserInstallation={profile.as_uri()}", "--headless", "--convert-to", kind]
    subprocess.run(
        [office, *options, "--outdir", folder, *paths], check=True, capture_output=True, timeout=300
    )
    return [folder / f"{path.stem}.{kind}" for path in paths]


def our_cells(sheet):
    """The cells of one of our sheets by code, found without the product's own search."""
    cells, columns = {}, {}
    for row in sheet.iter_rows(min_row=6, max_col=10):
        codes = [cell for cell in row if isinstance(cell.value, str) and cell.value[1:].isdigit()]
        if codes and codes[0].value.startswith("C"):
            columns = {cell.value: cell.column - 1 for cell in codes}
        elif codes and codes[0].value.startswith("Z"):
            cells[codes[0].value] = row[-1]
        elif codes:
            cells |= {f"{name}/{codes[0].value}": row[index] for name, index in columns.items()}
    return cells


def our_values(path):
    sheets = map(
        our_cells, openpyxl.load_workbook(BytesIO(path.read_bytes()), read_only=True, data_only=True)
    )
    found = [{code: cell.value for code, cell in cells.items() if cell.value is not None} for cells in sheets]
    return {cells["Z0020"]: cells for cells in found}


def assert_same_cells(found, expected):
    assert found.keys() == expected.keys()
    for number, cells in expected.items():
        close = {
            c: v if isinstance(v, str) else pytest.approx(v, rel=1e-10, abs=1e-9) for c, v in cells.items()
        }
        assert found[number] == close


def add_copy(book, layout, suffix="", top=1):
    """Adds a blank template in one of several layouts. Returns where each code's value goes."""

    def sheet_named(name):
        return book[name + suffix] if name + suffix in book.sheetnames else book.create_sheet(name + suffix)

    places, sheet, left = {}, sheet_named("État"), 1
    for row, (code, name) in enumerate((("Z0010", "Z0011"), ("Z0020", "Z0021")), top):
        if layout == "side by side":
            sheet.cell(top, 1 + row - top, name)
            places[code] = sheet.cell(top + 1, 1 + row - top)
        elif layout == "code first":
            sheet.cell(row, 1, f" {name.lower()} ")
            sheet.cell(row, 2, "Numéro ou nature de la comptabilité")
            places[code] = sheet.cell(row, 3)
        else:
            sheet.cell(row, 1, "Libellé")
            sheet.cell(row, 2, code)
            places[code] = sheet.cell(row, 4 if layout == "merged" else 3)
            places[code].border = _BOX
    top += 3
    for index, table in enumerate(RC28.tables):
        if layout == "several sheets" and index:
            sheet, top = sheet_named(f"Tableau {index + 1}"), 2
        places |= _add_table(sheet, table, layout, top, left)
        if layout == "side by side":
            left += len(table.columns) + 3
        else:
            top += len(table.rows) + 3
    return {code: (cell.parent.title, cell.coordinate) for code, cell in places.items()}


def _add_table(sheet, table, layout, top, left):
    def at(row, column):
        return (
            sheet.cell(top + column, left + row)
            if layout == "transposed"
            else sheet.cell(top + row, left + column)
        )

    places, step = {}, 2 if layout == "merged" else 1
    for j, column in enumerate(table.columns):
        at(0, 1 + step + j * step).value = f"Titre\n{column}" if layout == "in labels" else column
    for i, (row, label) in enumerate(table.rows.items(), 1):
        at(i, 0).value, at(i, 1).value = {
            "code first": (row, label),
            "in labels": (None, f"{label} ({row})"),
        }.get(layout, (label, row))
        for j, column in enumerate(table.columns):
            cell = places[f"{column}/{row}"] = at(i, 2 + j * step)
            if layout == "merged":
                sheet.merge_cells(f"{cell.coordinate}:{cell.offset(0, 1).coordinate}")
    return places


LAYOUTS = ("stacked", "side by side", "several sheets", "merged", "code first", "transposed", "in labels")


def empty_book():
    book = openpyxl.Workbook()
    book.active.title = "Notice"
    book.active["A1"] = "Remplir C0010/R0010 à R0100"
    return book


def filed_book(cantons, layout="stacked", spell=lambda code, value: value):
    """Someone else's filing of these cells."""
    book = empty_book()
    for index, (number, cells) in enumerate(cantons.items()):
        on_one_sheet = layout == "one sheet"
        places = add_copy(book, layout, "" if on_one_sheet else f" {number}", 1 + 160 * index * on_one_sheet)
        for code, value in cells.items():
            book[places[code][0]][places[code][1]] = spell(code, value)
    return book
