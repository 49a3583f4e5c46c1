import pytest
from PySide6.QtWidgets import QWidget

from frps_desktop.closing.inputs.product import NewEntrant, Product
from frps_desktop.closing.schema.building import new_closing
from frps_desktop.closing.schema.fields import fields_of
from frps_desktop.closing.schema.keys import with_values
from frps_desktop.engine.members import PART
from frps_desktop.ui.dialogs.question import Question
from frps_desktop.ui.shell.application import settle
from tests.ui.driving import answer, click, enter, field, load_case, shown_text, type_into


@pytest.fixture
def fund(open_closings):
    return open_closings(load_case("small-fund"))


def products(window):
    return {product.name: product for product in window.session.closing.product}


def test_an_empty_page_adds_the_first_product(open_closings):
    window = open_closings(new_closing("Fonds", 2025))
    page = window.workspace.show_page("products", 0)
    assert "no product yet" in shown_text(page)
    click(page, "Add a product…")
    answer(window, name="PER v2.1 <b>")
    enter(window, "product.PER v2.1 <b>.asset_loading", "0,6")
    assert products(window)["PER v2.1 <b>"].asset_loading == 0.006
    click(page, "Add a product…")
    assert "Two products are named" in shown_text(answer(window, name="per V2.1 <b>"))


def test_every_input_has_its_field(open_closings):
    entrant = {"sex": "F", "birth_date": "1990", "technical_rate": 0, "premium": 1000}
    window = open_closings(with_values(load_case("small-fund"), {("product", "PER", "new_entrant"): entrant}))
    page = window.workspace.show_page("products", 2)
    names = fields_of(Product).keys() - {"name", "canton", "premium_history", "new_entrant"}
    names |= {f"new_entrant.{name}" for name in fields_of(NewEntrant)}
    assert not [name for name in names if not page.findChild(QWidget, f"product.PER.{name}")]


def test_a_rename_follows_through_to_the_members_and_is_undone_whole(fund):
    before, pm = fund.session.closing, fund.session.result(PART).fund.pm.value
    page = fund.workspace.show_page("products", 1)
    page.select("Madelin")
    click(page, "Rename…")
    answer(fund, name=" TNS ")
    settle(fund)
    assert set(fund.session.closing.members["product"]) == {"Article 83", "TNS", "PER"}
    assert page.chooser.value() == "TNS"
    assert fund.session.result(PART).fund.pm.value == pytest.approx(pm)
    fund.session.undo()
    settle(fund)
    assert fund.session.closing == before


def test_a_product_moves_with_its_reserves(fund):
    pm = fund.session.result(PART).cantons[2].pm.value
    click(fund.workspace.show_page("products", 2), "Move to another canton…")
    fund.findChild(Question).editors["canton"].choose(0)
    answer(fund)
    settle(fund)
    assert fund.workspace.place == ("products", 0)
    assert fund.session.result(PART).cantons[0].pm.value == pytest.approx(pm)


def test_deleting_a_product_removes_its_members(fund):
    click(fund.workspace.show_page("products", 2), "Delete")
    settle(fund)
    assert set(products(fund)) == set(fund.session.closing.members["product"]) == {"Article 83", "Madelin"}


def test_an_older_table_from_the_list_lowers_the_reserves(fund):
    pm = fund.session.result(PART).fund.pm.value
    field(fund, "product.Madelin.reserving_table").choose("TV7377")
    settle(fund)
    assert fund.session.result(PART).fund.pm.value < pm


def test_a_blank_year_of_premiums_is_not_a_zero(fund):
    history = fund.workspace.show_page("products", 1).forms.history
    type_into(history.editors[1], "1 000")
    assert [editor.text() for editor in history.editors] == ["", "1,000", ""]
    type_into(history.editors[2], "3000")
    type_into(history.editors[0], "-5")
    assert "cannot be negative" in shown_text(history)
    assert products(fund)["Article 83"].premium_history == (1000, 3000)


def test_a_new_entrant_is_added_and_removed(fund):
    page = fund.workspace.show_page("products", 2)
    click(page, "Describe a new entrant…")
    fund.findChild(Question).editors["sex"].choose("M")
    answer(fund, birth_date="30/06/1991", technical_rate="0", premium="2400")
    enter(fund, "product.PER.new_entrant.unit_linked_share", "40")
    entrant = products(fund)["PER"].new_entrant
    assert (entrant.birth_date, entrant.premium, entrant.unit_linked_share) == ("1991-06-30", 2400, 0.4)
    click(page, "Remove")
    assert products(fund)["PER"].new_entrant is None
