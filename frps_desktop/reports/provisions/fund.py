"""The closing provisions of the whole fund: the verdict, the summary and the workbook's sheets."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words, one_after_another
from frps_desktop.base.units import Unit
from frps_desktop.engine.core.figures import total
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.provisions import PART, Provisions
from frps_desktop.engine.provisions.balance_sheet import CantonProvisions, Line
from frps_desktop.engine.provisions.canton_data import NotComputed
from frps_desktop.engine.provisions.limits import Limits
from frps_desktop.reports.blocks import Chart, Table
from frps_desktop.reports.inputs import assets
from frps_desktop.reports.provisions import canton as tables
from frps_desktop.reports.provisions import tools
from frps_desktop.reports.provisions.as_json import provisions_json
from frps_desktop.reports.report import PartReport, Verdict

_JUDGED_ELSEWHERE = ("pm", "unit_linked", "acquisition_costs_provision")
"""The PAF checks the PM, and the computed acquisition costs are only a ceiling."""
_OWED_BY_LAW = ("pgg", "booked_paf", "pre")


def _compared(found: CantonProvisions) -> list[Line]:
    return [
        line for line in found.balance_sheet if line.gap is not None and line.name not in _JUDGED_ELSEWHERE
    ]


def verdict_of(cantons: Iterable[CantonProvisions]) -> Verdict:
    cantons = list(cantons)
    compared = [line for found in cantons for line in _compared(found)]
    differing = sum(line.differs for line in compared)
    limits = [found.computed.limits for found in cantons if isinstance(found.computed.limits, Limits)]
    breaches = sum(len(each.breaches) for each in limits)
    if differing:
        sentence = Text(
            "Computed provisions that differ from the booked ones: {count} of {all}.",
            count=differing,
            all=len(compared),
        )
    elif compared:
        sentence = Text("Each provision that could be computed agrees with the booked one.")
    else:
        sentence = Text("No provision can be compared with its booked amount yet.")
    if limits:
        kept = (
            Text("Investment limits in breach: {count}.", count=breaches)
            if breaches
            else Text("No investment limit is breached.")
        )
        sentence = one_after_another((sentence, kept))
    booked = total(
        Text("Technical provisions booked"), (replace(e.booked_total, label=e.canton.title) for e in cantons)
    )
    return Verdict(sentence, (booked,), not (differing or breaches) if compared or limits else None)


def _has_figures(table: Table) -> bool:
    return any(isinstance(value, Figure) for value in table.columns[1].values)


def _has_amounts(table: Table) -> bool:
    return any(isinstance(value, Figure) and value.value for value in table.columns[1].values)


def _subject_tables(found: CantonProvisions) -> list[Table]:
    return [
        tables.profit_share_table(found),
        tables.yield_table(found),
        tables.envelope_table(found),
        tables.pre_table(found),
        tables.strengthening_tables(found.computed.strengthening)[0],
        tables.surplus_table(found),
    ]


def _is_empty(found: CantonProvisions) -> bool:
    return not (found.booked_total.value or any(map(_has_figures, _subject_tables(found))))


def _titled(title: Words, found: CantonProvisions) -> Text:
    return Text("{item}, {canton}", item=title, canton=found.canton.title)


def _breaches_table(provisions: Provisions) -> Table:
    header = [
        (Text("Canton"), Unit.TEXT),
        (Text("Rule"), Unit.TEXT),
        (Text("Holding"), Unit.TEXT),
        (Text("Excess"), Unit.EURO),
    ]
    rows: list[tuple[Any, ...]] = [
        (found.canton.title, check.limit.label, check.name, check.excess)
        for found in provisions.cantons.values()
        if isinstance(found.computed.limits, Limits)
        for check in found.computed.limits.breaches
    ]
    return Table.from_rows(Text("Investment limits in breach"), header, rows)


def _holds_something(line: Line) -> bool:
    return any(isinstance(each, Figure) and each.value for each in (line.computed, line.booked))


def _main_lines(found: CantonProvisions) -> Table:
    """The provisions that are not nil, and any uncomputed one that a canton with reserves may owe."""
    has_reserves = _holds_something(found.lines["pm"])
    lines = [
        line
        for line in found.balance_sheet
        if _holds_something(line)
        or (has_reserves and line.name in _OWED_BY_LAW and isinstance(line.computed, NotComputed))
    ]
    return tables.balance_sheet_table(replace(found, balance_sheet=tuple(lines)))


def _other_figures(found: CantonProvisions) -> Table:
    """The subjects' tables as one. The minimum profit share is always there, and the others once begun."""
    profit_share, *others = _subject_tables(found)
    rows: list[tuple[Any, ...]] = []
    for table in (profit_share, *(each for each in others if _has_amounts(each))):
        cells = zip(*(column.values for column in table.columns), strict=True)
        own = [(name, value, table.note if article is None else article) for name, value, article in cells]
        rows += own if _has_figures(table) else [(table.title, *own[-1][1:])]
    header = [(Text("Item"), Unit.TEXT), (Text("Value"), Unit.EURO), (Text("Reference or reason"), Unit.TEXT)]
    return Table.from_rows(Text("Other closing figures"), header, rows)


