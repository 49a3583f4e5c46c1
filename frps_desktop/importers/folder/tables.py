"""The `tables` folder of a closing folder: one file for each of the user's mortality tables."""

import re
import unicodedata
from pathlib import Path

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.language import Text
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.closing.lists.tables import MortalityTables
from frps_desktop.importers.files.opening import SUFFIXES, open_file
from frps_desktop.importers.folder.contents import files_in, named
from frps_desktop.importers.lists.outcome import located
from frps_desktop.importers.lists.plain_csv import write_rows
from frps_desktop.importers.sources.mortality import name_refusal, read_tables, table_rows

TABLES_FOLDER = "tables"
# What Windows forbids in a file's name, what would hide the file, and the escape itself.
_UNSAFE = re.compile(r'[<>:"/\\|?*%]|^[.~]|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$)).', re.IGNORECASE)


def table_files(folder: Path) -> list[Path]:
    return [path for tables in named(folder, TABLES_FOLDER) if tables.is_dir() for path in files_in(tables)]


def read_table_files(folder: Path) -> tuple[MortalityTables, list[Message]]:
    tables: dict[str, MortalityTables] = {}
    problems: list[Message] = []
    notices: list[Message] = []
    for path in table_files(folder):
        if path.suffix.lower() not in SUFFIXES:
            notices.append(Message(Text("{file} is not read.", file=f"{TABLES_FOLDER}/{path.name}")))
            continue
        try:
            notices += _add_tables(path, tables)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return MortalityTables({}).merged(tables.values()), notices


def _add_tables(path: Path, tables: dict[str, MortalityTables]) -> list[Message]:
    stem = re.sub(r"%([2-7][0-9A-F])", lambda code: chr(int(code[1], 16)), path.stem)
    stem = unicodedata.normalize("NFC", stem).strip()
    found, notices = read_tables(open_file(path))
    names = [stem] if len(found) == 1 else [f"{stem} {table.label}".strip() for table in found]
    for name, table in zip(names, found, strict=True):
        if refusal := name_refusal(name, tables):
            raise InputError(located(path.name, refusal))
        tables[name] = table.named(name)
    if len(found) > 1:
        notices.append(
            Message(located(path.name, Text("It holds several tables: {names}.", names=listed(names))))
        )
    return notices


def table_path(folder: Path, name: str) -> Path:
    return folder / TABLES_FOLDER / (_UNSAFE.sub(lambda found: f"%{ord(found[0]):02X}", name) + ".csv")


def write_table_files(tables: MortalityTables, folder: Path) -> None:
    for name in tables.table_names:
        write_rows(table_path(folder, name), table_rows(tables, name))
