"""A start that fails says so, even with no console, and an unreachable folder holds nothing up."""

import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from PySide6.QtWidgets import QFileDialog

from frps_desktop.base import user
from frps_desktop.ui.dialogs import boxes
from frps_desktop.ui.settings import preferences_problem, remember_study, set_setting, setting

AS_PYTHONW = """
import pathlib, sys
from frps_desktop.ui.shell import failed_start
box = pathlib.Path(sys.argv.pop())
failed_start.say_without_a_window = lambda words, *more: box.write_text(words, encoding="utf-8")
sys.stdout = sys.stderr = None
from frps_desktop.ui.start import main
main()
"""


def start_without_a_console(folder, broken=None, **variables):
    """Return the text of the box. `broken` names a library that fails to load."""
    if broken:
        (folder / f"{broken}.py").write_text(f"raise ImportError('DLL load failed in {broken}')")
    search_path = os.pathsep.join(map(str, (folder, Path(__file__).parents[2])))
    environment = os.environ | {"PYTHONPATH": search_path, "FRPS_LANG": "fr"} | variables
    done = subprocess.run([sys.executable, "-c", AS_PYTHONW, folder / "box"], env=environment, timeout=120)
    assert done.returncode == 1
    return (folder / "box").read_text(encoding="utf-8")


@pytest.mark.parametrize("library", ["click", "PySide6", "numpy", "babel"])
def test_a_library_that_does_not_load_is_named_in_a_box_and_in_the_log(tmp_path, library):
    box, log = start_without_a_console(tmp_path, library), user.home() / "errors.log"
    assert ("cannot start" if library == "babel" else "ne peut pas démarrer") in box
    assert f"DLL load failed in {library}" in box and str(log) in box
    assert f"DLL load failed in {library}" in log.read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="Qt first shows a box of its own")
def test_qt_without_its_platform_plugin_is_reported_before_it_aborts(tmp_path):
    assert '"absent"' in start_without_a_console(tmp_path, QT_QPA_PLATFORM="absent")
    assert "platform plugin" in (user.home() / "errors.log").read_text(encoding="utf-8")


def test_an_unwritable_home_is_told_and_logged_elsewhere_and_choices_last_the_day(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("FRPS_HOME", str(tmp_path / "file" / "home"))
    monkeypatch.setattr(user.tempfile, "gettempdir", lambda: str(tmp_path))
    log = tmp_path / "FRPS Desktop" / "errors.log"
    problem = str(preferences_problem())
    assert "cannot be saved" in problem and str(log) in problem and "Error" in log.read_text()
    set_setting("language", "fr")
    assert setting("language") == "fr"


@pytest.mark.parametrize(
    "content", [b"\0" * 200, b"[General\nlanguage", b"\xff\xfe\x81"], ids=["zeros", "cut", "binary"]
)
def test_unreadable_preferences_are_set_aside_and_told_once(content):
    (user.home() / "settings.ini").write_bytes(content)
    assert "were reset" in str(preferences_problem())
    assert (user.home() / "settings-damaged.ini").read_bytes() == content
    assert "Unreadable preferences" in (user.home() / "errors.log").read_text()
    assert preferences_problem() is None


def test_sound_preferences_raise_no_alarm():
    for name in ("Clôture 100 %; [a]=b.frps", ' "é", \\😀.frps'):
        remember_study(Path(name))
    set_setting("folder", "")
    assert (user.home() / "settings.ini").exists() and preferences_problem() is None


def test_the_log_of_an_ordinary_fault_quotes_no_data():
    assert "Dupont" not in user.log_fault(ValueError("Dupont")).read_text()


CRASHING = """
import ctypes
from frps_desktop.ui import start
from frps_desktop.ui.shell import window

def read_freed_memory(self, event, member="Dupont"):
    ctypes.string_at(0)

window.MainWindow.paintEvent = read_freed_memory
start.main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="ctypes turns the crash into an exception")
def test_a_crash_leaves_its_place_in_the_log_and_no_data(tmp_path):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    done = subprocess.run([sys.executable, "-c", CRASHING], cwd=tmp_path, env=environment, timeout=120)
    log = (user.home() / "errors.log").read_text()
    assert done.returncode == -signal.SIGSEGV
    assert "Segmentation fault" in log and "in read_freed_memory" in log and "Dupont" not in log


def folder_proposed(monkeypatch):
    proposed = []
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *given: proposed.append(given[2]))
    boxes.choose_folder(None, "")
    return Path(proposed[0])


def test_the_choosers_open_on_the_last_folder(qapp, tmp_path, monkeypatch):
    set_setting("folder", str(tmp_path))
    assert folder_proposed(monkeypatch) == tmp_path


@pytest.mark.parametrize("name", ["gone", "n" * 300, "a\0b"], ids=["gone", "too long", "invalid"])
def test_a_last_folder_that_is_gone_gives_way_to_another(qapp, tmp_path, monkeypatch, name):
    set_setting("folder", str(tmp_path / name))
    assert folder_proposed(monkeypatch).is_dir()


def test_a_share_that_never_answers_is_not_waited_for(qapp, tmp_path, monkeypatch):
    released, scandir = threading.Event(), os.scandir

    def hanging(folder):
        if folder == str(tmp_path):
            released.wait(30)
        return scandir(folder)

    monkeypatch.setattr(os, "scandir", hanging)
    monkeypatch.setattr(boxes, "SECONDS_FOR_A_FOLDER", 0.2)
    set_setting("folder", str(tmp_path))
    try:
        assert folder_proposed(monkeypatch) != tmp_path
    finally:
        released.set()
