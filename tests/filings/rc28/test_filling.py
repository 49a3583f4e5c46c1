import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation

from frps_desktop.base.errors import InputError
from frps_desktop.engine.parts import calculate
from frps_desktop.filings.blank.filling import fill_blank
from frps_desktop.filings.rc28.filed_closing import read_filed
from frps_desktop.filings.rc28.filing import rc28_filing
from frps_desktop.filings.workbook import write_workbook
from tests.filings.rc28.support import (
    LAYOUTS,
    add_copy,
    assert_same_cells,
    empty_book,
    engine_cells,
    filed_book,
    our_values,
    typed_case,
)


def fill(book, folder, closing=None):
    book.save(folder / "blank.xlsx")
    before = (folder / "blank.xlsx").read_bytes()
    notices = fill_blank(
        rc28_filing(calculate(closing or typed_case())), folder / "blank.xlsx", folder / "filled.xlsx"
    )
    assert (folder / "blank.xlsx").read_bytes() == before
    return openpyxl.load_workbook(folder / "filled.xlsx"), "\n".join(map(str, notices))


def values_in(filled, places, number):
    sheets = [sheet for sheet in filled if sheet.title.startswith(f"{number} ")]
    by_name = {
        name: sheets[0] if len(sheets) == 1 else filled[f"{number} {name}"] for name, _ in places.values()
    }
    values = {code: by_name[name][address].value for code, (name, address) in places.items()}
    return {code: value for code, value in values.items() if value is not None}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_is_filled_and_keeps_no_stale_value(layout, tmp_path):
    book = empty_book()
    places = add_copy(book, layout)
    for index, (name, address) in enumerate(place for code, place in places.items() if "/" in code):
        book[name][address] = "=1+1" if index % 2 else 999
    filled, notices = fill(book, tmp_path)
    expected = engine_cells(typed_case())
    assert_same_cells({number: values_in(filled, places, number) for number in expected}, expected)
    assert filled.sheetnames[0] == "Notice"
    assert "gave way" in notices and "not found" not in notices


def test_codes_that_are_not_found_are_reported(tmp_path):
    book = empty_book()
    places = add_copy(book, "stacked")
    for code in ("C0010/R0090", "C0020/R0590", "C0020/R0600", "C0020/R0610"):
        book["État"][places[code][1]].offset(0, -1).value = None
    assert "not in it: C0010/R0090, C0020/R0590–R0610." in fill(book, tmp_path)[1]


def test_each_copy_keeps_its_settings_and_refers_to_its_own_sheets(tmp_path):
    book = empty_book()
    add_copy(book, "several sheets")
    book["Tableau 2"]["H1"] = "=État!C5+'Tableau 3'!C3+LEN(\"État!\")+Notice!B1+tme"
    book["Notice"]["A2"] = "=État!C5"
    book.defined_names["tme"] = DefinedName("tme", attr_text="État!$C$14")
    book["État"].print_area, book["État"].freeze_panes = "A1:D20", "A3"
    choices = DataValidation("list", '"1 - Canton,2 - Fonds général"', sqref="C1")
    book["État"].add_data_validation(choices)
    filled, _ = fill(book, tmp_path)
    assert filled["7 Tableau 2"]["H1"].value == "='7 État'!C5+'7 Tableau 3'!C3+LEN(\"État!\")+Notice!B1+tme"
    assert filled["7 Tableau 2"].defined_names["tme"].attr_text == "'7 État'!$C$14"
    assert filled["Notice"]["A2"].value == "='0 État'!C5"
    assert (filled["7 État"].print_area, filled["7 État"].freeze_panes) == ("'7 État'!$A$1:$D$20", "A3")
    assert [filled[name]["C1"].value for name in ("0 État", "7 État")] == ["2 - Fonds général", "1 - Canton"]


def test_last_years_filing_can_serve_as_the_blank(tmp_path):
    filled, notices = fill(filed_book(engine_cells(typed_case())), tmp_path, typed_case(canton__7=None))
    assert filled.sheetnames == ["Notice", "0 Fonds général", "1 Article 83", "2 Article 39"]
    assert "several copies" in notices


def test_our_own_export_can_serve_as_the_blank(tmp_path):
    write_workbook(
        rc28_filing(calculate(typed_case(canton=[{"number": 0}]), ["paf"])), tmp_path / "ours.xlsx"
    )
    closing = typed_case(canton__1__name="=A1", market__tme_half_year=0.01)
    filled, _ = fill(openpyxl.load_workbook(tmp_path / "ours.xlsx"), tmp_path, closing)
    assert_same_cells(our_values(tmp_path / "filled.xlsx"), engine_cells(closing))
    sheet = filled["1 =A1"]
    assert (sheet["A4"].value, sheet["A4"].data_type, sheet["M6"].value) == ("=A1", "s", None)


def test_what_cannot_be_filled_is_refused(tmp_path):
    results, blank, target = calculate(typed_case()), tmp_path / "blank.xlsx", tmp_path / "filled.xlsx"
    with pytest.raises(InputError, match="does not exist"):
        fill_blank(rc28_filing(results), blank, target)
    blank.write_text("not a workbook")
    with pytest.raises(InputError, match="cannot be opened"):
        fill_blank(rc28_filing(results), blank, target)
    empty_book().save(blank)
    with pytest.raises(InputError, match="does not look like"):
        fill_blank(rc28_filing(results), blank, target)
    with pytest.raises(InputError, match="never overwritten"):
        fill_blank(rc28_filing(results), blank, blank)
    assert not target.exists()


@pytest.mark.parametrize("own", ["=C6*100", 2025])
def test_a_figure_in_the_margin_is_not_taken_for_the_canton(own, tmp_path):
    sheet = (book := empty_book()).create_sheet("État")
    for row in (["Z0010"], ["Z0020"], [None, "C0010"], ["R0010"]):
        sheet.append(row)
    sheet["H1"] = sheet["H2"] = own
    filled = fill(book, tmp_path)[0]["1 Article 83"]
    assert [filled[address].value for address in ("B1", "B2", "H1", "H2")] == [1, 1, own, own]


def test_every_choice_is_spelt_as_in_its_list_and_read_back(tmp_path):
    book = empty_book()
    places = add_copy(book, "stacked")
    lists = {
        "Z0010": "Canton,Fonds général",
        "Z0020": "0 - Général,1 - Entreprises",
        "C0010/R0070": "Oui,Non",
        "C0010/R0080": "Méthode 1,Méthode 2,Méthode 3",
    }
    for code, choices in lists.items():
        book["État"].add_data_validation(DataValidation("list", f'"{choices}"', sqref=places[code][1]))
    values = values_in(fill(book, tmp_path)[0], places, 1)
    assert [values[code] for code in lists] == ["Canton", "1 - Entreprises", "Oui", "Méthode 2"]
    read_back = read_filed(tmp_path / "filled.xlsx", "Fund", typed_case().year).closing
    assert [canton.number for canton in read_back.canton] == list(engine_cells(typed_case()))
