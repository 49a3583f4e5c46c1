"""Users' mortality tables: by period or by generation, as survivors or as death rates."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from frps_desktop.closing.fields import LONGEST_NAME, Refusal
from frps_desktop.closing.row_checks import cell_message, listed
from frps_desktop.closing.tables import BUILT_IN, OLDEST_AGE, MortalityTables
from frps_desktop.errors import InputError, Message
from frps_desktop.i18n import Text, Words
from frps_desktop.importers.files.sheets import Cell, Row, Sheet, cell_text, column_letters
from frps_desktop.importers.lists.outcome import located
from frps_desktop.importers.lists.plain_csv import number_text
from frps_desktop.importers.values.numbers import decimal_mark, parse_number, possible_marks
from frps_desktop.importers.values.spelling import fold, header_key, plain

RADIX = 100_000.0
_MOST_ROWS = 5_000
_MOST_COLUMNS = 500
_AGE = re.compile(r"(ages?x?|x)(revolu|atteint|generations?|anneenaissance|birthyear)?")
_GENERATION = re.compile(r"(?:[lq]x?|g|gen|generation)?((?:18|19|20|21)\d\d)")
_SURVIVORS = re.compile(r"\bl ?\(?x\b|surviv|vivants")
_DEATH_RATES = re.compile(r"\bq ?\(?x\b|quotient|(taux|probabilite) de (mortalite|deces)")
_OTHER_MEASURE = re.compile(r"[depmncs]x|esperance.*|deces")

Survivors = dict[int, float]
"""By age."""


@dataclass(frozen=True)
class FoundTable:
    """`label` tells it from the file's other tables. A period table has the one generation None."""

    label: str
    generations: dict[int | None, Survivors]
    from_rates: bool

    def named(self, name: str) -> MortalityTables:
        return MortalityTables.from_rows(
            {"table_name": name, "birth_year": year, "age": age, "lx": lx}
            for year, survivors in self.generations.items()
            for age, lx in survivors.items()
        )


def name_refusal(name: str, taken: Iterable[str] = ()) -> Text | None:
    if not fold(name) or len(name) > LONGEST_NAME or not name.isprintable():
        return Text("A table needs a name, on one line.")
    if fold(name) in map(fold, BUILT_IN):
        return Text("“{name}” is the name of a built-in table. Choose another.", name=name)
    if fold(name) in map(fold, taken):
        return Text("Two tables are named “{name}”. Rename one.", name=name)
    return None


def read_tables(sheets: Sequence[Sheet]) -> tuple[list[FoundTable], list[Message]]:
    """Every table of a file, and the notices on how they were read."""
    grids = [grid for sheet in sheets if not sheet.is_hidden and (grid := _Grid.of(sheet))]
    tables = [table for grid in grids for table in grid.tables(len(grids) > 1)]
    if problems := [Message(problem) for grid in grids for problem in grid.problems]:
        raise InputError(problems)
    if not tables:
        reason = Text("No mortality table found. Head the columns “age”, then “lx”, “qx” or the birth years.")
        raise InputError(located(sheets[0].file, reason))
    return tables, [Message(notice) for grid in grids for notice in grid.notices]


def table_rows(tables: MortalityTables, name: str) -> Iterator[list[str]]:
    """One table in the layout of a closing folder."""
    own = tables.take(tables["table_name"] == name)
    years = ["lx" if math.isnan(year) else f"{year:.0f}" for year in own["birth_year"].tolist()]
    cells = dict(zip(zip(years, own["age"].tolist(), strict=True), own["lx"].tolist(), strict=True))
    headers = sorted(set(years))
    yield ["age", *headers]
    for age in np.unique(own["age"]).tolist():
        yield [number_text(age), *(number_text(cells.get((year, age), math.nan)) for year in headers)]


def _age(text: str) -> int | None:
    try:
        age = parse_number(re.sub(r"(ans?|\+)$", "", text), "," if "," in text else ".")
    except Refusal:
        return None
    return int(age) if 0 <= age <= OLDEST_AGE and age.is_integer() else None


