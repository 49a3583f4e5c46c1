import json

import numpy as np
import pytest
from click.testing import CliRunner

from frps_desktop.cli import frps
from frps_desktop.closing.lists.tables import MortalityTables
from frps_desktop.closing.schema.edits import with_product_renamed
from frps_desktop.closing.schema.year_end import Cause
from frps_desktop.engine.years.comparison import compare
from frps_desktop.engine.years.headlines import headline_results
from frps_desktop.engine.years.mixes import MixedYears, within
from frps_desktop.reports.years import comparison_document, comparison_text
from frps_desktop.rules.mortality import table_of
from frps_desktop.storage.study import Study
from tests.support import edited, expected_of, load_case

TYPED, FUND = load_case("paf-typed"), load_case("small-fund")
SHORT = edited(FUND, stress__overhead=3e6)
"""It needs an add-on, which most inputs move."""
FILED_PAF = {each["canton"]: each["provision"] for each in expected_of("paf-typed")["paf"]}


def compared(old, new):
    return compare(headline_results(old), headline_results(new))


def bridged(old, new):
    document = comparison_document(compared(old, new))
    for bridge in filter(None, (document[name] for name in ("paf", "margin", "add_on"))):
        assert sum(bridge["steps"].values()) == pytest.approx(bridge["to"] - bridge["from"], abs=1e-6)
    return document


def moved_by(document):
    bridges = filter(None, (document[name] for name in ("paf", "margin", "add_on")))
    return {cause for bridge in bridges for cause, effect in bridge["steps"].items() if effect}


def test_a_change_of_tme_alone_is_all_market_on_the_command_line(tmp_path):
    path = tmp_path / "fund.frps"
    Study.create(path, [edited(TYPED, year=2024, market__tme_half_year=0.025), TYPED]).close()
    document = json.loads(CliRunner().invoke(frps, ["compare", str(path), "2024", "2025", "--json"]).stdout)
    paf = document["paf"]
    assert paf["to"] == pytest.approx(sum(FILED_PAF.values()), abs=0.05)
    assert paf["steps"]["market"] == paf["to"] - paf["from"] < 0
    assert list(paf["steps"]) == ["market", "members", "assets", "own_funds", "assumptions", "rules"]
    assert (moved_by(document), document["margin"], document["add_on"]) == ({"market"}, None, None)
    assert "The change, by cause" in CliRunner().invoke(frps, ["compare", str(path), "2024", "2025"]).stdout
    missing = CliRunner().invoke(frps, ["compare", str(path), "2019", "2025"])
    assert (missing.exit_code, "has no closing 2019" in missing.stderr) == (2, True)


@pytest.mark.parametrize(
    ("cause", "changed"),
    [
        ("market", edited(SHORT, market__tme_year=0.001)),
        ("members", SHORT.with_data(SHORT.members.take(slice(25)))),
        (
            "assets",
            SHORT.with_data(SHORT.assets.with_columns({"coupon_rate": SHORT.assets["coupon_rate"] / 2})),
        ),
        ("own_funds", edited(SHORT, own_funds__capital=1.0)),
        ("assumptions", edited(SHORT, product__PER__expense_per_member=900)),
        ("rules", edited(SHORT, rules={"margin_euro_rate": 0.06})),
    ],
)
def test_each_group_of_inputs_counts_under_its_own_cause(cause, changed):
    assert moved_by(bridged(SHORT, changed)) == {cause}


def test_a_tax_rate_that_the_law_changed_counts_under_legal_rules():
    old, new = (edited(FUND, year=year, tax__rate=None) for year in (2021, 2022))
    before, after = (MixedYears(old, new, swapped).rules for swapped in (["members"], ["members", "rules"]))
    assert (before["corporate_tax_rate"].value, after["corporate_tax_rate"].value) == (0.2737, 0.2583)


def test_a_canton_that_opens_or_closes_brings_or_takes_its_own_paf():
    old, new = edited(TYPED, year=2024, canton__1=None), edited(TYPED, canton__2=None)
    steps = bridged(old, new)["paf"]["steps"]
    assert steps.pop("closed_cantons") == pytest.approx(-FILED_PAF[2], abs=0.02)
    assert steps.pop("opened_cantons") == pytest.approx(FILED_PAF[1], abs=0.02)
    assert not any(steps.values())


def test_a_canton_leaves_with_its_products_members_and_assets():
    document = bridged(FUND, within(FUND, {0, 1}))
    assert (moved_by(document), document["warnings"]) == ({"closed_cantons"}, [])


def test_a_product_that_takes_another_s_place_moves_nothing():
    document = bridged(FUND, with_product_renamed(FUND, "PER", "PERO"))
    assert (moved_by(document), document["warnings"]) == (set(), [])


def test_years_apart_every_mix_can_be_computed_in_either_direction():
    earlier = edited(load_case("rare-rules"), year=2022)
    for pair in ((earlier, FUND), (FUND, earlier)):
        assert bridged(*pair)["warnings"] == []


def test_bonds_and_vintages_keep_their_remaining_life_until_they_are_swapped():
    mix = MixedYears(FUND, edited(FUND, year=2028), ["members"]).closing()
    assert mix.assets["maturity_date"][0] == np.datetime64("2042-07-28")
    assert mix.canton[1].ppb == {year + 3: amount for year, amount in FUND.canton[1].ppb.items()} != {}


def test_swapping_every_cause_gives_the_other_closing():
    other = edited(load_case("rare-rules"), year=2024)
    assert MixedYears(FUND, other, list(Cause)).closing() == other
    assert MixedYears(FUND, other, ()).closing() == FUND


def test_causes_are_shown_together_when_the_mix_between_them_cannot_be_computed():
    empty = edited(TYPED, year=2024, canton__0__paf={})
    document = bridged(empty, TYPED)
    assert document["paf"]["joint_causes"] == ["members", "assets"]
    assert document["paf"]["steps"]["joint"] == pytest.approx(FILED_PAF[0], abs=0.02)
    assert "“Real asset yield” is needed" in document["warnings"][0]
    assert "with “Assets”" in comparison_text(compared(empty, TYPED))


def test_a_figure_that_one_closing_lacks_has_no_bridge_and_says_why():
    document = bridged(edited(FUND, market__tec={}), FUND)
    assert (document["add_on"], bool(document["paf"])) == (None, True)
    assert document["warnings"][0].startswith("Add-on: not computed for 2025.")


def test_an_add_on_that_is_not_regulatory_is_named_with_its_year():
    (warning,) = bridged(edited(SHORT, stress__returns_shock=0.1), SHORT)["warnings"]
    assert warning.startswith(f"Add-on of {SHORT.year}. Not regulatory")


def test_a_spreading_keeps_its_age_until_the_assumptions_are_swapped():
    old = edited(FUND, canton__1__stronger_basis={"rate": 0.01, "years": 8, "first_year": 2023})
    mixed = MixedYears(old, edited(old, year=2028), [Cause.MEMBERS]).closing()
    assert mixed.canton[1].stronger_basis.first_year == 2026


def test_new_members_find_their_own_table_before_the_assumptions_are_swapped():
    old = FUND.with_data(table_of("Old", [70, 71], [100, 50]).dataset())
    new = FUND.with_data(table_of("New", [70, 71], [100, 60]).dataset())
    mixed = MixedYears(old, new, [Cause.MEMBERS]).closing()
    assert mixed.data[MortalityTables].table_names == ["New", "Old"]
