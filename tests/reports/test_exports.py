import os
import subprocess
import sys

import pytest

from frps_desktop.base.errors import InputError
from frps_desktop.engine.parts import calculate
from frps_desktop.reports.exports import write_exports
from tests.filings.rc28.support import typed_case
from tests.office import open_in_office
from tests.support import CASES


def test_the_command_line_writes_every_file_with_no_screen(tmp_path):
    screens = ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")
    environment = {name: value for name, value in os.environ.items() if name not in screens}
    main = "from frps_desktop.cli import main; main()"
    command = [sys.executable, "-c", main, "run", CASES / "paf-typed", "--out", tmp_path]
    subprocess.run(command, env=environment, cwd=CASES.parent.parent, check=True, capture_output=True)
    names = {"RC.28.01.01-2025.xlsx", "RC.28.01.01-2025.csv", "results-2025.xlsx", "report-2025.pdf"}
    assert {path.name for path in tmp_path.iterdir()} == names
    assert b"SourceSansPro" in (tmp_path / "report-2025.pdf").read_bytes()


def test_there_is_no_template_without_the_paf(qapp, tmp_path):
    paths = write_exports(calculate(typed_case(), []), tmp_path)
    assert [path.name for path in paths] == ["results-2025.xlsx", "report-2025.pdf"]


def test_nothing_is_written_while_one_target_is_open_in_excel(tmp_path):
    (tmp_path / "results-2025.xlsx").write_text("old")
    with open_in_office(tmp_path / "results-2025.xlsx"), pytest.raises(InputError, match="open in Excel"):
        write_exports(calculate(typed_case()), tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
