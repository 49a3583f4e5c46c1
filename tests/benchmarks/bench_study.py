"""Opening a study of 20 closings, until the window shows it, and until it can be edited."""

from dataclasses import replace

from frps_desktop.closing.schema.keys import with_values
from frps_desktop.storage.study import Study
from tests.benchmarks.books import TENFOLD, USUAL, books
from tests.benchmarks.driving import main_window, wait_until
from tests.benchmarks.harness import apart, row, timed
from tests.funds import YEAR, large_members

CLOSINGS = 20


def _create(book, path):
    """Each year has its own members, since a study keeps identical lists once."""
    fund = book.closing()
    closings = (
        with_values(fund, {("year",): YEAR - age}).with_data(large_members(*book, seed=age))
        for age in range(CLOSINGS)
    )
    Study.create(path, closings).close()


def _opened(path):
    """From the welcome screen of an application that has just started."""
    with main_window() as window:

        def work():
            window.studies.open(path)
            wait_until(lambda: window.workspace)
            return f"a file of {path.stat().st_size / 1e6:,.0f} MB"

        shown = timed(work)
        checked = timed(lambda: wait_until(lambda: window.session.study.is_checked))
        return shown, replace(
            checked, value="the whole file is checked", seconds=shown.seconds + checked.seconds
        )


def rows(scratch):
    for book in books(USUAL, TENFOLD):
        path = scratch / f"{book}.frps"
        apart(_create, book, path)
        shown, checked = apart(_opened, path)
        yield row(f"Open {CLOSINGS} closings of {book}", shown, 1)
        yield row("The same, until it can be edited", checked)
