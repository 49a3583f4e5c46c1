import csv
import io

import pytest

from frps_desktop.base.language import using_language
from frps_desktop.base.progress import Cancelled
from frps_desktop.closing.lists.members import Members
from frps_desktop.importers.files.opening import open_text
from frps_desktop.importers.lists.reader import Reader
from frps_desktop.importers.lists.sheet.layout import find_layout
from tests.importers.reading_support import FILES, clean_text, read, refusal, small_fund, table


def rewritten(change=lambda rows: rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(change(list(csv.reader(io.StringIO(clean_text())))))
    return text.getvalue()


def test_the_back_office_extract_is_the_clean_file():
    members, notices = read(FILES / "affilies-back-office.csv")
    assert members == small_fund().members
    assert "Rows read: 32; kept: 30; skipped: 2." in notices
    assert "603,624.76" in notices
    assert "Columns not used: Commentaire." in notices


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(tmp_path, encoding, ending):
    text = (FILES / "affilies-back-office.csv").read_text(encoding="cp1252")
    path = tmp_path / "members.xls"
    path.write_bytes(text.replace("\n", ending).encode(encoding))
    assert read(path)[0] == small_fund().members


LAYOUTS = {
    "tabs": lambda: rewritten(delimiter="\t"),
    "bars": lambda: rewritten(delimiter="|"),
    "all quoted": lambda: rewritten(quoting=csv.QUOTE_ALL),
    "sep line": lambda: "sep=;\n" + rewritten(delimiter=";"),
    "titles": lambda: "Affiliés, au 31/12/2025\n\nProduit,tous\n" + clean_text(),
    "spaces": lambda: clean_text().replace(",", ", "),
    "reversed": lambda: rewritten(lambda rows: [row[::-1] for row in rows]),
    "empty columns": lambda: rewritten(lambda rows: [["", *row[:3], "", *row[3:], ""] for row in rows]),
    "units": lambda: rewritten(lambda rows: [rows[0], ["", "", "", "H/F", "JJ/MM/AAAA", "", "€"], *rows[1:]]),
    "header again": lambda: rewritten(lambda rows: [*rows[:9], rows[0], *rows[9:]]),
    "footnote": lambda: clean_text() + "\nSource : notre gestionnaire\n",
    "bare total": lambda: clean_text() + ",,,,,,603624.76\n",
    "prophet": lambda: rewritten(
        lambda rows: [
            ["NUMLINES", "30"],
            ["!", *map(str.upper, rows[0])],
            *(["*", *row] for row in rows[1:]),
            ["##END##"],
        ]
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_an_ordinary_layout_gives_the_clean_data(name):
    assert read(LAYOUTS[name]())[0] == small_fund().members


def test_a_total_that_disagrees_is_reported():
    notices = read(clean_text() + "Total,,,,,,5\n")[1]
    assert "total on row 32 is 5.00\u00a0€, but its rows add up to 603,624.76" in notices
    assert "row 32: This row has only amounts" in refusal(clean_text() + ",,,,,,5\n")


def test_a_row_is_never_lost_to_its_separators_or_quotes():
    assert "row 3: This row has more cells" in refusal(table(annuity=["1200", "1;200"]))
    members, notices = read(table(note=['"open', "x", "y"]))
    assert len(members) == 3
    assert "stray quotation mark is read as text on these rows: 2." in notices
    assert "row 3" in refusal(table() + "\n008,Article 83,annuity,F,1958-12-31,1200,0.02")
    assert "not as long as the others: 4" in read(table(frequency=["4", "4", "4"]).removesuffix(";4"))[1]


def test_columns_that_look_meaningful_are_never_dropped_in_silence():
    assert "resembles “Reversion rate”" in refusal(table(reversion_rat=["0.6"]))
    assert "resembles “Yearly premium”" in read(table(**{"Cotisation patronale": ["50"]}))[1]
    assert "“Yearly annuity”" in refusal(table(annuity=None, **{"Rente nette": ["100"]}))
    assert "“Yearly annuity” is read in “annuity”" in read(table(Rente=["99"]))[1]
    assert "Several columns could be" in refusal(table(annuity=None, Rente=["99"], RENTE=["98"]))


def test_a_headers_unit_tells_a_share_from_an_amount():
    members, _ = read(table(**{"UC (%)": ["30"], "UC (€)": ["500"]}))
    assert (members["unit_linked_share"][0], members["unit_linked"][0]) == (0.3, 500)


def test_missing_parts_are_named():
    assert "The column “Sex” is missing" in refusal(table(sex=None))
    assert "no data under the header" in refusal(table().splitlines()[0])
    assert "No header was recognised" in refusal("a;b\n1;2")
    assert "It is empty" in refusal("")


def test_errors_are_grouped_so_that_every_cause_shows():
    lines = refusal(table(sex=["X"] * 129 + ["Y"], annuity=[f"?{n}" for n in range(130)])).splitlines()
    assert len(lines) == 13
    assert lines[0].startswith("Clipboard, row 2, column “annuity”, value “?0”: This is not a number.")
    assert lines[10].endswith("Further rows: 120.")
    assert lines[11] == (
        "Clipboard, row 2, column “sex”, value “X”: This value is unknown. It must be one of: Man, Woman. "
        "Rows concerned: 129 (2, 3, 4, 5, 6…)."
    )
    assert lines[12].startswith("Clipboard, row 131, column “sex”, value “Y”")
    with using_language("fr"):
        assert "ligne 2, colonne «\u00a0sex\u00a0»" in refusal(table(sex=["X"]))


def test_a_long_file_keeps_its_row_numbers_across_blocks():
    count = 30_000
    notes, amounts = ["long note"] * count, [str(n) for n in range(count)]
    notes[14_000], amounts[29_990] = '"two\nlines"', "x"
    layout = find_layout(Members, open_text(table(note=notes, annuity=amounts))[0])
    shares = []
    outcome = Reader().read(layout, small_fund(), shares.append)
    assert [line.row for cause in outcome.causes for line in cause.lines] == [29_992]
    assert outcome.dataset["annuity"][:29_990].tolist() == list(range(29_990))
    assert shares == sorted(shares) and shares[-1] == 1


def test_reading_can_be_cancelled():
    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        Reader().read(find_layout(Members, open_text(clean_text())[0]), small_fund(), cancel)


def test_too_many_lines_are_refused_before_they_are_read(monkeypatch):
    monkeypatch.setattr(Members, "most_lines", 3)
    assert len(read(table(sex=["F"] * 3) + "\n;;;;;;" * 500)[0]) == 3
    assert "more than 3 lines" in refusal(table(sex=["F"] * 4))
    assert "more than 3 lines" in refusal(table(sex=["F"] * 400) + '\n"never reached')


def test_other_formats_are_named(tmp_path):
    path = tmp_path / "members.csv"
    for content, cause in [
        (b"<html><table>", "web page"),
        (b"\x81\x8d", "is not text"),
        ("é".encode() + "é".encode("cp1252"), "mixes UTF-8"),
        (b"PK\x03\x04 cut", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut", "damaged"),
    ]:
        path.write_bytes(content)
        assert cause in refusal(path)
