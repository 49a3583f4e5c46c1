"""Writing files in the folders that Windows users have."""

import errno
from pathlib import Path

import pytest

from frps_desktop.base import files
from frps_desktop.base.errors import InputError
from frps_desktop.base.files import check_name_length, is_read_only, replacing, unreadable
from tests.office import open_in_office

MARKERS = ["~${name}", ".~lock.{name}#"]


def write(path, text="new"):
    with replacing(path) as draft:
        draft.write_text(text)


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(files.time, "sleep", taken.append)
    return taken


def scanner_holds_new_files(monkeypatch, refusals):
    replace, left = Path.replace, iter(range(refusals))

    def refusing(source, target):
        if next(left, None) is not None:
            raise PermissionError(errno.EACCES, "The file is used by another process")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)


def test_a_folder_is_judged_by_a_write_and_not_by_its_attribute(tmp_path):
    tmp_path.chmod(0o555)
    try:
        judged_read_only = is_read_only(tmp_path)
        assert list(tmp_path.iterdir()) == []
        try:
            (tmp_path / "proof").touch()
        except PermissionError:
            assert judged_read_only
        else:
            assert not judged_read_only
    finally:
        tmp_path.chmod(0o755)


def test_a_folder_that_refuses_new_files_is_read_only(tmp_path, monkeypatch):
    def refuse(path):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "touch", refuse)
    assert is_read_only(tmp_path)


def test_the_rename_outlasts_a_scanner(tmp_path, monkeypatch, pauses):
    scanner_holds_new_files(monkeypatch, refusals=4)
    write(tmp_path / "a.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["new"]


def test_the_rename_gives_up_after_two_seconds_and_keeps_the_old_file(tmp_path, monkeypatch, pauses):
    write(tmp_path / "a.csv", "old")
    scanner_holds_new_files(monkeypatch, refusals=100)
    with pytest.raises(InputError, match="open in Excel or another program"):
        write(tmp_path / "a.csv")
    assert sum(pauses) == pytest.approx(2)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("marker", MARKERS)
def test_a_lock_file_left_by_a_crash_is_ignored(tmp_path, marker):
    write(tmp_path / "a.xlsx", "old")
    (tmp_path / marker.format(name="a.xlsx")).write_text("someone")
    write(tmp_path / "a.xlsx")
    assert (tmp_path / "a.xlsx").read_text() == "new"


@pytest.mark.parametrize("marker", MARKERS)
def test_a_file_that_is_really_open_is_left_alone(tmp_path, marker, pauses):
    write(tmp_path / "a.xlsx", "old")
    with open_in_office(tmp_path / "a.xlsx", marker), pytest.raises(InputError, match="open in Excel"):
        write(tmp_path / "a.xlsx")
    assert (tmp_path / "a.xlsx").read_text() == "old"


@pytest.mark.parametrize("name", ["n" * 300, "n" * 300 + "/a.csv"], ids=["file", "folder"])
def test_a_name_of_300_characters_gets_a_short_clear_error(tmp_path, name):
    with pytest.raises(InputError) as refusal:
        write(tmp_path / name)
    expected = f"The name “{'n' * 40}…” is too long (300 characters). Choose a shorter one."
    assert str(refusal.value) == expected
    assert str(unreadable(tmp_path / name, FileNotFoundError())) == expected
    assert list(tmp_path.iterdir()) == []


def test_room_can_be_kept_for_names_made_from_a_files():
    check_name_length(Path("n" * 255))
    with pytest.raises(InputError, match="too long"):
        check_name_length(Path("n" * 250), spare=6)
