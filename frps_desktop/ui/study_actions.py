"""Creating, opening, backing up and restoring studies, from the window."""

import datetime
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QTimer

from frps_desktop.closing.building import new_closing
from frps_desktop.closing.fields import Choices, Field, Label, fields_of
from frps_desktop.closing.model import Closing
from frps_desktop.errors import InputError
from frps_desktop.i18n import Text, tr
from frps_desktop.importers.folder import CLOSING_FILE
from frps_desktop.progress import Progress
from frps_desktop.storage import backups
from frps_desktop.storage.connection import Damaged, NotWritable
from frps_desktop.storage.restoring import restore
from frps_desktop.storage.study import SUFFIX, Study
from frps_desktop.ui import dialogs, requested
from frps_desktop.ui.page import page_entries
from frps_desktop.ui.session import Session, Stored
from frps_desktop.ui.settings import remember_study
from frps_desktop.ui.turns import in_a_later_turn
from frps_desktop.ui.widgets.question import Question
from frps_desktop.units import Unit, format_value
from frps_desktop.user import home

if TYPE_CHECKING:
    from frps_desktop.ui.window import MainWindow

MINUTES_BETWEEN_BACKUPS = 10
OPEN = "open"


def _file_name(fund: str) -> str:
    return re.sub(r'[<>:"/\\|?*]+', "-", fund).strip(" .-")[:80] or "FRPS"


def _when(backup: backups.Backup) -> str:
    return f"{format_value(backup.made.date(), Unit.DATE)} {backup.made:%H:%M:%S}"


def _free_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem} ({number})") if number > 1 else path for number in range(1, 10_000))
    return next(name for name in names if not name.exists())


