import json
from functools import cache

import numpy as np
import pytest

from frps_desktop.base.errors import InputError
from frps_desktop.base.progress import Cancelled
from frps_desktop.closing.lists.assets import Assets
from frps_desktop.closing.lists.members import Members
from frps_desktop.closing.lists.tables import MortalityTables
from frps_desktop.closing.schema.building import build_closing
from frps_desktop.engine.parts import calculate
from frps_desktop.engine.solvency2 import PART
from frps_desktop.engine.stored import dump, restore
from frps_desktop.reports.documents.json_results import results_document
from frps_desktop.reports.solvency2.capital import own_funds_table
from frps_desktop.reports.solvency2.summary import REPORT
from tests.economy_support import NO_VOLATILITY, with_rates
from tests.funds import random_fund
from tests.support import changed, load_case

RATE = 0.02
NO_SHARING = {
    "rules.profit_sharing_financial_share": 0,
    "rules.profit_sharing_technical_share": 0,
    "rules.s2_final_gains_share": 0,
    "product.P.financial_share": 0,
    "product.P.technical_share": 0,
}
ANNUITANT = {"phase": "annuity", "annuity": 1e6, "frequency": 1}
SAVER = {"phase": "saving", "savings": 2e6, "guaranteed_rate": 0.0, "retirement_age": 68}
BOND = {"class": "government_bond", "nominal": 3e6, "coupon_rate": 0.0, "maturity_date": "2035-12-31"}


def tiny_fund(member=ANNUITANT, asset=BOND, **changes):
    """One member of 65, on a table where a tenth die each year until all die at 68. Nothing is random."""
    product = {"name": "P", "reserving_table": "Short", "lump_sum_share": 1}
    closing = build_closing(
        {"format": 1, "fund": "F", "year": 2025, "product": [product], "tax": {"rate": 0.25}}
        | {"solvency2": {"scenarios": 2, "horizon": 6}}
    )
    line = {"id": "1", "product": "P", "sex": "F", "birth_date": "1960-06-01", "technical_rate": 0.0}
    closing = closing.with_data(
        Members.from_rows([line | member]),
        Assets.from_rows([{"id": "A", "canton": 0, "book_value": 3e6, "market_value": 3e6} | asset]),
        MortalityTables({"table_name": ["Short"] * 5, "age": range(65, 70), "lx": [1000, 900, 810, 729, 0]}),
    )
    return changed(with_rates(closing, np.full(40, RATE)), NO_VOLATILITY | NO_SHARING | changes)


def figures(closing):
    return results_document(calculate(closing, ["solvency2"]).complete())["solvency2"]


def annuity(survival=0.9, rates=(RATE,) * 3):
    return sum(1e6 * survival**year / (1 + rate) ** year for year, rate in enumerate(rates, 1))


def test_with_no_volatility_and_no_profit_sharing_the_best_estimate_is_the_discounted_flows():
    found = figures(tiny_fund())
    assert found["best_estimate"] == pytest.approx(annuity())
    assert found["pvfp"] == pytest.approx(3e6 - annuity())
    assert [found[key] for key in ("discretionary", "leakage", "half_width")] == pytest.approx(
        [0] * 3, abs=1e-6
    )


def test_the_shocks_on_an_annuity_backed_by_a_zero_coupon():
    found = figures(tiny_fund())
    on_bond = 3e6 * (1 - (1.02 / 1.03) ** 10)
    assert found["scr"]["rate_up"] == pytest.approx(
        on_bond + annuity(rates=(0.034, 0.034, 0.0328)) - annuity()
    )
    assert found["scr"]["longevity"] == pytest.approx(annuity(0.92) - annuity())
    assert found["net_scr"]["rate_up"] == pytest.approx(found["scr"]["rate_up"])
    assert [found["scr"][key] for key in ("rate_down", "mortality", "spread", "lapse")] == [0] * 4


def test_the_risk_margin_runs_off_with_the_best_estimate():
    longevity = annuity(0.92) - annuity()
    remaining = [0.9**year * annuity(rates=(RATE,) * (3 - year)) / annuity() for year in range(3)]
    held = sum(share / 1.02 ** (year + 1) for year, share in enumerate(remaining))
    assert figures(tiny_fund())["risk_margin"] == pytest.approx(
        0.06 * (longevity + 0.0045 * annuity()) * held
    )


