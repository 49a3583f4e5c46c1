"""The window's longest pauses with a million varied members, from their import to the study's closing."""

from functools import partial

from PySide6.QtCore import Qt, QTimer

from frps_desktop.closing.lists.members import Members
from frps_desktop.storage.study import Study
from frps_desktop.ui.dialogs import boxes
from frps_desktop.ui.dialogs.importing import import_dataset
from frps_desktop.ui.pages.members import LIST
from frps_desktop.ui.shell.application import settle
from tests.benchmarks.books import MILLION, Book, folder_of
from tests.benchmarks.driving import main_window, wait_until, watched
from tests.benchmarks.harness import apart

BOOK = Book(MILLION, is_varied=True)
_SCROLL_STEPS = 20
_SORTED_COLUMNS = (0, 2, 4, 5)
"""The identifier, the phase, the date of birth and the PM."""
_MILLISECONDS_OF_EXPORT = 10_000


def _create(path):
    Study.create(path, [BOOK.closing().with_data(Members({}))]).close()


def _import(window, file):
    dialog = import_dataset(window.workspace.page, Members, file)
    settle(window)
    dialog.ahead.click()
    settle(window)
    assert len(window.session.results.complete().closing.members) == BOOK.size


def _scroll(window):
    page = window.workspace.page
    page.tabs.setCurrentIndex(LIST)
    bar = page.list.grid.view.verticalScrollBar()
    for step in range(_SCROLL_STEPS + 1):
        settle(window)
        bar.setValue(bar.maximum() * step // _SCROLL_STEPS)


def _sort(window):
    for column in _SORTED_COLUMNS:
        window.workspace.page.list.grid.view.sortByColumn(column, Qt.SortOrder.DescendingOrder)
        settle(window)


def _filter(window):
    grid = window.workspace.page.list.grid
    grid.filter.setText("77")
    settle(window)
    assert 0 < grid.model.rowCount() < BOOK.size
    grid.view.selectRow(3)


def _edit(window, rate):
    window.session.edit({("market", "tme_year"): rate})


def _edit_during_a_backup(window):
    window.studies._back_up()
    wait_until(
        lambda: any(window.session.study.path.parent.glob("*-backups/.*")) or not window.tasks.running()
    )
    _edit(window, 0.031)


def _export(window):
    """The whole workbook would take minutes, writing one block of lines after another."""
    window.workspace.page.buttons["all"].click()
    assert window.tasks.running()
    QTimer.singleShot(_MILLISECONDS_OF_EXPORT, window.tasks.cancel)


def _drive(path, file):
    boxes.choose_folder = lambda *_: path.parent
    with main_window() as window:

        def watch(step, action, *arguments):
            return watched(window, f"{BOOK.size:,} members: {step}", partial(action, *arguments))

        def show(*place):
            window.workspace.show_page(*place)
            settle(window)

        window.studies.open(path)
        settle(window)
        show("members", 0)
        yield watch("import, save and value", _import, window, file)
        yield watch("scroll", _scroll, window)
        yield watch("sort by four columns in turn", _sort, window)
        yield watch("filter, and select one", _filter, window)
        yield watch("edit during a backup, and recalculate", _edit_during_a_backup, window)
        show("exports")
        yield watch("export for 10 s, then cancel", _export, window)
        yield watch("close the study, with its backup", window.close_study)
        yield watch("open the study and calculate", window.studies.open, path)


def _driven(path, file):
    return list(_drive(path, file))


def rows(scratch):
    path = scratch / "million" / "million.frps"
    path.parent.mkdir()
    apart(_create, path)
    yield from apart(_driven, path, folder_of(BOOK, scratch) / "members.csv")
