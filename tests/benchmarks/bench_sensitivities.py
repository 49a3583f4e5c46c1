"""Everything that the Sensitivities page computes, and how soon it can be cancelled."""

import time

import numpy as np

from frps_desktop.engine.parts import calculate
from frps_desktop.reports.sensitivities.summary import REPORT
from tests.benchmarks.books import TENFOLD, USUAL, books
from tests.benchmarks.harness import apart, row, timed


def _run(book):
    closing = book.closing()

    def work():
        calls = [time.perf_counter()]
        results = calculate(closing, ["sensitivities"], lambda share: calls.append(time.perf_counter()))
        REPORT.summary(results.complete().values["sensitivities"], results)
        return f"cancels within {np.diff(calls).max():.2f} s"

    return timed(work)


def rows(scratch):
    for book in books(USUAL, TENFOLD):
        yield row(f"Sensitivities, {book}", apart(_run, book), 5)
