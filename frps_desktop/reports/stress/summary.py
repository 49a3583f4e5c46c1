"""The stress tests' verdict, tables and charts. A `canton` of None stands for the whole fund."""

from typing import Any

import numpy as np

from frps_desktop.base.language import Text, Words, yes_or_no
from frps_desktop.base.units import Unit, euros
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.stress import PART, StressTests
from frps_desktop.engine.stress.add_on import Conclusion
from frps_desktop.engine.stress.projected_margin import ProjectedMargin
from frps_desktop.engine.stress.scenarios import SCENARIO_NAMES
from frps_desktop.engine.stress.warnings import first_ruin, forced_sales_note
from frps_desktop.reports.blocks import GREY, SCENARIO_COLOURS, Chart, Series, Table, TableColumn
from frps_desktop.reports.report import PartReport, Verdict, flagged_verdict
from frps_desktop.reports.stress.accounts import Accounts, marked

_CHARTED_PARTS = 5
"""The result's smaller parts share one colour."""


def _years(tests: StressTests) -> list[int]:
    first = tests.stress_test.closing.year
    return list(range(first, first + tests.stress_test.years + 1))


def verdict_of(tests: StressTests, with_gains: bool = False) -> Verdict:
    found = tests.with_gains if with_gains else tests.without_gains
    worst = {
        "scenario": SCENARIO_NAMES[found.worst_scenario],
        "year": found.worst_year,
        "amount": euros(abs(found.shortfall.value)),
    }
    if not found.convergence_plan:
        sentence = Text(
            "All four scenarios pass: the tightest is “{scenario}” in {year}, with {amount} to spare.",
            **worst,
        )
    elif first_ruin(tests.outcomes, 0):
        sentence = Text(
            "The fund is ruined within the projection and needs a convergence plan: the add-on comes from "
            "“{scenario}” in {year}, {amount} short.",
            **worst,
        )
    else:
        sentence = Text(
            "A convergence plan is needed: the add-on comes from “{scenario}” in {year}, {amount} short.",
            **worst,
        )
    other = tests.without_gains if with_gains else tests.with_gains
    figures = (found.add_on, found.ceiling, other.add_on)
    return flagged_verdict(Verdict(sentence, figures, not found.convergence_plan), tests.is_regulatory)


def conclusion_table(tests: StressTests) -> Table:
    def column(title: Words, found: Conclusion) -> TableColumn:
        plan = yes_or_no(found.convergence_plan)
        worst = [plan, SCENARIO_NAMES[found.worst_scenario], str(found.worst_year), found.shortfall]
        return TableColumn(title, Unit.EURO, [*worst, *found.ceiling.inputs, found.ceiling])

    ceiling = tests.without_gains.ceiling
    items = [Text("Convergence plan"), Text("Worst scenario"), Text("Worst year"), Text("Shortfall")]
    items_column = TableColumn(
        Text("Item"), Unit.TEXT, [*items, *(each.label for each in (*ceiling.inputs, ceiling))]
    )
    columns = [
        items_column,
        column(Text("Without unrealised gains"), tests.without_gains),
        column(Text("With unrealised gains"), tests.with_gains),
    ]
    title = marked(Text("Add-on and ceiling"), tests)
    return Table(title, columns, ceiling.readings[0], frozenset({len(items_column.values) - 1}))


def scenarios_table(tests: StressTests, with_gains: bool = False) -> Table:
    header = [
        (Text("Scenario"), Unit.TEXT),
        (Text("First shortfall"), Unit.YEAR),
        (Text("Largest shortfall"), Unit.EURO),
        (Text("Add-on"), Unit.EURO),
        (Text("Gains on forced sales of bonds"), Unit.EURO),
        (Text("Balance check: residual"), Unit.CENTS),
    ]
    rows = []
    for name, each in tests.outcomes.items():
        first = each.first_shortfall(with_gains)
        shortfalls = (
            first and _years(tests)[first],
            each.shortfalls(with_gains)[1:].max(),
            each.add_on(with_gains),
        )
        checks = each.projection.total.bond_gains.sum(), abs(each.projection.fund.residual).max()
        rows.append((SCENARIO_NAMES[name], *shortfalls, *checks))
    note = forced_sales_note(tests.outcomes) or Text("A negative shortfall is margin to spare.")
    return Table.from_rows(marked(Text("The four scenarios"), tests), header, rows, note=note)


def shortfalls_chart(tests: StressTests, with_gains: bool = False) -> Chart:
    series = [
        Series(SCENARIO_NAMES[name], each.shortfalls(with_gains), colour=SCENARIO_COLOURS[name])
        for name, each in tests.outcomes.items()
    ]
    title = Text("Shortfalls, with unrealised gains") if with_gains else Text("Shortfalls")
    return Chart(marked(title, tests), _years(tests), series, Text("Year"), Text("Shortfall"))


