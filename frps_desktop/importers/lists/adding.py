"""How imported lines enter a closing that may already hold some, or lack their products and cantons."""

from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np

from frps_desktop.closing.dataset import Column, Dataset
from frps_desktop.closing.keys import with_values
from frps_desktop.closing.model import MOST_CANTONS, Closing
from frps_desktop.closing.row_checks import faults_in, listed, shown, summary_of
from frps_desktop.errors import InputError
from frps_desktop.i18n import Text
from frps_desktop.importers.lists.outcome import Outcome
from frps_desktop.importers.values.spelling import fold
from frps_desktop.units import Quantity, Unit

_MOST_NEW_PRODUCTS = 200


class Mode(Enum):
    REPLACE_ALL = auto()
    REPLACE_GROUPS = auto()
    ADD = auto()


@dataclass(frozen=True)
class Creations:
    """The products and cantons that a file names and the closing lacks."""

    products: tuple[str, ...] = ()
    cantons: tuple[int, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.products or self.cantons)

    @classmethod
    def wanted_by(cls, outcome: Outcome, closing: Closing) -> "Creations":
        """None if there are too many, or if they are not valid: the column is then surely the wrong one."""
        names: list[Any] = outcome.unknown.get("product", [])
        numbers: list[Any] = outcome.unknown.get("canton", [])
        if len(names) <= _MOST_NEW_PRODUCTS and len(numbers) <= MOST_CANTONS:
            spellings = {fold(name) or name: name for name in reversed(names)}
            cantons = sorted(int(number) for number in numbers if number.is_integer())
            wanted = cls(tuple(sorted(spellings.values())), tuple(cantons))
            with suppress(InputError):
                wanted.made_in(closing, 0)
                return wanted
        return cls()

    def made_in(self, closing: Closing, canton: int) -> Closing:
        """New products go to `canton`, with default terms."""
        document = closing.document()
        products = [*document.get("product", []), *({"name": n, "canton": canton} for n in self.products)]
        cantons = [*document.get("canton", []), *({"number": number} for number in self.cantons)]
        return with_values(closing, {("product",): products, ("canton",): cantons}) if self else closing


def grouping_of(kind: type[Dataset]) -> Column | None:
    """The column by which a fund may keep separate files: the product, or the canton."""
    return next((column for column in kind.columns if column.required and column.names), None)


def joined(outcome: Outcome, closing: Closing, mode: Mode) -> Dataset:
    """The closing's dataset after the import. Whatever that breaks or loses is added to `outcome`."""
    new, kind = outcome.dataset, outcome.layout.kind
    old, group = closing.data[kind], grouping_of(kind)
    is_apart = ~old.among(group.name, new.values_in(group.name)) if group else np.zeros(len(old), np.bool_)
    if mode is Mode.REPLACE_ALL:
        if group and is_apart.any():
            names = listed(shown(group, each) for each in dict.fromkeys(old[group.name][is_apart].tolist()))
            text = Text(
                "These are not in the file, so they lose all their lines. {label}: {names}.",
                label=group.label,
                names=names,
            )
            outcome.notices.insert(0, text)
        return new
    kept = old.take(is_apart) if mode is Mode.REPLACE_GROUPS else old
    whole = kind({c.name: np.concatenate([kept[c.name], new[c.name]]) for c in kind.columns})
    for fault in faults_in(whole, closing):
        if fault.where[len(kept) :].any():
            outcome.file_problems.append(summary_of(whole, fault).text)
    if len(whole) > kind.most_lines:
        count = Quantity(kind.most_lines, Unit.COUNT)
        outcome.file_problems.append(Text("The closing would hold more than {count} lines.", count=count))
    return whole
