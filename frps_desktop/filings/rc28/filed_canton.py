"""From one canton's filed cells back to its inputs, saying what the template does not hold."""

import math
from typing import Any

import numpy as np

from frps_desktop.base.errors import Message
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import euros
from frps_desktop.closing.inputs.canton import GENERAL_FUND
from frps_desktop.closing.inputs.paf import DISCOUNTINGS, TAILS
from frps_desktop.filings.filing import CANTON_LABEL
from frps_desktop.filings.rc28.template import (
    APPROVED_RATE,
    BONDS,
    CLOSING_PM,
    GENERAL_FUND_KIND,
    KIND,
    MEAN_PM,
    METHOD,
    NUMBER,
    PAYMENTS,
    PROVISION,
    SETTINGS,
    TEST,
    WORKINGS,
    year_label,
)
from frps_desktop.filings.reading import FiledCells
from frps_desktop.filings.template import code_ranges
from frps_desktop.importers.values.numbers import parse_number, possible_marks

COPIED = {
    "asset_yield": "C0010/R0010",
    "technical_interest": "C0010/R0020",
    "guaranteed_profit_share": "C0010/R0030",
    "mean_technical_rate": "C0010/R0090",
    "approved_rate": APPROVED_RATE,
    "other_assets": "C0090/R0700",
}
"""The inputs that are a cell of the template as it stands."""


def working_number(value: object) -> float | None:
    """Return the number in a cell of our workings, even stored as text, if it has only one reading."""
    if isinstance(value, str):
        readings = {parse_number(value, mark) for mark in possible_marks(value)}
        return readings.pop() if len(readings) == 1 else None
    return float(value) if isinstance(value, int | float) else None


