import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

import frps_desktop
from frps_desktop.cli import frps
from tests.support import CASES, assert_matches, expected_of

TYPED = CASES / "paf-typed"


def invoke(*arguments):
    return CliRunner().invoke(frps, [str(argument) for argument in arguments])


def results(*arguments):
    done = invoke("run", *arguments, "--json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def without_a_screen(*arguments):
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in screens}
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def test_the_summary_gives_the_total_in_either_language():
    assert "A PAF of 193,332,278 € is due." in invoke("run", TYPED).stdout
    assert "Une PAF de 193 332 278 € est à doter." in invoke("--language", "fr", "run", TYPED).stdout


def test_a_study_gives_back_what_was_imported(tmp_path):
    study = tmp_path / "my fund #1%.frps"
    assert invoke("import", TYPED, study).exit_code == 0
    assert invoke("export", study, "--year", 2025, tmp_path / "out").exit_code == 0
    assert results(study) == results(tmp_path / "out") == results(TYPED)
    assert_matches(results(study, "--year", 2025), expected_of("paf-typed"))


def test_an_existing_year_needs_replace(tmp_path):
    study = tmp_path / "s.frps"
    invoke("import", TYPED, study)
    refused = invoke("import", CASES / "small-fund", study)
    assert (refused.exit_code, "--replace" in refused.stderr) == (2, True)
    assert results(study)["fund"] == "Exemple Retraite"
    assert invoke("import", CASES / "small-fund", study, "--replace").exit_code == 0
    assert results(study, "--only", "paf")["fund"] == "Fonds 7"


def test_an_export_spares_a_folder_that_holds_another_closing(tmp_path):
    invoke("export", TYPED, tmp_path)
    before = (tmp_path / "closing.toml").read_bytes()
    assert invoke("export", CASES / "small-fund", tmp_path).exit_code == 2
    assert (tmp_path / "closing.toml").read_bytes() == before


def test_a_canton_with_no_paf_inputs_holds_back_only_the_paf():
    blank = (CASES / "small-fund", "--set", "canton.2.paf=")
    found = results(*blank)
    assert ("paf" in found, "stress" in found) == (False, True)
    assert any(warning.startswith("canton.2.paf.asset_yield") for warning in found["warnings"])
    assert invoke("run", *blank, "--only", "paf").exit_code == 2
    assert invoke("run", CASES / "small-fund", "--set", "canton.2.paf.asset_yield=").exit_code == 2


def test_set_overrides_one_run():
    changed = results(TYPED, "--set", "canton.1.paf.method=1")
    assert changed["paf"][1]["provision"] == pytest.approx(1_036_115_984.49 - 900e6, abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([TYPED, "--set", "market.tme_half_year=3.5"], "market.tme_half_year"),
        ([TYPED, "--set", "canton.1.paf.method=3"], "canton.1.paf.approved_rate"),
        ([TYPED, "--set", "canton.1.number=2"], "canton.2.number"),
        ([TYPED, "--only", "pfa"], "paf"),
        ([TYPED, "--only", "stress"], "members"),
        ([TYPED, "--year", 2020], "2020"),
        ([CASES / "nowhere"], "does not exist"),
        ([CASES], "closing.toml"),
        ([TYPED / "expected.json"], "not an FRPS Desktop study"),
    ],
)
def test_bad_input_ends_with_status_2(arguments, words):
    done = invoke("run", *arguments, "--json")
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr


def test_our_own_fault_ends_with_status_1_and_a_log_without_data(monkeypatch):
    def fail(*arguments):
        raise ValueError("member " + "0042")

    monkeypatch.setattr("frps_desktop.engine.parts.calculate", fail)
    done = invoke("run", TYPED)
    log = frps_desktop.base.user.home() / "errors.log"
    assert (done.exit_code, str(log) in done.stderr) == (1, True)
    assert "ValueError" in log.read_text() and "member 0042" not in log.read_text()


def test_the_demonstration_has_three_closings_and_owes_a_paf(tmp_path):
    assert invoke("demo", tmp_path).exit_code == 0
    years = [results(folder, "--only", "paf") for folder in sorted(tmp_path.iterdir())]
    assert [(each["year"], len(each["paf"])) for each in years] == [(2023, 3), (2024, 3), (2025, 3)]
    assert any(canton["provision"] > 0 for canton in years[-1]["paf"])


def test_the_public_api(tmp_path):
    closing = frps_desktop.load_closing(str(TYPED), changes={"canton.1.paf.method": 1})
    assert frps_desktop.calculate(closing, ["paf"]) == results(TYPED, "--set", "canton.1.paf.method=1")
    assert frps_desktop.__all__ == [
        "InputError",
        "__version__",
        "calculate",
        "compare",
        "export",
        "load_closing",
    ]


def test_exports_need_no_screen(tmp_path):
    done = without_a_screen("frps_desktop", "run", TYPED, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    names = {"RC.28.01.01-2025.xlsx", "RC.28.01.01-2025.csv", "results-2025.xlsx", "report-2025.pdf"}
    assert {path.name for path in tmp_path.iterdir()} == names


def test_the_self_test_passes():
    done = without_a_screen("frps_desktop", "self-test")
    assert (done.returncode, done.stdout.count("OK ")) == (0, 8), done.stdout + done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_without_a_screen_the_application_names_the_command_line():
    done = without_a_screen("frps_desktop.ui.start")
    assert done.returncode == 2
    assert "no screen" in done.stderr and "frps run" in done.stderr


def test_neither_program_imports_numpy_before_it_can_limit_its_threads():
    code = "import sys, frps_desktop.cli, frps_desktop.ui.start; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
