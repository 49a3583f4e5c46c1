"""The made-up books that are measured, and their files, each written once by a process of its own."""

from functools import cache
from typing import NamedTuple

from frps_desktop.importers.folder import write_folder
from tests.benchmarks.harness import apart
from tests.funds import large_fund

USUAL, TENFOLD, MILLION = 15_825, 158_250, 1_000_000


class Book(NamedTuple):
    size: int
    is_varied: bool

    def __str__(self):
        return f"{self.size:,} {'varied' if self.is_varied else 'repeated'} members"

    def closing(self):
        return large_fund(self.size, self.is_varied)


def books(*sizes):
    return [Book(size, is_varied) for size in sizes for is_varied in (False, True)]


def _write_folder(book, folder):
    folder.mkdir()
    write_folder(book.closing(), folder)


@cache
def folder_of(book, scratch):
    folder = scratch / str(book)
    apart(_write_folder, book, folder)
    return folder
