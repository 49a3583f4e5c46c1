import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from frps_desktop.base import paths
from frps_desktop.base.errors import InputError
from frps_desktop.storage import backups
from frps_desktop.storage.study import Study
from tests.study_support import REBUILD_MEMBERS, migrations_with, sql, with_many_members
from tests.support import edited

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and a limit on file sizes")


def test_fifty_kills_leave_the_old_state_or_the_new(tmp_path):
    command = [sys.executable, "-m", "tests.storage.killing", str(tmp_path), "50"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    outcomes = json.loads(done.stdout)
    assert len(outcomes) == 50
    assert {state for _, state, _ in outcomes} <= {"old", "new"}
    assert any(was_writing for _, _, was_writing in outcomes)


@contextmanager
def no_file_beyond(size):
    """The system refuses writes past that size, as on a disk that fills up."""
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize("room", [0, 0.1, 0.5, 1, 1.5])
def test_a_full_disk_refuses_the_import_and_keeps_the_study(study, fund, room):
    larger = with_many_members(fund, 3000)
    with (
        pytest.raises(InputError, match="disk is full"),
        no_file_beyond(int(room * study.path.stat().st_size)),
    ):
        study.save(larger, "Import")
    with Study(study.path, writable=False) as reopened:
        assert reopened.load(2025) == fund
    study.save(larger, "Import")
    assert study.load(2025) == larger


def test_a_full_disk_refuses_an_edit(study, fund):
    with pytest.raises(InputError, match="disk is full"), no_file_beyond(0):
        study.save(edited(fund, fund="Other"), "Rename")
    assert study.load(2025) == fund


def test_a_full_disk_leaves_no_half_backup_or_half_study(study, fund, tmp_path):
    with no_file_beyond(20_000):
        for write in (study.back_up, lambda: Study.create(tmp_path / "new" / "new.frps", [fund])):
            with pytest.raises(InputError):
                write()
    assert [*backups.folder_of(study.path).iterdir(), *(tmp_path / "new").iterdir()] == []


def test_a_disk_that_fills_during_a_migration(path, fund, tmp_path, monkeypatch):
    script = f"{REBUILD_MEMBERS} CREATE TABLE large AS SELECT zeroblob(3000000);"
    monkeypatch.setattr(paths, "MIGRATIONS", migrations_with(tmp_path / "db", script))
    with pytest.raises(InputError, match="disk is full"), no_file_beyond(2 * path.stat().st_size):
        Study(path)
    assert not sql(path, "SELECT name FROM sqlite_master WHERE name = 'last_step'")
    with Study(path) as study:
        assert study.load(2025) == fund
