"""The valuation and the stress tests, in memory and from CSV."""

from frps_desktop.engine.parts import calculate
from frps_desktop.importers.folder import read_folder
from tests.benchmarks.books import MILLION, TENFOLD, USUAL, books, folder_of
from tests.benchmarks.harness import apart, millions, row, timed

VALUATION, WHOLE = ["liabilities"], ["liabilities", "paf", "stress"]


def _calculated(closing, parts):
    values = calculate(closing, parts).complete().values
    text = f"PM {millions(values['liabilities'].fund.pm.value)}"
    if "stress" in values:
        text += f", add-on {millions(values['stress'].without_gains.add_on.value)}"
    return text


def _in_memory(book):
    closing = book.closing()
    return timed(lambda: _calculated(closing, WHOLE), runs=5)


def _from_csv(folder, parts):
    return timed(lambda: _calculated(read_folder(folder)[0], parts))


def rows(scratch):
    for book in books(USUAL, TENFOLD):
        yield row(f"Reserves, PAF and stress tests, {book}", apart(_in_memory, book), 0.2)
    for book in books(MILLION):
        folder = folder_of(book, scratch)
        yield row(f"CSV to reserves, {book}", apart(_from_csv, folder, VALUATION), 15, 1)
        yield row(f"CSV to stress tests, {book}", apart(_from_csv, folder, WHOLE), 15, 1)
