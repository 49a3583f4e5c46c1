"""A hasty user acts at random and never waits for a calculation. The window must survive.

For a longer run, set FRPS_RANDOM_SEEDS and FRPS_RANDOM_ACTIONS. On Linux, MALLOC_PERTURB_=165 makes the use
of a freed widget more likely to crash.
"""

import gc
import os
import random
import sys
from contextlib import suppress

import pytest
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QPushButton, QTabWidget

from frps_desktop import InputError
from frps_desktop.closing.schema.fingerprint import fingerprint
from frps_desktop.ui.dialogs import boxes
from frps_desktop.ui.shell.application import settle
from frps_desktop.ui.widgets.inputs.editors import LineEditor
from tests.support import edited
from tests.ui.driving import answer, load_case, type_into

SEEDS = [int(seed) for seed in os.environ.get("FRPS_RANDOM_SEEDS", "1").split()]
ACTIONS = int(os.environ.get("FRPS_RANDOM_ACTIONS", "60"))
MILLISECONDS_BETWEEN_ACTIONS = (0, 0, 1, 10, 40)


@pytest.fixture
def told(monkeypatch):
    """Message boxes are real here, since work ends while they are open. File choosers are cancelled."""
    for chooser in ("choose_file", "choose_target", "choose_folder"):
        monkeypatch.setattr(boxes, chooser, lambda *_: None)


class HastyUser:
    def __init__(self, window, seed):
        self.window, self.random = window, random.Random(seed)

    def pick(self, kind, within):
        usable = [widget for widget in within.findChildren(kind) if widget.isVisible() and widget.isEnabled()]
        return self.random.choice(usable) if usable else None

    def act(self):
        if dialog := QApplication.activeModalWidget():
            self.click(dialog)
        elif self.window.workspace:
            often = [self.open_page, self.open_tab, self.type_number, self.click] * 2
            seldom = [self.add_canton, self.change_year, self.run_or_cancel, self.command, gc.collect]
            with suppress(InputError):
                self.random.choice(often + seldom)()

    def open_page(self):
        navigation = self.window.workspace.navigation
        navigation.setCurrentItem(self.random.choice(list(navigation.items.values())))

    def open_tab(self):
        if tabs := self.pick(QTabWidget, self.window):
            tabs.setCurrentIndex(self.random.randrange(tabs.count()))

    def type_number(self):
        if editor := self.pick(LineEditor, self.window):
            type_into(editor, self.random.choice(["1", "2.5", "-1", "", "x"]))

    def click(self, within=None):
        button = self.pick(QPushButton, within or self.window)
        if button and not button.menu():
            button.click()

    def add_canton(self):
        if self.window.commands["add_canton"].isEnabled():
            self.window.session.recalculate()
            self.window.run("add_canton")
            answer(self.window, name=f"Canton {self.random.random()}")

    def change_year(self):
        self.window.session.select_year(self.random.choice(self.window.session.years))

    def run_or_cancel(self):
        if self.window.tasks.running():
            self.window.tasks.cancel()
        else:
            self.window.session.run_on_request(self.random.choice(["solvency2", "sensitivities"]))

    def command(self):
        name = self.random.choice(["undo", "undo", "redo", "recalculate", "reload", "language_en"])
        self.window.commands[name].trigger()


def act_at_random(window, seed, count):
    """Each action comes from the event loop, as a user's does, even while a message box is open."""
    user, loop = HastyUser(window, seed), QEventLoop()
    left = iter(range(count))

    def step():
        box = QApplication.activeModalWidget()
        if next(left, None) is not None:
            QTimer.singleShot(user.random.choice(MILLISECONDS_BETWEEN_ACTIONS), step)
            user.act()
        elif box or window.tasks.running():
            window.tasks.cancel()
            if box:
                box.reject()
            QTimer.singleShot(10, step)
        else:
            loop.quit()

    QTimer.singleShot(0, step)
    loop.exec()


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("seed", SEEDS)
def test_the_window_survives_a_hasty_user(open_closings, monkeypatch, seed):
    faults = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, trace: faults.append(error))
    closing = load_case("small-fund")
    window = open_closings(edited(closing, year=2024), closing)
    path = window.session.study.path
    act_at_random(window, seed, ACTIONS)
    monkeypatch.setattr(boxes, "confirm", lambda *_: True)
    # The application shows an `InputError` in a box: only the others are faults.
    for fault in faults:
        if not isinstance(fault, InputError):
            raise fault
    window.studies.open(path)
    settle(window)
    session = window.session
    session.recalculate()
    settle(window)
    assert fingerprint(session.results.closing) == fingerprint(session.study.load(session.closing.year))
