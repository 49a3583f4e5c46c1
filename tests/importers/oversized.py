"""Input just past each real limit, read in a process of its own whose memory is capped.

python -m tests.importers.oversized FOLDER      prints each refusal as JSON
"""

import json
import resource
import sys
import zipfile
import zlib
from pathlib import Path

from frps_desktop.base.errors import InputError
from frps_desktop.engine.parts import calculate
from frps_desktop.filings.blank.filling import fill_blank
from frps_desktop.filings.rc28.filed_closing import read_filed
from frps_desktop.filings.rc28.filing import rc28_filing
from frps_desktop.importers.files.opening import open_file
from frps_desktop.importers.folder import read_folder
from frps_desktop.importers.sources.webstat import read_webstat
from tests.support import load_case

MB = 1 << 20
ROOM = 250 * MB
"""Beyond what the modules take. Loading any of the large inputs would need more."""
DOCUMENT = 'format = 1\nfund = "F"\nyear = 2025\n'
MEMBERS = "id,product,phase,sex,birth_date,annuity,technical_rate\n"
ASSETS = "id,canton,class,book_value,market_value\n"
REPEATED_CELL = (
    '<table:table xmlns:table="table" xmlns:office="office" table:name="S">'
    '<table:table-row table:number-rows-repeated="1000000">'
    '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="16000"/>'
    "</table:table-row></table:table>"
)


def bomb(path, declared=1025 * MB):
    """One megabyte that unzips to 1,025. A block is deflated once and repeated, which is quick."""
    deflate = zlib.compressobj(wbits=-15)
    block = deflate.compress(b" " * MB) + deflate.flush(zlib.Z_FULL_FLUSH)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("xl/sharedStrings.xml", block * 1025 + deflate.flush())
        part = archive.getinfo("xl/sharedStrings.xml")
        part.compress_type, part.file_size = zipfile.ZIP_DEFLATED, declared
    return path


def sparse(path):
    with path.open("wb") as file:
        file.truncate(1024 * MB + 1)


def repeated_cell(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", REPEATED_CELL)


def lines(header, line, count):
    def write(path):
        with path.open("w", encoding="utf-8") as file:
            file.write(header)
            file.writelines(line * min(10_000, count - done) for done in range(0, count, 10_000))
        return path

    return write


def sections(text, count):
    return lambda path: path.write_text(DOCUMENT + "".join(map(text.format, range(count))), encoding="utf-8")


def in_a_folder(name, write):
    def read(folder):
        (folder / "closing.toml").write_text(DOCUMENT, encoding="utf-8")
        (folder / name).parent.mkdir(exist_ok=True)
        write(folder / name)
        read_folder(folder)

    return read


def as_a_blank(folder):
    fill_blank(
        rc28_filing(calculate(load_case("paf-typed"))), bomb(folder / "blank.xlsx"), folder / "filled.xlsx"
    )


def as_rates(folder):
    read_webstat(open_file(lines("Titre;TME\n", "2025-01;3\n", 500_001)(folder / "rates.csv")))


def as_filed(write):
    return lambda folder: read_filed(write(folder / "filed.xlsx"), "F", 2025)


CASES = {
    "members": in_a_folder("members.csv", lines(MEMBERS, "1,P,annuity,F,1950,1,0\n", 5_000_001)),
    "assets": in_a_folder("assets.csv", lines(ASSETS, "1,0,cash,1,1\n", 200_001)),
    "cantons": in_a_folder("closing.toml", sections("[[canton]]\nnumber = {}\n", 201)),
    "variants": in_a_folder("closing.toml", sections('[[variant]]\nname = "V{}"\n', 31)),
    "document": in_a_folder("closing.toml", sparse),
    "file": in_a_folder("members.csv", sparse),
    "line": in_a_folder("members.csv", lines("", "x" * 100, 30_000)),
    "bomb": in_a_folder("members.xlsx", bomb),
    "lying bomb": in_a_folder("members.xlsx", lambda path: bomb(path, declared=100)),
    "cells": in_a_folder("members.ods", repeated_cell),
    "table": in_a_folder("tables/T.csv", lines("age,lx\n", "1,1\n", 1_000_000)),
    "rates": as_rates,
    "filed": as_filed(lines("", "R0010,1\n", 60_001)),
    "filed bomb": as_filed(bomb),
    "blank bomb": as_a_blank,
}


def refusal(read, folder):
    folder.mkdir()
    try:
        read(folder)
    except InputError as error:
        # The workbook reader reports any exception as damage.
        return "out of memory" if isinstance(error.__cause__, MemoryError) else str(error)
    finally:
        for path in folder.glob("*.*"):
            path.unlink()
    return "accepted"


def cap_memory():
    import openpyxl  # noqa: F401

    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (in_use + ROOM, in_use + ROOM))


if __name__ == "__main__":
    cap_memory()
    print(json.dumps({name: refusal(read, Path(sys.argv[1], name)) for name, read in CASES.items()}))
