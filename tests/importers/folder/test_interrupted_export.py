"""An export that stops at any step leaves the former closing, or a folder that is refused."""

import errno
import os
import shutil
import tempfile

import pytest

from frps_desktop.base import files
from frps_desktop.base.errors import InputError
from frps_desktop.base.xlsx import new_workbook
from frps_desktop.importers.folder import read_folder, swapping, write_folder
from tests.support import edited, load_case


@pytest.fixture(scope="module")
def old():
    return load_case("small-fund")


@pytest.fixture(scope="module")
def new(old):
    lists = (old.members.take(slice(20)), old.assets.take(slice(15)))
    return edited(old.with_data(*lists), market__tme_year=0.02)


def before_each_rename(monkeypatch, action):
    rename = files.rename

    def watched(source, target):
        action()
        rename(source, target)

    for module in (files, swapping):
        monkeypatch.setattr(module, "rename", watched)


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_kill_at_any_step_leaves_no_mix_and_the_next_export_tidies_up(tmp_path, monkeypatch, old, new):
    folder, moments = tmp_path / "closing", []
    write_folder(old, folder)
    with monkeypatch.context() as patch:
        before_each_rename(
            patch, lambda: moments.append(shutil.copytree(folder, tmp_path / str(len(moments))))
        )
        write_folder(new, folder)
    states = []
    for left in moments:
        try:
            states.append("old" if read_folder(left)[0] == old else "mixed")
        except InputError:
            states.append("refused")
        write_folder(new, left)
        assert names_in(left) == ["assets.csv", "closing.toml", "members.csv"]
    assert (set(states), read_folder(folder)[0]) == ({"old", "refused"}, new)


@pytest.mark.parametrize("failing", range(8))
def test_a_failure_at_any_step_leaves_the_former_closing(tmp_path, monkeypatch, old, new, failing):
    write_folder(old, tmp_path)
    steps = iter(range(100))

    def fail_once():
        if next(steps) == failing:
            raise OSError(errno.ENOSPC, "No space left on device")

    before_each_rename(monkeypatch, fail_once)
    with pytest.raises(InputError, match="No space left") as refusal:
        write_folder(new, tmp_path)
    assert ".draft" not in str(refusal.value)
    assert (read_folder(tmp_path)[0], names_in(tmp_path)) == (
        old,
        ["assets.csv", "closing.toml", "members.csv"],
    )


@pytest.mark.parametrize("constant_memory", [True, False])
def test_a_workbook_needs_no_temporary_folder_and_clears_old_drafts(tmp_path, monkeypatch, constant_memory):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    (tmp_path / ".sheets-killed01").mkdir()
    os.utime(tmp_path / ".sheets-killed01", (0, 0))
    with new_workbook(tmp_path / "book.xlsx", "", constant_memory=constant_memory) as workbook:
        workbook.add_worksheet().write_string(0, 0, "000042")
    assert names_in(tmp_path) == ["book.xlsx"]