def test_the_risk_margin_leaves_out_bank_deposits_and_unrated_cash_is_pointed_out():
    closing = tiny_fund(asset={"class": "cash"})
    document = results_document(calculate(closing, ["solvency2"]).complete())
    assert document["solvency2"]["scr"]["counterparty"] == pytest.approx(5 * 3e6 * (0.005 * 0.995) ** 0.5)
    assert document["solvency2"]["risk_margin"] == pytest.approx(figures(tiny_fund())["risk_margin"])
    assert "has no rating" in str(document["warnings"])
    assert "has no rating" not in str(calculate(tiny_fund(), ["solvency2"]).complete().warnings)


def test_the_risk_margin_follows_the_pm_past_the_horizon():
    # After one year, the survivors hold a PM of 1.71 M, and a year later of 0.9 M.
    estimate = 0.9 * (1e6 + 1.71e6) / 1.02
    scr = (0.92 / 0.9 - 1) * estimate + 0.0045 * estimate
    held = 1 / 1.02 + (0.9 * 1.71e6 / 1.02**2 + 0.81 * 0.9e6 / 1.02**3) / estimate
    assert figures(tiny_fund(**{"solvency2.horizon": 1}))["risk_margin"] == pytest.approx(0.06 * scr * held)


def test_the_bridge_leads_from_the_margin_to_the_own_funds():
    closing = tiny_fund(asset=BOND | {"market_value": 2.8e6}, **{"own_funds.capital": 561e3})
    found = calculate(closing, ["solvency2"]).complete().get(PART)
    margin = found.capital.risk_margin.value
    steps = [561e3, -2e5, 2.439e6 - annuity(), -margin]
    assert [each.value for each in found.bridge] == pytest.approx([*steps, sum(steps)])


def test_expenses_rise_by_a_tenth_and_a_point_of_inflation():
    found = figures(tiny_fund(**{"product.P.expense_per_member": 600, "stress.overhead": 400}))
    costs = [1000 * 0.9**year / 1.02 ** (year + 1) for year in range(4)]
    assert found["best_estimate"] == pytest.approx(annuity() + sum(costs))
    assert found["scr"]["expense"] == pytest.approx(sum(c * (1.1 * 1.01**t - 1) for t, c in enumerate(costs)))
    assert found["leakage"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("asset", "risk", "loss"),
    [
        ({"class": "equity"}, "equity", 0.39),
        ({"class": "fund", "currency": "USD"}, "currency", 0.25),
        ({"class": "property"}, "property", 0.25),
        (BOND | {"class": "corporate_bond", "rating": "A"}, "spread", 0.105),
        (BOND | {"class": "floating_bond", "rating": "A"}, "spread", 0.105),
        ({"class": "equity", "issuer": "X"}, "concentration", 0.73 * 0.985),
        ({"class": "cash", "rating": "B"}, "counterparty", 1),
    ],
)
def test_each_class_earns_the_risk_free_rate_and_loses_its_shock(asset, risk, loss):
    found = figures(tiny_fund(asset=asset))
    assert (found["scr"][risk], found["net_scr"][risk]) == pytest.approx([3e6 * loss] * 2)
    assert found["leakage"] == pytest.approx(0, abs=1e-6)


def savings_value(stay, first_stay=None):
    present = np.cumprod([1, first_stay or stay, stay, stay])
    return 2e6 * (-np.diff(present) @ 1.02 ** -np.arange(1, 4) + present[-1] / 1.02**3)


def test_savings_below_the_curve_cost_more_when_savers_leave_early():
    scr = figures(tiny_fund(SAVER, **{"product.P.exit_rate": 0.1}))["scr"]
    central = savings_value(0.81)
    assert scr["mortality"] == pytest.approx(savings_value(0.885 * 0.9) - central)
    assert scr["lapse_up"] == pytest.approx(savings_value(0.9 * 0.85) - central)
    assert scr["lapse"] == pytest.approx(savings_value(0.81, 0.81 * 0.6) - central)
    assert scr["longevity"] == scr["lapse_down"] == 0