def margin_chart(tests: StressTests, scenario: str | None = None, with_gains: bool = False) -> Chart:
    """One scenario against its requirement, or all four against the highest of theirs."""
    shown = {name: each for name, each in tests.outcomes.items() if scenario in (None, name)}
    series = [
        Series(
            SCENARIO_NAMES[name],
            each.margin + with_gains * each.admitted_gains,
            colour=SCENARIO_COLOURS[name],
        )
        for name, each in shown.items()
    ]
    required = np.max([np.maximum(each.requirement, each.guarantee_fund) for each in shown.values()], axis=0)
    label = Text("Required margin") if scenario else Text("Highest required margin")
    series.append(Series(label, required, "dashed", GREY))
    title = marked(Text("Margin against requirement"), tests)
    return Chart(title, _years(tests), series, Text("Year"), Text("Margin"))


def yields_chart(tests: StressTests, canton: int | None = None) -> Chart:
    rates = {name: Accounts(tests, name, canton).rates() for name in tests.outcomes}
    series = [
        Series(SCENARIO_NAMES[name], asset_yield.values[1:], colour=SCENARIO_COLOURS[name])
        for name, (asset_yield, _) in rates.items()
    ]
    guaranteed = rates["central"][1]
    series.append(Series(guaranteed.label, guaranteed.values[1:], "dashed", GREY))
    title = marked(Text("Asset yield against the guaranteed rate"), tests)
    return Chart(title, _years(tests)[1:], series, Text("Year"), Text("Rate"), y_unit=Unit.RATE)


def result_chart(
    tests: StressTests, scenario: str = "central", canton: int | None = None, product: str | None = None
) -> Chart:
    parts = Accounts(tests, scenario, canton, product).result_parts()
    values = np.array([part.values[1:] for part in parts])
    series = [Series(parts[index].label, values[index], "stacked", index) for index in range(_CHARTED_PARTS)]
    series.append(Series(Text("Other"), values[_CHARTED_PARTS:].sum(axis=0), "stacked", _CHARTED_PARTS))
    series = [each for each in series if np.abs(each.values).max() >= 0.5]
    series.append(Series(Text("Result before tax"), values.sum(axis=0), colour=GREY))
    title = marked(Text("The result's parts: {scenario}", scenario=SCENARIO_NAMES[scenario]), tests)
    return Chart(title, _years(tests)[1:], series, Text("Year"), Text("Result"))


def _scenario_json(outcome: ProjectedMargin) -> dict[str, Any]:
    total, fund = outcome.projection.total, outcome.projection.fund
    amounts = ("pm", "unit_linked", "ppb", "assets", "income", "asset_yield", "bond_gains")
    margins = ("margin", "requirement", "guarantee_fund", "shortfall", "tax_credit", "admitted_gains")
    return {
        **{name: getattr(total, name) for name in amounts},
        "premiums": outcome.projection.products_total().premiums,
        "profit_share": total.due,
        "result": fund.result,
        "tax": fund.tax,
        **{name: getattr(outcome, name) for name in margins},
        "shortfall_with_gains": outcome.shortfalls(True),
        "balance_residual": fund.residual,
        "ruined": outcome.ruin is not None,
    }


def _conclusion_json(found: Conclusion) -> dict[str, Any]:
    return {
        "add_on": found.add_on.value,
        "ceiling": found.ceiling.value,
        "convergence_plan": found.convergence_plan,
        "worst_scenario": found.worst_scenario,
        "worst_year": found.worst_year,
    }


def _json(tests: StressTests, results: Results) -> dict[str, Any]:
    return {
        **_conclusion_json(tests.without_gains),
        "with_gains": _conclusion_json(tests.with_gains),
        "regulatory": tests.is_regulatory,
        "verdict": str(verdict_of(tests).sentence),
        "readings": [str(reading) for reading in tests.without_gains.ceiling.all_readings()],
        "scenarios": {name: _scenario_json(outcome) for name, outcome in tests.outcomes.items()},
    }


def _summary(tests: StressTests, results: Results) -> list[Table | Chart]:
    charts = margin_chart(tests), shortfalls_chart(tests), yields_chart(tests)
    worst = result_chart(tests, tests.without_gains.worst_scenario)
    return [conclusion_table(tests), scenarios_table(tests), *charts, worst]


def _sheets(tests: StressTests, results: Results) -> list[tuple[Words, list[Table]]]:
    shortfalls = [shortfalls_chart(tests, with_gains).as_table() for with_gains in (False, True)]
    overview = [conclusion_table(tests), scenarios_table(tests), *shortfalls]
    sheets: list[tuple[Words, list[Table]]] = [(Text("Stress tests"), overview)]
    cantons = [canton.number for canton in results.closing.canton]
    for name, label in SCENARIO_NAMES.items():
        scopes = [
            Accounts(tests, name),
            *(Accounts(tests, name, each) for each in cantons if len(cantons) > 1),
        ]
        scopes += [Accounts(tests, name, product=product.name) for product in results.closing.product]
        tables = [table for scope in scopes for table in scope.tables()]
        sheets.append((Text("Stress – {scenario}", scenario=label), tables))
    return sheets


REPORT = PartReport(
    part=PART,
    title=Text("Stress tests"),
    json=_json,
    verdict=lambda tests, results: verdict_of(tests),
    summary=_summary,
    sheets=_sheets,
)
