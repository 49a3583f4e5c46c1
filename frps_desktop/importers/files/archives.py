"""Zip archives: the check of their size, and the one table that a plain archive holds."""

from collections.abc import Collection
from pathlib import PurePosixPath
from zipfile import ZipFile

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text, Words
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.importers.files.sheets import LARGEST_FILE, too_large

_EIOPA_CURVES = "term_structures"


def check_size(file: Words, archive: ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > LARGEST_FILE:
        raise too_large(file)
    # A part that understates its size fails its checksum.
    if archive.testzip():
        raise ValueError("bad checksum")


def table_in(file: Words, archive: ZipFile, suffixes: Collection[str]) -> tuple[str, bytes]:
    """Return the name and the bytes of an archive's only table, or of the curves in EIOPA's archive."""
    paths = {name: PurePosixPath(name.replace("\\", "/")) for name in archive.namelist()}
    tables = [
        name
        for name, path in paths.items()
        if path.suffix.lower() in suffixes and not path.name.startswith((".", "~$"))
    ]
    curves = [name for name in tables if _EIOPA_CURVES in paths[name].name.lower().replace(" ", "_")]
    candidates = curves or tables
    if not candidates:
        raise InputError(Text("{file} holds no table or workbook.", file=file))
    if len(candidates) > 1:
        text = Text(
            "{file} holds several tables: {names}. Unzip it, and choose one.",
            file=file,
            names=listed(paths[name].name for name in candidates),
        )
        raise InputError(text)
    return paths[candidates[0]].name, archive.read(candidates[0])