def test_a_shock_is_not_offset_by_the_members_whom_it_makes_cheaper():
    closing = tiny_fund()
    both = {
        c.name: np.append(closing.members[c.name], tiny_fund(SAVER).members[c.name]) for c in Members.columns
    }
    scr = figures(closing.with_data(Members(both | {"id": ["1", "2"]})))["scr"]
    assert scr["longevity"] == pytest.approx(annuity(0.92) - annuity())
    assert scr["mortality"] == pytest.approx(savings_value(0.885) - savings_value(0.9))


def with_savers(*savers, **changes):
    each = [tiny_fund(SAVER | saver).members for saver in savers]
    columns = {c.name: np.concatenate([one[c.name] for one in each]) for c in Members.columns}
    closing = tiny_fund(**{"product.P.exit_rate": 0.1} | changes)
    return closing.with_data(Members(columns | {"id": list(map(str, range(len(each))))}))


@pytest.mark.parametrize("lump_sum", [1, 0.4])
def test_a_lapse_shock_is_not_offset_by_other_savers_of_the_product(lump_sum):
    def value(rate, stay, first_stay=None):
        """At 68 the table has one year left, so the annuity is its instalment of 1 January."""
        accounts = np.cumprod([1, first_stay or stay, stay, stay]), ((1 + rate) / 1.02) ** np.arange(4)
        return 2e6 * (-np.diff(accounts[0]) @ accounts[1][1:] + accounts[0][-1] * accounts[1][-1])

    found = figures(with_savers({}, {"guaranteed_rate": 0.04}, **{"product.P.lump_sum_share": lump_sum}))
    expected = {
        "lapse_up": value(0, 0.9 * 0.85) - value(0, 0.81),
        "lapse_down": value(0.04, 0.9 * 0.95) - value(0.04, 0.81),
        "lapse_mass": value(0, 0.81, 0.81 * 0.6) - value(0, 0.81),
    }
    for side in ("scr", "net_scr"):
        assert {name: found[side][name] for name in expected} == pytest.approx(expected)


def test_a_small_account_that_costs_more_than_it_earns_is_spared_by_more_exits():
    changes = {"product.P.expense_per_member": 40}
    alone, both = (
        figures(with_savers({}, *others, **changes))["scr"]
        for others in ([], [{"savings": 100, "count": 50}])
    )

    def small(stay):
        costs = sum(40 * stay**year / 1.02 ** (year + 1) for year in range(3))
        return 50 * (savings_value(stay) / 2e4 + costs)

    assert both["lapse_up"] == pytest.approx(alone["lapse_up"])
    assert both["lapse_down"] == pytest.approx(small(0.9 * 0.95) - small(0.81))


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


def test_a_fall_in_units_costs_only_their_future_loadings():
    found = figures(
        tiny_fund(SAVER | {"savings": 0, "unit_linked": 1e6}, **{"product.P.unit_linked_loading": 0.01})
    )
    loadings = sum(1e4 * (0.9 * 0.99) ** year for year in range(3))
    assert (found["asset_value"], found["best_estimate"]) == pytest.approx((4e6, 1e6 - loadings))
    assert found["scr"]["equity"] == pytest.approx(0.39 * loadings)


def test_the_opening_ppb_is_guaranteed_and_counts_as_surplus_funds_once_admissible():
    changes = {"canton.0.ppb": {2018: 1e5, 2019: 2e5}, "solvency2.management.target_share": 0}
    found = figures(tiny_fund(SAVER, **changes))
    year_2, year_3 = 0.1 * 1.02**-2 + 0.9 * 1.02**-3, 1.02**-3
    assert found["guaranteed"] == pytest.approx(savings_value(0.9) + 1e5 * year_2 + 2e5 * year_3)
    assert found["cantons"][0]["admissible_ppb"] == 2e5
    # Lump sums of 1 January count at the end of their year.
    assert found["surplus_funds"] == pytest.approx(2e5 * (0.1 * 1.02**-3 + 0.9 * 1.02**-4))


