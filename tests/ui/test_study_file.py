"""The window, when its study is replaced, deleted, lost or in use elsewhere."""

import shutil
import threading

import pytest

from frps_desktop.base.errors import InputError
from frps_desktop.closing.schema.building import new_closing
from frps_desktop.storage import study as study_module
from frps_desktop.storage.backups import backups_of
from frps_desktop.storage.study import Study
from frps_desktop.ui.dialogs import boxes
from frps_desktop.ui.dialogs.changed_on_disk import ChangedDialog
from frps_desktop.ui.dialogs.personal_data import PersonalDataDialog
from frps_desktop.ui.shell.application import settle
from frps_desktop.ui.study.waiting_edits import WaitingEdits
from tests.study_support import content_of, read_elsewhere, sql
from tests.support import CASES, edited
from tests.ui.driving import click, enter, load_case, shown_text

TME = ("market", "tme_year")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "study.frps"


@pytest.fixture
def fund(open_closings):
    closing = load_case("small-fund")
    return open_closings(edited(closing, year=2024), closing)


@pytest.fixture
def asked(monkeypatch, told):
    questions = []
    monkeypatch.setattr(boxes, "confirm", lambda parent, text, action: not questions.append(str(text)))
    return questions


def offer(window):
    settle(window)
    (dialog,) = (each for each in window.findChildren(ChangedDialog) if each.isVisible())
    return dialog


def saved_tme(path):
    return sql(path, "SELECT value FROM inputs WHERE year = 2025 AND name = 'tme_year'")[0][0]


def test_a_replaced_study_is_reloaded_and_ours_kept_as_a_backup(fund, path, told):
    Study.create(path.with_name("theirs.frps"), [new_closing("Theirs", 2020)]).close()
    fund.session.edit({TME: 0.011})
    shutil.copyfile(path.with_name("theirs.frps"), path)
    with pytest.raises(InputError, match="replaced or changed"):
        fund.session.edit({TME: 0.012})
    click(offer(fund), "Reload")
    settle(fund)
    assert (fund.session.closing.fund, told) == ("Theirs", [])
    assert content_of(path) == content_of(path.with_name("theirs.frps"))
    ours = [each.path for each in backups_of(path) if len(sql(each.path, "SELECT * FROM closings")) == 2]
    assert saved_tme(ours[0]) == 0.011


def test_a_deleted_study_goes_on_in_a_whole_copy(fund, path, monkeypatch):
    fund.session.edit({TME: 0.011})
    ours, copy = content_of(path), path.with_name("copy.frps")
    path.unlink()
    shutil.rmtree(path.with_name("study.frps-backups"))
    monkeypatch.setattr(boxes, "choose_target", lambda *arguments: copy)
    fund.studies.look_at_the_file()
    dialog = offer(fund)
    assert "file is gone" in str(fund.session.lost_by_closing())
    click(dialog, "Save a copy…")
    settle(fund)
    assert (fund.session.study.path, content_of(copy), path.exists()) == (copy, ours, False)


def test_the_value_that_met_the_change_goes_into_the_copy_and_any_other_is_named(fund, path, monkeypatch):
    copy = path.with_name("copy.frps")
    monkeypatch.setattr(boxes, "choose_target", lambda *arguments: copy)
    before = fund.session.closing.market.tme_half_year
    path.unlink()
    enter(fund, "market.tme_half_year", "2.2")
    assert "not saved" not in shown_text(offer(fund))
    click(offer(fund), "Later")
    enter(fund, "market.tme_year", "1.1")
    assert "Typed but not saved: TME, six-month mean." in shown_text(offer(fund))
    click(offer(fund), "Save a copy…")
    settle(fund)
    assert (saved_tme(copy), fund.session.closing.market.tme_half_year) == (0.011, before)


def test_edits_are_accepted_while_another_program_reads_then_saved_in_order(fund, path, told):
    session, before = fund.session, saved_tme(path)
    with read_elsewhere(path):
        session.edit({TME: 0.011}, "First")
        session.set_note(("overview", None), "Seen")
        session.edit({TME: 0.012}, "Second")
        fund.run("recalculate")
        assert (session.closing.market.tme_year, saved_tme(path)) == (0.012, before)
        assert "Edits not yet saved: 3." in fund.workspace.state.text()
        assert "Edits not yet saved: 3." in str(session.lost_by_closing())
        fund.run("undo")
    settle(fund)
    labels = [label for (label,) in sql(path, "SELECT label_en FROM edits")]
    assert labels[2:] == ["First", "Note", "Second", "Undo: Second"]
    assert (session.closing.market.tme_year, saved_tme(path), told) == (0.011, 0.011, [])
    assert (fund.workspace.state.text(), session.lost_by_closing()) == ("Draft", [])


