import pytest
from PySide6.QtWidgets import QApplication, QLabel

from frps_desktop.closing.assets import Assets
from frps_desktop.closing.building import new_closing
from frps_desktop.closing.members import Members
from frps_desktop.closing.tables import MortalityTables
from frps_desktop.closing.tme_history import TmeHistory
from frps_desktop.ui import dialogs
from frps_desktop.ui.application import settle
from frps_desktop.ui.importing import (
    import_dataset,
    import_mortality_tables,
    import_webstat,
    save_model_workbook,
)
from frps_desktop.ui.importing.webstat_dialog import WebstatDialog
from tests.importers.reading_support import FILES, SMALL_FUND, small_fund, table


@pytest.fixture
def page(open_closings):
    return open_closings(small_fund()).workspace.show_page("fund", None)


@pytest.fixture
def blank_page(open_closings):
    return open_closings(new_closing("Test", 2025)).workspace.show_page("fund", None)


def pasted(dialog, text):
    QApplication.clipboard().setText(text)
    dialog.paste()
    settle(dialog.parent())
    return dialog


def choose(dialog, choice, text):
    index = next(at for at in range(choice.count()) if text in choice.itemText(at))
    choice.setCurrentIndex(index)
    choice.activated.emit(index)
    settle(dialog.parent())


def finish(dialog):
    window = dialog.parent()
    assert dialog.ahead.isEnabled(), said(dialog)
    dialog.ahead.click()
    settle(window)
    return window.session.closing


def said(dialog):
    return "\n".join(each.text() for each in dialog.findChildren(QLabel) if each.isVisible())


def test_an_extract_with_its_products_is_one_undoable_edit(window, blank_page):
    before = window.session.closing
    dialog = import_dataset(blank_page, Members, FILES / "affilies-back-office.csv")
    settle(window)
    assert not dialog.ahead.isEnabled()
    assert "Products that this closing lacks: Article 83, Madelin, PER." in said(dialog)
    assert len(dialog.errors.model.table) == 30
    dialog.create_missing.click()
    settle(window)
    assert "Rows read: 32; kept: 30; skipped: 2." in said(dialog)
    assert window.session.closing is before
    closing = finish(dialog)
    assert closing.members == small_fund().members
    assert len(closing.product) == 3
    window.session.undo()
    settle(window)
    assert window.session.closing == before


def test_an_inventory_creates_its_cantons(window, blank_page):
    dialog = import_dataset(blank_page, Assets, SMALL_FUND / "assets.csv")
    settle(window)
    dialog.create_missing.click()
    settle(window)
    closing = finish(dialog)
    assert [canton.number for canton in closing.canton] == [0, 1, 2]
    assert closing.assets == small_fund().assets


def test_a_corrected_mapping_is_remembered(page):
    dialog = pasted(import_dataset(page, Members), table(sex=None, Z9=["F"]))
    assert "The column “Sex” is missing" in said(dialog)
    choose(dialog, dialog.columns.choices["sex"], "Z9")
    assert "lose all their lines. Product: Article 83, Madelin." in said(dialog)
    assert finish(dialog).members["sex"].tolist() == ["F"]
    again = pasted(import_dataset(page, Members), table(sex=None, count=["3"], Z9=["H"]))
    assert finish(again).members["sex"].tolist() == ["M"]


def test_a_missing_column_takes_one_value(page, qtbot):
    dialog = pasted(import_dataset(page, Members), table(technical_rate=None))
    choose(dialog, dialog.columns.choices["technical_rate"], "same for all")
    qtbot.keyClicks(dialog.columns.values["technical_rate"], "1,5 %")
    settle(dialog.parent())
    assert finish(dialog).members["technical_rate"].tolist() == [0.015]


@pytest.mark.parametrize(("answer", "rate"), [("Percentages", 0.001), ("Decimals", 0.1)])
def test_doubtful_rates_are_asked_about(page, answer, rate):
    dialog = pasted(import_dataset(page, Members), table(technical_rate=["0,1"]))
    assert not dialog.ahead.isEnabled()
    choose(dialog, dialog.rates.choices["technical_rate"], answer)
    assert finish(dialog).members["technical_rate"].tolist() == [rate]


