import openpyxl
import pytest

from frps_desktop.base.errors import InputError
from frps_desktop.base.units import Unit
from frps_desktop.engine.parts import calculate
from frps_desktop.filings.filing import WORKINGS_TITLE
from frps_desktop.filings.rc28.filed_closing import read_filed
from frps_desktop.filings.rc28.filing import rc28_filing
from frps_desktop.filings.rc28.template import RC28
from frps_desktop.filings.workbook import write_workbook
from tests.filings.rc28.support import (
    AWKWARD_NAMES,
    LAYOUTS,
    add_copy,
    assert_same_cells,
    convert,
    empty_book,
    engine_cells,
    filed_book,
    typed_case,
)


@pytest.fixture
def cells():
    return engine_cells(typed_case())


def read(book, folder, name="filed.xlsx"):
    book.save(folder / name)
    return read_filed(folder / name, "Fund", 2024)


def noticed(filed):
    return {notice.key: str(notice.text) for notice in filed.notices}


def test_our_workbook_gives_back_its_inputs_in_any_format(tmp_path):
    closing = typed_case(canton__1__paf__discounting="chained", rules={"paf_single_rate_share": 0.5})
    path = tmp_path / "ours.xlsx"
    write_workbook(rc28_filing(calculate(closing)), path)
    filed = read_filed(path, closing.fund, 1999)
    assert [(c.name, c.paf) for c in filed.closing.canton] == [(c.name, c.paf) for c in closing.canton]
    assert (filed.closing.year, filed.closing.rules, filed.differences) == (2025, closing.rules, [])
    for kind in ("xls", "ods"):
        other = read_filed(convert([path], tmp_path / "out", kind)[0], closing.fund, 1999)
        assert_same_cells(engine_cells(other.closing), engine_cells(closing))


def test_awkward_names_come_back(tmp_path):
    cantons = [{"number": number, "name": name} for number, name in enumerate(AWKWARD_NAMES)]
    write_workbook(rc28_filing(calculate(typed_case(canton=cantons), ["paf"])), tmp_path / "a.xlsx")
    assert (
        tuple(each.name for each in read_filed(tmp_path / "a.xlsx", "F", 2024).closing.canton)
        == AWKWARD_NAMES
    )


@pytest.mark.parametrize("layout", [*LAYOUTS, "one sheet"])
def test_any_layout_is_read(layout, cells, tmp_path):
    filed = read(filed_book(cells, layout), tmp_path)
    assert_same_cells(engine_cells(filed.closing), cells)
    assert filed.differences == []


def test_what_the_template_does_not_hold_is_said(tmp_path):
    filed = read(filed_book(engine_cells(typed_case(canton__1__paf__discounting="chained"))), tmp_path)
    notices, cantons = noticed(filed), filed.closing.canton
    assert cantons[0].paf.opening_pm == 790e6 and "deduced" in notices["canton.0.paf.opening_pm"]
    assert cantons[3].paf.closing_pm == 100e6 and "test is NON" in notices["canton.7.paf.closing_pm"]
    assert cantons[1].paf.discounting == "chained" and "inferred" in notices["canton.1.paf.discounting"]
    assert filed.closing.year == 2024 and "2024" in notices["year"]


def test_the_year_comes_from_the_workbook_or_else_its_name(cells, tmp_path):
    book = filed_book({0: cells[0]})
    assert read(book, tmp_path, "RC.28.01.01-2021.xlsx").closing.year == 2021
    book["Notice"]["B1"] = "Arrêté au 31 décembre 2019"
    assert read(book, tmp_path, "remis en 2020.xlsx").closing.year == 2019


