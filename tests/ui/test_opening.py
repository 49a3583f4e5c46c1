"""A study is shown before its whole file has been checked."""

import threading

import pytest

from frps_desktop.base.errors import InputError
from frps_desktop.storage import schema
from frps_desktop.storage.backups import backups_of
from frps_desktop.storage.study import Study
from frps_desktop.ui.shell import application
from frps_desktop.ui.shell.application import load_ahead, settle
from tests.study_support import damage_page_holding, with_many_members
from tests.support import edited
from tests.ui.driving import load_case

EDIT = {("market", "tme_year"): 0.031}


@pytest.fixture
def path(tmp_path):
    fund, path = load_case("small-fund"), tmp_path / "study.frps"
    Study.create(path, [with_many_members(edited(fund, year=2024), 500), fund]).close()
    return path


def test_nothing_is_edited_exported_or_backed_up_until_the_check_ends(window, path, qtbot, monkeypatch):
    may_check = threading.Event()

    def slow_check(file):
        may_check.wait(60)
        schema.check_whole(file)

    monkeypatch.setattr("frps_desktop.storage.study.check_whole", slow_check)
    window.studies.open(path)
    try:
        qtbot.waitUntil(lambda: bool(window.workspace) and not window.session.is_stale, timeout=60_000)
        for refused in (lambda: window.session.edit(EDIT), window.session.undo, window.session.full_results):
            with pytest.raises(InputError, match="Try again in a moment"):
                refused()
        assert backups_of(path) == []
    finally:
        may_check.set()
    settle(window)
    assert len(backups_of(path)) == 1
    window.session.edit(EDIT)
    assert window.session.study.load(2025).market.tme_year == 0.031


@pytest.mark.parametrize("writable", [True, False])
def test_damage_found_after_opening_closes_the_study_untouched(window, path, told, writable):
    damage_page_holding(path, b"0000250")
    before = path.read_bytes()
    window.studies.open(path, writable=writable)
    settle(window)
    assert told == ["study.frps is damaged. It was left untouched: restore a backup of it."]
    assert (window.workspace, path.read_bytes(), backups_of(path)) == (None, before, [])


def test_damage_found_after_opening_leads_to_the_backup(window, path):
    with Study(path) as study:
        study.back_up()
    damage_page_holding(path, b"0000250")
    window.studies.open(path)
    settle(window)
    assert window.session.study.path.name == "study (2).frps"
    assert len(window.session.study.load(2024).members) == 500


def test_a_study_given_at_the_start_opens_once_the_modules_are_loaded(window, path, qtbot, monkeypatch):
    monkeypatch.setattr(application.gc, "freeze", lambda: None)
    load_ahead(window, lambda: window.studies.open(path))
    qtbot.waitUntil(lambda: window.workspace is not None, timeout=60_000)
    assert window.session.closing.year == 2025
