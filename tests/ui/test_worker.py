import threading
import weakref
from functools import partial

import pytest
from PySide6.QtCore import Qt

from frps_desktop import InputError
from frps_desktop.ui.study.worker import TaskRunner


@pytest.fixture
def tasks(qtbot):
    runner = TaskRunner()
    yield runner
    runner.shut_down()


def test_work_runs_on_another_thread_and_reports_on_this_one(qtbot, tasks):
    threads = []
    tasks.start(
        "a",
        "",
        lambda progress: threading.get_ident(),
        lambda worker: threads.extend([worker, threading.get_ident()]),
    )
    qtbot.waitUntil(lambda: bool(threads))
    assert threads[0] != threads[1] == threading.get_ident()


def test_a_late_result_never_replaces_a_newer_one(qtbot, tasks):
    started, release, shown = threading.Event(), threading.Event(), []
    tasks.start("a", "", lambda progress: (started.set(), release.wait(), "old")[-1], shown.append)
    qtbot.waitUntil(started.is_set)
    tasks.start("a", "", lambda progress: "new", shown.append)
    qtbot.waitUntil(lambda: bool(shown))
    release.set()
    tasks.shut_down()
    qtbot.wait(20)
    assert shown == ["new"]


def test_long_work_shows_progress_and_can_be_cancelled(qtbot, window):
    events = []

    def endless(progress):
        while True:
            progress(0.4)
            threading.Event().wait(0.005)

    window.tasks.start("a", "Working", endless, events.append, on_stopped=lambda: events.append("stopped"))
    qtbot.waitUntil(lambda: window.status.progress.isVisible() and window.status.progress.value() == 40)
    window.status.cancel.click()
    qtbot.waitUntil(lambda: bool(events))
    assert (events, window.status.progress.isVisible()) == (["stopped"], False)


def test_bad_input_is_told_and_our_own_fault_is_raised(qtbot, window, told):
    def fail(error):
        raise error

    window.tasks.start("a", "", lambda progress: fail(InputError("Your input")))
    with qtbot.captureExceptions() as raised:
        window.tasks.start("b", "", lambda progress: fail(ZeroDivisionError()))
        qtbot.waitUntil(lambda: not window.tasks.running())
    assert (told, [kind for kind, *_ in raised]) == (["Your input"], [ZeroDivisionError])


def test_when_the_program_ends_only_the_work_that_cannot_be_cancelled_is_finished(tasks):
    done, is_ending = [], threading.Event()

    def work(name, progress):
        is_ending.wait(60)
        progress(0.5)
        done.append(name)

    tasks.start("backup", "", partial(work, "backup"), can_cancel=False)
    tasks.start("other", "", partial(work, "other"))
    tasks.changed.connect(lambda: is_ending.set())
    tasks.shut_down()
    assert done == ["backup"]


def test_what_a_task_holds_is_freed_on_the_window_s_thread_even_if_the_worker_lingers(qtbot, tasks):
    def work(progress):
        pass

    threads, delivered = [], threading.Event()
    weakref.finalize(work, lambda: threads.append(threading.get_ident()))
    tasks._finished.connect(lambda *_: delivered.wait(60), Qt.ConnectionType.DirectConnection)
    tasks.start("a", "", work)
    del work
    qtbot.waitUntil(lambda: not tasks.running())
    delivered.set()
    qtbot.waitUntil(lambda: bool(threads))
    assert threads == [threading.get_ident()]