def test_values_typed_as_french_text_are_read(cells, tmp_path):
    def spell(code, value):
        words = {"Z0010": {1: "1 – Comptabilité auxiliaire", 2: "Fonds général"}}
        words["C0010/R0080"] = {1: "Première méthode", 2: "Méthode 2", 3: "3 – Troisième méthode"}
        if RC28.unit_of(code) is Unit.RATE:
            return f"{value * 100:.6f} %".replace(".", ",")
        if RC28.unit_of(code) is Unit.EURO:
            return f"{value:,.2f} €".replace(",", "\u202f").replace(".", ",") if value else "-"
        return words[code][value] if code in words else str(value).lower()

    filed = read(filed_book(cells, spell=spell), tmp_path)
    assert [(c.number, c.paf.method) for c in filed.closing.canton] == [(0, 1), (1, 2), (2, 3), (7, 1)]
    assert (filed.closing.market.tme_half_year, filed.differences) == (0.03, [])


def test_rates_without_their_sign_are_percentages(cells, tmp_path):
    book = filed_book(
        cells, spell=lambda code, value: value * 100 if RC28.unit_of(code) is Unit.RATE else value
    )
    filed = read(book, tmp_path)
    assert filed.differences == [] and "percentages" in noticed(filed)["canton.0.paf.asset_yield"]


def test_a_wrong_filed_figure_is_shown(cells, tmp_path):
    cells[0]["C0030/R0650"] += 1000
    cells[7]["C0010/R0070"], cells[7]["C0030/R0640"] = "OUI", 100e6
    differences = read(filed_book(cells), tmp_path).differences
    assert [(each.canton, each.code) for each in differences] == [(0, "C0030/R0650"), (7, "C0010/R0070")]
    assert differences[0].gap == pytest.approx(-1000)


@pytest.mark.parametrize(
    ("canton", "code", "value", "message"),
    [
        (0, "C0010/R0010", None, r"État 0!C5 \(C0010/R0010\): a value is needed"),
        (0, "C0020/R0610", "#N/A", r"R0610\): “#N/A” is not a number"),
        (0, "C0010/R0040", "=1+1", "no value yet"),
        (0, "C0010/R0040", 1e6, "less than half"),
        (0, "C0010/R0010", 2.5, r"R0010\): .*Did you mean 2.5"),
        (0, "C0020/R0130", -5, r"R0130\): This amount cannot be negative"),
        (1, "Z0020", 2, "canton 2 is also on sheet"),
        (1, "Z0020", 0, "the general fund has 2"),
        (1, "Z0020", None, r"Z0020\): a value is needed"),
        (2, "C0040/R0660", None, r"R0660\): a value is needed"),
        (2, "C0010/R0100", "abc", r"R0100\): “abc” is not a number"),
    ],
)
def test_a_bad_cell_is_named(canton, code, value, message, cells, tmp_path):
    cells[canton][code] = value
    with pytest.raises(InputError, match=message):
        read(filed_book(cells), tmp_path)


def test_other_workbooks_are_refused(tmp_path):
    book = empty_book()
    with pytest.raises(InputError, match="does not look like"):
        read(book, tmp_path)
    add_copy(book, "stacked")
    with pytest.raises(InputError, match="blank template"):
        read(book, tmp_path)


def test_our_workings_stored_as_text_and_a_hidden_row(tmp_path):
    closing = typed_case(rules={"paf_single_rate_share": 0.5})
    write_workbook(rc28_filing(calculate(closing)), tmp_path / "ours.xlsx")
    book = openpyxl.load_workbook(tmp_path / "ours.xlsx", data_only=True)
    expected = read(book, tmp_path).closing
    for sheet in book:
        start = next(cell.column for row in sheet.rows for cell in row if cell.value == WORKINGS_TITLE)
        for cell in (cell for row in sheet.iter_rows(min_col=start) for cell in row):
            if isinstance(cell.value, int | float):
                cell.value = repr(cell.value)
    book.active.row_dimensions[1].hidden = True
    filed = read(book, tmp_path)
    assert filed.closing == expected
    assert filed.closing.rules == {"paf_single_rate_share": 0.5}
    assert "Hidden or filtered rows" in str(filed.notices[0])
