"""Import rules, on the command line and in a study."""

import json
import shutil
import tomllib

import pytest
from click.testing import CliRunner

from frps_desktop.cli import frps
from frps_desktop.closing.lists.members import Members
from frps_desktop.importers.lists.memory import recall
from frps_desktop.importers.lists.rules import ImportRules
from frps_desktop.storage.study import Study
from tests.importers.reading_support import read, refusal, table
from tests.support import CASES

SAVER = {"phase": ["saving"], "annuity": None}


def test_skipped_rows_are_counted_with_their_amounts_and_prove_nothing():
    text = table(
        Situation=["Vivant", "DECEDE", "Décédé"],
        annuity=["1200", "300", "40"],
        technical_rate=["0,02", "99", "x"],
    )
    members, notices = read(text, skip={"situation": ["Décédé"]})
    assert members["technical_rate"].tolist() == [0.02]
    assert "Rows read: 3; kept: 1; skipped: 2." in notices
    assert "Rows skipped: 2. “Situation” is “Décédé”. Number of members: 2. Yearly annuity: 340.00" in notices


def test_a_files_total_includes_the_rows_that_are_skipped():
    text = table(Situation=["Vivant", "Décédé"], annuity=["1200", "300"]) + "\nTotal;;;;;1500;;"
    assert "add up" not in read(text, skip={"Situation": "Décédé"})[1]


def test_a_translation_is_in_our_units_and_wins_over_our_codes():
    text = table(phase=["Actif", "X"], annuity=None, **{"Rente (k€)": ["1,2", "?"]})
    members = read(
        text, values={"phase": {"actif": "annuity", "X": "Rente différée"}, "annuity": {"?": 500}}
    )[0]
    assert members["phase"].tolist() == ["annuity", "deferred"]
    assert members["annuity"].tolist() == [1200, 500]


def test_a_default_fills_an_absent_column_or_an_empty_cell_but_hides_no_error():
    text = table(technical_rate=["3,5", ""], product=None)
    members, notices = read(
        text, defaults={"technical_rate": 0.01, "timing": "advance", "product": "madelin"}
    )
    assert members["technical_rate"].tolist() == [0.035, 0.01]
    assert (members["timing"].tolist(), members["product"][0]) == (["advance"] * 2, "Madelin")
    assert "is used. Lines: 1." in notices
    assert "#N/A" in refusal(table(technical_rate=["#N/A"]), defaults={"technical_rate": 0.01})


def test_a_spouse_can_be_supplied():
    text = table(sex=["F", "M", "M"], reversion_rate=["0.6", "0.6", "0"])
    members = read(text, defaults={"spouse_sex": "Opposé", "spouse_age_gap": 3})[0]
    assert members["spouse_sex"].tolist() == ["M", "F", ""]
    assert members["spouse_birth_date"].astype("datetime64[Y]").astype(str).tolist() == [
        "1961",
        "1961",
        "NaT",
    ]


def test_one_column_feeds_two_rates_but_never_two_amounts_by_itself():
    text = table(
        technical_rate=None, **SAVER, **{"Taux technique": ["2 %"], "Épargne": ["500"], "X": ["900"]}
    )
    members = read(text, columns={"guaranteed_rate": "Taux technique"})[0]
    assert (members["guaranteed_rate"][0], members["technical_rate"][0]) == (0.02, 0.02)
    assert "“Euro savings”, empty" in refusal(
        text, columns={"guaranteed_rate": "Taux technique", "unit_linked": "Épargne"}
    )


@pytest.mark.parametrize(
    ("headers", "year"),
    [
        (["Z 31/12/2025"], None),
        (["Z 2024", "Z 2025"], None),
        (["Z 31/12/2024", "Z 31/12/2025"], 2024),
        (["Z 31/12/24", "Z 31/12/25"], 2024),
    ],
)
def test_a_rule_follows_the_year_in_its_header(headers, year):
    text = table(annuity=None, **{header: ["700" if header.endswith("25") else "1"] for header in headers})
    assert read(text, year=year, columns={"annuity": headers[0].replace("25", "24")})[0]["annuity"][0] == 700


def test_a_correction_holds_only_while_the_cell_is_the_same():
    rule = {"id": "007", "column": "annuity", "was": "120000", "now": 1200}
    members, notices = read(table(annuity=["120 000,00", "120000"]), lines=[rule])
    assert members["annuity"].tolist() == [1200, 120_000]
    assert "is corrected" in notices
    assert read(table(annuity=["1230"]), lines=[rule])[0]["annuity"][0] == 1230
    skip = {"id": "007", "column": "annuity", "skip": True}
    assert [len(read(table(annuity=[first, "5"]), lines=[skip])[0]) for first in ("", "9")] == [1, 2]


def test_a_correction_mends_every_column_that_its_cell_feeds():
    rules = {"columns": {"guaranteed_rate": "technical_rate"}}
    line = {"id": "007", "column": "technical_rate", "was": "#N/A", "now": "2 %"}
    assert read(table(technical_rate=["#N/A"]), lines=[line], **rules)[0]["guaranteed_rate"][0] == 0.02


def test_a_header_row_gives_way_when_the_header_has_moved():
    assert len(read("Titre\n\n" + table(), header_row=2)[0]) == 1


def test_identifiers_are_numbered_when_absent_or_repeated():
    assert read(table(id=None, sex=["F", "M"]))[0]["id"].tolist() == ["1", "2"]
    assert "required" in refusal(table(id=["A", ""]))
    assert read(table(id=["A", ""]), defaults={"id": "number"})[0]["id"].tolist() == ["A", "L2"]
    assert read(table(id=["A", "A", "A-2", "A"]), repeats="number")[0]["id"].tolist() == [
        "A",
        "A-3",
        "A-2",
        "A-4",
    ]


