"""CPU time of each export, and the results workbook's memory on a table longer than an Excel sheet."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from frps_desktop.engine.run import calculate
from frps_desktop.reports.blocks import Table, TableColumn
from frps_desktop.reports.exports import write_board_report
from frps_desktop.reports.rc28.workbook import write_template
from frps_desktop.reports.results_book import write_results
from frps_desktop.reports.sections import Section
from frps_desktop.units import Unit
from tests.support import load_case

ROWS, COLUMNS = 1_100_000, 5


def peak_megabytes():
    if sys.platform != "linux":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def timed(name, write, *arguments, **options):
    start, before = time.process_time(), peak_megabytes()
    write(*arguments, **options)
    print(f"{name}: {time.process_time() - start:.2f} s, peak memory +{peak_megabytes() - before:.0f} MB")


def main():
    results = calculate(load_case("small-fund"))
    values = np.random.default_rng(0).uniform(0, 1e6, (COLUMNS, ROWS))
    long = Section(
        "Long", tables=[Table("Long", [TableColumn("Amount", Unit.EURO, each) for each in values])]
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        timed("RC.28.01.01", write_template, results, folder / "a.xlsx")
        timed("Results workbook", write_results, results, folder / "b.xlsx")
        timed("Board's report", write_board_report, results, folder / "c.pdf")
        timed(f"{ROWS:,} rows of {COLUMNS} amounts", write_results, results, folder / "d.xlsx", extra=[long])


if __name__ == "__main__":
    main()
