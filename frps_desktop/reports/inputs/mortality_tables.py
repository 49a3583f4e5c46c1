"""A mortality table as tables and charts."""

import numpy as np

from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.engine.core.arrays import Floats, Ints, ratio, sums_to_end
from frps_desktop.reports.blocks import Chart, Series, Table, TableColumn
from frps_desktop.rules.mortality import MortalityTable, age_shifts, shifted


def _generation(table: MortalityTable, birth_year: int) -> tuple[Ints, Floats]:
    """Return the ages that have survivors, and those survivors. Later births use the last generation."""
    column = min(birth_year - table.generations.start, len(table.generations) - 1) if table.generations else 0
    ages = np.flatnonzero(table.lx[:, max(column, 0)] > 0) if column >= 0 else np.zeros(0, np.int64)
    return ages, table.lx[ages, max(column, 0)]


def _life_expectancy(lx: Floats) -> Floats:
    """Return the life expectancy at each age, with deaths in the middle of the year."""
    return ratio(sums_to_end(lx), lx) - 0.5


def values_table(table: MortalityTable, birth_year: int) -> Table:
    ages, lx = _generation(table, birth_year)
    columns = [
        TableColumn(Text("Age"), Unit.COUNT, ages),
        TableColumn(Text("Survivors"), Unit.NUMBER if (lx % 1).any() else Unit.COUNT, lx),
        TableColumn(Text("Mortality rate"), Unit.RATE, table.q(ages, birth_year)),
        TableColumn(Text("Life expectancy"), Unit.YEARS, _life_expectancy(lx)),
    ]
    if age_shifts(table.name):
        columns.append(TableColumn(Text("Rate after the age shift"), Unit.RATE, shifted(table).q(ages)))
    title = Text("{table}, born in {year}", table=table.name, year=birth_year)
    return Table(title if table.generations else table.name, columns)


def shifts_table(table: MortalityTable) -> Table:
    shifts = age_shifts(table.name)
    header = [(Text("From age"), Unit.COUNT), (Text("Shift, in years"), Unit.COUNT)]
    note = Text("They apply to survival benefits other than annuities (A.132-19), and so to no member here.")
    return Table.from_rows(Text("Age shifts"), header, list(shifts.items()), note=note)


def charts(tables: list[MortalityTable], birth_year: int) -> list[Chart]:
    """Chart the tables together. Survivors are a share of those at the first age common to all."""
    generations = [_generation(table, birth_year) for table in tables]
    first = max((int(ages[0]) for ages, _ in generations if len(ages)), default=0)
    x = np.arange(first, max(len(table.lx) for table in tables))
    alive, expectancy, rates = np.full((3, len(tables), len(x)), np.nan)
    for index, (ages, lx) in enumerate(generations):
        if (kept := ages >= first).any():
            places = index, ages[kept] - first
            alive[places] = lx[kept] / lx[kept][0]
            expectancy[places] = _life_expectancy(lx[kept])
            rates[places] = tables[index].q(ages[kept], birth_year)

    def chart(title: Text, values: Floats, unit: Unit) -> Chart:
        series = [Series(table.name, by_age) for table, by_age in zip(tables, values, strict=True)]
        return Chart(title, x, series, Text("Age"), title, Unit.COUNT, unit)

    return [
        chart(Text("Survivors"), alive, Unit.SHARE),
        chart(Text("Life expectancy"), expectancy, Unit.YEARS),
        chart(Text("Mortality rate"), rates, Unit.RATE),
    ]
