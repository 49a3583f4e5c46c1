"""The stress tests' verdict, tables and charts. A `canton` of None stands for the whole fund."""

from typing import Any

import numpy as np

from frps_desktop.base.language import Text, Words, yes_or_no
from frps_desktop.base.units import Unit, euros
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.stress import PART, StressTests
from frps_desktop.engine.stress.add_on import Conclusion, scenario_add_on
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
    conclusion = tests.with_gains if with_gains else tests.without_gains
    worst = {
        "scenario": SCENARIO_NAMES[conclusion.worst_scenario],
        "year": conclusion.worst_year,
        "amount": euros(abs(conclusion.shortfall.value)),
    }
    if not conclusion.convergence_plan:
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
    figures = (conclusion.add_on, conclusion.ceiling, other.add_on)
    return flagged_verdict(Verdict(sentence, figures, not conclusion.convergence_plan), tests.is_regulatory)


def conclusion_table(tests: StressTests) -> Table:
    def column(title: Words, conclusion: Conclusion) -> TableColumn:
        plan = yes_or_no(conclusion.convergence_plan)
        worst = [
            plan,
            SCENARIO_NAMES[conclusion.worst_scenario],
            str(conclusion.worst_year),
            conclusion.shortfall,
        ]
        return TableColumn(title, Unit.EURO, [*worst, *conclusion.ceiling.inputs, conclusion.ceiling])

    ceiling = tests.without_gains.ceiling
    items: list[Words] = [
        Text("Convergence plan"),
        Text("Worst scenario"),
        Text("Worst year"),
        Text("Shortfall"),
    ]
    items += [figure.label for figure in (*ceiling.inputs, ceiling)]
    columns = [
        TableColumn(Text("Item"), Unit.TEXT, items),
        column(Text("Without unrealised gains"), tests.without_gains),
        column(Text("With unrealised gains"), tests.with_gains),
    ]
    title = marked(Text("Add-on and ceiling"), tests)
    return Table(title, columns, ceiling.readings[0], frozenset({len(items) - 1}))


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
    for name, outcome in tests.outcomes.items():
        first = outcome.first_shortfall(with_gains)
        largest = outcome.shortfalls(with_gains)[1:].max()
        add_on = scenario_add_on(outcome, with_gains)
        gains = outcome.projection.total.bond_gains.sum()
        residual = abs(outcome.projection.fund.residual).max()
        rows.append((SCENARIO_NAMES[name], first and _years(tests)[first], largest, add_on, gains, residual))
    note = forced_sales_note(tests.outcomes) or Text("A negative shortfall is margin to spare.")
    return Table.from_rows(marked(Text("The four scenarios"), tests), header, rows, note=note)


def shortfalls_chart(tests: StressTests, with_gains: bool = False) -> Chart:
    series = [
        Series(SCENARIO_NAMES[name], outcome.shortfalls(with_gains), colour=SCENARIO_COLOURS[name])
        for name, outcome in tests.outcomes.items()
    ]
    title = Text("Shortfalls, with unrealised gains") if with_gains else Text("Shortfalls")
    return Chart(marked(title, tests), _years(tests), series, Text("Year"), Text("Shortfall"))


def margin_chart(tests: StressTests, scenario: str | None = None, with_gains: bool = False) -> Chart:
    """Plot one scenario against its requirement, or all four against the highest of theirs."""
    shown = {name: path for name, path in tests.outcomes.items() if scenario in (None, name)}
    series = []
    for name, path in shown.items():
        margin = path.margin + path.admitted_gains if with_gains else path.margin
        series.append(Series(SCENARIO_NAMES[name], margin, colour=SCENARIO_COLOURS[name]))
    required = np.max([np.maximum(path.requirement, path.guarantee_fund) for path in shown.values()], axis=0)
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
    series = [bars for bars in series if np.abs(bars.values).max() >= 0.5]
    series.append(Series(Text("Result before tax"), values.sum(axis=0), colour=GREY))
    title = marked(Text("The result's parts: {scenario}", scenario=SCENARIO_NAMES[scenario]), tests)
    return Chart(title, _years(tests)[1:], series, Text("Year"), Text("Result"))


def _scenario_json(outcome: ProjectedMargin) -> dict[str, Any]:
    total = outcome.projection.total
    fund = outcome.projection.fund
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


def _conclusion_json(conclusion: Conclusion) -> dict[str, Any]:
    return {
        "add_on": conclusion.add_on.value,
        "ceiling": conclusion.ceiling.value,
        "convergence_plan": conclusion.convergence_plan,
        "worst_scenario": conclusion.worst_scenario,
        "worst_year": conclusion.worst_year,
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
        scopes = [Accounts(tests, name)]
        scopes += [Accounts(tests, name, number) for number in cantons if len(cantons) > 1]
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
