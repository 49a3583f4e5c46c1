"""Every file that a closing's results give, under its fixed name."""

from collections.abc import Callable, Sequence
from pathlib import Path

from frps_desktop.engine.paf import PART as PAF
from frps_desktop.engine.run import Results
from frps_desktop.files import check_replaceable
from frps_desktop.progress import Progress, no_progress, portion
from frps_desktop.reports.rc28.checks import cantons_to_file
from frps_desktop.reports.rc28.flat import write_cells
from frps_desktop.reports.rc28.workbook import write_template
from frps_desktop.reports.results_book import write_results
from frps_desktop.reports.sections import Section

TEMPLATE_FILE = "RC.28.01.01-{year}.xlsx"
CELLS_FILE = "RC.28.01.01-{year}.csv"
RESULTS_FILE = "results-{year}.xlsx"
REPORT_FILE = "report-{year}.pdf"


def write_board_report(
    results: Results, path: Path, progress: Progress = no_progress, extra: Sequence[Section] = ()
) -> None:
    # Qt is loaded only for the report.
    from frps_desktop.reports.board import write_report

    write_report(results, path, progress, extra)


def write_exports(
    results: Results, folder: Path, progress: Progress = no_progress, extra: Sequence[Section] = ()
) -> list[Path]:
    """Nothing is written unless every target can be replaced."""
    writers: dict[str, Callable[[Path, Progress], None]] = {}
    if results.get(PAF):
        cantons_to_file(results)
        writers[TEMPLATE_FILE] = lambda path, step: write_template(results, path, step)
        writers[CELLS_FILE] = lambda path, step: write_cells(results, path)
    writers[RESULTS_FILE] = lambda path, step: write_results(results, path, step, extra)
    writers[REPORT_FILE] = lambda path, step: write_board_report(results, path, step, extra)
    paths = [folder / name.format(year=results.closing.year) for name in writers]
    for path in paths:
        check_replaceable(path)
    for done, (path, write) in enumerate(zip(paths, writers.values(), strict=True)):
        write(path, portion(progress, done / len(paths), (done + 1) / len(paths)))
    return paths
