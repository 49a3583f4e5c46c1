"""A list of traditional contracts, each valued at its last anniversary."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.base.errors import InputError
from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.base.progress import Progress, no_progress
from frps_desktop.closing.lists.contracts import DEFAULT_TABLES, Contracts
from frps_desktop.closing.lists.row_checks import problems_in
from frps_desktop.closing.lists.tables import known_tables
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Bools, Floats
from frps_desktop.engine.provisions.outcome import MissingInput
from frps_desktop.engine.provisions.traditional import (
    Valuation,
    deferrable_costs,
    recursive_reserve,
    value_contracts,
)
from frps_desktop.rules.legal import Rules
from frps_desktop.rules.mortality import shifted, table_named

_BLOCK = 5_000


@dataclass(frozen=True)
class ValuedContracts:
    contracts: Contracts
    pure_premium: Floats
    inventory_premium: Floats
    commercial_premium: Floats
    plain_reserve: Floats
    zillmer_reserve: Floats
    reserve: Floats
    """To book: the Zillmerised reserve after its floors."""
    floor: Figure

    @property
    def deferrable(self) -> Floats:
        return deferrable_costs(self.plain_reserve, self.reserve)

    def totals(self, kept: Bools | slice = slice(None)) -> tuple[Figure, Figure, Figure]:
        """The plain reserve, the reserve to book, and the acquisition costs that may be deferred."""
        plain = Figure(
            float(self.plain_reserve[kept].sum()),
            Text("Plain reserve"),
            formula=Text("Zillmerised reserve + future acquisition loadings"),
        )
        reserve = Figure(
            float(self.reserve[kept].sum()),
            Text("Reserve to book"),
            formula=Text(
                "Contract by contract: max(0, Zillmerised reserve, {floor} × plain reserve, surrender value)",
                floor=self.floor,
            ),
            inputs=(
                Figure(float(self.zillmer_reserve[kept].sum()), Text("Zillmerised reserve")),
                plain,
                self.floor,
            ),
            article="L.343-1",
            readings=(Text("The age shifts of TH0002 and TF0002 apply to pure endowments only."),),
        )
        deferrable = Figure(
            float(self.deferrable[kept].sum()),
            Text("Acquisition costs that may be deferred"),
            formula=Text("Contract by contract: max(0, plain reserve - reserve to book)"),
            inputs=(plain, reserve),
            article="ANC 151-2, 142-10",
        )
        return plain, reserve, deferrable


@dataclass(frozen=True)
class Schedule:
    """One contract, from its issue to its term. `valuation` has one row."""

    valuation: Valuation
    recursive: Floats
    reserve: Floats

    @property
    def deferrable(self) -> Floats:
        return deferrable_costs(self.valuation.plain_reserve[0], self.reserve)


def _refuse(contracts: Contracts, where: Bools, reason: Words) -> None:
    if where.any():
        text = Text("Contract “{id}”: {reason}", id=contracts["id"][where.argmax()], reason=reason)
        raise InputError(text, Contracts.name)


def death_rates(closing: Closing, contracts: Contracts) -> Floats:
    """By [contract, year of the contract]. A.132-19 shifts the ages of pure endowments."""
    years = np.arange(int(contracts["term"].max()))
    age = contracts["age"].astype(np.int64)[:, None]
    born = closing.year - contracts.filled("elapsed").astype(np.int64)[:, None] - age
    q, survival = np.zeros((len(contracts), len(years))), contracts["kind"] == "pure_endowment"
    for name, sex, shifts in set(zip(contracts["table"], contracts["sex"], survival, strict=True)):
        table = table_named(closing, known_tables(closing)[name or DEFAULT_TABLES[sex]], sex)
        rows = (contracts["table"] == name) & (contracts["sex"] == sex) & (survival == shifts)
        q[rows] = (shifted(table) if shifts else table).q(age[rows] + years, born[rows])
    _refuse(
        contracts, np.isnan(q.sum(axis=1)), Text("its table starts after the age at issue or the birth year.")
    )
    return q


def _valued(closing: Closing, contracts: Contracts) -> tuple[Floats, Valuation]:
    q = death_rates(closing, contracts)
    valuation = value_contracts(contracts, q)
    _refuse(contracts, np.isnan(valuation.commercial_premium), Text("its loadings take the whole premium."))
    return q, valuation


def _check(closing: Closing, contracts: Contracts) -> None:
    if not len(contracts):
        raise MissingInput(Text("There are no traditional contracts."), Contracts.name)
    if problems := problems_in(contracts, closing):
        raise InputError(problems)


def value_list(closing: Closing, rules: Rules, progress: Progress = no_progress) -> ValuedContracts:
    contracts, floor = closing.data[Contracts], rules["zillmer_floor"]
    _check(closing, contracts)
    values = np.zeros((6, len(contracts)))
    for start in range(0, len(contracts), _BLOCK):
        progress(start / len(contracts))
        block = slice(start, start + _BLOCK)
        some = contracts.take(block)
        valued = _valued(closing, some)[1]
        now = (np.arange(len(some)), some.filled("elapsed").astype(np.int64))
        reserve = np.maximum(valued.floored_reserve(floor.value)[now], some.filled("surrender_value"))
        values[:3, block] = valued.pure_premium, valued.inventory_premium, valued.commercial_premium
        values[3:, block] = valued.plain_reserve[now], valued.zillmer_reserve[now], reserve
    pure, inventory, commercial, plain, zillmer, reserve = values
    return ValuedContracts(contracts, pure, inventory, commercial, plain, zillmer, reserve, floor)


def schedule_of(closing: Closing, rules: Rules, contract: Contracts) -> Schedule:
    """Of a list of one contract, which need not be in the closing."""
    _check(closing, contract)
    q, valuation = _valued(closing, contract)
    reserve = valuation.floored_reserve(rules["zillmer_floor"].value)[0]
    now = int(contract.filled("elapsed")[0])
    reserve[now] = max(reserve[now], contract.filled("surrender_value")[0])
    return Schedule(valuation, recursive_reserve(contract, q, valuation)[0], reserve)
