from contextlib import suppress

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from frps_desktop.base.errors import InputError
from frps_desktop.closing.lists.tme_history import TmeHistory
from frps_desktop.importers.files.opening import open_file, open_text
from frps_desktop.importers.folder import read_folder
from frps_desktop.importers.sources.webstat import means_of, read_webstat
from tests.importers.reading_support import FILES
from tests.support import CASES

TME_HEADER = "Titre :;Taux moyen\nCode série :;FM.M.FR.EUR.FR2.MM.TME.HSTA\nUnité :;Pourcentage (PC)\n"


def means(sheets):
    return {mean.key[-1]: mean for mean in means_of(read_webstat(sheets)[0], 2025)}


def test_yearly_means_of_daily_quotes():
    found = means(open_file(FILES / "webstat-tec-made-up.csv"))
    assert list(found) == [1, 2, 3, 5, 7, 10, 15, 20, 25, 30]
    assert found[10].value == pytest.approx(0.0335754, abs=5e-8)
    assert found[15].value == pytest.approx(0.0370754, abs=5e-8)
    assert found[10].missing_months == []


@pytest.mark.parametrize("form", ["2025-{:02}", "{:02}/2025", "2025-{:02}-28", "28/{:02}/2025"])
def test_the_two_means_of_the_monthly_tme(form):
    rows = "".join(f"{form.format(month)};{month},0\n" for month in range(1, 13))
    found = means(open_text(TME_HEADER + "Janv 2026;20\n" + rows))
    assert found["tme_year"].value == pytest.approx(0.065)
    assert found["tme_half_year"].value == pytest.approx(0.095)


def test_one_quote_a_row_and_missing_months():
    code = "FM.M.FR.EUR.FR2.MM.TME.HSTA"
    found = means(open_text(f"series_key;time_period;obs_value\n{code};2025-11;-0,2\n{code};2025-12;0,4"))
    assert found["tme_half_year"].value == pytest.approx(0.001)
    assert found["tme_half_year"].missing_months == [7, 8, 9, 10]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a;b\n2025-01;3", "No TEC or TME"),
        ("Mois;TME\n2025-01;0,031", "look like decimals"),
        (TME_HEADER + "2025-01;3\n2025-02;x", "row 5"),
        (TME_HEADER + "2025-01;3\n2025-01;4", "appears twice"),
        (TME_HEADER + "2025-01;310", "not a plausible rate"),
        (TME_HEADER + "2025-01;3\n2025-13;3", "not a date"),
    ],
)
def test_refused_exports(text, cause):
    with pytest.raises(InputError, match=cause):
        means(open_text(text))


@given(
    st.lists(
        st.sampled_from(["2025-01", "2025-07-31", ";", "\n", "3,1", "-", "1e999", "x", "0"]), max_size=12
    )
)
def test_any_export_gives_plausible_means_or_an_input_error(pieces):
    with suppress(InputError):
        assert all(
            abs(mean.value) <= 0.25 for mean in means(open_text(TME_HEADER + "".join(pieces))).values()
        )


def test_a_workbooks_percentages_and_hidden_rows(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "tme.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["Mois", "2025-11", "2025-12"])
        sheet.write_column("B1", ["TME", 0.03, 0.04], book.add_format({"num_format": "0.00%"}))
        sheet.set_row(2, options={"hidden": True})
    series, notices = read_webstat(open_file(tmp_path / "tme.xlsx"))
    assert list(series[0].rates.values()) == [0.03, 0.04]
    assert "Hidden or filtered rows" in str(notices[0])


def test_an_export_as_the_tme_history_of_a_closing_folder():
    closing, notices = read_folder(CASES / "faults" / "webstat-as-tme-history")
    history = closing.data[TmeHistory]
    assert history["rate"].tolist() == pytest.approx([0.0321 + 0.0001 * month for month in range(12)])
    assert "12 months, from 01/2025 to 12/2025" in "".join(map(str, notices))


@pytest.mark.parametrize(
    ("rows", "cause"), [("2025-01;3\n2025-04;3", "missing: 02/2025, 03/2025"), ("2026-01;3", "no TME up to")]
)
def test_an_export_that_is_no_history_of_the_closing(tmp_path, rows, cause):
    (tmp_path / "closing.toml").write_text("format = 1\nfund = 'F'\nyear = 2025", encoding="utf-8")
    (tmp_path / "tme_history.csv").write_text(TME_HEADER + rows, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        read_folder(tmp_path)
