"""A made-up template goes through the same code as RC.28.01.01, without any of its own."""

import csv
from dataclasses import replace

import openpyxl
import pytest

from frps_desktop.base.errors import InputError
from frps_desktop.base.units import Unit
from frps_desktop.filings.blank.filling import fill_blank
from frps_desktop.filings.filing import Filing, Statement, Working, write_flat_list
from frps_desktop.filings.locating import locate
from frps_desktop.filings.reading import FiledCells, compare, read_grids
from frps_desktop.filings.template import Choice, Template, TemplateTable, leading_number
from frps_desktop.filings.workbook import write_workbook

WIDE_COLUMNS = {f"C{100 + 10 * year:04d}": f"N+{year}" for year in range(12)}
GARDENS = Template(
    name="XX.99.01",
    title="Jardins ouvriers",
    tables=(
        TemplateTable(
            "Récolte",
            {"C0010": "Potager", "EC0020": "Verger"},
            {
                "R0010": "Ventes",
                "R0020": "Marge",
                "ER0021": "Variété",
                "R0030": "Résultat",
                "R0040": "Plants",
            },
        ),
        TemplateTable("Prévisions", WIDE_COLUMNS, {"R0100": "Ventes"}),
    ),
    z_labels={"Z0500": "Numéro du jardin"},
    canton_of=lambda z_values: leading_number(z_values["Z0500"]),
    units={
        "Z0500": Unit.YEAR,
        "C0010/R0020": Unit.RATE,
        "EC0020/ER0021": Unit.TEXT,
        "C0010/R0040": Unit.COUNT,
    },
    choices={"Z0500": Choice(leading_number, "1, 2…")},
    typed_rates=("C0010/R0020",),
)
CELLS = {
    4: {"Z0500": 4, "C0010/R0010": 1200.0, "C0010/R0020": 0.25, "C0010/R0030": 290.0, "C0210/R0100": 7.5},
    7: {"Z0500": 7, "EC0020/R0010": -80.0, "EC0020/ER0021": "=Reinette", "C0010/R0040": 12},
}
NORTH = Statement(
    4,
    "Nord",
    CELLS[4],
    formulas={"C0010/R0030": "{C0010/R0010}*{C0010/R0020}-{rent}"},
    workings=[Working("rent", "Loyer", 10.0, Unit.EURO)],
)
FILING = Filing(GARDENS, "Amicale", 2025, [NORTH, Statement(7, "Sud", CELLS[7])])
BLANK = (
    ("Jardin", "Z0500"),
    (None, None, "C0010", "EC0020"),
    *((label, code) for code, label in GARDENS.tables[0].rows.items()),
    (None, None, *WIDE_COLUMNS),
    ("Ventes", "R0100"),
)


def saved(path, rows):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.save(path)
    return path


def read_back(path, template=GARDENS):
    grids, _ = read_grids(template, path)
    return {copy.canton: FiledCells(copy, path.name).values for copy in locate(template, grids, path.name)}


def test_our_workbook_has_live_formulas_and_reads_back(tmp_path):
    write_workbook(FILING, tmp_path / "ours.xlsx")
    north, south = openpyxl.load_workbook(tmp_path / "ours.xlsx").worksheets
    assert (north.title, north["A1"].value, north["N6"].value) == ("4 Nord", "XX.99.01", 4)
    assert (north["M13"].value, north["Q6"].value) == ("=M10*M11-Q6", 10)
    assert south["N12"].data_type == "s"
    assert read_back(tmp_path / "ours.xlsx") == CELLS


def test_a_template_without_z_cells_is_one_copy(tmp_path):
    template = Template("XX.99.02", "Jardin unique", GARDENS.tables)
    cells = {"C0010/R0010": 3.0, "C0110/R0100": 4.0}
    write_workbook(Filing(template, "Amicale", 2025, [Statement(0, "Tout", cells)]), tmp_path / "ours.xlsx")
    later = Filing(template, "Amicale", 2026, [Statement(0, "Tout", {"C0010/R0010": 5.0})])
    assert fill_blank(later, tmp_path / "ours.xlsx", tmp_path / "filled.xlsx") == []
    assert read_back(tmp_path / "ours.xlsx", template) == {None: cells}
    assert read_back(tmp_path / "filled.xlsx", template) == {None: {"C0010/R0010": 5.0}}


def test_the_flat_list_names_each_cell_and_keeps_text_as_text(tmp_path):
    write_flat_list(replace(FILING, statements=FILING.statements[1:]), tmp_path / "cells.csv")
    assert list(csv.reader((tmp_path / "cells.csv").read_text("utf-8").splitlines())) == [
        ["template", "year", "Z0500", "column", "row", "value"],
        ["XX.99.01", "2025", "7", "EC0020", "R0010", "-80"],
        ["XX.99.01", "2025", "7", "EC0020", "ER0021", "'=Reinette"],
        ["XX.99.01", "2025", "7", "C0010", "R0040", "12"],
    ]


def test_a_blank_is_copied_for_each_statement_and_filled_at_its_codes(tmp_path):
    assert fill_blank(FILING, saved(tmp_path / "blank.xlsx", BLANK), tmp_path / "filled.xlsx") == []
    north, south = openpyxl.load_workbook(tmp_path / "filled.xlsx").worksheets
    assert [north[cell].value for cell in ("C1", "C3", "C4", "C6", "N9")] == [4, 1200, 0.25, 290, 7.5]
    assert (north["C4"].number_format, south.title, south["D5"].value) == ("0.000%", "7 Sud", "=Reinette")
    assert read_back(tmp_path / "filled.xlsx") == CELLS


def test_a_blank_that_lacks_codes_says_which(tmp_path):
    (notice,) = fill_blank(FILING, saved(tmp_path / "blank.xlsx", BLANK[:-1]), tmp_path / "filled.xlsx")[:1]
    assert "not in it: C0210/R0100." in str(notice.text)
    with pytest.raises(InputError, match=r"does not look like XX\.99\.01.*R0010 and C0010"):
        fill_blank(FILING, saved(tmp_path / "other.xlsx", [("Bonjour",)]), tmp_path / "filled.xlsx")


def test_a_filing_typed_by_hand_is_read_and_compared_to_its_rounding(tmp_path):
    rows = [
        ("Jardin", "Z0500", "4 - Nord"),
        BLANK[1],
        (*BLANK[2], "1 199,60 €"),
        (*BLANK[3], 25),
        (*BLANK[6], 11),
    ]
    filed = read_back(saved(tmp_path / "filed.xlsx", rows))
    assert filed == {4: {"Z0500": 4, "C0010/R0010": 1199.6, "C0010/R0020": 0.25, "C0010/R0040": 11}}
    compared = compare(GARDENS, filed, {4: {"C0010/R0010": 1200.0, "C0010/R0020": 0.26, "C0010/R0040": 12}})
    assert [cell.code for cell in compared if cell.differs] == ["C0010/R0020", "C0010/R0040"]
