"""From a column's cells to its values, with what had to be decided on the way."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frps_desktop.closing.dataset import Column, Fault
from frps_desktop.closing.fields import Refusal
from frps_desktop.closing.model import Closing
from frps_desktop.closing.row_checks import listed
from frps_desktop.closing.texts import mapped
from frps_desktop.i18n import Text, Words
from frps_desktop.importers.files.sheets import Cell, cell_text
from frps_desktop.importers.lists.layout import spellings_of
from frps_desktop.importers.values import dates
from frps_desktop.importers.values.cells import Amounts, Cells, Identifiers
from frps_desktop.importers.values.numbers import LONG_DECIMAL, parse_number, possible_marks
from frps_desktop.importers.values.rate_scale import Scale, scale_of
from frps_desktop.importers.values.spelling import Vocabulary, money_scale, plain, says_percent
from frps_desktop.importers.values.user_text import unguarded
from frps_desktop.progress import Progress
from frps_desktop.units import Unit

SPREADSHEET_ERROR = re.compile(r"\s*(#(N/A|[A-Z/0]{3,12}[!?]|#+)|Err ?:\d{3})\s*")
_NOTHING = re.compile(
    r"[-–—.]{1,3}( ?eur)?|n[./]?[acd]\.?|s[./]?o\.?|null|none|neant|aucune?|sans objet"
    r"|00/00/0000|0000-00-00|0{8}"
)
_PLAIN_TEXT = re.compile(r"[A-Za-z0-9_./-]*")
_PLAIN_DATE = re.compile(r"[12]\d{3}-\d\d-\d\d|\d\d/\d\d/[12]\d{3}", re.ASCII)
_LONGEST_TEXT = 1_000
_STEP = 20_000


@dataclass(frozen=True)
class Habits:
    """What the whole file shows, for a column whose own cells prove nothing."""

    marks: frozenset[str]
    day_first: frozenset[bool]
    separator: str

    @classmethod
    def of(cls, columns: Iterable[tuple[Column, Cells]], separator: str) -> "Habits":
        marks, orders = set(), set()
        for column, cells in columns:
            if column.unit.is_numeric:
                marks |= _proven_marks(cells, _STEP)
            elif column.unit is Unit.DATE:
                orders.update(dates.day_first_proofs(cells.texts[:1000]))
        return cls(frozenset(marks), frozenset(orders), separator)


def _proven_marks(cells: Cells, most: int | None = None) -> set[str]:
    proven = {marks.pop() for marks in map(possible_marks, cells.texts[:most]) if len(marks) == 1}
    return proven | cells.marks if isinstance(cells, Amounts) else proven


def _shared(texts: NDArray[Any]) -> NDArray[Any]:
    """With one object for equal texts, which then compare at once."""
    firsts: dict[str, str] = {}
    return mapped(lambda text: firsts.setdefault(text, text), texts, object)


def shifted(value: float, power: int) -> float:
    """Times a power of ten, without a binary rounding error."""
    return float(Decimal(repr(float(value))).scaleb(power)) if power else value


class Conversion:
    """`scale` is the user's answer, if the column holds bare rates. `is_in_doubt` says that one is needed."""

    def __init__(
        self,
        column: Column,
        cells: Cells,
        heading: str,
        habits: Habits,
        closing: Closing,
        scale: Scale | None,
    ) -> None:
        self.column, self.cells, self.scale = column, cells, scale
        self._heading, self._habits, self._year = heading, habits, closing.year
        self._words = Vocabulary(spellings_of(column) | dict(column.names(closing) if column.names else {}))
        self._is_free_text = column.unit is Unit.TEXT and not column.choices and not column.names
        self._blanked: list[str] = []
        self._decoded: dict[str, Any] = {}
        self.notices: list[Words] = []
        self.faults: list[Fault] = []
        self.bare_rates: list[str] = []
        self.is_in_doubt = False

    def values(self, progress: Progress) -> NDArray[Any]:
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
        if self.column.unit is Unit.TEXT and not isinstance(self.cells, Identifiers):
            table = _shared(table)
        codes = self.cells.codes
        self.faults = [Fault(self.column.name, np.isin(codes, at), why) for why, at in refused.items()]
        self._note_substitutions()
        if isinstance(self.cells, Amounts):
            return self._in_euros(np.where(np.isnan(self.cells.numbers), table[codes], self.cells.numbers))
        return (self._as_decimals(table) if self.column.unit.is_percent else table)[codes]

    def implied(self) -> dict[str, NDArray[Any]]:
        """What the cells say of other text columns, as a CIC code says that a share is not listed."""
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
        if column.unit is Unit.DATE and _PLAIN_DATE.fullmatch(cell):
            return read(cell)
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
        if not self._is_free_text and not column.required and _NOTHING.fullmatch(plain(text).strip()):
            self._blanked.append(text)
            return column.blank
        return read(text)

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
        proofs = dates.day_first_proofs(texts)
        day_first = 2 * sum(proofs) >= len(proofs) if proofs else self._habits.day_first != {False}
        if not day_first and any(map(dates.depends_on_order, texts)):
            self.notices.append(Text("Dates are read with the month first."))
        elif not proofs and self._habits.day_first != {True} and any(map(dates.depends_on_order, texts)):
            self.notices.append(Text("Dates are read with the day first, though none proves it."))
        latest_year = self._year if self.column.past else None
        if any(map(dates.has_short_year, texts)):
            last = latest_year or 2099
            self.notices.append(
                Text("Years of two digits are read from {first} to {last}.", first=last - 99, last=last)
            )
        return lambda text: dates.parse_date(text, day_first=day_first, latest_year=latest_year)

    def _number_reader(self) -> Callable[[Cell], float]:
        own, separator = _proven_marks(self.cells), self._habits.separator
        proven = own or set(self._habits.marks)
        mark = next(iter(proven)) if len(proven) == 1 else "." if separator == "," else ","

        def read(cell: Cell) -> float:
            if isinstance(cell, float):
                return cell
            marks = possible_marks(cell)
            if not marks:
                raise Refusal(self._not_a_number())
            if "%" in cell and not self.column.unit.is_percent:
                raise Refusal(Text("This column does not hold percentages. Check the value and the column."))
            if len(marks) == 1 or parse_number(cell, ",") == parse_number(cell, "."):
                return parse_number(cell, mark)
            if self.column.unit.is_percent:
                return parse_number(cell, "," if "," in cell else ".")
            if len(proven) != 1 and (own or separator != "," or "," in cell):
                raise Refusal(
                    Text("This could be thousands or decimals. Write it as 1234 or with 2 or 4 decimals.")
                )
            return parse_number(cell, mark)

        return read

    def _not_a_number(self) -> Text:
        if self.column.codes:
            words = (codes.partition("|")[0] for codes in self.column.codes.values())
            return Text("Write a number, or one of: {allowed}.", allowed=listed(words))
        if self.column.names:
            return Text("This is neither a number nor a known name. Write the number.")
        return Text("This is not a number. Write it as 1234.5 or 1 234,50.")

    def _in_euros(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        if not (power := money_scale(self._heading)):
            return values
        unit = "k€" if power == 3 else "M€"
        self.notices.append(Text("Amounts are read in {unit}, as the header says.", unit=unit))
        return mapped(lambda value: shifted(value, power), values, np.float64)

    def _as_decimals(self, table: NDArray[np.float64]) -> NDArray[np.float64]:
        distinct = self.cells.distinct
        is_bare = np.array([isinstance(cell, float) or "%" not in cell for cell in distinct], np.bool_)
        bare = np.flatnonzero(is_bare & np.isfinite(table) & (table != 0))
        if not len(bare):
            return table
        ends = bare[[np.abs(table[bare]).argmin(), np.abs(table[bare]).argmax()]]
        self.bare_rates = list(dict.fromkeys(cell_text(distinct[index]) for index in ends))
        self.scale = self.scale or self._own_scale(table[bare], isinstance(distinct[bare[0]], float))
        self.is_in_doubt = self.scale is None
        if self.scale is Scale.DECIMAL:
            return table
        if self.scale is Scale.PERCENT:
            self.notices.append(Text("Read as percentages: {value} is {value} %.", value=self.bare_rates[-1]))
        table[bare] = [shifted(value, -2) for value in table[bare].tolist()]
        return table

    def _own_scale(self, values: NDArray[np.float64], is_from_workbook: bool) -> Scale | None:
        scale = scale_of(self.column, values)
        if not says_percent(self._heading):
            return scale
        if scale is not Scale.DECIMAL:
            return Scale.PERCENT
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
