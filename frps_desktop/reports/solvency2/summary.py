"""The Solvency II comparison: its verdict, its JSON and what a board reads."""

from typing import Any

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.solvency2 import PART
from frps_desktop.engine.solvency2.capital import Capital
from frps_desktop.engine.solvency2.result import Comparison
from frps_desktop.reports.blocks import Chart, Table
from frps_desktop.reports.report import PartReport, Verdict
from frps_desktop.reports.solvency2 import capital, scenarios, values


def verdict(found: Comparison, results: Results | None = None) -> Verdict:
    scr, coverage = found.capital.scr, found.capital.coverage
    sentence = Text(
        "Under Solvency II the fund would need {scr}, and would have {own} of own funds. {caveat}",
        scr=scr,
        own=found.capital.own_funds,
        caveat=capital.NOT_A_FILING,
    )
    figures = (scr, coverage, found.valuation.best_estimate, found.economic_need)
    return Verdict(sentence, [figure for figure in figures if figure])


def _value(figure: Figure | None) -> float | None:
    return figure.value if figure else None


def _capital_json(found: Capital) -> dict[str, Any]:
    modules, requirement = found.modules, found.requirement
    scr = {name: figure.value for name, figure in modules.gross.items()} | {
        "ring_fencing": modules.ring_fencing.value,
        "bscr": modules.bscr.value,
        "profit_sharing_adjustment": requirement.absorbed_by_sharing.value,
        "deferred_tax_adjustment": requirement.absorbed_by_tax.value,
        "adjustment": requirement.adjustment.value,
        "operational": requirement.operational.value,
        "total": found.scr.value,
    }
    return {
        "risk_margin": found.risk_margin.value,
        "mcr": found.mcr.value,
        "scr": scr,
        "net_scr": modules.net,
        "deferred_tax": requirement.deferred_tax.value,
        "transitional_deduction": requirement.deduction.value,
        "own_funds": found.own_funds.value,
        "coverage": _value(found.coverage),
        "mcr_coverage": _value(found.mcr_coverage),
    }


def _json(found: Comparison, results: Results) -> dict[str, Any]:
    shared = (
        "asset_value",
        "best_estimate",
        "guaranteed",
        "discretionary",
        "pvfp",
        "leakage",
        "surplus_funds",
    )
    of_fund = (*shared, "prudent_best_estimate", "prudent_pvfp", "future_profits")
    of_canton = (*shared, "admissible_ppb", "simplified_surplus_funds")
    of_regime = ("requirement", "own_funds", "share_of_pm", "coverage", "return_on_capital")
    return {
        **{name: getattr(found.valuation, name).value for name in of_fund},
        "half_width": found.half_width.value,
        "time_value": found.time_value.value,
        **_capital_json(found.capital),
        "rules_2027": _capital_json(found.reviewed) if found.reviewed else None,
        "regimes": {each.name: {n: _value(getattr(each, n)) for n in of_regime} for each in found.regimes},
        "economic_need": _value(found.economic_need),
        "cantons": [
            {"canton": each.number, "notional_scr": found.capital.notional_scrs[each.number]}
            | {name: getattr(each, name) for name in of_canton}
            for each in found.valuation.cantons
        ],
        "checks": {name: {"value": c.figure.value, "passes": c.passes} for name, c in found.checks.items()},
        "scenarios": scenarios.as_json(found.scenarios),
    }


def _summary(found: Comparison, results: Results) -> list[Table | Chart]:
    return [
        capital.regimes_table(found),
        capital.regimes_chart(found),
        capital.scr_chart(found),
        capital.bridge_table(found),
        capital.scr_table(found),
        capital.own_funds_table(found),
        values.values_table(found),
        values.checks_table(found),
    ]


def _sheets(found: Comparison, results: Results) -> list[tuple[Words, list[Table]]]:
    of_capital = (
        capital.regimes_table,
        capital.bridge_table,
        capital.scr_table,
        capital.own_funds_table,
        capital.cantons_table,
    )
    of_values = (values.values_table, values.checks_table, values.cantons_table, values.surplus_funds_table)
    return [
        (Text("Solvency II"), [table(found) for table in of_capital]),
        (Text("Best estimate"), [table(found) for table in of_values]),
        (Text("Expected flows"), [values.flows_chart(found).as_table()]),
        (Text("Convergence"), [values.convergence_chart(found).as_table()]),
        (Text("Risk-free curve"), [scenarios.scenario_charts(found)[0].as_table()]),
        (Text("Scenarios"), [scenarios.fans_table(found)]),
        (Text("Scenario tests"), scenarios.tables(found)),
        (Text("Martingale tests"), [scenarios.martingale_details(found)]),
    ]


REPORT = PartReport(PART, Text("Solvency II"), _json, verdict, _summary, _sheets)
