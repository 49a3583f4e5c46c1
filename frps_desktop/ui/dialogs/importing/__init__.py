"""The import dialogs. Each function opens one and returns it. Without `path`, the user chooses or pastes."""

from pathlib import Path

from frps_desktop.closing.lists.dataset import Dataset
from frps_desktop.ui.dialogs.importing.lists.dialog import DatasetDialog, save_model
from frps_desktop.ui.dialogs.importing.mortality_dialog import MortalityDialog
from frps_desktop.ui.dialogs.importing.webstat_dialog import WebstatDialog
from frps_desktop.ui.widgets.page import Page


def import_dataset(page: Page, kind: type[Dataset], path: Path | None = None) -> DatasetDialog:
    return DatasetDialog(page, kind).start(path)


def import_mortality_tables(page: Page, path: Path | None = None) -> MortalityDialog:
    return MortalityDialog(page).start(path)


def import_webstat(page: Page, path: Path | None = None) -> WebstatDialog:
    return WebstatDialog(page).start(path)


def save_model_workbook(page: Page, kind: type[Dataset]) -> None:
    save_model(page, page.session, kind)