def test_an_edit_still_waiting_when_the_study_is_changed_goes_into_the_copy(fund, path, monkeypatch):
    before, copy = saved_tme(path), path.with_name("copy.frps")
    # Otherwise the worker could save the edit between the reader's leaving and the other writer's coming.
    is_changed, flush = threading.Event(), WaitingEdits.flush
    monkeypatch.setattr(WaitingEdits, "flush", lambda *arguments: is_changed.wait(60) and flush(*arguments))
    with read_elsewhere(path):
        fund.session.edit({TME: 0.011})
    sql(path, "DELETE FROM inputs WHERE year = 2024")
    is_changed.set()
    monkeypatch.setattr(boxes, "choose_target", lambda *arguments: copy)
    click(offer(fund), "Save a copy…")
    settle(fund)
    assert (fund.session.years, saved_tme(copy), saved_tme(path)) == ([2024, 2025], 0.011, before)


def test_f5_during_a_long_save_does_not_wait_for_it(fund, qtbot, told, monkeypatch):
    is_saving, may_end, store = threading.Event(), threading.Event(), study_module.store_dataset
    ended_by_the_test = []

    def slow_store(*arguments):
        is_saving.set()
        ended_by_the_test.append(may_end.wait(10))
        store(*arguments)

    monkeypatch.setattr(study_module, "store_dataset", slow_store)
    closing = fund.session.closing
    fund.session.commit(closing.with_data(closing.members.take(slice(9))), "Import")
    qtbot.waitUntil(is_saving.is_set, timeout=60_000)
    fund.run("recalculate")
    may_end.set()
    settle(fund)
    assert (all(ended_by_the_test), len(fund.session.closing.members), told) == (True, 9, [])


@pytest.mark.parametrize(("content", "name"), [(None, "study.frps"), (b"", "study (2).frps")])
def test_a_lost_study_leads_to_its_latest_sound_backup(window, path, asked, content, name):
    with Study.create(path, [new_closing("Ours", 2025)]) as study:
        study.back_up()
        study.save(new_closing("Ours", 2026), "Add")
        study.back_up()
    backups_of(path)[0].path.write_bytes(b"")
    path.unlink() if content is None else path.write_bytes(content)
    window.studies.open(path)
    settle(window)
    assert (window.session.study.path.name, window.session.years, len(asked)) == (name, [2025], 2)
    assert "Backups in study.frps-backups: 2." in asked[0]


def test_onedrive_is_explained_once_then_recalled(window, tmp_path, told):
    path = tmp_path / "OneDrive" / "study.frps"
    Study.create(path, [new_closing("Ours", 2025)]).close()
    for _ in range(2):
        window.close_study()
        window.studies.open(path)
        settle(window)
    assert len(told) == 1 and "is in a OneDrive folder" in told[0]
    assert "OneDrive" in window.status.currentMessage()


def test_another_fund_s_closing_is_named_before_it_is_imported(open_closings, asked):
    window = open_closings(new_closing("Ours", 2024))
    window.studies.drop([CASES / "paf-typed"])
    settle(window)
    assert "that of “Exemple Retraite”, but study.frps is the study of “Ours”" in asked[0]


def test_a_member_is_erased_from_the_menu_after_its_effects_are_told(fund, path, asked, told):
    identifier = fund.session.closing.members["id"][3]
    fund.run("personal_data")
    dialog = fund.findChild(PersonalDataDialog)
    dialog.erases.choose(True)
    dialog.identifiers.setPlainText("nobody")
    click(dialog, "Continue…")
    settle(fund)
    assert "No member has these identifiers" in shown_text(dialog)
    dialog.identifiers.setPlainText(f" {identifier}\n")
    dialog.years[2024].setChecked(False)
    click(dialog, "Continue…")
    settle(fund)
    assert "Members to erase: 1. Closings: 2025." in asked[0]
    assert (told, len(fund.session.closing.members)) == (["Members erased: 1. Closings: 2025."], 29)
    fund.session.edit({TME: 0.011})
    assert (saved_tme(path), len(fund.session.study.load(2024).members)) == (0.011, 30)


def test_a_long_name_is_refused_plainly(open_closings, tmp_path, told, monkeypatch):
    window, long = open_closings(new_closing("Ours", 2024)), tmp_path / ("x" * 300)
    monkeypatch.setattr(boxes, "choose_target", lambda *arguments: long)
    for action in (
        lambda: window.run("copy"),
        lambda: window.studies.open(long),
        lambda: window.studies.drop([long]),
    ):
        action()
        settle(window)
    assert ["is too long" in text for text in told] == [True] * 3
