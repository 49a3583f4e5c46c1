"""Totals that look like lines, notes that look like rows, and quotation marks that would swallow rows."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from frps_desktop import load_closing
from frps_desktop.base.errors import InputError
from frps_desktop.closing.lists.assets import Assets
from frps_desktop.closing.lists.members import Members
from frps_desktop.importers.files.opening import open_text
from frps_desktop.importers.lists.reader import Reader
from frps_desktop.importers.lists.sheet.layout import find_layout
from tests.importers.lists.untidy import untidy_text
from tests.importers.reading_support import read, refusal, small_fund, table
from tests.support import CASES

HEADER = "id,canton,class,book_value,market_value,title\n"


@pytest.mark.parametrize(
    ("name", "book_values", "notice"),
    [
        ("stray-quotes-swallow-rows", [100] * 4, "stray quotation mark is read as text on these rows: 2"),
        ("footnote-with-commas", [100, 200], "notes or headers: 5"),
        ("filled-subtotal", [100_000, 100_000], "skipped as totals: 4"),
    ],
)
def test_the_faulty_inventories(name, book_values, notice):
    with pytest.warns(UserWarning, match=notice):
        assert load_closing(CASES / "faults" / name).assets["book_value"].tolist() == book_values


def identifiers(rows, **rules):
    return read(HEADER + "\n".join(rows), Assets, **rules)[0]["id"].tolist()


A, B, C = "A,0,equity,110,80,", "B,0,equity,200,90,", "C,1,cash,50,50,"


@pytest.mark.parametrize(
    "rows",
    [
        [
            A,
            B,
            "Sous-total,0,equity,310,170,",
            C,
            "Sous-total,1,cash,50,50,",
            "TOTAL GÉNÉRAL,0,other,360,220,",
        ],
        [A, B, "Total actions cotées,0,equity,310,170,", C],
        [A, B, "Actions Total,0,equity,310,170,", C],
        [A, B, ",0,equity,310,170,", C, ",1,cash,50,50,"],
        [A, B, ",0,equity,310,170,Total du canton", C],
        [A, B, ",0,,310,170,", C],
        [A, B, "S/T,0,other,310,170,", C],
        [A, B, C, ",0,other,250,140,Poche 2"],
        [",0,other,310,170,POCHE ACTIONS", A, B, C],
        [A, B, C, ",0,other,360,220,ACTIF NET"],
        [A, B, ",0,equity,150,70,dont cotées", C],
        ["---,---,---,---,---,---", A, B, C, "Moyenne,,,120,73,", "FIN,3", "(3 lignes)"],
        ["Total,0,other,360,220,", A, B, C],
        ["Total,0,other,360,220,", A, B, "Sous-total,,,310,170,", C],
        [A, B, ",,,310,170,", C, ",,,50,50,", ",,,360,220,"],
    ],
)
def test_totals_are_found_by_their_sums(rows):
    assert identifiers(rows) == ["A", "B", "C"]


def test_a_line_that_only_looks_like_a_total_is_kept():
    assert identifiers([A, "Total Energies,0,equity,110,80,"]) == ["A", "Total Energies"]
    assert identifiers([A, B, "TOTAL,0,equity,7,9,Total SE"]) == ["A", "B", "TOTAL"]
    assert identifiers([A, B, ",0,cash,310,170,"]) == ["A", "B", "L3"]


def test_a_total_that_is_not_the_sum_is_asked_about():
    rows = [A, B, "Total,0,equity,999,170,"]
    assert "labelled as totals, but are not the sum of the others: 4" in refusal(
        HEADER + "\n".join(rows), Assets
    )
    assert identifiers(rows, accept=["total_rows"]) == ["A", "B", "Total"]


@pytest.mark.parametrize("order", [1, -1])
def test_blocks_with_headers_of_their_own_are_one_list(order):
    savers = table(
        id=["S1", "S2"], phase=["saving"] * 2, annuity=None, savings=["5", "6"], guaranteed_rate=["0"] * 2
    )
    members, notices = read("\n\n".join(["Rentiers\n" + table(annuity=["700", "800"]), savers][::order]))
    assert (len(members), np.nansum(members["annuity"]), np.nansum(members["savings"])) == (4, 1500, 11)
    assert "read as one list" in notices


def test_a_class_is_read_in_the_headings_of_sections():
    text = "id,canton,book_value,market_value\nActions\nA,0,1,2\nB,0,3,4\nOPCVM monétaires\nC,0,5,6"
    assert read(text, Assets)[0]["class"].tolist() == ["equity", "equity", "fund"]


def test_a_members_total_is_found_with_its_cells_filled():
    assert len(read(table(id=["1", "2", "Total"], annuity=["1200", "300", "1500"]))[0]) == 2


@pytest.mark.parametrize(
    "note",
    [
        "Cours de clôture, hors frais, hors taxes, non audités, en euros, sans garantie.",
        "Cours de clôture, hors frais, hors taxes, non audités, en euros, sans garantie, ni recours, enfin.",
        "(1) Valeurs au 31/12/2025, hors frais, non auditées",
        '"Cours de clôture; hors frais; hors taxes; non audités; en euros"',
    ],
)
def test_a_footnote_is_skipped_whatever_its_commas(note):
    assert identifiers([A, B, "", note]) == ["A", "B"]


def test_a_wrong_line_is_never_taken_for_a_note():
    assert "row 4" in refusal(
        HEADER + "\n".join([A, B, "Parts de la foncière du Nord,0,inconnu,10,x,"]), Assets
    )


@given(st.lists(st.lists(st.text('ab é€;"\n', max_size=6), min_size=3, max_size=3), min_size=1, max_size=9))
def test_a_well_formed_file_is_read_as_the_csv_module_wrote_it(rows):
    rows = [["a", "b", "c"]] * 10 + [
        [cell if "\n" not in cell else cell.replace(";", "") for cell in row] for row in rows
    ]
    text = io.StringIO()
    csv.writer(text, delimiter=";", quoting=csv.QUOTE_ALL).writerows(rows)
    assert list(open_text("sep=;\n" + text.getvalue())[0].rows())[1:] == rows


@pytest.mark.parametrize("gap", [1, 3, 150, 700])
def test_quotation_marks_swallow_no_row_however_far_apart(gap):
    titles = ["x"] * 497 + ['"Usine 5', *["y"] * (gap - 1), 'Tube 20"', "z"]
    assets = read(HEADER + "\n".join(f"{n},0,equity,{n + 1},1,{t}" for n, t in enumerate(titles)), Assets)[0]
    assert assets["title"].tolist() == titles


def test_a_cell_that_really_spans_lines_is_one_cell():
    assets, notices = read(HEADER + f'{A}"Usine,\nbâtiment B"\n{B}', Assets)
    assert assets["title"].tolist() == ["Usine,\nbâtiment B", ""]
    assert "spans several lines on these rows: 2" in notices


def test_a_row_that_is_too_long_is_retyped_skipped_or_cut():
    text, was = HEADER + f"{A}\n{B}Usine, bâtiment B", f"{B}Usine,bâtiment B"
    assert "row 3: This row has more cells" in refusal(text, Assets)
    assert read(text, Assets, lines=[{"was": was, "now": f"{B}Usine B"}])[0]["title"][1] == "Usine B"
    assert read(text, Assets, accept=["extra_cells"])[0]["title"][1] == "Usine"
    assert "Rows read: 2; kept: 1; skipped: 1." in read(text, Assets, lines=[{"was": was, "skip": True}])[1]


def test_a_prophet_file_must_hold_the_lines_that_it_announces():
    header, *lines = table(annuity=["1", "2"]).replace(";", ",").splitlines()
    text = f"Output_Format,mpfile\nNUMLINES,3\n!,{header}\n" + "".join(f"*,{line}\n" for line in lines)
    assert "NUMLINES announces 3 lines, but the file holds 2" in refusal(text)
    assert (
        len(read(text.replace("NUMLINES,3", "NUMLINES,2"))[0])
        == len(read(text, accept=["line_count"])[0])
        == 2
    )


@pytest.mark.parametrize("seed", range(30))
def test_every_row_of_an_untidy_file_is_kept_or_counted(seed):
    try:
        layout = find_layout(Members, open_text(untidy_text(seed, 200))[0])
        outcome = Reader().read(layout, small_fund())
    except InputError as error:
        assert str(error)
    else:
        assert (
            len(outcome.dataset) + outcome.skipped == len(list(layout.sheet.rows())) - layout.header_row - 1
        )
        assert all(map(str, outcome.problems()))