class _Grid:
    """A sheet with a column of ages."""

    def __init__(self, sheet: Sheet, header_row: int, age_column: int) -> None:
        self._sheet, self._age_column = sheet, age_column
        self.problems: list[Words] = []
        self.notices: list[Words] = []
        filled = ((n, row) for n, row in enumerate(sheet.rows(), 1) if any(cell != "" for cell in row))
        rows = dict(islice(filled, _MOST_ROWS + 1))
        width = max(map(len, rows.values()))
        if len(rows) > _MOST_ROWS or width > _MOST_COLUMNS:
            raise InputError(located(sheet.place, Text("It is too large to be a mortality table.")))
        self._rows: dict[int, Row] = {n: [*row, *[""] * (width - len(row))] for n, row in rows.items()}
        self._above, self._headers, below = (
            [cell_text(cell) for cell in self._rows.get(header_row + step, [""] * width)]
            for step in (0, 1, 2)
        )
        self._first = header_row + 2
        if any(below) and not below[age_column] and all(self._is_header(text) for text in below if text):
            self._above, self._headers, self._first = self._headers, below, header_row + 3
        self._row_of_age = self._find_ages()
        texts = (cell for n in self._row_of_age.values() for cell in self._rows[n] if isinstance(cell, str))
        self._mark = decimal_mark(islice(texts, 5_000), "")

    @classmethod
    def of(cls, sheet: Sheet) -> "_Grid | None":
        for index, row in enumerate(sheet.head):
            for position, cell in enumerate(row[:_MOST_COLUMNS]):
                if isinstance(cell, str) and _AGE.fullmatch(header_key(cell[:100])):
                    return cls(sheet, index, position)
        return None

    @staticmethod
    def _is_header(text: str) -> bool:
        return bool(_GENERATION.fullmatch(fold(text))) or not re.search(r"\d", text)

    def _refuse(self, row: int, position: int, reason: Words) -> None:
        title = self._headers[position] or column_letters(position)
        value = cell_text(self._rows[row][position])[:60]
        self.problems.append(cell_message(self._sheet.at(row), title, value, reason))

    def _find_ages(self) -> dict[int, int]:
        """The row of each age. Above the last age, a row with figures must have one."""
        texts = {n: cell_text(row[self._age_column]) for n, row in self._rows.items() if n >= self._first}
        ages = {n: age for n, text in texts.items() if (age := _age(text)) is not None}
        row_of_age: dict[int, int] = {}
        strays = []
        for row in (n for n in texts if any(map(cell_text, self._rows[n]))):
            if row in ages and row_of_age.setdefault(ages[row], row) != row:
                self._refuse(row, self._age_column, Text("This age appears twice. Keep one row."))
            elif row not in ages and ages and self._belongs_to_table(row, max(ages)):
                self._refuse(
                    row, self._age_column, Text("Write a whole age, from 0 to {age}.", age=OLDEST_AGE)
                )
            elif row not in ages:
                strays.append(row)
        if strays:
            self._notice(Text("Rows skipped as totals, notes or headers: {rows}.", rows=listed(strays)))
        if ages and (gaps := sorted(set(range(min(row_of_age), max(row_of_age))) - set(row_of_age))):
            reason = Text("These ages are missing: {ages}. Give one row for each age.", ages=listed(gaps))
            self.problems.append(located(self._sheet.place, reason))
        return dict(sorted(row_of_age.items()))

    def _belongs_to_table(self, row: int, last: int) -> bool:
        cells = [cell_text(cell) for cell in self._rows[row]]
        follows_table = row > last and not cells[self._age_column][:1].isdigit()
        return not follows_table and any(map(possible_marks, cells))

    def _notice(self, text: Words) -> None:
        self.notices.append(located(self._sheet.place, text))

    def tables(self, with_sheet_name: bool) -> Iterator[FoundTable]:
        prefix = self._sheet.name if with_sheet_name else ""
        used = [
            at
            for at in range(len(self._headers))
            if at != self._age_column and any(cell_text(self._rows[n][at]) for n in self._row_of_age.values())
        ]
        years = {
            at: int(match[1]) for at in used if (match := _GENERATION.fullmatch(fold(self._headers[at])))
        }
        groups = (
            {"": years} if years else {label: {at: None} for label, at in self._period_columns(used).items()}
        )
        if len(set(years.values())) < len(years):
            self.problems.append(
                located(self._sheet.place, Text("A birth year heads two columns. Keep one."))
            )
        if ignored := [at for at in used if all(at not in group for group in groups.values())]:
            names = listed(f"{column_letters(at)} {self._headers[at]}".strip() for at in ignored)
            self._notice(Text("Columns not used: {names}.", names=names))
        for label, group in groups.items():
            columns = {at: values for at in group if (values := self._values(at, bool(years)))}
            if columns:
                from_rates = self._holds_rates(columns)
                read = self._from_rates if from_rates else self._checked_survivors
                generations = {group[at]: read(at, values) for at, values in columns.items()}
                yield FoundTable(f"{prefix} {label}".strip(), generations, from_rates)

    def _period_columns(self, used: list[int]) -> dict[str, int]:
        """One column for each table: its survivors, or else its death rates."""
        found: dict[str, list[tuple[int, int]]] = {}
        group = ""
        has_groups = any(text for at, text in enumerate(self._above) if at > self._age_column)
        for at in used:
            header, group = self._headers[at], self._above[at] if has_groups and self._above[at] else group
            words = plain(header).replace("_", " ")
            if _SURVIVORS.search(words) or _DEATH_RATES.search(words):
                rest = re.sub(r"(?i)(?<![a-z])[lq] ?\(?x\)?|\(.*\)|[%‰_]", " ", header)
                rest = "" if _SURVIVORS.search(plain(rest)) or _DEATH_RATES.search(plain(rest)) else rest
                rank = 0 if _SURVIVORS.search(words) else 1
                found.setdefault(" ".join(f"{group} {rest}".split()), []).append((rank, at))
            elif header and not _OTHER_MEASURE.fullmatch(fold(header)) and self._is_numeric(at):
                found.setdefault(header, []).append((2, at))
        has_measures = any(rank < 2 for claims in found.values() for rank, _ in claims)
        chosen = {}
        for label, claims in found.items():
            (rank, at), *others = sorted(claims)
            for _, twin in (claim for claim in others if claim[0] == rank):
                chosen[f"{label} {column_letters(twin)}".strip()] = twin
            if rank < 2 or not has_measures:
                chosen[label] = at
        return dict(sorted(chosen.items(), key=lambda item: item[1]))

    def _is_numeric(self, position: int) -> bool:
        return any(cell_text(self._rows[n][position])[:1].isdigit() for n in self._row_of_age.values())

    def _number(self, cell: Cell) -> float:
        if isinstance(cell, float):
            return cell
        mark = self._mark or ("." if self._sheet.separator == "," else "")
        if not mark and parse_number(cell, ",") != parse_number(cell, "."):
            raise Refusal(
                Text("This could be thousands or decimals. Write it as 1234 or with 2 or 4 decimals.")
            )
        return parse_number(cell, mark)

    def _values(self, position: int, is_generation: bool) -> Survivors:
        """From the first age defined to the last. Some workbooks put 0 where a generation is undefined."""
        cells = {age: self._rows[row][position] for age, row in self._row_of_age.items()}
        defined = [age for age, cell in cells.items() if cell_text(cell) not in ("", "-")]
        values: Survivors = {}
        for age in (age for age in cells if defined and defined[0] <= age <= defined[-1]):
            try:
                value = self._number(cells[age])
            except Refusal as refusal:
                self._refuse(self._row_of_age[age], position, refusal.text)
                continue
            if not 0 <= value < 1e15:
                self._refuse(self._row_of_age[age], position, Text("Write a number, zero or more."))
            elif (
                value or values or (not is_generation and _DEATH_RATES.search(plain(self._headers[position])))
            ):
                values[age] = value
        return values

    def _holds_rates(self, columns: dict[int, Survivors]) -> bool:
        header = plain(self._headers[next(iter(columns))]).replace("_", " ")
        if _SURVIVORS.search(header) or _DEATH_RATES.search(header):
            return not _SURVIVORS.search(header)
        series = [[value for value in values.values() if value] for values in columns.values()]
        if max(map(max, series)) > 1:
            return False
        holds_rates = 2 * sum(values[-1] > values[0] for values in series) > len(series)
        self._notice(
            Text("Values are read as death rates.") if holds_rates else Text("Values are read as survivors.")
        )
        return holds_rates

    def _checked_survivors(self, position: int, values: Survivors) -> Survivors:
        for age, value in values.items():
            if value > values.get(age - 1, math.inf):
                self._refuse(
                    self._row_of_age[age], position, Text("Survivors cannot rise with age. Correct it.")
                )
        return values

    def _from_rates(self, position: int, rates: Survivors) -> Survivors:
        header = plain(self._headers[position])
        per = 1000 if re.search(r"‰|mille|1 ?000\b", header) else 100 if "%" in header else 1
        per = 100_000 if re.search(r"100 ?000", header) else per
        cells = [self._rows[self._row_of_age[age]][position] for age in rates]
        is_formatted = per == 100 and not self._sheet.separator and max(rates.values()) <= 1
        if is_formatted or any("%" in cell_text(cell) for cell in cells):
            per = 1
        survivors, alive = {}, RADIX
        for age, rate in rates.items():
            if rate > per:
                reason = Text(
                    "A death rate is at most 1. If these are per thousand, head the column “qx (‰)”."
                )
                self._refuse(self._row_of_age[age], position, reason)
            survivors[age], alive = alive, alive * max(0.0, 1 - rate / per)
        return survivors