def _summary(provisions: Provisions, results: Results) -> list[Table | Chart]:
    blocks: list[Table | Chart] = []
    for found in provisions.cantons.values():
        if not _is_empty(found):
            own = (
                _main_lines(found),
                _other_figures(found),
                tables.ppb_chart(found, results.rules),
            )
            blocks += [replace(block, title=_titled(block.title, found)) for block in own if block]
    if breaches := _breaches_table(provisions):
        blocks.append(breaches)
    if not isinstance(provisions.maximum_rates, NotComputed):
        verdict = tools.rates_verdict(provisions.maximum_rates, results.rules)
        blocks.append(
            Table.of_figures(Text("Maximum technical rate"), verdict.figures, note=verdict.sentence)
        )
    if not isinstance(provisions.contracts, NotComputed):
        verdict = tools.contracts_verdict(provisions.contracts)
        blocks.append(Table.of_figures(Text("Traditional contracts"), verdict.figures, note=verdict.sentence))
    return blocks


def _canton_tables(found: CantonProvisions, results: Results) -> list[Table]:
    computed, year = found.computed, results.closing.year
    every = (
        tables.balance_sheet_table(found),
        tables.feeds_table(found),
        *_subject_tables(found),
        *tables.strengthening_tables(computed.strengthening)[1:],
        tables.ppb_table(found, results.rules),
        tables.sales_table(computed.capitalisation),
        tables.pgg_table(computed.pgg),
        *tables.limits_tables(computed.limits),
        *(chart.as_table() for chart in tables.pgg_charts(computed.pgg, year)),
        tables.pay_out_table(computed.pay_out, year),
    )
    return [table for table in every if table]


def _sheets(provisions: Provisions, results: Results) -> Iterator[tuple[Words, list[Table]]]:
    for number, found in provisions.cantons.items():
        if not _is_empty(found):
            name = Text("Provisions {number} {name}", number=number, name=found.canton.title)
            yield name, _canton_tables(found, results)
    for number, profile in provisions.assets.items():
        found = provisions.cantons[number]
        yield assets.sheet_of(profile, found.canton, found.payments, results.closing.year)
    if not isinstance(provisions.maximum_rates, NotComputed):
        yield Text("Maximum technical rate"), [tools.rates_table(provisions.maximum_rates)]
    if not isinstance(provisions.contracts, NotComputed):
        yield Text("Traditional contracts"), [tools.contracts_table(provisions.contracts)]


REPORT = PartReport(
    part=PART,
    title=Text("Closing provisions"),
    json=provisions_json,
    verdict=lambda provisions, results: verdict_of(provisions.cantons.values()),
    summary=_summary,
    sheets=lambda provisions, results: list(_sheets(provisions, results)),
)