class FiledCanton:
    """One canton as it was filed. Its `document` is its section of a closing, unless it has `problems`."""

    def __init__(self, cells: FiledCells, is_alone: bool) -> None:
        self.cells = cells
        self.problems: list[Message] = []
        self.notices: list[Message] = []
        self.aside = {label: value for grid in cells.copy.grids for label, value in grid.workings.items()}
        self.workings = {name: self.aside[label] for name, label in WORKINGS.items() if label in self.aside}
        self.number = self._number(is_alone)
        self.paf: dict[str, Any] = {}
        if cells.is_in_percent:
            self.notice(
                Text("Rates were typed without a % sign, and are read as percentages."), "asset_yield"
            )
        self._copy_trigger_inputs()
        self._method()
        self._reserves()
        self._payments()
        self._assets()
        self._settings()
        self.document: dict[str, Any] = {"number": self.number, "paf": self.paf}
        if CANTON_LABEL in self.aside:
            self.document["name"] = str(self.aside[CANTON_LABEL])
        self._booked()

    def notice(self, text: Words, name: str) -> None:
        self.notices.append(Message(text, f"canton.{self.number}.paf.{name}"))

    @property
    def is_triggered(self) -> bool:
        if TEST in self.cells.values:
            return self.cells.values[TEST] == "OUI"
        return any(self.cells.number(code) for code in CLOSING_PM.values())

    @property
    def has_liabilities(self) -> bool:
        return any(self.cells.number(code) for code in (MEAN_PM, *PAYMENTS))

    def _refuse_unreadable(self, *codes: str) -> None:
        self.problems += [self.cells.unreadable[code] for code in codes if code in self.cells.unreadable]

    def _number(self, is_alone: bool) -> int:
        values = self.cells.values
        kind, number = values.get(KIND), values.get(NUMBER)
        self._refuse_unreadable(KIND, NUMBER)
        if (
            number is not None
            and kind is not None
            and (kind == GENERAL_FUND_KIND) != (number == GENERAL_FUND)
        ):
            text = Text("the general fund has 2 in Z0010 and 0 in Z0020; a canton has 1 and its number.")
            self.problems.append(self.cells.at(NUMBER, text))
        elif number is None and kind is None and is_alone:
            text = Text("The template does not say which canton it is: it is read as the general fund.")
            self.notices.append(Message(text, "canton.0.number"))
        elif number is None and kind != GENERAL_FUND_KIND:
            self.problems += self.cells.lacking(NUMBER)
        return int(number or GENERAL_FUND)

    def _copy_trigger_inputs(self) -> None:
        cells = self.cells
        if self.has_liabilities:
            self.problems += cells.lacking(COPIED["asset_yield"], COPIED["technical_interest"])
        self._refuse_unreadable(COPIED["guaranteed_profit_share"], COPIED["mean_technical_rate"], METHOD)
        names = ("asset_yield", "technical_interest", "guaranteed_profit_share", "mean_technical_rate")
        self.paf |= {name: cells.number(COPIED[name]) for name in names if COPIED[name] in cells.values}
        if self.has_liabilities and "guaranteed_profit_share" not in self.paf:
            self.notice(
                Text("Empty cells are read as 0: {codes}.", codes="C0010/R0030"), "guaranteed_profit_share"
            )

    def _method(self) -> None:
        cells, rate = self.cells, APPROVED_RATE
        filled = [method for method, code in CLOSING_PM.items() if cells.number(code)]
        method = self.paf["method"] = int(cells.values.get(METHOD, filled[0] if filled else 1))
        if METHOD not in cells.values and self.is_triggered and len(filled) != 1:
            self.problems += cells.lacking(METHOD)
        elif METHOD not in cells.values and self.has_liabilities:
            self.notice(Text("R0080 is empty: method {method} is assumed.", method=method), "method")
        if method == 3 and self.is_triggered:
            self.problems += cells.lacking(rate)
        if cells.number(rate) or (method == 3 and self.is_triggered):
            self.paf["approved_rate"] = cells.number(rate)
        elif (approved_rate := working_number(self.workings.get("approved_rate"))) is not None:
            self.paf["approved_rate"] = approved_rate
        elif method == 3:
            text = Text("The template holds no approved rate when the test is NON. Enter it for method 3.")
            self.notice(text, "approved_rate")

    def _reserves(self) -> None:
        cells, code = self.cells, CLOSING_PM[self.paf["method"]]
        mean = cells.number(MEAN_PM)
        opening, closing = (working_number(self.workings.get(name)) for name in ("opening_pm", "closing_pm"))
        if opening is not None and closing is not None:
            stated = {MEAN_PM: (opening + closing) / 2, code: closing}
            if all(math.isclose(float(cells.values.get(at, pm)), pm) for at, pm in stated.items()):
                self.paf |= {"opening_pm": opening, "closing_pm": closing}
                return
        if not self.has_liabilities:
            self._refuse_unreadable(MEAN_PM)
            return
        self.problems += cells.lacking(MEAN_PM, *([code] if self.is_triggered else []))
        closing = next((cells.number(at) for at in (code, *CLOSING_PM.values()) if cells.number(at)), None)
        if closing is None:
            self.paf |= {"opening_pm": mean, "closing_pm": mean}
            text = Text(
                "The template holds no closing PM when the test is NON. "
                "The opening and closing PM are both set to their mean, {mean}: correct them.",
                mean=euros(mean),
            )
            self.notice(text, "closing_pm")
            return
        # A mean that was filed to the euro can leave a new canton's opening PM just under zero.
        opening = 2 * mean - closing
        if opening < -2 and MEAN_PM in cells.values:
            self.problems.append(cells.at(MEAN_PM, Text("the mean PM is less than half the closing PM.")))
        self.paf |= {"opening_pm": max(0.0, opening), "closing_pm": closing}
        text = Text(
            "The template holds no opening PM. It is deduced from the mean and closing PM: {amount}.",
            amount=euros(max(0.0, opening)),
        )
        self.notice(text, "opening_pm")

    def _series(self, codes: tuple[str, ...], name: str) -> list[float]:
        """Return a column's amounts up to the last one, and report the empty cells before it."""
        cells = self.cells
        self._refuse_unreadable(*codes)
        if absent := [code for code in codes if code not in cells.copy.spots]:
            text = Text("these codes were not found: {codes}.", codes=code_ranges(absent))
            self.problems.append(cells.at(absent[0], text))
        amounts = np.trim_zeros(np.array([cells.number(code) for code in codes]), "b").tolist()
        if holes := [code for code in codes[: len(amounts)] if code not in cells.values]:
            self.notice(Text("Empty cells are read as 0: {codes}.", codes=code_ranges(holes)), name)
        return amounts

    def _payments(self) -> None:
        if self.has_liabilities:
            self.paf["payments"] = self._series(PAYMENTS, "payments")
        if self.paf.get("closing_pm") and not self.paf.get("payments"):
            self.problems.append(
                self.cells.at(PAYMENTS[1], Text("The future payments are needed for the PAF."))
            )

    def _assets(self) -> None:
        cells, others = self.cells, COPIED["other_assets"]
        is_needed = self.paf["method"] == 2 and self.is_triggered
        if cells.number(BONDS[0]) or cells.number(others):
            self._refuse_unreadable(others)
            self.paf |= {"bonds": self._series(BONDS, "bonds") or [0.0], "other_assets": cells.number(others)}
            if others not in cells.values:
                self.notice(Text("Empty cells are read as 0: {codes}.", codes=others), "other_assets")
        elif is_needed:
            self.problems.append(
                cells.at(BONDS[0], Text("Method 2 needs the bonds and the other assets of year N."))
            )

    def _settings(self) -> None:
        for name, choices in (("discounting", DISCOUNTINGS), ("tail", TAILS)):
            for choice in choices:
                if SETTINGS[choice] == self.workings.get(name):
                    self.paf[name] = choice

    def _booked(self) -> None:
        provision = self.cells.number(PROVISION[self.paf["method"]]) if self.is_triggered else 0.0
        if provision > 0:
            self.document["booked_paf"] = provision
            text = Text("The booked PAF is taken to be the filed one, {amount}.", amount=euros(provision))
            self.notices.append(Message(text, f"canton.{self.number}.booked_paf"))

    def payments_with_tail(self) -> list[float] | None:
        """Return the payments to extinction, if our own workbook lists those after N+50 aside."""
        last = working_number(self.workings.get("last_payment"))
        if last is None:
            return None
        payments = [*(self.cells.number(code) for code in PAYMENTS[:-1]), last]
        while (amount := working_number(self.aside.get(year_label(len(payments))))) is not None:
            payments.append(amount)
        return payments