@pytest.mark.parametrize(("mode", "count"), [("Replace only", 21), ("Add to", 31)])
def test_existing_lines_can_be_kept(page, mode, count):
    dialog = pasted(import_dataset(page, Members), table(id=["000000"]))
    choose(dialog, dialog.mode, mode)
    assert "Duplicate" in said(dialog)
    assert not dialog.ahead.isEnabled()
    assert len(finish(pasted(dialog, table())).members) == count


def test_another_sheet_and_a_cancel_change_nothing(window, page):
    dialog = import_dataset(page, Members, FILES / "members.xls")
    settle(window)
    assert dialog.sheet.currentText() == "Affiliés"
    assert dialog.header_row.value() == 3
    choose(dialog, dialog.sheet, "Sheet")
    assert "No header was recognised" in said(dialog)
    dialog.load(FILES / "absent.csv")
    settle(window)
    assert "does not exist" in said(dialog)
    dialog.load(FILES / "members.ods")
    dialog.reject()
    settle(window)
    assert window.session.closing == small_fund()


def test_mortality_tables_are_chosen_and_named(page):
    dialog = pasted(import_mortality_tables(page), "age\tTGF05\tOurs\n0\t100\t100\n1\t90\t80")
    assert [name.text() for name in dialog.names] == ["TGF05 imported", "Ours"]
    dialog.names[0].setText("tgf 05")
    assert "built-in" in said(dialog)
    dialog.chosen[0].setChecked(False)
    tables = finish(dialog).data[MortalityTables]
    assert (tables.table_names, tables["lx"].tolist()) == (["Ours"], [100, 80])


def test_a_webstat_export_dropped_on_the_page_sets_the_means(window, page):
    assert page.drop(FILES / "webstat-tec-made-up.csv")
    settle(window)
    closing = finish(window.findChild(WebstatDialog))
    assert closing.market.tec[10] == pytest.approx(0.0335754, abs=5e-8)
    assert closing.market.tme_year == small_fund().market.tme_year


def test_monthly_tme_quotes_extend_the_history_unless_months_would_lack(page):
    finish(pasted(import_webstat(page), "Mois;TME\n2025-10;3\n2025-11;9"))
    closing = finish(pasted(import_webstat(page), "Mois;TME\n2025-11;4\n2025-12;5\n2026-01;6"))
    assert closing.data[TmeHistory]["rate"].tolist() == [0.03, 0.04, 0.05]
    assert closing.market.tme_half_year == pytest.approx(0.045)
    dialog = pasted(import_webstat(page), "Mois;TME\n2025-01;1")
    assert "left as it is" in said(dialog)
    assert len(finish(dialog).data[TmeHistory]) == 3


def test_the_model_workbook_can_be_imported(window, page, tmp_path, monkeypatch):
    monkeypatch.setattr(dialogs, "choose_target", lambda parent, title, name: tmp_path / name)
    save_model_workbook(page, Members)
    dialog = import_dataset(page, Members, tmp_path / "members-model.xlsx")
    settle(window)
    assert finish(dialog).members["id"].tolist() == ["000001"]


def test_a_missing_column_can_be_supplied_without_changing_the_file(page):
    dialog = pasted(import_dataset(page, Assets), "id\tclass\tbook_value\tmarket_value\nA\tcash\t5\t5\n")
    assert "You need not change the file" in said(dialog)
    dialog.columns.values["canton"].setText("0")
    choose(dialog, dialog.columns.choices["canton"], "same for all lines")
    assert "You need not change the file" not in said(dialog)
    assert len(finish(dialog).assets) == 1


def test_a_file_with_no_known_header_is_told_that_its_columns_can_be_chosen(page):
    dialog = pasted(import_dataset(page, Assets), "ZA\tZB\tZC\tZD\nA\tcash\t5\t5\n")
    assert "You need not change the file" in said(dialog)
