"""Reads every mortality table of a file."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.language import Text
from frps_desktop.importers.files.sheets import Sheet
from frps_desktop.importers.sources.mortality import soa
from frps_desktop.importers.sources.mortality.blocks import Block, find_blocks
from frps_desktop.importers.sources.mortality.grid import Grid
from frps_desktop.importers.sources.mortality.headers import Measure, Years, measure_in, words, years_meant
from frps_desktop.importers.sources.mortality.series import Series, series_of
from frps_desktop.importers.sources.mortality.survivors import (
    Values,
    death_probability,
    from_rates,
    from_survivors,
    measure_by_shape,
    rates_unit,
    values_of,
)
from frps_desktop.importers.sources.mortality.tables import FoundTable, Survivors

_MOST_PROBLEMS = 20
_LONGEST_TITLE = 40


def read_tables(sheets: Sequence[Sheet]) -> tuple[list[FoundTable], list[Message]]:
    """Return every table of a file, and the notices on how they were read."""
    grids = [Grid(sheet) for sheet in sheets if not sheet.is_hidden]
    found = {grid: tables for grid in grids if (tables := _tables_of(grid))}
    if problems := _distinct([problem for grid in grids for problem in grid.problems]):
        raise InputError(problems[:_MOST_PROBLEMS])
    notices = [notice for grid in found for notice in grid.sheet.notices]
    notices += _located_notices(grids, list(found))
    if not found:
        reason = Text("No mortality table found. Head the columns “age”, then “lx”, “qx” or the birth years.")
        raise InputError(
            _distinct([Text("{place}: {reason}", place=sheets[0].file, reason=reason), *notices])
        )
    tables = [
        _prefixed(grid.sheet.name, table) if len(found) > 1 else table
        for grid in found
        for table in found[grid]
    ]
    return tables, _distinct(notices)


def _located_notices(grids: list[Grid], with_tables: list[Grid]) -> Iterator[Text]:
    """Yield each notice with its sheet, or with the file if it holds for all the sheets that have tables."""
    said = [set(map(str, grid.notices)) for grid in with_tables]
    shared = set.intersection(*said) if len(said) > 1 else set()
    for grid in grids:
        for notice in grid.notices:
            place = grid.sheet.file if str(notice) in shared else grid.sheet.place
            yield Text("{place}: {reason}", place=place, reason=notice)


def _distinct(texts: list[Text]) -> list[Message]:
    return [Message(text) for text in {str(text): text for text in texts}.values()]


def _prefixed(prefix: str, table: FoundTable) -> FoundTable:
    return replace(table, label=f"{prefix} {table.label}".strip())


def _tables_of(grid: Grid) -> list[FoundTable]:
    blocks = [block for block in find_blocks(grid) if block.ages.entries]
    found = [
        (block, tables) for block in blocks if (tables := list(_BlockReader(grid, block, blocks[0]).tables()))
    ]
    labels = [table.label for _, tables in found for table in tables]
    if len(found) < 2 or (all(labels) and len(set(labels)) == len(labels)):
        return [table for _, tables in found for table in tables]
    titles = [soa.description(grid, block) or block.title for block, _ in found]
    if len(set(titles)) < len(titles) or max(map(len, titles)) > _LONGEST_TITLE:
        titles = _told_apart(titles)
    return [
        _prefixed(title, table) for title, (_, tables) in zip(titles, found, strict=True) for table in tables
    ]


def _told_apart(titles: list[str]) -> list[str]:
    """Return the words in which long titles differ, or else their ranks."""
    titled = [re.findall(r"\w+", title) for title in titles]
    common = set.intersection(*map(set, titled))
    short = [
        " ".join(word for word in each if word not in common)[:_LONGEST_TITLE].strip() for each in titled
    ]
    return short if len(set(short)) == len(short) else [str(rank) for rank in range(1, len(titles) + 1)]


class _BlockReader:
    def __init__(self, grid: Grid, block: Block, first_block: Block) -> None:
        self._grid = grid
        self._block = block
        # The titles at the top of a sheet hold for all its blocks. The nearest title comes last.
        rows = block.titles if block is first_block else first_block.titles + block.titles
        self._titles = [grid.sheet.name, *(entry.text for row in rows for entry in row)]
        if soa.is_from_the_soa(block):
            self._titles = [soa.years_title(grid, block)]

    def tables(self) -> Iterator[FoundTable]:
        if soa.is_from_the_soa(self._block) and (reason := soa.refusal(self._grid, self._block)):
            self._grid.notice(reason)
            return
        groups: dict[tuple[str, bool], list[Series]] = defaultdict(list)
        for series in series_of(self._grid, self._block):
            groups[series.label, series.year is None].append(series)
        for (label, is_undated), group in groups.items():
            years = None if is_undated else self._kind_of_years(group[0])
            is_generational = not is_undated and years is not Years.OF_OBSERVATION
            by_year, is_from_rates = self._survivors(group, is_generational)
            if by_year and years is Years.OF_OBSERVATION:
                yield from self._period_tables(label, by_year, is_from_rates)
            elif by_year:
                # A closing folder has nothing but survivors under their birth years.
                is_as_we_write = not (is_from_rates or self._block.titles or len(group[0].texts) > 1)
                if is_generational and years is None and not is_as_we_write:
                    self._grid.notice(
                        Text(
                            "The years are read as birth years. If they are calendar years, write "
                            "“Calendar year” in a title above the table."
                        )
                    )
                yield FoundTable(label, by_year, is_from_rates)

    def _kind_of_years(self, series: Series) -> Years | None:
        kinds = years_meant(series.year_headers, self._titles)
        if len(kinds) > 1:
            self._grid.refuse(
                Text(
                    "The titles speak of both birth years and calendar years. Write “Birth year” or "
                    "“Calendar year”, alone, in the header of the years."
                )
            )
        return next(iter(kinds), None)

    def _period_tables(
        self, label: str, by_year: dict[int | None, Survivors], is_from_rates: bool
    ) -> Iterator[FoundTable]:
        self._grid.notice(Text("The years are calendar years, not birth years: each gives a period table."))
        for year, survivors in by_year.items():
            yield FoundTable(f"{label} {year}".strip(), {None: survivors}, is_from_rates, year)

    def _survivors(
        self, group: list[Series], is_generational: bool
    ) -> tuple[dict[int | None, Survivors], bool]:
        """Return the survivors of each year of a table, and whether they come from death rates."""
        grid = self._grid
        values = {series.year: values_of(grid, series) for series in group}
        is_unnamed = any(series.measure is Measure.UNNAMED for series in group)
        guessed = self._unnamed_measure(group[0], list(values.values())) if is_unnamed else Measure.UNNAMED
        largest = max((value for by_age in values.values() for value in by_age.values()), default=0.0)
        by_year: dict[int | None, Survivors] = {}
        is_from_rates = False
        for series in group:
            measure = guessed if series.measure is Measure.UNNAMED else series.measure
            if measure is Measure.SURVIVORS:
                by_year[series.year] = from_survivors(grid, series, values[series.year])
            elif measure is not Measure.OTHER:
                per = rates_unit(grid, series, largest, self._titles, self._block.notes)
                rates = {age: value / per for age, value in values[series.year].items()}
                if measure is Measure.CENTRAL_RATES:
                    grid.notice(
                        Text("The values are central death rates mx, read as qx = mx / (1 + mx / 2).")
                    )
                    rates = {age: death_probability(rate) for age, rate in rates.items()}
                by_year[series.year] = from_rates(grid, series, rates, is_generational)
                is_from_rates = True
            first_age = min(by_year.get(None, ()), default=0)
            if first_age > min(series.entries):
                grid.notice(Text("“{name}” has no value before age {age}.", name=series.name, age=first_age))
        return {year: survivors for year, survivors in by_year.items() if survivors}, is_from_rates

    def _unnamed_measure(self, series: Series, values: list[Values]) -> Measure:
        """Return what a table holds whose headers do not say, from its titles and the shape of its values."""
        titled = set(map(measure_in, self._titles)) - {Measure.UNNAMED}
        is_a_life_table = any(
            re.search(r"table de mortalite|life table", words(each)) for each in self._titles
        )
        measure = measure_by_shape(values)
        if not any(value for by_age in values for value in by_age.values()):
            return Measure.OTHER
        if titled == {Measure.CENTRAL_RATES}:
            return Measure.CENTRAL_RATES
        if measure is Measure.OTHER or (titled == {Measure.OTHER} and not is_a_life_table):
            text = Text(
                "“{name}” is not read: it looks like a life expectancy, a count or a yearly chance of "
                "survival. If it holds survivors or death rates, head it “lx” or “qx”.",
                name=series.name,
            )
            self._grid.notice(text)
            return Measure.OTHER
        if titled == {measure}:
            return measure
        if measure is Measure.DEATH_RATES:
            self._grid.notice(Text("Values are read as death rates."))
        elif series.year is None or max(value for by_age in values for value in by_age.values()) <= 1:
            self._grid.notice(Text("Values are read as survivors."))
        return measure
