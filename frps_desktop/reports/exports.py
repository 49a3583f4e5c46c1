"""Every file that a closing's results give, under its fixed name."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from frps_desktop.base.files import check_replaceable
from frps_desktop.base.progress import Progress, in_steps, no_progress
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.paf import PART as PAF
from frps_desktop.filings.filing import write_flat_list
from frps_desktop.filings.rc28.filing import rc28_filing
from frps_desktop.filings.workbook import write_workbook
from frps_desktop.reports.report import Section
from frps_desktop.reports.workbook import write_results

TEMPLATE_FILE = "RC.28.01.01-{year}.xlsx"
CELLS_FILE = "RC.28.01.01-{year}.csv"
RESULTS_FILE = "results-{year}.xlsx"
REPORT_FILE = "report-{year}.pdf"
TEMPLATE_FILES = (TEMPLATE_FILE, CELLS_FILE)


def write_board_report(
    results: Results, path: Path, progress: Progress = no_progress, extra: Sequence[Section] = ()
) -> None:
    # Qt is loaded only for the report.
    from frps_desktop.reports.documents.board import write_report

    write_report(results, path, progress, extra)


_WRITERS: dict[str, Callable[[Results, Path, Progress, Sequence[Section]], None]] = {
    TEMPLATE_FILE: lambda results, path, progress, extra: write_workbook(
        rc28_filing(results), path, progress
    ),
    CELLS_FILE: lambda results, path, progress, extra: write_flat_list(rc28_filing(results), path),
    RESULTS_FILE: write_results,
    REPORT_FILE: write_board_report,
}


def targets_in(folder: Path, results: Results) -> dict[str, Path]:
    """Return the path of each file to write. The template's are among them only if the PAF was computed."""
    files = (file for file in _WRITERS if PAF.name in results.values or file not in TEMPLATE_FILES)
    return {file: folder / file.format(year=results.closing.year) for file in files}


def write_files(
    results: Results, targets: Mapping[str, Path], progress: Progress, extra: Sequence[Section]
) -> list[Path]:
    """Write the files, or none of them unless every target can be replaced."""
    for path in targets.values():
        check_replaceable(path)
    for (file, path), step in in_steps(targets.items(), progress):
        _WRITERS[file](results, path, step, extra)
    return list(targets.values())


def write_exports(
    results: Results, folder: Path, progress: Progress = no_progress, extra: Sequence[Section] = ()
) -> list[Path]:
    return write_files(results, targets_in(folder, results), progress, extra)
