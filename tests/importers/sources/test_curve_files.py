import zipfile

import pytest
import xlsxwriter

from frps_desktop.base.errors import InputError
from frps_desktop.closing.lists.curve import CurvePoints
from frps_desktop.closing.lists.scenarios import EconomicScenarios
from frps_desktop.importers.folder import read_folder, write_folder
from tests.economy_support import bare_closing


def folder_naming(folder, name):
    text = f"format = 1\nfund = 'F'\nyear = 2025\n[solvency2]\ncurve = '{name}'\n"
    (folder / "closing.toml").write_text(text, encoding="utf-8")
    return folder


def eiopa_folder(folder, identifier="EUR_31_12_2025_SWP_LLP_20", second=0.0215):
    """Made-up rates in the layout of EIOPA's workbook."""
    with xlsxwriter.Workbook(folder / "EIOPA.xlsx") as book:
        book.add_worksheet("Main_Menu")
        for title, rates in (("RFR_spot_no_VA", (-0.001, second)), ("RFR_spot_with_VA", (0.001, 0.0235))):
            rows = [("Main menu", "Euro", "Austria"), ("", identifier, "AT_31_12_2025"), ("LLP", 20, 20)]
            rows += [("VA", "", ""), *((years, rate, 0.09) for years, rate in enumerate(rates, 1))]
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows, 1):
                sheet.write_row(number, 1, row)
    return folder_naming(folder, "EIOPA.xlsx")


def test_eiopas_workbook_gives_both_euro_curves_and_exports_unchanged(tmp_path):
    closing, notices = read_folder(eiopa_folder(tmp_path))
    points = closing.data[CurvePoints]
    assert [points[c.name].tolist() for c in points.columns] == [[1, 2], [-0.001, 0.0215], [0.001, 0.0235]]
    assert notices == []
    write_folder(closing, tmp_path / "out")
    assert read_folder(tmp_path / "out")[0] == closing


def test_eiopas_zip_as_it_is_published(tmp_path):
    workbook = eiopa_folder(tmp_path) / "EIOPA.xlsx"
    with zipfile.ZipFile(tmp_path / "EIOPA_RFR_20251231.zip", "w") as archive:
        for name in ("PD_Cod.xlsx", "Qb_SW.xlsx", "VA_portfolios.xlsx", "Term_Structures.pdf"):
            archive.writestr(f"EIOPA_RFR_20251231_{name}", "something else")
        archive.write(workbook, "EIOPA_RFR_20251231_Term_Structures.xlsx")
    workbook.unlink()
    closing, notices = read_folder(folder_naming(tmp_path, "EIOPA_RFR_20251231.zip"))
    assert (closing.data[CurvePoints]["rate"].tolist(), notices) == ([-0.001, 0.0215], [])


def test_a_curve_of_another_date_is_pointed_out(tmp_path):
    notices = read_folder(eiopa_folder(tmp_path, "EUR_30_06_2025_SWP"))[1]
    assert "dated 30/06/2025, not 31 December 2025" in str(notices[0])


@pytest.mark.parametrize(
    "text",
    [
        "maturity,rate\n1,0.021\n2,0.0225\n",
        "Courbe\nMaturité;Taux\n1;2,1 %\n2;2,25 %\n",
        "maturité\ttaux\n1\t2,1\n2\t2,25",
    ],
)
def test_a_plain_curve_as_users_write_it(tmp_path, text):
    (tmp_path / "taux.csv").write_text(text, encoding="cp1252")
    assert read_folder(folder_naming(tmp_path, "taux.csv"))[0].data[CurvePoints]["rate"].tolist() == [
        0.021,
        0.0225,
    ]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"second": ""}, r"RFR_spot_no_VA.*row 7"),
        ({"second": 2.15}, "between"),
        ({"identifier": ""}, "euro curve"),
    ],
)
def test_a_damaged_workbook_is_refused(tmp_path, change, cause):
    with pytest.raises(InputError, match=cause):
        read_folder(eiopa_folder(tmp_path, **change))


@pytest.mark.parametrize(
    ("name", "cause"), [("none.csv", "does not exist"), ("../x.csv", "outside the closing")]
)
def test_the_curve_must_be_in_the_folder(tmp_path, name, cause):
    with pytest.raises(InputError, match=f"solvency2.curve: .*{cause}"):
        read_folder(folder_naming(tmp_path, name))


def scenario_folder(folder, last_line):
    (folder / "curve.csv").write_text("maturity,rate\n1,0.02\n", encoding="utf-8")
    lines = ["Simulation;Année;Déflateur;Actions;Immobilier;Taux 1 an;Taux 6 ans"]
    lines += ["1;1;0,98;1,1;1;0,02;0,03", "1;2;0,96;1,2;1;0,01;0,02", "2;1;0,98;0,9;1;0,03;0,04", last_line]
    (folder / "economic_scenarios.csv").write_text("\n".join(lines), encoding="utf-8")
    return folder_naming(folder, "curve.csv")


def test_a_groups_scenarios_are_read_and_exported_unchanged(tmp_path):
    closing = read_folder(scenario_folder(tmp_path, "2;2;0,95;0,8;1;-0,001;0,01"))[0]
    assert closing.data[EconomicScenarios]["rate_6"].tolist() == [0.03, 0.02, 0.04, 0.01]
    write_folder(closing, tmp_path / "out")
    assert read_folder(tmp_path / "out")[0] == closing


@pytest.mark.parametrize(("line", "cause"), [("", "row 4.*ragged"), ("2;2;0,95;0,8", "row 5")])
def test_a_ragged_scenario_file_names_its_row(tmp_path, line, cause):
    with pytest.raises(InputError, match=cause):
        read_folder(scenario_folder(tmp_path, line))


def test_an_export_refuses_a_curve_left_by_an_earlier_one(tmp_path):
    closing = bare_closing()
    write_folder(closing, tmp_path)
    write_folder(closing, tmp_path)
    with pytest.raises(InputError, match=r"would be read with this closing: curve\.csv"):
        write_folder(closing.with_data(CurvePoints({})), tmp_path)
