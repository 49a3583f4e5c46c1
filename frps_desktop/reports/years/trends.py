"""The main figures across closings."""

from collections.abc import Mapping

import numpy as np

from frps_desktop.base.language import Text
from frps_desktop.base.units import Quantity, Unit
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.stress import PART as STRESS
from frps_desktop.engine.years.comparison import Comparison
from frps_desktop.engine.years.headlines import HEADLINES, Headlines, headlines_of
from frps_desktop.reports.blocks import Chart, Series, Table, TableColumn

_CHARTS = {
    Text("Margin and requirement"): ("margin", "requirement"),
    Text("PAF and add-on"): ("paf", "add_on"),
    Text("Commitments to members"): ("pm", "unit_linked"),
    Text("Coverage of the requirement"): ("coverage",),
}


def not_regulatory(results: Results) -> list[Text]:
    """Say why that year's add-on is not the legal one."""
    tests, year = results.get(STRESS), results.closing.year
    departures = tests.departures if tests else ()
    return [Text("Add-on of {year}. {cause}", year=year, cause=reason.text) for reason in departures]


def trends_table(by_year: Mapping[int, Headlines]) -> Table:
    columns = [
        TableColumn(headline.label, headline.unit, [figures.get(name) for figures in by_year.values()])
        for name, headline in HEADLINES.items()
        if any(name in figures for figures in by_year.values())
    ]
    return Table(
        Text("All closings"), [TableColumn(Text("Closing year"), Unit.YEAR, list(by_year)), *columns]
    )


def trend_charts(by_year: Mapping[int, Headlines]) -> list[Chart]:
    charts = []
    for title, names in _CHARTS.items():
        series = [
            Series(HEADLINES[name].label, [figures.get(name, np.nan) for figures in by_year.values()], "bars")
            for name in names
            if any(name in figures for figures in by_year.values())
        ]
        if series:
            unit = HEADLINES[names[0]].unit
            charts.append(
                Chart(title, list(map(str, by_year)), series, Text("Closing year"), "", Unit.TEXT, unit)
            )
    return charts


def headlines_table(comparison: Comparison) -> Table:
    old, new = headlines_of(comparison.old), headlines_of(comparison.new)
    rows = []
    for name, headline in HEADLINES.items():
        if name in old or name in new:
            change = new[name] - old[name] if name in old and name in new else None
            values = (old.get(name), new.get(name), change)
            rows.append(
                (
                    headline.label,
                    *(None if value is None else Quantity(value, headline.unit) for value in values),
                )
            )
    years = [(str(year), Unit.EURO) for year in comparison.years]
    return Table.from_rows(
        Text("Main figures"), [(Text("Figure"), Unit.TEXT), *years, (Text("Change"), Unit.EURO)], rows
    )
