"""The template, the results workbook and the board's report, written together."""

import tempfile
from pathlib import Path

from frps_desktop.engine.parts import calculate
from frps_desktop.reports.exports import write_exports
from tests.benchmarks.books import TENFOLD, USUAL, Book
from tests.benchmarks.harness import apart, row, timed


def _exported(book, scratch):
    results, folder = calculate(book.closing()), Path(tempfile.mkdtemp(dir=scratch))

    def work():
        paths = write_exports(results, folder)
        return f"{len(paths)} files, {sum(path.stat().st_size for path in paths) / 1e6:.1f} MB"

    return timed(work)


def rows(scratch):
    for book in (Book(USUAL, is_varied=True), Book(TENFOLD, is_varied=False)):
        yield row(f"Every export, {book}", apart(_exported, book, scratch))
