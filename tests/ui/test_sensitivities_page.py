import pytest

from frps_desktop.closing.schema.keys import with_values
from frps_desktop.ui.pages.sensitivities import ALLOCATION, STUDIES, VARIANTS
from frps_desktop.ui.pages.sensitivities.variants import VariantDialog
from frps_desktop.ui.shell.application import settle
from tests.sensitivity_support import tight_fund
from tests.ui.driving import click, enter, shown_text, type_into


@pytest.fixture
def page(open_closings):
    earlier = with_values(tight_fund(), {("year",): 2024, ("market", "tme_year"): 0.011})
    return open_closings(earlier, tight_fund()).workspace.show_page("sensitivities")


def variant_dialog(page, text="Add a variant…"):
    page.tabs.setCurrentIndex(VARIANTS)
    click(page, text)
    return next(each for each in page.window().findChildren(VariantDialog) if each.isVisible())


def test_it_runs_on_request_goes_stale_and_is_kept_in_the_study(page, window):
    assert "Not calculated yet" in shown_text(page)
    window.session.edit({("variant",): [{"name": "<b>Dear</b>", "set": ["stress.overhead=500000"]}]})
    click(page, "Calculate")
    settle(window)
    assert "The fund passes with" in shown_text(page)
    page.tabs.reveal(page.compared)
    assert str(page.compared.cards[0].model.table.columns[2].title) == "<b>Dear</b>"
    page.tabs.setCurrentIndex(ALLOCATION)
    assert "The least capital is needed with" in shown_text(page)
    enter(window, "sensitivities.capital_limit", "1000")
    assert "out of date" in shown_text(page)
    assert "sensitivities" not in window.session.full_results().values
    window.session.undo()
    settle(window)
    path = window.session.study.path
    window.close_study()
    window.studies.open(path)
    settle(window)
    assert "sensitivities" in window.session.full_results().values
    assert "The fund passes with" in shown_text(window.workspace.show_page("sensitivities"))


def test_it_can_be_cancelled(page, window):
    click(page, "Calculate")
    click(page, "Cancel")
    settle(window)
    assert "sensitivities" not in window.session.requested
    assert page.run_button.isEnabled()


def test_a_variant_is_built_edited_and_undone(page, window):
    dialog = variant_dialog(page)
    dialog.pick(("product", "P", "exit_rate"))
    type_into(dialog.editor, "250")
    assert "is not between" in shown_text(dialog)
    type_into(dialog.editor, "2,5")
    dialog.pick(("tax", "credits"))
    dialog.editor.choose("none")
    dialog.accept()
    assert "cannot be empty" in shown_text(dialog)
    dialog.name.setText("Sorties")
    dialog.accept()
    closing = window.session.closing
    assert closing.variant[0].set == ("product.P.exit_rate=0.025", 'tax.credits="none"')
    assert (closing.product[0].exit_rate, closing.tax.credits) == (0, "recoverable")
    assert "P › Savers' yearly exit rate: 0 % → 2.5 %" in shown_text(page)
    dialog = variant_dialog(page, "Edit…")
    click(dialog, "Remove")
    dialog.accept()
    assert window.session.closing.variant[0].set == ('tax.credits="none"',)
    click(page, "Delete")
    assert window.session.closing.variant == ()
    window.session.undo()
    settle(window)
    assert [each.name for each in window.session.closing.variant] == ["Sorties"]


def test_every_input_offered_reads_back_unchanged(page):
    dialog = variant_dialog(page)
    for group in range(dialog.group.count()):
        dialog.group.setCurrentIndex(group)
        dialog.group.committed.emit()
        for place in range(0, dialog.input.count(), 7):
            dialog.input.setCurrentIndex(place)
            dialog.input.committed.emit()
            assert dialog.add_change()
            assert not shown_text(dialog).endswith("?")
            dialog.settings.clear()


def test_a_variant_that_no_longer_applies_is_named(page, window):
    window.session.edit({("variant",): [{"name": "Old", "set": ["canton.7.pgg=1"]}]})
    click(page, "Calculate")
    settle(window)
    assert "Variant “Old”: canton.7.pgg: This closing has no canton.7." in shown_text(page)


def test_another_closings_rates_are_taken_in_one_click(page, window):
    page.tabs.setCurrentIndex(STUDIES)
    click(page, "Take its rates")
    settle(window)
    settings = window.session.closing.sensitivities
    assert (settings.market_name, settings.market.tme_year) == ("2024", 0.011)
