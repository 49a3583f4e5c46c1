"""Reading and writing users' files without losing anything."""

import codecs
import os
import stat
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text, Words

LONGEST_NAME = 255
LONGEST_WINDOWS_PATH = 259
"""Windows allows more only where an administrator has enabled long paths."""
SECONDS_BETWEEN_TRIES = (0.05, 0.1, 0.2, 0.4, 0.6, 0.65)
_NAME_SHOWN = 40


def text_encoding(head: bytes) -> str | None:
    """Return the encoding that a file's first bytes prove, by a byte-order mark or by UTF-16's zeros."""
    if head.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = head[:200]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    return "utf-16-be" if head[0::2].count(0) > len(head) / 4 else None


def encodings_to_try(head: bytes) -> list[str]:
    proven = text_encoding(head)
    return [proven] if proven else ["utf-8", "cp1252"]


def not_text(name: Words) -> InputError:
    return InputError(Text("{file} is not text in UTF-8, UTF-16 or Windows-1252.", file=name))


def decode_text(raw: bytes, name: str) -> str:
    """Return a file's text, in which every line ends with a line feed."""
    for encoding in encodings_to_try(raw):
        with suppress(UnicodeDecodeError):
            return raw.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
    raise not_text(name)


def _name_length(name: str) -> int:
    """Windows counts a name's characters, and Linux its bytes."""
    return len(name) if sys.platform == "win32" else len(os.fsencode(name))


def _name_too_long(path: Path, spare: int = 0) -> InputError | None:
    for name in (*path.parent.parts, path.name):
        room = LONGEST_NAME - spare if name == path.name else LONGEST_NAME
        if _name_length(name) > room:
            return InputError(
                Text(
                    "The name “{start}…” is too long ({length} characters). Choose a shorter one.",
                    start=name[:_NAME_SHOWN],
                    length=len(name),
                )
            )
    return None


def check_name_length(path: Path, spare: int = 0) -> None:
    """Refuse a name that no disk accepts. `spare` keeps room for longer names made from the file's."""
    if refusal := _name_too_long(path, spare):
        raise refusal


def _is_beyond_windows_limit(path: Path) -> bool:
    return sys.platform == "win32" and len(str(path.absolute())) > LONGEST_WINDOWS_PATH


def unreadable(path: Path, error: OSError) -> InputError:
    if refusal := _name_too_long(path):
        return refusal
    if isinstance(error, FileNotFoundError):
        return InputError(Text("{file} does not exist.", file=path))
    return InputError(Text("{file} cannot be read: {cause}.", file=path, cause=error.strerror or error))


def unwritable(path: Path, error: OSError) -> InputError:
    if refusal := _name_too_long(path):
        return refusal
    # Windows says that a path which is too long "cannot be found". It may be our draft's path.
    refused = Path(error.filename2 or error.filename or path)
    if isinstance(error, FileNotFoundError) and _is_beyond_windows_limit(refused):
        return InputError(
            Text("The path of {file} is too long for Windows. Choose a shorter name or folder.", file=path)
        )
    return InputError(Text("{file} cannot be written: {cause}.", file=path, cause=error.strerror or error))


def _draft_in(folder: Path, suffix: str = "") -> Path:
    return folder / f".{uuid.uuid4().hex[:12]}{suffix}"


def _accepts_new_files(folder: Path) -> bool:
    trial = _draft_in(folder)
    try:
        trial.touch()
    except OSError:
        return False
    with suppress(OSError):
        _patiently(trial.unlink)
    return True


def is_read_only(path: Path) -> bool:
    """Tell whether a file is marked read-only, or whether a folder refuses a new file.

    A folder's attribute means nothing: Windows sets it on Documents, the Desktop and OneDrive.
    """
    if path.is_dir():
        return not _accepts_new_files(path)
    # The mode is checked too, since an administrator passes every access test.
    return not (os.access(path, os.W_OK) and path.stat().st_mode & stat.S_IWUSR)


def _patiently(action: Callable[[], object]) -> None:
    """Try again for two seconds, since antivirus scanners and OneDrive hold a new file for a moment."""
    for pause in SECONDS_BETWEEN_TRIES:
        with suppress(PermissionError):
            action()
            return
        time.sleep(pause)
    action()


def rename(source: Path, target: Path) -> None:
    """Rename a file or a folder, over any file at `target`. Raise `OSError` if that fails for 2 s."""
    _patiently(lambda: source.replace(target))


def _is_open_on_linux(path: Path) -> bool:
    """Linux locks nothing, but lists the files that each process has open."""
    target = path.resolve()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if any(opened.readlink() == target for opened in (process / "fd").iterdir()):
                return True
    return False


def _is_held_by_another_program(path: Path) -> bool:
    """A lock file proves nothing alone, since Excel and LibreOffice leave theirs behind when they crash."""
    if sys.platform != "win32":
        lock_files = (path.with_name(name) for name in (f"~${path.name}", f".~lock.{path.name}#"))
        return any(map(os.path.lexists, lock_files)) and _is_open_on_linux(path)
    try:
        _patiently(lambda: path.open("r+b").close())
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def _open_elsewhere(path: Path) -> InputError:
    return InputError(
        Text("{file} is open in Excel or another program. Close it, then try again.", file=path.name)
    )


def check_replaceable(path: Path) -> None:
    check_name_length(path)
    if not os.path.lexists(path):
        return
    if path.is_dir():
        raise InputError(Text("{file} is a folder. Choose a file name.", file=path))
    if is_read_only(path):
        raise InputError(Text("{file} is read-only. Choose another name.", file=path.name))
    if _is_held_by_another_program(path):
        raise _open_elsewhere(path)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary file that takes the place of `path` only once it is whole."""
    draft = _draft_in(path.parent, path.suffix)
    try:
        check_replaceable(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.touch()
        yield draft
        try:
            rename(draft, path)
        except PermissionError as error:
            raise _open_elsewhere(path) from error
    except OSError as error:
        raise unwritable(path, error) from error
    finally:
        with suppress(OSError):
            _patiently(draft.unlink)