def test_identifiers_that_a_spreadsheet_rounded_are_named_as_such():
    text = table(id=["1,58E+14", "1,58E+14"])
    assert "has rounded this identifier" in refusal(text)
    assert "Duplicate" not in refusal(text)
    assert read(text, columns={"id": ""})[0]["id"].tolist() == ["1", "2"]
    assert "has rounded this identifier" in read(table(id=["1.58E+14", "2.6E+14"]))[1]


def test_sexes_coded_0_and_1_are_both_asked_about():
    text = table(sex=["0", "1"])
    assert "value “1”: Sexes are coded 0 and 1" in refusal(text, values={"sex": {"0": "M"}})
    assert read(text, values={"sex": {"0": "M", "1": "F"}})[0]["sex"].tolist() == ["M", "F"]


def test_each_rule_can_be_taken_out_alone():
    rules = ImportRules(
        skip={"A": ["x", "y"]}, values={"phase": {"a": "saving", "b": "annuity"}}, header_row=0
    )
    singles = list(rules.one_by_one())
    assert len(singles) == 5
    for single in singles:
        assert len(list(rules.minus(single).one_by_one())) == 4
        assert set(map(str, rules.minus(single).plus(single).one_by_one())) == set(map(str, singles))


CLOSING = """format = 1
fund = "Essai"
year = 2025
canton = [{ number = 1, name = "PER" }, { number = 2, name = "Retraite" }]
product = [
  { name = "PER Obligatoire (ex art. 83)", canton = 1 },
  { name = "Madelin Retraite Pro", canton = 2 },
  { name = "Art. 39 Fonds collectif", canton = 2 },
]
"""
RULES = """[members]
skip = { "Situation" = ["Décédé"] }
[members.columns]
savings = "Épargne fonds euros"
premium = "Cotisations 2024"
guaranteed_rate = "Taux technique"
technical_rate = "Taux technique"
[members.values.phase]
"Radié" = "saving"
[members.defaults]
spouse_sex = "opposite"
timing = "advance"
"""


def run(*arguments):
    return CliRunner().invoke(frps, ["--language", "en", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "2025").mkdir()
    (folder / "closing.toml").write_text(CLOSING, encoding="utf-8")
    (folder / "import.toml").write_text(RULES, encoding="cp1252")
    shutil.copy(CASES / "as-sent" / "members-2025.xlsx", folder / "members.xlsx")
    return folder


def test_rules_travel_from_a_folder_to_a_study_and_back(folder, tmp_path):
    first = run("run", folder, "--json")
    assert "kept: 3,001; skipped: 1. Number of members: 3,001. Euro savings: 59,770,975.47" in first.stderr
    assert first.stderr.count("nobody is there twice") == 1
    study, exported = tmp_path / "Essai.frps", tmp_path / "exported"
    assert run("import", folder, study).exit_code == run("export", study, exported).exit_code == 0
    kept = tomllib.loads((exported / "import.toml").read_text(encoding="utf-8"))["members"]
    assert kept["columns"] == tomllib.loads(RULES.replace("2024", "2025"))["members"]["columns"]
    liabilities = json.loads(first.stdout)["liabilities"]
    assert json.loads(run("run", exported, "--json").stdout)["liabilities"] == liabilities
    (exported / "members.csv").unlink()
    shutil.copy(folder / "members.xlsx", exported)
    assert json.loads(run("run", exported, "--json").stdout)["liabilities"] == liabilities


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ("[member]", "import.toml, member: This key is unknown. Did you mean “members”?"),
        ("[members.default]", "members.default: This key is unknown. Did you mean “defaults”?"),
        (
            "[members.columns]\nsaving = 'X'",
            "members.columns.saving: This key is unknown. Did you mean “savings”?",
        ),
        (
            "[members.columns]\nannuity = 'X'",
            "reads “Yearly annuity” in the column “X”, which is not in this file",
        ),
        ("[members.skip]\nX = ['a']", "skips rows by the column “X”"),
        (
            "[members.defaults]\ntiming = 'soon'",
            "A rule gives it the value “soon”. Write one of: arrears, advance.",
        ),
        ("[members.formats]\nannuity = 'percent'", "members.formats.annuity: Write one of: euros, thousands"),
        ("[members]\ncolumns = 3", "members.columns: This is not a value that this rule takes."),
        ("members = 3", "members: This is not a value"),
        ("[members", "is not valid TOML"),
    ],
)
def test_a_wrong_rule_is_named(folder, rules, cause):
    (folder / "members.xlsx").unlink()
    (folder / "members.csv").write_text(table(product=["Madelin Retraite Pro"]), encoding="utf-8")
    (folder / "import.toml").write_text(rules, encoding="utf-8")
    result = run("run", folder)
    assert result.exit_code == 2
    assert cause in result.stderr


def test_a_refusal_gives_the_rule_that_mends_it():
    assert 'in import.toml: [members.defaults] spouse_sex = "opposite"' in refusal(
        table(reversion_rate=["0.6"])
    )


def test_the_choices_kept_by_format_1_become_rules_but_not_its_guesses(tmp_path):
    shutil.copy(CASES.parent / "formats" / "1" / "study.frps", tmp_path)
    with Study(tmp_path / "study.frps") as study:
        mapping = {
            "z9": "sex",
            "pmau31122025": "savings",
            "epargnefondseuros": "",
            "cotisation": "",
            "dateliquidation": "",
        }
        study.set_preference("import.members", mapping)
        assert recall(study, Members) == ImportRules(columns={"sex": "z9"}, ignore=["cotisation"])
