"""Reading and writing users' files without losing anything."""

import codecs
import os
import stat
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from frps_desktop.errors import InputError
from frps_desktop.i18n import Text, Words


def text_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes prove: a byte-order mark, or UTF-16's zeros."""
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
    """Every line ends with a line feed."""
    for encoding in encodings_to_try(raw):
        with suppress(UnicodeDecodeError):
            return raw.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
    raise not_text(name)


def unreadable(path: Path, error: OSError) -> InputError:
    if isinstance(error, FileNotFoundError):
        return InputError(Text("{file} does not exist.", file=path))
    return InputError(Text("{file} cannot be read: {cause}.", file=path, cause=error.strerror or error))


def is_read_only(path: Path) -> bool:
    # The mode is checked too, since an administrator passes every access test.
    return not (os.access(path, os.W_OK) and path.stat().st_mode & stat.S_IWUSR)


def _is_open_in_office(path: Path) -> bool:
    markers = (f"~${path.name}", f".~lock.{path.name}#")
    return any(os.path.lexists(path.with_name(marker)) for marker in markers)


def _open_elsewhere(path: Path) -> InputError:
    return InputError(
        Text("{file} is open in Excel or another program. Close it, then try again.", file=path.name)
    )


def check_replaceable(path: Path) -> None:
    if not os.path.lexists(path):
        return
    if path.is_dir():
        raise InputError(Text("{file} is a folder. Choose a file name.", file=path))
    if _is_open_in_office(path):
        raise _open_elsewhere(path)
    if is_read_only(path):
        raise InputError(Text("{file} is read-only. Choose another name.", file=path.name))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary file that takes the place of `path` only once it is whole."""
    draft = path.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        check_replaceable(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.touch()
        yield draft
        try:
            draft.replace(path)
        except PermissionError as error:
            raise _open_elsewhere(path) from error
    except OSError as error:
        cause = error.strerror or error
        raise InputError(Text("{file} cannot be written: {cause}.", file=path, cause=cause)) from error
    finally:
        with suppress(OSError):
            draft.unlink()
