"""Counts the slips of 100 and of 1,000 that are refused or warned of by key, and lists the others.

python tools/measure_slips.py [FOLDER...]

Each rate and amount that is not zero is multiplied and divided in turn. With no folder, it takes the
demonstration. docs/plausibility.md gives the last figures.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.assets import Assets
from frps_desktop.closing.lists.dataset import Dataset
from frps_desktop.closing.lists.members import Members
from frps_desktop.closing.lists.row_checks import problems_in
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.fields import Measure
from frps_desktop.closing.schema.keys import Key, dotted, with_values
from frps_desktop.closing.schema.walk import entries_of, inputs_of
from frps_desktop.demo import demonstration
from frps_desktop.engine.parts import calculate
from frps_desktop.importers.folder import read_folder

FACTORS = (0.001, 0.01, 100, 1000)


class Slip(NamedTuple):
    """`closing` is None if the slip is refused as it is entered. A warning must start with one of `keys`."""

    name: str
    factor: float
    keys: tuple[str, ...]
    closing: Closing | None


def _changed(closing: Closing, key: Key, value: object) -> Closing | None:
    try:
        return with_values(closing, {key: value})
    except InputError:
        return None


def input_slips(closing: Closing, factors: tuple[float, ...] = FACTORS) -> Iterator[Slip]:
    """Yield the slips of each input of `closing.toml`. A list slips as a whole, and entry by entry."""
    for key, field, value in inputs_of(closing):
        if not isinstance(field.check, Measure) or field.unit is Unit.YEAR or not value:
            continue
        entries = entries_of(value) if field.container else {}
        for factor in factors:
            if not field.container:
                yield Slip(dotted(key), factor, (dotted(key),), _changed(closing, key, value * factor))
                continue
            slipped = {str(place): entry * factor for place, entry in entries.items()}
            whole = slipped if field.container is dict else list(slipped.values())
            if any(entries.values()):
                yield Slip(dotted(key), factor, (dotted(key),), _changed(closing, key, whole))
            for place in (place for place, entry in entries.items() if entry):
                changed = _changed(closing, (*key, place), entries[place] * factor)
                yield Slip(dotted((*key, place)), factor, (dotted(key),), changed)


def list_slips(closing: Closing, factors: tuple[float, ...] = FACTORS) -> Iterator[Slip]:
    """Yield the slips of all a list's amounts, then of each column, and of that column's middle line."""
    for dataset in closing.data:
        columns = [c for c in dataset.columns if np.nan_to_num(_numbers(dataset, c.name)).any()]
        amounts = [column.name for column in columns if column.unit.is_money]
        for factor in factors:
            if amounts:
                yield _list_slip(closing, dataset, "all amounts", dict.fromkeys(amounts, factor), factor)
            for column in () if isinstance(dataset, Members | Assets) else columns:
                yield _list_slip(closing, dataset, column.name, {column.name: factor}, factor)
                rows = np.flatnonzero(np.nan_to_num(dataset[column.name]))
                one_line = np.where(np.arange(len(dataset)) == rows[len(rows) // 2], factor, 1)
                yield _list_slip(closing, dataset, f"one {column.name}", {column.name: one_line}, factor)


def _numbers(dataset: Dataset, name: str) -> np.ndarray:
    unit = dataset.column(name).unit
    return dataset[name] if unit.is_money or unit.is_percent else np.zeros(0)


def _list_slip(closing: Closing, dataset: Dataset, what: str, factors: dict[str, Any], factor: float) -> Slip:
    slipped = dataset.with_columns({name: dataset[name] * by for name, by in factors.items()})
    changed = None if problems_in(slipped, closing) else closing.with_data(slipped)
    return Slip(f"{dataset.name}: {what}", factor, (dataset.name, f"solvency2.{dataset.name}"), changed)


def messages_of(closing: Closing, parts: list[str] | None) -> set[Message]:
    try:
        results = calculate(closing, parts)
    except InputError as error:
        return set(error.problems)
    return {*results.warnings, *results.all_problems()}


def is_caught(slip: Slip, before: set[Message]) -> bool:
    """A warning that the closing already had, though with other figures, does not count."""
    if slip.closing is None:
        return True
    known = {(each.key, getattr(each.text, "source", "")) for each in before}
    no_part_then_all: tuple[list[str] | None, ...] = ([], None)
    prefixes = tuple(f"{key}." for key in slip.keys)
    return any(
        f"{each.key}.".startswith(prefixes) and (each.key, getattr(each.text, "source", "")) not in known
        for parts in no_part_then_all
        for each in messages_of(slip.closing, parts)
    )


def main(*folders: str) -> None:
    closings = [read_folder(Path(folder))[0] for folder in folders] or demonstration()
    for closing in closings:
        before = messages_of(closing, None)
        for title, slips in (("closing.toml", input_slips(closing)), ("lists", list_slips(closing))):
            outcomes = [(slip.name, slip.factor, is_caught(slip, before)) for slip in slips]
            missed = [f"  {name} × {factor:g}" for name, factor, caught in outcomes if not caught]
            count = f"{len(outcomes) - len(missed)} of {len(outcomes)}"
            print(f"{closing.fund} {closing.year}, {title}: {count}", *missed, sep="\n", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
