"""From a column's cells to its values, with what had to be decided on the way."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frps_desktop.base.language import Text, Words
from frps_desktop.base.progress import Progress, no_progress
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.dataset import Column, Fault
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.closing.lists.texts import mapped
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.fields import Refusal
from frps_desktop.importers.files.sheets import Cell, Percentage, Sheet, cell_text
from frps_desktop.importers.values import dates
from frps_desktop.importers.values.cells import Cells
from frps_desktop.importers.values.formats import (
    DATE_ORDERS,
    MARKS,
    MONEY_POWERS,
    RATE_POWERS,
    Format,
    scale_of,
)
from frps_desktop.importers.values.numbers import LONG_DECIMAL, parse_number, possible_marks
from frps_desktop.importers.values.spelling import Vocabulary, plain, spellings_of
from frps_desktop.importers.values.user_text import unguarded

SPREADSHEET_ERROR = re.compile(r"\s*(#(N/A|[A-Z/0]{3,12}[!?]|#+)|Err ?:\d{3})\s*")
THOUSANDS_OR_DECIMALS = Text("This could be thousands or decimals. Write it as 1234 or with 2 or 4 decimals.")
_NOTHING = re.compile(
    r"[-–—.]{1,3}( ?eur)?|n[./]?[acd]\.?|s[./]?o\.?|\(?null\)?|none|nan|nat|\\n|neant|aucune?|sans objet"
    r"|non (renseigne|applicable|concerne)e?"
)
_YEARS_WRITTEN = re.compile(r"(?<=\d)\s*(ans?|years?)$", re.IGNORECASE)
_IN_THOUSANDS = re.compile(r"(.*\d)\s*([kKM])\s?(?:€|EUR)")
_PLAIN_TEXT = re.compile(r"[A-Za-z0-9_./-]*")
_LONGEST_TEXT = 1_000
_STEP = 20_000


@dataclass(frozen=True)
class FileStyle:
    """What the whole file shows, for a column whose own cells prove nothing."""

    marks: frozenset[str] = frozenset()
    date_orders: frozenset[Format] = frozenset()
    separator: str = ";"
    epoch: date = Sheet.epoch

    @classmethod
    def of(cls, columns: Iterable[tuple[Column, Cells]], sheet: Sheet) -> "FileStyle":
        marks, orders = set(), set()
        for column, cells in columns:
            if column.unit.is_numeric:
                marks |= _proven_marks(cells, _STEP)
            elif column.unit is Unit.DATE:
                orders.update(dates.proven_orders(cells.texts))
        return cls(frozenset(marks), frozenset(orders), sheet.separator, sheet.epoch)


def _proven_marks(cells: Cells, most: int | None = None) -> set[str]:
    return {marks.pop() for marks in map(possible_marks, cells.texts[:most]) if len(marks) == 1} | cells.marks


def _shared(texts: NDArray[Any]) -> NDArray[Any]:
    """Return the texts with one object for those that are equal, which keeps a long list small."""
    firsts: dict[str, str] = {}
    return mapped(lambda text: firsts.setdefault(text, text), texts, object)


def shifted(value: float, power: int) -> float:
    """Return the value times a power of ten, without a binary rounding error."""
    return float(Decimal(repr(float(value))).scaleb(power)) if power else value


class Conversion:
    """Reads one column. Its header or a title has `announced` a format, or the user has `chosen` one."""

    def __init__(
        self,
        column: Column,
        cells: Cells,
        closing: Closing,
        style: FileStyle,
        announced: Format | None = None,
        chosen: Format | None = None,
    ) -> None:
        self.column, self.cells = column, cells
        self._style, self._year = style, closing.year
        self._announced, self._chosen = announced, chosen
        self._words = Vocabulary(spellings_of(column) | dict(column.names(closing) if column.names else {}))
        self._is_free_text = column.unit is Unit.TEXT and not column.choices and not column.names
        self._is_past = column.past or column.mostly_past
        self._blanked: list[str] = []
        self._decoded: dict[str, Any] = {}
        self.notices: list[Words] = []
        self.faults: list[Fault] = []
        self.doubtful_rates: list[str] = []
        """The least and the greatest of the rates that could be percentages or decimals."""

    @property
    def power(self) -> int:
        """The power of ten that turns the column's amounts into euros."""
        unit = self._chosen if self._chosen in MONEY_POWERS else self._announced
        return MONEY_POWERS.get(unit or Format.EUROS, 0)

    def values(self, progress: Progress = no_progress) -> NDArray[Any]:
        read = self._reader()
        distinct, refused = self.cells.distinct, defaultdict(list)
        table = np.full(len(distinct), self.column.blank, self.column.dtype)
        for start in range(0, len(distinct), _STEP):
            progress(start / len(distinct))
            block = distinct[start : start + _STEP]
            if self._is_plain_text(block):
                table[start : start + _STEP] = block
                continue
            for index, cell in enumerate(block, start):
                try:
                    table[index] = self._value(cell, read)
                except Refusal as refusal:
                    refused[refusal.text].append(index)
        if self.column.unit is Unit.TEXT and not self._is_free_text:
            table = _shared(table)
        codes, numbers = self.cells.codes, self.cells.numbers
        self.faults = [Fault(self.column.name, np.isin(codes, at), why) for why, at in refused.items()]
        self._note_substitutions()
        values = (self._as_decimals(table) if self.column.unit.is_percent else table)[codes]
        if numbers is not None:
            values = np.where(np.isnan(numbers), values, numbers)
        return self._in_euros(values) if self.column.unit.is_money else values

    def implied(self) -> dict[str, NDArray[Any]]:
        """Return what the cells say of other text columns, as a CIC code says that a share is not listed."""
        tables: dict[str, NDArray[Any]] = defaultdict(lambda: np.full(len(self.cells.distinct), "", object))
        if self.column.decode:
            for index, cell in enumerate(self.cells.distinct):
                for name, value in self.column.decode(cell_text(cell)).items():
                    tables[name][index] = value
        return {name: table[self.cells.codes] for name, table in tables.items() if name != self.column.name}

    def _is_plain_text(self, block: list[Any]) -> bool:
        """A million identifiers need not be read one by one."""
        if not self._is_free_text or self._words or set(map(type, block)) != {str}:
            return False
        return max(map(len, block)) <= _LONGEST_TEXT and bool(_PLAIN_TEXT.fullmatch("".join(block)))

    def _value(self, cell: Cell, read: Callable[[Cell], Any]) -> Any:
        column = self.column
        if isinstance(cell, float):
            return read(cell) if column.unit.is_numeric else self._value(cell_text(cell), read)
        if LONG_DECIMAL.fullmatch(cell) and column.unit.is_numeric:
            return float(cell.replace(",", "."))
        if len(cell) > _LONGEST_TEXT:
            raise Refusal(Text("This cell is too long. Shorten it."))
        if SPREADSHEET_ERROR.fullmatch(cell):
            if column.required or column.default is not None or column.names or column.unit.is_numeric:
                raise Refusal(
                    Text("The spreadsheet shows an error or no result here. Put a value in its place.")
                )
            self._blanked.append(cell.strip())
            return column.blank
        text = unguarded(cell)
        if not text:
            return column.blank
        if self._words and (known := self._words.find(text)) is not None and not self._is_number(text):
            return known
        if self._means_nothing(text):
            self._blanked.append(text)
            return column.blank
        return read(text)

    def _means_nothing(self, text: str) -> bool:
        if self.column.unit is Unit.DATE and dates.is_empty(text, is_past=self._is_past):
            return True
        if self._is_free_text or self.column.required:
            return False
        return _NOTHING.fullmatch(plain(text).strip()) is not None

    def _is_number(self, text: str) -> bool:
        return self.column.unit.is_numeric and bool(possible_marks(text))

    def _reader(self) -> Callable[[Any], Any]:
        if self.column.unit is Unit.DATE:
            return self._date_reader()
        return self._text if self.column.unit is Unit.TEXT else self._number_reader()

    def _text(self, text: str) -> str:
        if self.column.decode and (value := self.column.decode(text).get(self.column.name)):
            self._decoded[text] = value
            return value
        return text

    def _date_reader(self) -> Callable[[str], Any]:
        texts = [text for text in self.cells.texts if not dates.is_iso(text)]
        order = self._date_order(texts)
        latest_year = self._year if self._is_past else None
        if any(map(dates.has_short_year, texts)):
            last = latest_year or 2099
            self.notices.append(
                Text("Years of two digits are read from {first} to {last}.", first=last - 99, last=last)
            )
        if self._style.separator and any(len(text) == 5 and text.isdecimal() for text in texts):
            self.notices.append(Text("Plain numbers are read as a spreadsheet's days, counted from 1900."))
        if any(map(dates.is_french_midnight, texts)):
            self.notices.append(Text("A time of 22:00 or 23:00 UTC is read as the next day, as in France."))
        return lambda text: dates.parse_date(
            text,
            day_first=order is not Format.MONTH_FIRST,
            year_first=order is Format.YEAR_FIRST,
            latest_year=latest_year,
            epoch=self._style.epoch,
        )

    def _date_order(self, texts: list[str]) -> Format:
        """Return the user's order, else the one that the whole column proves, else the file's."""
        if self._chosen in DATE_ORDERS:
            return self._chosen
        proofs = Counter(dates.proven_orders(texts))
        candidates = proofs or Counter(self._style.date_orders)
        order = max(DATE_ORDERS, key=candidates.__getitem__)
        if not any(map(dates.depends_on_order, texts)):
            return order
        if order is Format.YEAR_FIRST:
            self.notices.append(Text("Dates are read with the year first."))
        elif order is Format.MONTH_FIRST:
            self.notices.append(Text("Dates are read with the month first."))
        elif not proofs and len(candidates) != 1:
            self.notices.append(Text("Dates are read with the day first, though none proves it."))
        return order

    def _number_reader(self) -> Callable[[Cell], float]:
        own, separator = _proven_marks(self.cells), self._style.separator
        proven = {MARKS[self._chosen]} if self._chosen in MARKS else own or set(self._style.marks)
        mark = next(iter(proven)) if len(proven) == 1 else "." if separator == "," else ","

        def read(cell: Cell) -> float:
            if isinstance(cell, float):
                return cell
            if self.column.unit.is_money and (own_unit := _IN_THOUSANDS.fullmatch(cell)):
                return shifted(read(own_unit[1]), (3 if own_unit[2] in "kK" else 6) - self.power)
            if self.column.unit in (Unit.YEARS, Unit.COUNT):
                cell = _YEARS_WRITTEN.sub("", cell)
            marks = possible_marks(cell)
            if not marks:
                raise Refusal(self._not_a_number())
            if "%" in cell and not self.column.takes_percentages:
                raise Refusal(Text("This column does not hold percentages. Check the value and the column."))
            if len(marks) == 1 or parse_number(cell, ",") == parse_number(cell, "."):
                return parse_number(cell, mark)
            if self.column.unit.is_percent:
                return parse_number(cell, "," if "," in cell else ".")
            if len(proven) != 1 and (own or separator != "," or "," in cell):
                raise Refusal(THOUSANDS_OR_DECIMALS)
            return parse_number(cell, mark)

        return read

    def _not_a_number(self) -> Text:
        if self.column.codes and self.column.whole:
            words = (codes.partition("|")[0] for codes in self.column.codes.values())
            return Text("Write a number, or one of: {allowed}.", allowed=listed(words))
        if self.column.names:
            return Text("This is neither a number nor a known name. Write the number.")
        return Text("This is not a number. Write it as 1234.5 or 1 234,50.")

    def _in_euros(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        if not self.power:
            return values
        unit = {3: "k€", 6: "M€", -2: Text("cents")}[self.power]
        self.notices.append(Text("Amounts are read in {unit}.", unit=unit))
        return mapped(partial(shifted, power=self.power), values, np.float64)

    def _as_decimals(self, table: NDArray[np.float64]) -> NDArray[np.float64]:
        distinct = self.cells.distinct
        has_sign = [
            isinstance(cell, Percentage) or (isinstance(cell, str) and "%" in cell) for cell in distinct
        ]
        bare = np.flatnonzero(~np.array(has_sign, np.bool_) & np.isfinite(table) & (table != 0))
        if not len(bare):
            return table
        ends = bare[[np.abs(table[bare]).argmin(), np.abs(table[bare]).argmax()]]
        examples = list(dict.fromkeys(cell_text(distinct[index]) for index in ends))
        scale = self._chosen or self._own_scale(table[bare], isinstance(distinct[bare[0]], float))
        if scale is None:
            self.doubtful_rates = examples
        elif scale is Format.PERCENT:
            self.notices.append(Text("Read as percentages: {value} is {value} %.", value=examples[-1]))
        elif scale is Format.BASIS_POINTS:
            self.notices.append(Text("Read as basis points: 100 is 1 %."))
        power = RATE_POWERS[scale or Format.PERCENT]
        table[bare] = [shifted(value, power) for value in table[bare].tolist()]
        return table

    def _own_scale(self, values: NDArray[np.float64], is_from_workbook: bool) -> Format | None:
        scale = scale_of(self.column, values)
        if self._announced is None:
            return scale
        if scale is not Format.DECIMAL or self._announced is Format.BASIS_POINTS:
            return self._announced
        if not is_from_workbook:
            return None
        # A cell shown as 3.5 % holds 0.035.
        self.notices.append(Text("Read as decimals, which a spreadsheet shows as percentages."))
        return scale

    def _note_substitutions(self) -> None:
        if self._blanked:
            self.notices.append(Text("Read as empty: {values}.", values=listed(dict.fromkeys(self._blanked))))
        by_value = defaultdict(list)
        for text, value in self._decoded.items():
            by_value[value].append(text)
        for value, texts in by_value.items():
            label = self.column.choices.get(value, value)
            self.notices.append(Text("Read as “{label}”: {values}.", label=label, values=listed(texts)))


def value_of(column: Column, given: str | float, closing: Closing) -> Any:
    """Return a value that the user gave for one of our columns. It is in our units, whatever the file's.

    Raises `Refusal` if it cannot be read.
    """
    cell: Cell = given if isinstance(given, str) else float(given)
    mark = "," if isinstance(cell, str) and "," in cell else "."
    conversion = Conversion(column, Cells.of([cell]), closing, FileStyle(frozenset(mark)))
    value = conversion.values()[0]
    if conversion.faults:
        raise Refusal(conversion.faults[0].reason)
    if conversion.doubtful_rates:
        if isinstance(cell, float):
            return cell
        raise Refusal(Text("This could be a percentage or a decimal. Write it with a % sign."))
    if column.choices and value not in ("", *column.choices):
        raise Refusal(Text("Write one of: {allowed}.", allowed=listed(column.choices)))
    return value
