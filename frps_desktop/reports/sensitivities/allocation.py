"""The allocation study, as a verdict, a table and charts."""

from typing import Any

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words, one_after_another
from frps_desktop.base.units import Quantity, Unit, euros
from frps_desktop.closing.inputs.variants import MOVES
from frps_desktop.engine.sensitivities import Sensitivities
from frps_desktop.engine.sensitivities.allocation import Allocation, AssetMix
from frps_desktop.engine.stress.scenarios import SCENARIO_NAMES
from frps_desktop.reports.blocks import GREY, RED, SCENARIO_COLOURS, Chart, Series, Table
from frps_desktop.reports.report import Verdict
from frps_desktop.reports.sensitivities.cases import WORST, marked

LISTED_EVERY = 5
"""Tables list every fifth point of the allocation."""


def _share(mix: AssetMix) -> Quantity:
    return Quantity(mix.share, Unit.SHARE)


def _optimum(label: Words, formula: Words, mix: AssetMix) -> Figure:
    inputs = (Figure(mix.add_on, Text("Add-on")), Figure(mix.central_result, Text("Central result")))
    reading = Text(
        "The scenarios hold no fall in prices, so they understate the risk of non-amortisable assets."
    )
    return Figure(mix.share, label, Unit.SHARE, formula, inputs, readings=(reading,))


def allocation_verdict(study: Allocation) -> Verdict:
    least = study.least_capital
    best = study.best_result
    limit = euros(study.limit)
    first = Text(
        "The least capital is needed with {share} of non-amortisable assets: an add-on of {amount}.",
        share=_share(least),
        amount=euros(least.add_on),
    )
    formula = Text("The share with the smallest add-on or, among equals, the most margin to spare")
    figures = [
        Figure(study.today.share, Text("Today"), Unit.SHARE, Text("Non-amortisable assets / book value")),
        _optimum(Text("Least capital"), formula, least),
    ]
    second = Text("No share keeps the add-on within {limit}.", limit=limit)
    if best:
        second = Text(
            "Within an add-on of {limit}, the best central result is {amount}, with {share}.",
            limit=limit,
            amount=euros(best.central_result),
            share=_share(best),
        )
        formula = Text("The share with the best central result, among those within the limit")
        figures.append(_optimum(Text("Best result within the limit"), formula, best))
    return Verdict(one_after_another((first, second)), figures)


def _titled(analysis: Sensitivities, study: Allocation, title: Words) -> Words:
    return marked(Text("{name} – {scope}", name=title, scope=study.scope), analysis.base)


def allocation_table(analysis: Sensitivities, study: Allocation, every: int = LISTED_EVERY) -> Table:
    def row(name: Words, mix: AssetMix) -> tuple[Any, ...]:
        worst = SCENARIO_NAMES[mix.worst_scenario]
        return name, mix.share, *mix.largest.values(), worst, mix.add_on, mix.central_result

    named = [(Text("Today"), study.today), (Text("Least capital"), study.least_capital)]
    named += [(Text("Best result"), study.best_result)] if study.best_result else []
    rows = [*(row("", mix) for mix in study.mixes[::every]), *(row(name, mix) for name, mix in named)]
    header: list[tuple[Words, Unit]] = [
        (Text("Allocation"), Unit.TEXT),
        (Text("Share"), Unit.SHARE),
        *((label, Unit.EURO) for label in SCENARIO_NAMES.values()),
        (Text("Worst scenario"), Unit.TEXT),
        (Text("Add-on"), Unit.EURO),
        (Text("Central result"), Unit.EURO),
    ]
    note = Text(
        "Each scenario's largest shortfall, and the central result before tax over the projection. "
        "The move is: {move}.",
        move=MOVES[study.move],
    )
    title = _titled(analysis, study, Text("Share of non-amortisable assets"))
    bold = range(len(rows) - len(named), len(rows))
    return Table.from_rows(title, header, rows, note=one_after_another((note, WORST)), bold_rows=bold)


def allocation_charts(analysis: Sensitivities, study: Allocation) -> list[Chart]:
    mixes = study.mixes

    def chart(title: Words, y_label: Words, *series: Series) -> Chart:
        shares, x_label = [mix.share for mix in mixes], Text("Non-amortisable assets")
        return Chart(_titled(analysis, study, title), shares, series, x_label, y_label, Unit.SHARE)

    add_on = Series(Text("Add-on"), [mix.add_on for mix in mixes], colour=RED)
    limit = Series(Text("Largest add-on accepted"), [study.limit] * len(mixes), "dashed", GREY)
    result = Series(Text("Central result"), [mix.central_result for mix in mixes])
    shortfalls = [
        Series(label, [mix.largest[name] for mix in mixes], colour=SCENARIO_COLOURS[name])
        for name, label in SCENARIO_NAMES.items()
    ]
    return [
        chart(Text("Add-on by allocation"), Text("Add-on"), add_on, limit),
        chart(Text("Central result by allocation"), Text("Result"), result),
        chart(Text("Largest shortfall by allocation"), Text("Shortfall"), *shortfalls),
    ]
