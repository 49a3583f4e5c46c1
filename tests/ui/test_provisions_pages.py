"""The Assets, Margin, Provisions and Tools pages, as a user drives them."""

from PySide6.QtWidgets import QPushButton

from frps_desktop.closing.lists.bond_sales import BondSales
from frps_desktop.closing.lists.contracts import Contracts
from frps_desktop.ui.dialogs.importing.lists.dialog import DatasetDialog
from frps_desktop.ui.shell.application import settle
from tests.funds import bond, equity
from tests.provisions_support import typed_fund
from tests.ui.driving import answer, click, enter, shown_text


def losing_fund():
    assets = [bond(180e6), equity(28.5e6, market_value=22.5e6)]
    return typed_fund(assets, sections={"own_funds": {"capital": 8.5e6}}, paf={"closing_pm": 200e6})


def test_adopting_is_one_edit_that_undo_takes_back(open_closings):
    window = open_closings(losing_fund())
    page = window.workspace.show_page("provisions", 0)
    assert "PRE: 2,000,000 € instead of 0 €" in shown_text(page)
    (adopt,) = (each for each in page.findChildren(QPushButton, "adopt pre") if each.isVisible())
    adopt.click()
    settle(window)
    assert window.session.closing.canton[0].pre == 2e6
    assert "instead of" not in shown_text(page)
    window.session.undo()
    settle(window)
    assert window.session.closing == losing_fund()


def test_the_margin_follows_its_form(open_closings):
    window = open_closings(losing_fund())
    page = window.workspace.show_page("margin", None)
    assert "It would fall 1,500,000 € short once the computed provisions are booked" in shown_text(page)
    enter(window, "own_funds.capital", "7000000")
    assert "1,000,000 € below the requirement: the law calls for a recovery plan" in shown_text(page)


def test_a_dropped_inventory_fills_an_empty_page(open_closings, tmp_path):
    window = open_closings(typed_fund())
    page = window.workspace.show_page("assets", 0)
    assert "no assets yet" in shown_text(page)
    path = tmp_path / "actifs.csv"
    path.write_text("id;canton;classe;VNC;valeur de marché\nA;0;actions;1 000;1 200\n", encoding="utf-8")
    window.studies.drop([path])
    settle(window)
    window.findChild(DatasetDialog).ahead.click()
    settle(window)
    assert "Lines in the inventory: 1, for a book value of 1,000 €." in shown_text(page)


def test_a_sale_is_added_refused_edited_and_removed(open_closings):
    window = open_closings(typed_fund(sections={"tax": {"rate": 0}}))
    enter(window, "canton.0.accounts.previous_capitalisation_reserve", "100")
    page = window.workspace.page

    def reserve():
        settle(window)
        return window.session.results.values["provisions"].cantons[0].computed.capitalisation.reserve.value

    click(page, "Add a line…")
    question = answer(window, id="S", sale_date="30/06/2024", sale_price="1020", carrying_value="1000")
    assert "not in 2025" in shown_text(question)
    answer(window, sale_date="30/06/2025")
    assert reserve() == 120
    page.sales.table.view.selectRow(0)
    click(page, "Correct the line…")
    answer(window, sale_price="950")
    assert reserve() == 50
    page.sales.table.view.selectRow(0)
    click(page, "Remove the line")
    assert (reserve(), len(window.session.closing.data[BondSales])) == (100, 0)


def test_one_contract_is_valued_and_kept_in_the_study(open_closings):
    window = open_closings(typed_fund())
    page = window.workspace.show_page("tools", None)
    page.tabs.setCurrentIndex(1)
    question = page.contracts.ask(None)
    question.editors["kind"].choose("endowment")
    question.editors["sex"].choose("F")
    answer(window, id="K", age="40", term="1", capital="1000", technical_rate="0", theta="20")
    settle(window)
    assert "1,250.00 €" in shown_text(page.premiums)
    assert window.session.study.load(2025).data[Contracts]["theta"].tolist() == [0.2]


def test_a_breach_leads_to_the_limits_and_an_edit_keeps_the_other_cells(open_closings):
    window = open_closings(losing_fund())
    page = window.workspace.show_page("provisions", 0)
    window.session.key_wanted.emit("canton.0.limits")
    assert page.blocks["limits"].isVisible()
    window.workspace.show_page("assets", 0).inventory.ask(0)
    answer(window, issuer="France")
    settle(window)
    before, after = losing_fund().assets, window.session.closing.assets
    assert after["issuer"].tolist() == ["France", ""]
    assert all(
        after.filled(name)[0] == before.filled(name)[0] for name in ("maturity_date", "coupon_rate", "listed")
    )


def test_an_empty_study_says_what_each_tab_needs(open_closings):
    window = open_closings(typed_fund())
    page = window.workspace.show_page("provisions", 0)
    click(page, "Enter the booked amounts")
    assert "As booked at this closing" in shown_text(page)
    page.reveal("canton.0.accounts.unrealised_loss")
    assert "Import the canton's assets, or type" in shown_text(page)
    enter(window, "canton.0.accounts.unrealised_loss", "300")
    assert "Import the canton's assets, or type" not in shown_text(page)
    assert "PRE: 100 € instead of 0 €" in shown_text(page)


def test_own_funds_alone_are_not_called_sufficient(open_closings):
    window = open_closings(typed_fund(sections={"own_funds": {"capital": 5e6}}))
    text = shown_text(window.workspace.show_page("margin", None))
    assert "The requirement counts no PM yet" in text
    assert "covers" not in text
