"""The closing folder: one closing as plain files."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any, Protocol

import tomli_w

from frps_desktop.closing.building import build_closing
from frps_desktop.closing.dataset import Dataset, dataset_kinds
from frps_desktop.closing.keys import Key, with_settings, with_values
from frps_desktop.closing.model import Closing
from frps_desktop.closing.row_checks import listed
from frps_desktop.closing.tables import MortalityTables, known_tables, reserving_table_problems
from frps_desktop.discovery import declared
from frps_desktop.errors import InputError, Message
from frps_desktop.files import check_replaceable, decode_text, replacing, text_encoding, unreadable
from frps_desktop.i18n import Text
from frps_desktop.importers.folder_files import file_of, files_of, named, review_other_files
from frps_desktop.importers.folder_tables import read_table_files, table_files, table_path, write_table_files
from frps_desktop.importers.outcome import ImportRefused
from frps_desktop.importers.plain_csv import write_csv
from frps_desktop.importers.reader import read_dataset
from frps_desktop.importers.sources import SUFFIXES, open_file
from frps_desktop.importers.spelling import Vocabulary
from frps_desktop.importers.text_sheet import refuse_mixed_encodings
from frps_desktop.progress import Progress, no_progress, portion
from frps_desktop.rules.legal import Rules

CLOSING_FILE = "closing.toml"
LARGEST_TOML = 1_048_576


class FolderExtra(Protocol):
    """Files with a layout of their own. A module of this package declares one as `FOLDER_EXTRA`."""

    @property
    def datasets(self) -> tuple[str, ...]:
        """The names of the datasets that it reads and writes, instead of `NAME.csv`."""

    def read(self, closing: Closing, folder: Path) -> tuple[Closing, list[Message]]: ...

    def write(self, closing: Closing, folder: Path) -> None: ...


def _extras() -> list[FolderExtra]:
    return declared("frps_desktop.importers", "FOLDER_EXTRA")


def _plain_kinds() -> list[type[Dataset]]:
    handled = {MortalityTables.name, *(name for extra in _extras() for name in extra.datasets)}
    return [kind for name, kind in dataset_kinds().items() if name not in handled]


def read_folder(
    folder: Path, progress: Progress = no_progress, settings: Iterable[str] = ()
) -> tuple[Closing, list[Message]]:
    """The closing, and the notices on how its files were read.

    `settings`, each `KEY=VALUE`, override the document before the other files are read.
    """
    documents = named(folder, CLOSING_FILE) if folder.is_dir() else []
    closing = build_closing(_read_document(documents[0] if len(documents) == 1 else folder / CLOSING_FILE))
    closing = with_settings(closing, settings)
    Rules.of(closing)
    tables, notices = read_table_files(folder)
    closing = _with_table_names(closing.with_data(tables))
    named_in_document = {Path(text).name.lower() for text in _texts_in(closing.document())}
    of_extras = {name + suffix for extra in _extras() for name in extra.datasets for suffix in SUFFIXES}
    notices += review_other_files(folder, _plain_kinds(), {CLOSING_FILE, *named_in_document, *of_extras})
    closing, reports = _read_datasets(closing, folder, progress)
    for extra in _extras():
        closing, found = extra.read(closing, folder)
        reports += found
    return closing, notices + reports


def _texts_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        for item in value.values():
            yield from _texts_in(item)


def _with_table_names(closing: Closing) -> Closing:
    """Each product's table under its exact name: `TPRV 93` is TPRV93."""
    tables = Vocabulary(known_tables(closing))
    changes: dict[Key, Any] = {
        ("product", product.name, "reserving_table"): name
        for product in closing.product
        if (name := tables.find(product.reserving_table)) not in (None, product.reserving_table)
    }
    return with_values(closing, changes) if changes else closing


def _read_datasets(closing: Closing, folder: Path, progress: Progress) -> tuple[Closing, list[Message]]:
    """The errors of all the files are listed together."""
    problems = list(reserving_table_problems(closing))
    reports: list[Message] = []
    paths = {kind: path for kind in _plain_kinds() if (path := file_of(kind, folder))}
    sizes = [path.stat().st_size + 1 if path.exists() else 1 for path in paths.values()]
    for (kind, path), step in zip(paths.items(), _steps(progress, sizes), strict=True):
        try:
            dataset, report = read_dataset(kind, open_file(path), closing, step)
        except InputError as error:
            problems += error.problems
        else:
            closing, reports = closing.with_data(dataset), reports + report
    if problems:
        raise ImportRefused(problems)
    return closing, reports


def _steps(progress: Progress, sizes: list[int]) -> list[Progress]:
    ends = [end / sum(sizes) for end in accumulate(sizes)]
    return [portion(progress, start, end) for start, end in pairwise([0.0, *ends])]


def write_folder(closing: Closing, folder: Path, progress: Progress = no_progress) -> None:
    """`closing.toml` comes last, so that an interrupted export of a new folder is not taken for a closing."""
    tables = closing.data[MortalityTables]
    paths = {kind: folder / f"{kind.name}.csv" for kind in _plain_kinds() if len(closing.data[kind])}
    written = [folder / CLOSING_FILE, *paths.values(), *(table_path(folder, n) for n in tables.table_names)]
    _check_room(closing, folder, written)
    steps = _steps(progress, [len(closing.data[kind]) for kind in paths])
    for (kind, path), step in zip(paths.items(), steps, strict=True):
        write_csv(closing.data[kind], path, step)
    write_table_files(tables, folder)
    for extra in _extras():
        extra.write(closing, folder)
    with replacing(folder / CLOSING_FILE) as draft:
        draft.write_text(tomli_w.dumps(closing.document()), encoding="utf-8")


def _check_room(closing: Closing, folder: Path, written: list[Path]) -> None:
    """Files left by another closing would be read back with this one, and are not ours to delete."""
    if not folder.is_dir():
        return
    for path in written:
        check_replaceable(path)
    extras = [dataset_kinds()[name] for extra in _extras() for name in extra.datasets]
    kinds = [*_plain_kinds(), *(kind for kind in extras if not len(closing.data[kind]))]
    readable = [*(path for kind in kinds for path in files_of(kind, folder)), *table_files(folder)]
    if others := [path for path in readable if path not in written and path.suffix.lower() in SUFFIXES]:
        raise InputError(
            Text(
                "{folder} holds files that would be read with this closing: {names}. Choose an empty folder.",
                folder=folder,
                names=listed(path.name for path in others),
            )
        )


def _read_document(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST_TOML + 1)
    except OSError as error:
        raise unreadable(path, error) from error
    if len(raw) > LARGEST_TOML:
        raise InputError(Text("{file} is larger than 1 MB, the limit for this file.", file=path))
    if not text_encoding(raw) and raw.decode(errors="ignore").encode() != raw:
        refuse_mixed_encodings(path.name, [raw])
    text = decode_text(raw, path.name)
    try:
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads(text)
        # Text copied from a web page or a word processor has no-break spaces around its keys.
        return tomllib.loads(re.sub("[\u00a0\u202f]", " ", text))
    except (ValueError, RecursionError) as error:
        raise InputError(Text("{file} is not valid TOML: {cause}.", file=path, cause=error)) from error