def test_members_get_their_share_of_a_final_gain_and_none_of_a_final_loss():
    changes = {
        "solvency2.horizon": 1,
        "rules.s2_final_gains_share": 0.85,
        "solvency2.management.target_share": 0,
    }
    changes |= {"solvency2.management.gains_realised": 0, "solvency2.management.income_yield": 0}
    gain, loss = (
        figures(tiny_fund(SAVER, {"class": "equity", "market_value": value}, **changes))
        for value in (4e6, 2e6)
    )
    assert gain["discretionary"] == pytest.approx(0.85 * (4.08e6 - 3e6) * 1.8e6 / 3e6 / 1.02)
    assert loss["discretionary"] == pytest.approx(0, abs=1e-6)


def test_deferred_tax_absorbs_its_liability_then_what_new_business_can_recover():
    plain = figures(tiny_fund(asset={"class": "equity"}))
    owed = 0.25 * (2.439e6 - annuity() - plain["risk_margin"])
    assert (plain["deferred_tax"], plain["scr"]["adjustment"]) == pytest.approx((owed, owed))
    assert plain["own_funds"] == pytest.approx(3e6 - annuity() - plain["risk_margin"] - owed)
    changes = {"solvency2.new_business_profit": 1e5, "solvency2.tax_horizon": 6}
    helped = figures(tiny_fund(asset={"class": "equity"}, **changes))
    assert helped["scr"]["adjustment"] == pytest.approx(owed + 0.25 * 1e5 * (3 + 0.8 + 0.6 + 0.4))


def test_a_transitional_deduction_never_takes_the_fund_below_solvency_1():
    small, large = (figures(tiny_fund(**{"solvency2.transitional_deduction": each})) for each in (1e3, 1e7))
    assert small["transitional_deduction"] == 1e3
    needed = (
        large["best_estimate"]
        + large["risk_margin"]
        - large["transitional_deduction"]
        + large["scr"]["total"]
    )
    assert needed == pytest.approx(1.04 * 2.439e6)
    assert large["scr"]["operational"] < small["scr"]["operational"] == pytest.approx(0.0045 * annuity())


def test_subordinated_debt_counts_within_its_tiers():
    found = figures(tiny_fund(**{"own_funds.subordinated_undated": 1e5, "own_funds.subordinated_dated": 3e5}))
    core = 3e6 - annuity() - found["risk_margin"] - found["deferred_tax"] - 4e5
    assert found["own_funds"] == pytest.approx(1.25 * core + found["scr"]["total"] / 2)


def test_the_table_of_own_funds_adds_up_with_debt_and_dividends():
    changes = {"own_funds.subordinated_dated": 5e4, "own_funds.dividends": 2e4}
    table = own_funds_table(calculate(tiny_fund(**changes), ["solvency2"]).complete().get(PART))
    values, (excess, eligible) = [each.value for each in table.columns[1].values], sorted(table.bold_rows)
    assert values[excess + 1 : eligible] == pytest.approx([0, -2e4, 5e4])
    assert (sum(values[:excess]), values[excess] + 3e4) == pytest.approx((values[excess], values[eligible]))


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


def whole_fund(name, **changes):
    return changed(
        with_rates(load_case(name)), {"solvency2.horizon": 6, "solvency2.scenarios": 200} | changes
    )


@cache
def stochastic():
    return calculate(whole_fund("small-fund"), ["solvency2"]).complete()


def test_with_every_rule_binding_and_no_volatility_nothing_leaks():
    changes = {"solvency2.scenarios": 2, "solvency2.management.dynamic_exits": "upper"}
    found = figures(whole_fund("rare-rules", **NO_VOLATILITY, **changes))
    assert [each["leakage"] for each in found["cantons"]] == pytest.approx([0] * 3, abs=1e-4)
    assert found["time_value"] == pytest.approx(0, abs=1e-4)
    assert found["discretionary"] > 1e6


@pytest.mark.parametrize("seed", range(4))
def test_on_any_fund_without_volatility_nothing_leaks(seed):
    changes = NO_VOLATILITY | {"solvency2.scenarios": 2, "solvency2.horizon": 4}
    found = figures(changed(with_rates(random_fund(seed)), changes))
    assert found["leakage"] == pytest.approx(0, abs=1e-9 * found["asset_value"])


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
