"""Tables and charts of the three regimes, the SCR and own funds."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
from frps_desktop.engine.core.figures import deducted
from frps_desktop.engine.solvency2.aggregation import LIFE_RISKS, MARKET_RISKS
from frps_desktop.engine.solvency2.capital import Capital
from frps_desktop.engine.solvency2.modules import LABELS
from frps_desktop.engine.solvency2.result import Comparison
from frps_desktop.reports.blocks import Chart, Series, Table, TableColumn

NOT_A_FILING = Text("This is a comparison, not a Solvency II filing.")

_REVIEWED = Text("With the 2027 rules")
_SUBTOTALS = ("market", "counterparty", "life")
_ROWS = ("rate_up", "rate_down", *MARKET_RISKS[1:], "market", "counterparty", *LIFE_RISKS, "life")


def regimes_table(found: Comparison) -> Table:
    header = [
        (Text("Regime"), Unit.TEXT),
        (Text("Capital required"), Unit.EURO),
        (Text("Share of the PM"), Unit.SHARE),
        (Text("Own funds"), Unit.EURO),
        (Text("Coverage"), Unit.SHARE),
        (Text("Return on capital"), Unit.SHARE),
    ]
    rows = [
        (
            each.label,
            each.requirement,
            each.share_of_pm,
            each.own_funds,
            each.coverage,
            each.return_on_capital,
        )
        for each in found.regimes
    ]
    note = Text("{caveat} {scenarios}", caveat=NOT_A_FILING, scenarios=found.scenarios.description)
    return Table.from_rows(Text("The three regimes"), header, rows, note=note)


def bridge_table(found: Comparison) -> Table:
    title = Text("From the FRPS margin to Solvency II own funds")
    return Table.of_figures(title, found.bridge, bold_rows=(0, len(found.bridge) - 1))


def regimes_chart(found: Comparison) -> Chart:
    series = [
        Series(Text("Capital required"), [each.requirement.value for each in found.regimes], "bars", 1),
        Series(Text("Own funds"), [each.own_funds.value for each in found.regimes], "bars", 0),
    ]
    names = [each.label for each in found.regimes]
    return Chart(Text("Capital and own funds by regime"), names, series, Text("Regime"), x_unit=Unit.TEXT)


def scr_chart(found: Comparison) -> Chart:
    modules = found.capital.modules
    risks = [name for name in (*MARKET_RISKS, "counterparty", *LIFE_RISKS) if modules.gross[name].value >= 1]
    series = [
        Series(Text("Gross"), [modules.gross[name].value for name in risks], "bars", 1),
        Series(Text("Net of profit sharing"), [modules.net[name] for name in risks], "bars", 0),
    ]
    names = [LABELS[name] for name in risks]
    return Chart(Text("The SCR's parts"), names, series, Text("Risk"), x_unit=Unit.TEXT, horizontal=True)


def _beside_review(
    found: Comparison, lines: Callable[[Capital], Sequence[Figure | None]], title: Words
) -> list[TableColumn]:
    """Labels, then values under the closing's rules and under those of 2027. None leaves a line out."""
    kept = {row: figure for row, figure in enumerate(lines(found.capital)) if figure}
    columns = [
        TableColumn(Text("Item"), Unit.TEXT, [figure.label for figure in kept.values()]),
        TableColumn(title, Unit.EURO, list(kept.values())),
    ]
    if found.reviewed:
        later = lines(found.reviewed)
        columns.append(TableColumn(_REVIEWED, Unit.EURO, [later[row] for row in kept]))
    return columns


def _scr_lines(capital: Capital) -> list[Figure]:
    modules, requirement = capital.modules, capital.requirement
    return [
        *(modules.gross[name] for name in _ROWS),
        modules.ring_fencing,
        modules.bscr,
        deducted(requirement.absorbed_by_sharing),
        deducted(requirement.absorbed_by_tax),
        requirement.operational,
        capital.scr,
    ]


def scr_table(found: Comparison) -> Table:
    columns = _beside_review(found, _scr_lines, Text("Gross"))
    size = len(columns[0].values)
    columns[2:] = [replace(each, title=Text("Gross, with the 2027 rules")) for each in columns[2:]]
    net: list[Any] = [found.capital.modules.net[name] for name in _ROWS]
    columns.insert(2, TableColumn(Text("Net of profit sharing"), Unit.EURO, net + [None] * (size - len(net))))
    bold = frozenset({*map(_ROWS.index, _SUBTOTALS), len(_ROWS) + 1, size - 1})
    note = Text("Several figures of the standard formula are not checked against the official text.")
    return Table(Text("Standard formula"), columns, note, bold)


def own_funds_table(found: Comparison) -> Table:
    valuation = found.valuation

    def lines(capital: Capital) -> list[Figure | None]:
        deduction = capital.requirement.deduction
        return [
            valuation.asset_value,
            deducted(valuation.prudent_best_estimate),
            valuation.surplus_funds,
            deducted(capital.risk_margin),
            deduction if deduction.inputs else None,
            deducted(valuation.other_liabilities),
            deducted(capital.requirement.deferred_tax),
            capital.net_assets,
            deducted(capital.restricted),
            deducted(capital.dividends) if capital.dividends.value else None,
            capital.eligible_debt,
            capital.own_funds,
            capital.coverage,
            capital.mcr,
            capital.mcr_coverage,
        ]

    columns = _beside_review(found, lines, Text("At this closing"))
    totals = (found.capital.net_assets.label, found.capital.own_funds.label)
    bold = frozenset(row for row, label in enumerate(columns[0].values) if label in totals)
    return Table(Text("Own funds under Solvency II"), columns, bold_rows=bold)


def cantons_table(found: Comparison) -> Table:
    header = [
        (Text("Canton"), Unit.TEXT),
        (Text("Basic SCR (BSCR)"), Unit.EURO),
        (Text("Adjustment for profit sharing"), Unit.EURO),
        (Text("Notional SCR"), Unit.EURO),
    ]
    capital = found.capital
    amounts = [
        (c.bscr.gross, 0.0 - c.bscr.absorbed, capital.notional_scrs[c.number])
        for c in capital.modules.cantons
    ]
    rows: list[tuple[Any, ...]] = [
        (canton.title, *each) for canton, each in zip(found.valuation.cantons, amounts, strict=True)
    ]
    rows.append((Text("Total"), *np.sum(amounts, axis=0).tolist()))
    return Table.from_rows(Text("Cantons as ring-fenced funds"), header, rows, has_total=True)
