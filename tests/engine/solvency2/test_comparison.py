import json
from itertools import combinations

import numpy as np
import pytest

from frps_desktop.base.errors import InputError
from frps_desktop.base.figures import Figure, Origin
from frps_desktop.base.progress import Cancelled
from frps_desktop.base.units import Unit
from frps_desktop.closing.schema.building import build_closing
from frps_desktop.engine.parts import calculate
from frps_desktop.engine.solvency2 import PART
from frps_desktop.engine.stored import dump, restore
from frps_desktop.reports.documents.json_results import results_document
from frps_desktop.reports.solvency2.summary import REPORT
from tests.engine.solvency2.support import (
    BOND,
    RULES,
    annuity,
    figures,
    stochastic,
    tiny_fund,
)


def test_the_bridge_leads_from_the_margin_to_the_own_funds():
    closing = tiny_fund(asset=BOND | {"market_value": 2.8e6}, **{"own_funds.capital": 561e3})
    found = calculate(closing, ["solvency2"]).complete().get(PART)
    margin = found.capital.risk_margin.value
    steps = [561e3, -2e5, 2.439e6 - annuity(), -margin]
    assert [each.value for each in found.bridge] == pytest.approx([*steps, sum(steps)])


@pytest.mark.parametrize(
    "key",
    [
        "own_funds.requirement.capital_at_risk",
        "canton.0.limits.other_commitments",
        "canton.0.surplus_funds.ppb",
    ],
)
def test_an_amount_that_is_not_valued_is_pointed_out(key):
    plain, given = (
        {each.key for each in calculate(tiny_fund(**{key: amount}), ["solvency2"]).complete().warnings}
        for amount in (0, 1e5)
    )
    (added,) = given - plain
    assert key.startswith(added)


def test_a_currency_that_is_not_a_code_is_pointed_out():
    closing = tiny_fund(asset={"class": "equity", "currency": "Euro (EUR)"})
    document = results_document(calculate(closing, ["solvency2"]).complete())
    assert "count as foreign: Euro (EUR)" in str(document["warnings"])


def test_everything_missing_is_listed_at_once():
    with pytest.raises(InputError) as refusal:
        figures(build_closing({"format": 1, "fund": "F", "year": 2025}))
    assert {each.key for each in refusal.value.problems} == {"assets", "members", "solvency2.curve"}


def test_progress_only_advances_and_can_cancel():
    shares = []
    calculate(tiny_fund(), ["solvency2"], shares.append)
    assert np.diff(shares).min() > -1e-12

    def cancel(share):
        if share > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        calculate(tiny_fund(), ["solvency2"], cancel)


def test_a_fund_of_several_cantons_adds_up():
    found, closing = results_document(stochastic())["solvency2"], stochastic().closing
    scr, units = found["scr"], closing.members.filled("unit_linked") @ closing.members.filled("count")
    assert found["asset_value"] == pytest.approx(closing.assets["market_value"].sum() + units)
    assert abs(found["leakage"]) < 0.002 * found["asset_value"]
    assert found["prudent_best_estimate"] + found["prudent_pvfp"] == pytest.approx(found["asset_value"])
    assert found["prudent_best_estimate"] >= found["best_estimate"]
    assert scr["total"] == pytest.approx(sum(each["notional_scr"] for each in found["cantons"]))
    assert 0 < scr["profit_sharing_adjustment"] < found["discretionary"]
    assert scr["ring_fencing"] > 0
    assert list(found["regimes"]) == ["solvency1", "frps", "solvency2"]
    assert found["rules_2027"]["risk_margin"] < found["risk_margin"] * 4.75 / 6


def test_the_same_seed_gives_the_same_figures():
    assert figures(stochastic().closing) == results_document(stochastic())["solvency2"]


def test_a_stored_result_gives_the_same_report():
    results = stochastic()
    restored = restore(json.loads(json.dumps(dump(results.get(PART)))))

    def cells(found):
        tables = [table for _, sheet in REPORT.sheets(found, results) for table in sheet]
        return [[str(value) for value in column.values] for table in tables for column in table.columns]

    assert cells(restored) == cells(results.get(PART))


def test_the_return_on_capital_is_after_tax_and_the_economic_need_after_future_profits():
    results = calculate(stochastic().closing, ["stress"])
    fund = results.values["stress"].outcomes["central"].projection.fund
    found = results_document(stochastic())["solvency2"]
    regime, scr = found["regimes"]["solvency2"], found["scr"]["total"]
    assert fund.tax.sum() > 0
    assert regime["return_on_capital"] * scr == pytest.approx((fund.result.sum() - fund.tax.sum()) / 10)
    assert found["economic_need"] == pytest.approx(
        regime["share_of_pm"] * (1 - found["future_profits"] / scr)
    )


def explained_figures():
    """Return every figure that the page can explain, except those of the French rules."""
    comparison = stochastic().get(PART)
    tables = [table for _, sheet in REPORT.sheets(comparison, stochastic()) for table in sheet]
    cells = [cell for table in tables for column in table.columns for cell in column.values]
    french = [regime.requirement for regime in comparison.regimes[:2]]
    pending = [comparison.economic_need, *(cell for cell in cells if isinstance(cell, Figure))]
    while pending:
        figure = pending.pop()
        if not any(figure is other for other in french):
            yield figure
            pending += figure.inputs


def test_every_computed_amount_says_how_it_is_computed():
    computed = [figure for figure in explained_figures() if figure.origin is Origin.COMPUTED]
    assert len(computed) > 1000
    assert {str(figure.label) for figure in computed if figure.value and not figure.formula} == set()


def test_each_module_of_the_scr_follows_from_the_charges_and_correlations_that_it_shows():
    modules = [figure for figure in explained_figures() if str(figure.formula).startswith("√(Σ charge²")]
    assert len(modules) > 20
    for module in modules:
        shown = {str(term.label): term.value for term in module.inputs}
        charged = [str(term.label) for term in module.inputs if term.unit is Unit.EURO]
        variance = sum(shown[risk] ** 2 for risk in charged)
        for first, second in combinations(charged, 2):
            variance += 2 * shown.get(f"Correlation: {first}, {second}", 0) * shown[first] * shown[second]
        assert abs(module.value) == pytest.approx(variance**0.5)


def test_a_figure_that_refers_to_its_own_explanation_has_one():
    everything = list(explained_figures())
    french = {regime.requirement.value for regime in stochastic().get(PART).regimes[:2]}
    explained = french | {abs(figure.value) for figure in everything if figure.inputs}
    referring = [figure for figure in everything if "own explanation" in str(figure.formula)]
    assert len(referring) > 20
    assert {str(figure.label) for figure in referring if abs(figure.value) not in explained} == set()


def test_each_european_legal_figure_links_to_its_act():
    acts = {"2015/35": "eli/reg_del/2015/35/", "2009/138": "eli/dir/2009/138/"}
    european = [rule for rule in RULES.values() if rule.article.split(" ")[0] in acts]
    assert len(european) > 40
    assert [rule.article for rule in european if acts[rule.article.split(" ")[0]] not in rule.link] == []
