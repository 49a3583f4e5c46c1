"""Results follow a number as it is typed, and nothing is saved or exported until it is entered."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from frps_desktop import InputError
from frps_desktop.ui.shell.application import settle
from tests.ui.driving import field, load_case, shown_text


@pytest.fixture
def typing(qtbot, open_closings):
    window = open_closings(load_case("paf-typed"))
    editor = field(window, "canton.1.paf.asset_yield")
    editor.selectAll()
    QTest.keyClicks(editor, "9")
    qtbot.waitUntil(lambda: window.session.is_previewed)
    return window, editor


def stored_yield(window):
    return window.session.study.load(2025).canton_numbered(1).paf.asset_yield


def test_a_preview_is_shown_but_neither_saved_nor_exported(typing):
    window, editor = typing
    assert "not set off" in shown_text(window) and "Preview" in shown_text(window)
    assert (editor.text(), stored_yield(window)) == ("9", 0.025)
    with pytest.raises(InputError):
        window.session.full_results()


def test_enter_saves_it_as_one_edit(typing):
    window, editor = typing
    QTest.keyClick(editor, Qt.Key.Key_Return)
    settle(window)
    assert (stored_yield(window), window.session.is_stale) == (0.09, False)


@pytest.mark.parametrize(("text", "key"), [("", Qt.Key.Key_Escape), ("x", Qt.Key.Key_Return)])
def test_giving_up_or_a_refusal_brings_back_the_saved_results(typing, text, key):
    window, editor = typing
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, key)
    settle(window)
    assert (stored_yield(window), window.session.is_stale) == (0.025, False)
    assert "a PAF of 128,356,737 € is due" in shown_text(window)
