"""Writes a closing as a folder that reads back the same."""

from collections.abc import Mapping
from pathlib import Path

import tomli_w

from frps_desktop.base.errors import InputError
from frps_desktop.base.files import check_name_length, check_replaceable
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, no_progress, steps_by_size
from frps_desktop.closing.lists.kinds import dataset_kinds
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.closing.lists.tables import MortalityTables
from frps_desktop.closing.model import Closing
from frps_desktop.importers.files.opening import SUFFIXES
from frps_desktop.importers.folder.contents import CLOSING_FILE, files_of, named
from frps_desktop.importers.folder.extras import EXTRAS, plain_kinds
from frps_desktop.importers.folder.swapping import swapping
from frps_desktop.importers.folder.tables import table_files, table_path, write_table_files
from frps_desktop.importers.lists.plain_csv import write_csv
from frps_desktop.importers.lists.rules import RULES_FILE, ImportRules, rules_text


def write_folder(
    closing: Closing,
    folder: Path,
    progress: Progress = no_progress,
    rules: Mapping[str, ImportRules] | None = None,
) -> None:
    """If it is interrupted, the folder holds its former closing, or is refused for lack of `closing.toml`.

    The import `rules` go with it, for the day when its lists are replaced by the files as they are sent.
    """
    tables = closing.data[MortalityTables]
    names = {kind: f"{kind.name}.csv" for kind in plain_kinds() if len(closing.data[kind])}
    written = [folder / name for name in (CLOSING_FILE, *names.values())]
    written += [table_path(folder, name) for name in tables.table_names]
    rules = {name: each.replaced(except_our_export=True) for name, each in (rules or {}).items()}
    written += [folder / RULES_FILE] if rules else []
    _check_room(closing, folder, written)
    steps = steps_by_size(progress, [len(closing.data[kind]) for kind in names])
    with swapping(folder) as draft:
        # First, so that it is missed if a second export to this folder clears our draft away.
        (draft / CLOSING_FILE).write_text(tomli_w.dumps(closing.document()), encoding="utf-8")
        for (kind, name), step in zip(names.items(), steps, strict=True):
            write_csv(closing.data[kind], draft / name, step)
        if rules:
            (draft / RULES_FILE).write_text(rules_text(rules), encoding="utf-8")
        write_table_files(tables, draft)
        for extra in EXTRAS:
            extra.write(closing, draft)


def _check_room(closing: Closing, folder: Path, written: list[Path]) -> None:
    """Files left by another closing would be read back with this one, and are not ours to delete."""
    for path in written:
        check_name_length(path)
    if not folder.is_dir():
        return
    for path in written:
        check_replaceable(path)
    extras = [dataset_kinds()[name] for extra in EXTRAS for name in extra.datasets]
    kinds = [*plain_kinds(), *(kind for kind in extras if not len(closing.data[kind]))]
    readable = [*(path for kind in kinds for path in files_of(kind, folder)), *table_files(folder)]
    readable = [path for path in readable if path.suffix.lower() in SUFFIXES] + named(folder, RULES_FILE)
    if others := [path for path in readable if path not in written]:
        raise InputError(
            Text(
                "{folder} holds files that would be read with this closing: {names}. Choose an empty folder.",
                folder=folder,
                names=listed(path.name for path in others),
            )
        )
