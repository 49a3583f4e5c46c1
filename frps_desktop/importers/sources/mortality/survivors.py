"""From a series of cells to survivors by age."""

from collections.abc import Sequence
from itertools import pairwise

from frps_desktop.base.language import Text
from frps_desktop.base.units import Quantity, Unit
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.closing.schema.fields import Refusal
from frps_desktop.importers.files.sheets import Percentage
from frps_desktop.importers.sources.mortality.grid import Grid
from frps_desktop.importers.sources.mortality.headers import Measure, unit_in
from frps_desktop.importers.sources.mortality.series import Series
from frps_desktop.importers.sources.mortality.tables import Survivors

RADIX = 100_000.0
_LARGEST_VALUE = 1e15
_LONGEST_EXPECTANCY = 120
_FEW_SURVIVORS = 0.01
"""As a share of the first age's. A blank among so few is the end of the table."""

Values = dict[int, float]
"""By age, from the youngest."""


def values_of(grid: Grid, series: Series) -> Values:
    """Return the numbers of a series, without its blanks."""
    values: Values = {}
    last_value = None
    for age, entry in series.entries.items():
        # A rate that a formula draws from the survivors is an error once there are none.
        is_past_the_end = entry.text == "#DIV/0!" and last_value in (0, 1)
        if entry.is_blank or is_past_the_end:
            continue
        try:
            last_value = grid.number(entry)
            if not 0 <= last_value < _LARGEST_VALUE:
                raise Refusal(Text("Write a number, zero or more."))
        except Refusal as refusal:
            grid.refuse_cell(entry, series.column.header, refusal.text)
        else:
            values[age] = last_value
    return values


def measure_by_shape(generations: Sequence[Values]) -> Measure:
    """Tell what an unnamed table holds. Survivors fall with age, and death rates mostly rise."""
    lives = [[value for value in values.values() if value] for values in generations]
    steps = [after - before for life in lives for before, after in pairwise(life)]
    rises = sum(step > 0 for step in steps)
    falls = sum(step < 0 for step in steps)
    largest = max((value for life in lives for value in life), default=0)
    if 4 * rises > falls or (not falls and largest < 1):
        return Measure.DEATH_RATES
    # A life expectancy falls too, but it is short of 120 and never loses more than a year in a year.
    if falls >= 5 and 1 < largest < _LONGEST_EXPECTANCY and largest != 100 and min(steps) >= -1.05:
        return Measure.OTHER
    # So does the chance of living one more year, but from just under 1, and fastest at the end.
    if falls >= 5 and 0.9 < largest < 1 and steps[-1] == min(steps):
        return Measure.OTHER
    return Measure.SURVIVORS


def from_survivors(grid: Grid, series: Series, values: Values) -> Survivors:
    """Return the survivors from their first age. Some workbooks put 0 where a generation is undefined."""
    alive = [age for age, value in values.items() if value]
    if not alive:
        return {}
    survivors = {age: value for age, value in values.items() if alive[0] <= age <= alive[-1]}
    for before, age in pairwise(survivors):
        if survivors[age] > survivors[before]:
            reason = Text("Survivors cannot rise with age. Correct it.")
            grid.refuse_cell(series.entries[age], series.column.header, reason)
    is_extinct = values[alive[-1]] <= _FEW_SURVIVORS * values[alive[0]]
    age = alive[-1] + 1
    while age in values:
        survivors[age] = 0.0
        age += 1
    if not is_extinct and age == alive[-1] + 1:
        survivors |= {age: 0.0 for age in values if age > alive[-1]}
    _refuse_gaps(grid, series, survivors)
    return survivors


def rates_unit(grid: Grid, series: Series, largest: float, titles: list[str], notes: list[str]) -> int:
    """Return the number of lives to which a table's rates relate: 1, or what its headers or titles say."""
    entries = series.entries.values()
    if any(isinstance(entry.cell, Percentage) or "%" in entry.text for entry in entries):
        return 1
    if per := unit_in(
        [*(entry.text for entry in entries if "‰" in entry.text[-1:]), *reversed(series.texts)]
    ):
        is_in_a_workbook = not grid.sheet.separator
        return 1 if per == 100 and is_in_a_workbook and largest <= 1 else per
    # A title's "per 100,000" may be about the survivors only.
    if largest > 1 and (per := unit_in([*reversed(titles), *notes])):
        lives = Quantity(per, Unit.COUNT)
        grid.notice(Text("The rates are read per {lives} lives, as a title or a note says.", lives=lives))
        return per
    return 1


def from_rates(grid: Grid, series: Series, rates: Values, is_generation: bool) -> Survivors:
    """Return the survivors of 100,000 lives, given the probability of dying at each age."""
    dying = [age for age, rate in rates.items() if rate]
    if not dying:
        return {} if is_generation else dict.fromkeys(rates, RADIX)
    # A 0 stands for an undefined rate before a generation's first age, and after any table's last.
    first = dying[0] if is_generation else min(rates)
    survivors: Survivors = {}
    alive = RADIX
    for age, rate in rates.items():
        if not alive and age - 1 not in survivors:
            break
        if rate > 1:
            reason = Text("A death rate is at most 1. If these are per thousand, head the column “qx (‰)”.")
            grid.refuse_cell(series.entries[age], series.column.header, reason)
            return {}
        if first <= age <= dying[-1]:
            survivors[age] = alive
            alive *= 1 - rate
    _refuse_gaps(grid, series, survivors)
    return survivors


def death_probability(central_rate: float) -> float:
    """Return qx from mx, with deaths at mid-year on average."""
    return min(1.0, central_rate / (1 + central_rate / 2))


def _refuse_gaps(grid: Grid, series: Series, survivors: Survivors) -> None:
    gaps = [age for age in range(min(survivors), max(survivors)) if age not in survivors]
    if absent := [age for age in gaps if age not in series.entries]:
        grid.refuse(Text("These ages are missing: {ages}. Give one row for each age.", ages=listed(absent)))
    for age in gaps:
        if age in series.entries and series.entries[age].is_blank:
            reason = Text("A value is needed, since some lives go on past this age.")
            grid.refuse_cell(series.entries[age], series.column.header, reason)
