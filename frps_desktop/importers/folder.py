"""The closing folder: one closing as plain files."""

import tomllib
from pathlib import Path
from typing import Any, Protocol

import tomli_w

from frps_desktop.closing.building import build_closing
from frps_desktop.closing.dataset import Dataset, dataset_kinds
from frps_desktop.closing.model import Closing
from frps_desktop.discovery import declared
from frps_desktop.errors import InputError, Message
from frps_desktop.files import decode_text, replacing, unreadable
from frps_desktop.i18n import Text
from frps_desktop.importers.plain_csv import read_csv, write_csv
from frps_desktop.progress import Progress, no_progress
from frps_desktop.rules.legal import Rules

CLOSING_FILE = "closing.toml"
LARGEST_TOML = 1_048_576


class FolderExtra(Protocol):
    """Files with a layout of their own. A module of this package declares one as `FOLDER_EXTRA`."""

    @property
    def datasets(self) -> tuple[str, ...]:
        """The names of the datasets that it reads and writes, instead of `NAME.csv`."""

    def read(self, closing: Closing, folder: Path) -> Closing: ...

    def write(self, closing: Closing, folder: Path) -> None: ...


def _extras() -> list[FolderExtra]:
    return declared("frps_desktop.importers", "FOLDER_EXTRA")


def _plain_kinds() -> list[type[Dataset]]:
    handled = {name for extra in _extras() for name in extra.datasets}
    return [kind for name, kind in dataset_kinds().items() if name not in handled]


def read_folder(folder: Path, progress: Progress = no_progress) -> tuple[Closing, list[Message]]:
    """The closing, and the notices on how its files were read."""
    closing = build_closing(_read_document(folder / CLOSING_FILE))
    Rules.of(closing)
    for kind in _plain_kinds():
        if (path := folder / f"{kind.name}.csv").exists():
            closing = closing.with_data(read_csv(kind, path))
    for extra in _extras():
        closing = extra.read(closing, folder)
    return closing, []


def write_folder(closing: Closing, folder: Path, progress: Progress = no_progress) -> None:
    with replacing(folder / CLOSING_FILE) as draft:
        draft.write_text(tomli_w.dumps(closing.document()), encoding="utf-8")
    for kind in _plain_kinds():
        if len(closing.data[kind]):
            write_csv(closing.data[kind], folder / f"{kind.name}.csv")
    for extra in _extras():
        extra.write(closing, folder)


def _read_document(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST_TOML + 1)
    except OSError as error:
        raise unreadable(path, error) from error
    if len(raw) > LARGEST_TOML:
        raise InputError(Text("{file} is larger than 1 MB, the limit for this file.", file=path))
    try:
        return tomllib.loads(decode_text(raw, path.name))
    except (ValueError, RecursionError) as error:
        raise InputError(Text("{file} is not valid TOML: {cause}.", file=path, cause=error)) from error
