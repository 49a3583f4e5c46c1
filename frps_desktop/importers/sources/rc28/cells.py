"""The values of one canton's filed template, however they were typed."""

from collections.abc import Iterator

from frps_desktop.base.errors import Message
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
from frps_desktop.closing.schema.fields import Refusal
from frps_desktop.engine.paf.cells import Cells
from frps_desktop.importers.files.workbooks.cells import NOT_CALCULATED
from frps_desktop.importers.values.numbers import decimal_mark, parse_number
from frps_desktop.template.locating import Form, Spot, kind_of, leading_number, method_of, plain_words
from frps_desktop.template.tables import KIND, METHOD, NUMBER, TEST, unit_of

_TEST_WORDS = dict.fromkeys(
    ("oui", "o", "yes", "true", "vrai", "1", "1 0", "positif"), "OUI"
) | dict.fromkeys(("non", "n", "no", "false", "faux", "0", "0 0", "negatif"), "NON")
_DASHES = ("-", "–", "—")
"""What an accounting format shows for zero."""
_TYPED_RATES = ("C0010/R0010", "C0010/R0090", "C0010/R0100", "C0040/R0660")
_SURELY_PERCENT, _MAYBE_DECIMAL = 0.5, 0.1


class FiledCells:
    """`unreadable` holds the cells that are no value. They matter only where the closing needs them."""

    def __init__(self, form: Form, file: str) -> None:
        self.form, self.file = form, file
        self.values: Cells = {}
        self.unreadable: dict[str, Message] = {}
        raw = {code: value for code in form.spots if (value := form.value(code)) is not None}
        mark = decimal_mark((value for value in raw.values() if isinstance(value, str)), ",")
        for code, value in raw.items():
            try:
                self.values[code] = _read(code, value, mark)
            except Refusal as refusal:
                self.unreadable[code] = self.at(code, refusal.text)
        bare = [code for code in self.values if unit_of(code) is Unit.RATE and "%" not in str(raw[code])]
        typed = [abs(self.number(code)) for code in _TYPED_RATES if code in bare and self.number(code)]
        self.is_in_percent = bool(typed) and max(typed) > _SURELY_PERCENT and min(typed) >= _MAYBE_DECIMAL
        if self.is_in_percent:
            self.values |= {code: float(f"{self.number(code):.15f}e-2") for code in bare}

    def number(self, code: str) -> float:
        return float(self.values.get(code, 0.0))

    @property
    def sheet(self) -> str:
        return self.form.grids[0].name

    def at(self, code: str, text: Words) -> Message:
        spot: Spot | None = self.form.spot(code)
        where = spot or self.sheet
        return Message(
            Text("{file}, {cell} ({code}): {reason}", file=self.file, cell=where, code=code, reason=text)
        )

    def lacking(self, *codes: str) -> Iterator[Message]:
        """Why each of these required cells cannot be used."""
        for code in codes:
            if code in self.unreadable:
                yield self.unreadable[code]
            elif code not in self.form.spots:
                yield self.at(code, Text("this code was not found."))
            elif code not in self.values:
                yield self.at(code, Text("a value is needed."))


def _read(code: str, value: object, mark: str) -> float | int | str:
    if value == NOT_CALCULATED:
        raise Refusal(Text("this formula has no value yet. Open the workbook, save it, and try again."))
    if code in (KIND, NUMBER, METHOD, TEST):
        choice = _choice(code, value)
        if choice is None:
            allowed = {KIND: "1, 2", METHOD: "1, 2, 3", TEST: "OUI, NON", NUMBER: "0, 1, 2…"}[code]
            raise Refusal(Text("“{value}” is not one of: {allowed}.", value=str(value)[:60], allowed=allowed))
        return choice
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return 0.0 if str(value).strip(" \u00a0€") in _DASHES else parse_number(str(value), mark)


def _choice(code: str, value: object) -> int | str | None:
    if code == TEST:
        return _TEST_WORDS.get(plain_words(value))
    if code == NUMBER:
        return leading_number(value)
    if code == KIND:
        return kind_of(value) if kind_of(value) in (1, 2) else None
    return method_of(value)
