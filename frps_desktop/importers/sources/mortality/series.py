"""Cuts a block into series of cells by age, whether it is wide or long, and keeps the best of each table."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from frps_desktop.base.language import Text
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.importers.sources.mortality.blocks import Block, Column
from frps_desktop.importers.sources.mortality.grid import Entry, Grid
from frps_desktop.importers.sources.mortality.headers import (
    Measure,
    Years,
    age_in,
    is_label_header,
    label_in,
    measure_in,
    year_in,
    years_meant,
)


@dataclass(frozen=True)
class Series:
    column: Column
    entries: dict[int, Entry]
    """By age, from the youngest."""
    texts: list[str]
    """Its column's headers, then the values that pick its rows in a long table."""
    measure: Measure
    year: int | None
    year_headers: list[str]
    """The texts that may tell what its year is."""
    labels: list[str]

    @property
    def label(self) -> str:
        return " ".join(self.labels)

    @property
    def name(self) -> str:
        """How messages name it."""
        return self.label or self.column.header or self.column.name


def series_of(grid: Grid, block: Block) -> list[Series]:
    """Return one series for each table and year: its survivors, or else its death rates."""
    ages = [age for entry in block.ages.entries if (age := age_in(entry.text)) is not None]
    keys = _key_columns(block, ages)
    not_values = [column for column in block.columns if column in keys or _is_descriptive(column)]
    columns = [column for column in block.columns if column not in not_values]
    # Where both are published, "Lx" is the number of years lived between two ages.
    has_years_lived = any(column.header.replace("(x)", "x") in ("lx", "Tx") for column in columns)
    found = []
    for values, lines in _lines_by_key(grid, block, keys, ages).items():
        for column in columns:
            entries = {age: column.entries[line] for age, line in sorted(lines.items())}
            series = _described(block, column, entries, list(zip(keys, values, strict=True)))
            if has_years_lived and column.header in ("Lx", "L(x)"):
                series = replace(series, measure=Measure.OTHER)
            if not all(entry.is_blank for entry in entries.values()):
                found.append(series)
    kept = list(_best(grid, _without_common_labels(found)))
    used = {column.name for column in keys} | {series.column.name for series in kept}
    if ignored := [f"{each.name} {each.header}".strip() for each in block.columns if each.name not in used]:
        grid.notice(Text("Columns not used: {names}.", names=listed(ignored)))
    return kept


def _holds_years(column: Column) -> bool:
    texts = {entry.text for entry in column.entries} - {""}
    is_named = measure_in(column.header) is not Measure.UNNAMED or year_in(column.header) is not None
    return not is_named and (
        all(map(year_in, texts)) or (bool(years_meant([column.header], [])) and any(map(year_in, texts)))
    )


def _is_descriptive(column: Column) -> bool:
    """Tell whether a column only says what its rows are, or comments on them."""
    if is_label_header(column.header) and len({entry.text for entry in column.entries}) < len(column.entries):
        return True
    is_named = measure_in(column.header) is not Measure.UNNAMED or year_in(column.header) is not None
    return _holds_years(column) or not (is_named or any(entry.is_number for entry in column.entries))


def _key_columns(block: Block, ages: list[int]) -> list[Column]:
    """Return the columns that tell which table, sex or year a row is of."""
    keys = []
    for column in filter(_is_descriptive, block.columns):
        texts = [entry.text for entry in column.entries]
        varies_at_one_age = len(set(zip(ages, texts, strict=True))) > len(set(ages))
        is_known = _holds_years(column) or is_label_header(column.header)
        is_constant = len(set(texts)) == 1
        if (is_known and (varies_at_one_age or is_constant)) or (varies_at_one_age and all(texts)):
            keys.append(column)
    # With an age, a birth year and a calendar year say the same thing.
    years = [column for column in keys if _holds_years(column)]
    births = [column for column in years if years_meant([column.header], []) == {Years.OF_BIRTH}]
    return [column for column in keys if not births or column in births or column not in years]


def _lines_by_key(
    grid: Grid, block: Block, keys: list[Column], ages: list[int]
) -> dict[tuple[str, ...], dict[int, int]]:
    lines: dict[tuple[str, ...], dict[int, int]] = defaultdict(dict)
    for line, age in enumerate(ages):
        key = tuple(column.entries[line].text for column in keys)
        if lines[key].setdefault(age, line) != line:
            reason = Text("This age appears twice. Keep one row.")
            grid.refuse_cell(block.ages.entries[line], block.ages.header, reason)
    return lines


def _described(
    block: Block, column: Column, entries: dict[int, Entry], keys: list[tuple[Column, str]]
) -> Series:
    names = [value for key, value in keys if is_label_header(key.header)]
    others = [value for key, value in keys if not is_label_header(key.header)]
    texts = [text for text in (*column.headers, *others) if text]
    measures = [measure_in(text) for text in reversed(texts)]
    measure = next((each for each in measures if each is not Measure.UNNAMED), Measure.UNNAMED)
    year = next(filter(None, map(year_in, reversed(texts))), None)
    year_keys = [header for key, value in keys if year_in(value) for header in key.headers]
    labels = [label_in(text) for text in texts if not year_in(text) and not _is_filler(text, year)]
    year_headers = year_keys or [*column.headers, *block.ages.headers]
    return Series(
        column, entries, texts, measure, year, year_headers, list(dict.fromkeys(filter(None, names + labels)))
    )


def _is_filler(text: str, year: int | None) -> bool:
    """Tell whether a header names no table, as the SOA's “1” and a “Birth year” over the years."""
    return text.lower() in ("1", "value", "valeur", "obs_value") or bool(year and years_meant([text], []))


def _without_common_labels(found: list[Series]) -> list[Series]:
    """Drop an upper header that all the tables share, since it tells none of them apart."""
    common = set.intersection(*(set(series.labels[:-1]) for series in found)) if found else set()
    return [
        replace(series, labels=[each for each in series.labels if each not in common]) for series in found
    ]


def _best(grid: Grid, found: list[Series]) -> Iterator[Series]:
    def is_recognised(series: Series) -> bool:
        return series.measure < Measure.UNNAMED or series.year is not None

    found = [series for series in found if series.measure is not Measure.OTHER]
    if any(map(is_recognised, found)):
        found = list(filter(is_recognised, found))
    named_years = {series.year for series in found if series.measure < Measure.UNNAMED}
    rivals: dict[tuple[str, int | None], list[Series]] = defaultdict(list)
    for series in found:
        if series.measure < Measure.UNNAMED or series.year not in named_years:
            rivals[series.label, series.year].append(series)
    for (_, year), same_table in rivals.items():
        best = min(series.measure for series in same_table)
        first, *twins = (series for series in same_table if series.measure is best)
        if twins and year is not None:
            grid.refuse(Text("The year {year} appears twice. Keep one.", year=year))
        yield first
        yield from (replace(twin, labels=[*twin.labels, twin.column.name]) for twin in twins)
