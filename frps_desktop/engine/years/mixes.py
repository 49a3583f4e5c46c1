"""Closings that never were: some groups of inputs from one year, the others from another.

The closing date goes with the members, whose ages depend on it. Dated inputs from the other year are moved
by the gap, so that a bond keeps its remaining term and a PPB vintage its age.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.dataset import Dataset, Datasets
from frps_desktop.closing.lists.kinds import dataset_kinds
from frps_desktop.closing.lists.members import Members
from frps_desktop.closing.lists.tables import MortalityTables
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.fields import Inputs, fields_of
from frps_desktop.closing.schema.keys import Key
from frps_desktop.closing.schema.walk import pattern_of
from frps_desktop.engine.years.causes import ASSUMPTIONS, MEMBERS, RULES, cause_of, cause_of_dataset
from frps_desktop.rules.legal import Rules

S = TypeVar("S", bound=Inputs)
D = TypeVar("D", bound=Dataset)

_BY_VINTAGE = ("canton.ppb", "canton.accounts.previous_ppb")
_CALENDAR_YEARS = ("canton.stronger_basis.first_year",)


def within(closing: Closing, cantons: Collection[int]) -> Closing:
    """Without the other cantons, nor their products, members and assets."""
    if all(canton.number in cantons for canton in closing.canton):
        return closing
    products = tuple(product for product in closing.product if product.canton in cantons)

    def kept(dataset: Dataset) -> Dataset:
        if isinstance(dataset, Members):
            return dataset.take(dataset.among("product", [product.name for product in products]))
        if any(column.name == "canton" for column in dataset.columns):
            return dataset.take(np.isin(dataset.filled("canton"), list(cantons)))
        return dataset

    update = {
        "canton": tuple(canton for canton in closing.canton if canton.number in cantons),
        "product": products,
        "data": Datasets(*map(kept, closing.data)),
    }
    return closing.model_copy(update=update)


@dataclass(frozen=True)
class Mix:
    """`old`, with the inputs of the `swapped` causes from `new`. Both have the same cantons."""

    old: Closing
    new: Closing
    swapped: Collection[str]

    def _source(self, cause: str) -> Closing:
        return self.new if cause in self.swapped else self.old

    def _gap(self, cause: str) -> int:
        return self._source(MEMBERS).year - self._source(cause).year

    @property
    def rules(self) -> Rules:
        return Rules.of(self._source(RULES))

    def closing(self) -> Closing:
        pairs = zip(self.old.canton, self.new.canton, strict=True)
        old, new = ({product.name: product for product in each.product} for each in (self.old, self.new))
        # A product opens or closes with its members, on the only terms that it has.
        products = [
            self._section(old.get(each.name, each), new.get(each.name, each), ("product", each.name))
            for each in self._source(MEMBERS).product
        ]
        update = {
            "canton": tuple(self._section(was, now, ("canton", now.number)) for was, now in pairs),
            "product": tuple(products),
            "data": Datasets(*map(self._dataset, dataset_kinds().values())),
            "carried": {},
        }
        return self._section(self.old, self.new, ()).model_copy(update=update)

    def _section(self, old: S, new: S, base: Key) -> S:
        update = {}
        for name, field in fields_of(type(new)).items():
            key, was, now = (*base, name), getattr(old, name), getattr(new, name)
            if isinstance(field.default, Inputs):
                update[name] = self._section(was, now, key)
            else:
                cause = cause_of(key, field)
                update[name] = _moved(key, now if cause in self.swapped else was, self._gap(cause))
        return new.model_copy(update=update)

    def _dataset(self, kind: type[Dataset]) -> Dataset:
        if kind is MortalityTables:
            return self._tables()
        cause = cause_of_dataset(kind.name)
        return _moved_dataset(self._source(cause).data[kind], self._gap(cause))

    def _tables(self) -> MortalityTables:
        """New members may need a table that the old assumptions lack."""
        old, new = self.old.data[MortalityTables], self.new.data[MortalityTables]
        if (MEMBERS in self.swapped) == (ASSUMPTIONS in self.swapped):
            return new if MEMBERS in self.swapped else old
        return new.merged([old])


def _moved(key: Key, value: Any, years: int) -> Any:
    if value and pattern_of(key) in _BY_VINTAGE:
        return {vintage + years: amount for vintage, amount in value.items()}
    return value + years if value and pattern_of(key) in _CALENDAR_YEARS else value


def _moved_dataset(dataset: D, years: int) -> D:
    if not years or not len(dataset):
        return dataset
    moved = {}
    for name in (column.name for column in dataset.columns if column.unit is Unit.DATE):
        months = dataset[name].astype("datetime64[M]")
        moved[name] = (months + np.timedelta64(years, "Y")).astype("datetime64[D]") + (dataset[name] - months)
    return dataset.with_columns(moved)
