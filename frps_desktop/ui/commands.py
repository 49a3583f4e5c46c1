"""Every command, as data. This table feeds the menus, the shortcuts and the tests."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from PySide6.QtGui import QKeySequence

from frps_desktop.base.language import LANGUAGES, Text, Words

if TYPE_CHECKING:
    from frps_desktop.ui.window import MainWindow

_Key = QKeySequence.StandardKey


@dataclass(frozen=True)
class Command:
    name: str
    text: Words
    run: Callable[["MainWindow"], object]
    keys: str | QKeySequence.StandardKey = ""
    needs: Literal["nothing", "study", "writable", "editable", "locked"] = "nothing"
    """A "writable" study may hold a closing that is not "editable"."""
    setting: tuple[str, str] | None = None
    """The preference that it sets, which ticks it in the menu."""


def _preference(name: str, value: str, text: Words) -> Command:
    return Command(f"{name}_{value}", text, lambda window: window.prefer(name, value), setting=(name, value))


# None is a separator.
MENUS: dict[Text, tuple[Command | None, ...]] = {
    Text("&File"): (
        Command("new", Text("New study…"), lambda window: window.studies.new(), _Key.New),
        Command("open", Text("Open a study…"), lambda window: window.studies.choose(), _Key.Open),
        Command("demo", Text("Open the demonstration"), lambda window: window.studies.open_demonstration()),
        None,
        Command(
            "copy",
            Text("Save a copy of the study…"),
            lambda window: window.studies.save_copy(),
            needs="study",
        ),
        Command("reload", Text("Reload the study"), lambda window: window.studies.reload(), needs="study"),
        Command(
            "restore", Text("Restore a backup…"), lambda window: window.studies.restore(), needs="writable"
        ),
        None,
        Command(
            "personal_data",
            Text("Pseudonymise or erase members…"),
            lambda window: window.studies.treat_personal_data(),
            needs="writable",
        ),
        None,
        Command("close", Text("Close the study"), lambda window: window.studies.close(), _Key.Close, "study"),
        Command("quit", Text("Quit"), lambda window: window.close(), "Ctrl+Q"),
    ),
    Text("&Edit"): (
        Command("undo", Text("Undo"), lambda window: window.session.undo(), _Key.Undo, "writable"),
        Command("redo", Text("Redo"), lambda window: window.session.redo(), _Key.Redo, "writable"),
    ),
    Text("&Closing"): (
        Command(
            "add_canton",
            Text("Add a canton…"),
            lambda window: window.closings.add_canton(),
            "Ctrl+K",
            "editable",
        ),
        Command(
            "recalculate", Text("Recalculate"), lambda window: window.session.recalculate(), "F5", "study"
        ),
        None,
        Command(
            "note", Text("Note on this page…"), lambda window: window.closings.note(), "Ctrl+M", "editable"
        ),
        None,
        Command("lock", Text("Lock this closing…"), lambda window: window.closings.lock(), needs="editable"),
        Command(
            "unlock", Text("Unlock this closing…"), lambda window: window.closings.unlock(), needs="locked"
        ),
        Command(
            "next_year", Text("Start next year"), lambda window: window.closings.next_year(), needs="writable"
        ),
        None,
        Command(
            "add_closing",
            Text("Add a blank closing…"),
            lambda window: window.closings.add(),
            needs="writable",
        ),
        Command(
            "import_folder",
            Text("Import a closing folder…"),
            lambda window: window.closings.import_folder(),
            needs="writable",
        ),
        Command(
            "delete_closing",
            Text("Delete this closing"),
            lambda window: window.closings.delete(),
            needs="editable",
        ),
    ),
    Text("&View"): (
        Command(
            "pages", Text("Go to the list of pages"), lambda window: window.focus_navigation(), "F6", "study"
        ),
        None,
        *(_preference("language", code, name) for code, name in LANGUAGES.items()),
        None,
        _preference("theme", "system", Text("The system's theme")),
        _preference("theme", "light", Text("Light theme")),
        _preference("theme", "dark", Text("Dark theme")),
    ),
    Text("&Help"): (
        Command("guide", Text("User guide (in French)"), lambda window: window.show_guide(), "F1"),
        Command("about", Text("About"), lambda window: window.show_about()),
    ),
}

COMMANDS = {command.name: command for commands in MENUS.values() for command in commands if command}