class StudyActions:
    def __init__(self, window: "MainWindow") -> None:
        self.window = window
        self._timer = QTimer(window, interval=MINUTES_BETWEEN_BACKUPS * 60_000)
        self._timer.timeout.connect(self._back_up)
        self._timer.start()

    def new(self) -> None:
        fields = fields_of(Closing)
        asked = {"fund": (fields["fund"], None), "year": (fields["year"], datetime.date.today().year - 1)}
        Question(self.window, tr("New study"), asked, self._create).open()

    def _create(self, answers: dict[str, Any]) -> None:
        closing = new_closing(answers["fund"], answers["year"])
        path = dialogs.choose_target(self.window, tr("New study"), _file_name(closing.fund) + SUFFIX)
        if path and self.window.may_close_study():
            self.show((Study.create(path, [closing]), closing))

    def close(self) -> None:
        if self.window.may_close_study():
            self.window.close_study()

    def choose(self) -> None:
        if path := dialogs.choose_file(
            self.window, tr("Open a study"), f"{tr('FRPS Desktop studies')} (*{SUFFIX})"
        ):
            self.open(path)

    def open(self, path: Path, *, writable: bool = True) -> None:
        if self.window.workspace and self.window.session.study.path == path.resolve():
            return
        if not self.window.may_close_study():
            return
        self._start(
            lambda progress: Study(path, writable=writable, check_later=True),
            lambda error: self._refused(path, error, writable),
        )

    def open_demonstration(self) -> None:
        """A fresh copy each time, unless the last one is still as it was made."""
        if not self.window.may_close_study():
            return
        self.window.close_study()

        def create(progress: Progress) -> Study:
            from frps_desktop.demo import demonstration

            path = home() / "demo" / f"{tr('Demonstration')}{SUFFIX}"
            closings = demonstration()
            with suppress(InputError), Study(path, writable=False) as last:
                if [last.load(year) for year in last.years()] == closings:
                    return Study(path)
            return Study.create(_free_name(path), closings, progress)

        self._start(create, None)

    def _start(
        self, opener: Callable[[Progress], Study], on_error: Callable[[InputError], None] | None
    ) -> None:
        if self.window.tasks.is_running(OPEN):
            return

        def work(progress: Progress) -> tuple[tuple[Study, Closing], Stored]:
            study = opener(progress)
            try:
                year = study.latest_year()
                # Read here too, so that a damaged filing leads to the backups like any other damage.
                study.filing_in_force(year)
                return (study, study.load(year, progress)), requested.stored(study, year)
            except BaseException:
                study.close()
                raise

        self.window.tasks.start(
            OPEN, Text("Reading the study"), work, lambda read: self.show(*read), on_error=on_error
        )

    def show(self, opened: tuple[Study, Closing], stored: Stored | None = None) -> None:
        study, closing = opened
        self.window.close_study()
        remember_study(study.path)
        self.window.show_session(Session(study, closing, self.window.tasks, stored or {}))
        # Once the page is painted, which they would slow down.
        in_a_later_turn(self.window, self._check_and_back_up)

    def _check_and_back_up(self) -> None:
        """The study can be read meanwhile. If damaged, it is closed and refused as it would be on opening."""
        if self.window.workspace is None:
            return
        study = self.window.session.study

        def failed(error: InputError) -> None:
            self.window.close_study()
            self._refused(study.path, error, writable=False)

        self.window.tasks.start(
            "check",
            Text("Checking the study"),
            lambda progress: study.check(),
            lambda _: self._back_up(),
            on_error=failed,
            can_cancel=False,
        )

    def _refused(self, path: Path, error: InputError, writable: bool) -> None:
        latest = backups.backups_of(path)[:1]
        if isinstance(error, NotWritable) and writable:
            if dialogs.confirm(self.window, error, tr("Open for reading only")):
                self.open(path, writable=False)
        elif isinstance(error, Damaged) and latest:
            if dialogs.confirm(
                self.window, error, tr("Open a copy of the backup of {when}", when=_when(latest[0]))
            ):
                target = _free_name(path)
                self._start(lambda progress: Study(backups.restore_as_copy(latest[0].path, target)), None)
        else:
            dialogs.tell(self.window, error)

    def _back_up(self) -> None:
        if self.window.workspace and self.window.session.study.writable:
            self._start_backup(self.window.session.study)

    def _start_backup(self, study: Study) -> None:
        self.window.tasks.start(
            f"backup {study.path}",
            Text("Backing up"),
            lambda progress: study.back_up(),
            on_error=lambda error: self.window.announce(tr("No backup was made: {cause}", cause=error)),
            can_cancel=False,
        )

    def release(self, study: Study) -> None:
        """It can be opened again at once. Its last backup follows, and ends before the program does."""
        was_writable = study.writable
        study.close()
        # One that was never checked was never edited.
        if was_writable and study.is_checked:
            self._start_backup(study)

    def save_copy(self) -> None:
        source = self.window.session.study.path
        target = dialogs.choose_target(self.window, tr("Save a copy of the study"), _free_name(source).name)
        if target and target.exists():
            raise InputError(Text("{file} already exists. Choose another name.", file=target.name))
        if target:
            self.window.tasks.start(
                "copy",
                Text("Backing up"),
                lambda progress: backups.copy_study(source, target),
                lambda _: self.window.announce(tr("Written: {file}", file=target)),
                can_cancel=False,
            )

    def restore(self) -> None:
        choices = {
            backup.path: _when(backup) for backup in backups.backups_of(self.window.session.study.path)
        }
        if not choices:
            raise InputError(Text("This study has no backup yet."))
        field = Field("backup", Label("Backup"), Choices(choices), None, None, None, required=True)
        text = tr(
            "Every closing that is not locked goes back to that moment. Filings and the audit trail "
            "are kept. You can undo this."
        )
        asked = {"backup": (field, next(iter(choices)))}
        Question(self.window, tr("Restore a backup"), asked, self._restore, text).open()

    def _restore(self, answers: dict[str, Any]) -> None:
        session = self.window.session
        session.write(partial(restore, session.study, answers["backup"]), self._tell_kept)

    def _tell_kept(self, years: list[int]) -> None:
        if years:
            text = tr(
                "The backup is restored, except for these locked closings, which stay as filed: {years}.",
                years=", ".join(map(str, years)),
            )
            dialogs.tell(self.window, text)

    def drop(self, paths: list[Path]) -> None:
        path, workspace = paths[0], self.window.workspace
        try:
            if len(paths) > 1:
                raise InputError(Text("Drop one file at a time."))
            if path.suffix.lower() == SUFFIX:
                self.open(path)
            elif workspace is None:
                raise InputError(Text("Open or create a study first, then drop this file on it."))
            elif path.is_dir() or path.name == CLOSING_FILE:
                self.window.closings.import_folder(path if path.is_dir() else path.parent)
            elif not workspace.page.drop(path):
                takers = [str(entry.title) for entry in page_entries().values() if entry.takes_files]
                raise InputError(
                    Text("Drop this file on the page that it is for: {pages}.", pages=", ".join(takers))
                )
        except InputError as error:
            dialogs.tell(self.window, error)
