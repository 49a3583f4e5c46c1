"""Premiums and reserves of endowments, term insurances and pure endowments."""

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
from frps_desktop.engine.core.arrays import Bools, Floats, Ints
from frps_desktop.engine.provisions.canton_data import MissingInput
from frps_desktop.rules.legal import Rules
from frps_desktop.rules.mortality import shifted, table_named


@dataclass(frozen=True)
class Valuation:
    """Premiums are by contract. Reserves are by contract and year, just before that year's premium."""

    pure_premium: Floats
    inventory_premium: Floats
    commercial_premium: Floats
    initial_cost: Floats
    """The acquisition cost paid at issue."""
    zillmer_premium: Floats
    """The pure premium, plus that cost spread over the premiums."""
    pure_reserve: Floats
    plain_reserve: Floats
    """Without the acquisition loadings in the member's commitment."""
    zillmer_reserve: Floats
    """The prospective reserve: every future benefit and cost, less the commercial premiums."""

    def floored_reserve(self, floor: float) -> Floats:
        """L.343-1 and A.343-1-1: at least a share of the plain reserve, and never negative."""
        return np.maximum(0.0, np.maximum(self.zillmer_reserve, floor * self.plain_reserve))


def deferrable_costs(plain: Floats, booked: Floats) -> Floats:
    """ANC 151-2 and 142-10: the most that may be deferred, which is also its provision."""
    return np.maximum(0.0, plain - booked)


def _terms(contracts: Contracts) -> tuple[Ints, Ints]:
    paying = np.where(contracts.given("premium_years"), contracts["premium_years"], contracts["term"])
    return contracts["term"].astype(np.int64), paying.astype(np.int64)


def _benefits(contracts: Contracts) -> tuple[Floats, Floats]:
    """For a sum of 1: what a death is worth at the end of its year, and what survival pays."""
    early = np.where(
        contracts.filled("death_timing") == "mid_year", np.sqrt(1 + contracts["technical_rate"]), 1.0
    )
    return early * (contracts["kind"] != "pure_endowment"), 1.0 * (contracts["kind"] != "term")


def _present_values(contracts: Contracts, q: Floats) -> tuple[Floats, Floats, Floats]:
    """At each anniversary: the benefits, an annuity-due to the term, and one over the premiums."""
    term, paying = _terms(contracts)
    on_death, on_survival = _benefits(contracts)
    discount = 1 / (1 + contracts["technical_rate"])
    benefits, cover, premiums = np.zeros((3, len(contracts), q.shape[1] + 1))
    benefits[np.arange(len(contracts)), term] = on_survival
    for year in reversed(range(q.shape[1])):
        running, carried = year < term, discount * (1 - q[:, year])
        benefits[:, year] += running * (discount * q[:, year] * on_death + carried * benefits[:, year + 1])
        cover[:, year] = running * (1 + carried * cover[:, year + 1])
        premiums[:, year] = (year < paying) * (1 + carried * premiums[:, year + 1])
    return benefits, cover, premiums


def value_contracts(contracts: Contracts, q: Floats) -> Valuation:
    """`q[i, k]` is contract i's death rate in its year k + 1. Loadings of 100 % give a NaN premium."""
    benefits, cover, premiums = _present_values(contracts, q)
    capital, theta, g1, g2, alpha, beta = (
        contracts.filled(name)[:, None] for name in ("capital", "theta", "g1", "g2", "alpha", "beta")
    )
    at_issue, paying = premiums[:, :1], _terms(contracts)[1][:, None]
    outgo = capital * (benefits + g1 * cover + g2 * premiums)
    pure = capital * benefits[:, :1] / at_issue
    kept = (1 - theta - beta) * at_issue - alpha * paying
    commercial = outgo[:, :1] / np.where(kept > 0, kept, np.nan)
    initial = alpha * paying * commercial
    zillmer = outgo - (1 - theta - beta) * commercial * premiums
    acquisition_loading = theta * commercial + initial / at_issue
    return Valuation(
        pure_premium=pure[:, 0],
        inventory_premium=(outgo[:, :1] / at_issue + beta * commercial)[:, 0],
        commercial_premium=commercial[:, 0],
        initial_cost=initial[:, 0],
        zillmer_premium=(pure + initial / at_issue)[:, 0],
        pure_reserve=capital * benefits - pure * premiums,
        plain_reserve=zillmer + acquisition_loading * premiums,
        zillmer_reserve=zillmer,
    )


def recursive_reserve(contracts: Contracts, q: Floats, valuation: Valuation) -> Floats:
    """The Zillmerised reserve rolled forward from the issue, as a check. NaN once nobody survives."""
    term, paying = _terms(contracts)
    capital, on_death = contracts["capital"], _benefits(contracts)[0]
    theta, g1, g2, beta = map(contracts.filled, ("theta", "g1", "g2", "beta"))
    received = (1 - theta - beta) * valuation.commercial_premium - g2 * capital
    reserve = np.zeros_like(valuation.zillmer_reserve)
    reserve[:, 0] = -valuation.initial_cost
    for year in range(q.shape[1]):
        invested = reserve[:, year] + (year < paying) * received - g1 * capital
        left = invested * (1 + contracts["technical_rate"]) - q[:, year] * on_death * capital
        reserve[:, year + 1] = np.where(
            year < term, left / np.where(q[:, year] < 1, 1 - q[:, year], np.nan), 0
        )
    return reserve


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
