"""The dialog that imports a mortality table."""

import pytest
from PySide6.QtWidgets import QLabel

from frps_desktop.closing.lists.tables import MortalityTables
from frps_desktop.closing.schema.building import new_closing
from frps_desktop.ui.dialogs.importing import import_mortality_tables
from frps_desktop.ui.shell.application import settle
from tests.importers.sources.test_published_tables import HMD


@pytest.fixture
def dialog_on(open_closings, tmp_path):
    def opened(text):
        (tmp_path / "mltper.txt").write_text(text, encoding="utf-8")
        window = open_closings(new_closing("Test", 2025))
        dialog = import_mortality_tables(window.workspace.show_page("fund", None), tmp_path / "mltper.txt")
        settle(window)
        return dialog

    return opened


def test_a_file_of_many_years_offers_the_latest_then_the_one_chosen(dialog_on):
    dialog = dialog_on(HMD.format(kind="period"))
    assert [name.text() for name in dialog.names] == ["mltper 1951"]
    dialog.year.setCurrentIndex(1)
    dialog.year.activated.emit(1)
    tables = dialog.imported().data[MortalityTables]
    assert (tables.table_names, tables["lx"].tolist()) == (["mltper 1950"], [100_000, 90_000, 45_000])
    dialog.reject()


@pytest.mark.parametrize(("last", "is_warned"), [(30_000, True), (10, False)])
def test_a_table_that_ends_with_survivors_is_pointed_out(dialog_on, last, is_warned):
    dialog = dialog_on(f"age,lx\n65,100000\n66,60000\n67,{last}")
    said = " ".join(each.text() for each in dialog.notes.findChildren(QLabel))
    assert ("ends at age 67" in said) == is_warned
    assert dialog.ahead.isEnabled()
    dialog.reject()
