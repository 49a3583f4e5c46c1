"""Putting a closing's files in place of another's, so that the folder is never read as a mix of the two."""

import os
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from frps_desktop.base.errors import InputError
from frps_desktop.base.files import check_replaceable, rename, unwritable
from frps_desktop.importers.folder.contents import CLOSING_FILE, named

# The reader ignores names that start with a dot. The second form is a single file's draft.
_LEFT_BY_A_KILLED_EXPORT = re.compile(r"\.draft-[0-9a-f]{6}|\.[0-9a-f]{12}\.(csv|toml)")


@contextmanager
def swapping(folder: Path) -> Iterator[Path]:
    """Yield an empty folder, hidden inside `folder`. Its files take their places there once all are whole."""
    draft = folder / f".draft-{uuid.uuid4().hex[:6]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _remove_drafts(folder)
        (draft / "new").mkdir(parents=True)
        yield draft / "new"
        _swap(draft / "new", folder, draft / "old")
    except OSError as error:
        raise unwritable(folder, error) from error
    except InputError as error:
        # The user knows nothing of the draft, which this error would name.
        if isinstance(error.__cause__, OSError):
            raise unwritable(folder, error.__cause__) from error
        raise
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _remove_drafts(folder: Path) -> None:
    for path in folder.iterdir():
        if _LEFT_BY_A_KILLED_EXPORT.fullmatch(path.name):
            with suppress(OSError):
                shutil.rmtree(path) if path.is_dir() else path.unlink()


def _swap(new: Path, folder: Path, old: Path) -> None:
    """`closing.toml` leaves first and comes back last. In between, the reader refuses the folder."""
    lists = sorted(path for path in new.rglob("*") if path.is_file() and path != new / CLOSING_FILE)
    arrivals = [(path, folder / path.relative_to(new)) for path in (*lists, new / CLOSING_FILE)]
    for source, target in arrivals:
        check_replaceable(target)
        target.parent.mkdir(exist_ok=True)
        with source.open("r+b") as file:
            os.fsync(file.fileno())
    leaving = [*named(folder, CLOSING_FILE), *(target for _, target in arrivals[:-1] if target.exists())]
    departures = [(path, old / str(place)) for place, path in enumerate(leaving)]
    old.mkdir()
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in (*departures, *arrivals):
            rename(source, target)
            done.append((source, target))
    except BaseException:
        # If this fails in its turn, it stops before `closing.toml`, and the folder stays refused.
        for source, target in reversed(done):
            rename(target, source)
        raise
