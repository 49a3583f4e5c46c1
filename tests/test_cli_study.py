"""The commands, faced with another fund, a lost study and names that no disk accepts."""

import pytest
from click.testing import CliRunner

from frps_desktop import cli
from frps_desktop.closing.lists.tables import MortalityTables
from frps_desktop.importers.sources.mortality.tables import name_refusal
from frps_desktop.storage.backups import backups_of
from frps_desktop.storage.study import Study
from tests.study_support import sql
from tests.support import CASES, edited, load_case

TYPED = CASES / "paf-typed"
LONG = "x" * 300


def invoke(*arguments, answer=None):
    return CliRunner().invoke(cli.frps, [str(argument) for argument in arguments], input=answer)


def study_of(path, fund):
    with Study.create(path, [edited(load_case("paf-typed"), fund=fund, year=2024)]) as study:
        study.back_up()
    return path


def years_in(path):
    return [year for (year,) in sql(path, "SELECT year FROM closings")]


def test_a_script_needs_a_flag_to_mix_two_funds(tmp_path):
    study = study_of(tmp_path / "s.frps", "Autre")
    refused = invoke("import", TYPED, study, "--replace", answer="yes\n")
    assert (refused.exit_code, years_in(study)) == (2, [2024])
    assert all(words in refused.stderr for words in ("Autre", "Exemple Retraite", "--other-fund"))
    assert (invoke("import", TYPED, study, "--other-fund").exit_code, years_in(study)) == (0, [2024, 2025])


@pytest.mark.parametrize(("answer", "years"), [("oui\n", [2024, 2025]), ("n\n", [2024]), ("\n", [2024])])
def test_a_person_is_asked_before_two_funds_are_mixed(tmp_path, monkeypatch, answer, years):
    monkeypatch.setattr(cli, "_can_ask", lambda: True)
    study = study_of(tmp_path / "s.frps", "Autre")
    assert "Import it anyway?" in invoke("import", TYPED, study, answer=answer).stderr
    assert years_in(study) == years


def test_another_spelling_is_the_same_fund(tmp_path):
    done = invoke("import", TYPED, study_of(tmp_path / "s.frps", "EXEMPLE-RETRAITÉ"))
    assert (done.exit_code, "Warning" in done.stderr) == (0, False)


@pytest.mark.parametrize("content", [None, b"", b"junk", 5000])
def test_the_backups_of_a_lost_study_are_named(tmp_path, content):
    study = study_of(tmp_path / "s.frps", "Exemple Retraite")
    if content is None:
        study.unlink()
    else:
        study.write_bytes(study.read_bytes()[:content] if isinstance(content, int) else content)
    latest = str(backups_of(study)[0].path)
    for arguments in (("run", study), ("export", study, tmp_path / "out"), ("compare", study, 2024, 2025)):
        done = invoke(*arguments)
        assert (done.exit_code, latest in done.stderr) == (2, True)
    assert latest in invoke("import", TYPED, study).stderr


def test_a_study_in_onedrive_gets_a_warning(tmp_path):
    assert "is in a OneDrive folder" in invoke("import", TYPED, tmp_path / "OneDrive" / "s.frps").stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ("run", LONG),
        ("run", TYPED, "--out", LONG),
        ("import", LONG, "s.frps"),
        ("import", TYPED, f"{LONG}.frps"),
        ("import", TYPED, f"{LONG}/s.frps"),
        ("export", TYPED, LONG),
        ("compare", f"{LONG}.frps", 2024, 2025),
        ("demo", LONG),
    ],
)
def test_a_long_path_is_refused_plainly(tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    done = invoke(*arguments)
    assert (done.exit_code, "is too long" in done.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_a_long_name_of_a_fund_is_refused_plainly():
    done = invoke("run", TYPED, "--set", f"fund={LONG}")
    assert (done.exit_code, "at most 200 characters" in done.stderr) == (2, True)


def test_a_long_name_of_a_table_is_refused_plainly():
    assert "at most 200 characters" in str(name_refusal(LONG))


def test_a_table_whose_file_name_would_be_too_long_stops_the_export_before_it_begins(tmp_path):
    table = MortalityTables({"table_name": ["?" * 100] * 2, "age": [0, 1], "lx": [1, 0]})
    Study.create(tmp_path / "s.frps", [load_case("paf-typed").with_data(table)]).close()
    done = invoke("export", tmp_path / "s.frps", tmp_path / "out")
    assert (done.exit_code, "is too long" in done.stderr, (tmp_path / "out").exists()) == (2, True, False)
