"""The investment limits of a canton (R.385-5 to R.385-10)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
from frps_desktop.closing.inputs.canton import GENERAL_FUND
from frps_desktop.closing.lists.assets import Assets
from frps_desktop.engine.assets.currencies import EUROS, held_in
from frps_desktop.engine.assets.issuers import exempt_among, name_key, plain_name
from frps_desktop.engine.core.arrays import Bools, Floats, sum_by
from frps_desktop.engine.core.figures import derived, exceeds, total
from frps_desktop.engine.law.requirement import over_cantons
from frps_desktop.engine.members.reserves import booked_provisions
from frps_desktop.engine.provisions.canton_data import CantonData, MissingInput

_Names = NDArray[Any]


@dataclass(frozen=True)
class Check:
    """`amount` may be at most `limit` × `base`. `name` is the issuer, group, building or fund concerned."""

    rule: str
    name: str
    amount: float
    base: float
    limit: Figure

    @property
    def is_breach(self) -> bool:
        return exceeds(self.amount, self.limit.value * self.base)

    @property
    def excess(self) -> float:
        return self.amount - self.limit.value * self.base if self.is_breach else 0.0


@dataclass(frozen=True)
class Limits:
    commitments: Figure
    cover: Figure
    checks: tuple[Check, ...]
    """Every breach, and the largest holding under each limit that is kept."""
    notes: tuple[Words, ...]
    unmatched_exemptions: tuple[str, ...] = ()
    """The exempt issuers that were typed, but that no line names."""

    @property
    def breaches(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if check.is_breach)


def commitments_of(books: CantonData) -> Figure:
    """The general fund carries every canton's PGG (R.342-9-1)."""
    canton = books.canton
    other = canton.limits.figure("other_commitments")
    if not other.value:
        books.pm()
    terms = [*booked_provisions(canton, books.reserves), other]
    if canton.number == GENERAL_FUND:
        terms.append(over_cantons(books.run.closing, "pgg"))
    return total(Text("Regulated commitments"), terms, "R.343-1")


def _spelt(names: _Names, spelling: Callable[[str], str] = name_key) -> _Names:
    spelt = {name: spelling(name) for name in set(names.tolist())}
    return np.array([spelt[name] for name in names.tolist()], object)


def _grouped(keys: _Names) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The first line of each distinct key, and each line's group."""
    numbers: dict[Any, int] = {}
    group = np.array([numbers.setdefault(key, len(numbers)) for key in keys.tolist()], np.int64)
    return np.unique(group, return_index=True)[1], group


def _by_key(keys: _Names, names: _Names, amounts: Floats) -> tuple[_Names, Floats]:
    first, group = _grouped(keys)
    return names[first], sum_by(group, amounts, len(first))


def _each(rule: str, names: _Names, amounts: Floats, base: float, limit: Figure) -> Iterator[Check]:
    for rank, index in enumerate(np.argsort(-amounts, kind="stable")):
        check = Check(rule, names[index], float(amounts[index]), base, limit)
        if rank and not check.is_breach:
            return
        yield check


def _typed_exemptions(books: CantonData) -> dict[str, str]:
    """Each name as typed, by its key."""
    names = (books.canton.limits.exempt_issuers or "").split(";")
    return {name_key(name): name.strip() for name in names if name_key(name)}


def _unmatched_exemptions(books: CantonData, assets: Assets) -> tuple[str, ...]:
    typed = _typed_exemptions(books)
    held = set(_spelt(assets["issuer"]).tolist()) if typed else set()
    return tuple(name for key, name in typed.items() if key not in held)


def _is_exempt(books: CantonData, assets: Assets) -> Bools:
    issuers = _spelt(assets["issuer"], plain_name)
    states = exempt_among(issuers)
    # A State issues no shares, whatever the line is called.
    is_state = np.array([name in states for name in issuers.tolist()], bool) & (assets["class"] != "equity")
    unnamed_state = (issuers == "") & (assets["class"] == "government_bond") & held_in(assets, EUROS)
    typed = _typed_exemptions(books)
    is_typed = np.array([key in typed for key in _spelt(assets["issuer"]).tolist()], bool)
    return is_state | unnamed_state | is_typed


def _holders(assets: Assets) -> tuple[_Names, _Names]:
    """Each line's key and name. A security without an issuer is alone with its other lots."""
    keys = _spelt(assets["issuer"])
    unnamed = keys == ""
    keys[unnamed] = _grouped(assets["id"][unnamed])[1]
    return keys, np.where(unnamed, assets["id"], assets["issuer"])


def _groups(issued: Assets, keys: _Names, names: _Names, cap: float) -> tuple[_Names, Floats]:
    """R.385-7 II: a group counts each issuer only up to that issuer's own limit."""
    first, issuer = _grouped(keys)
    within = np.minimum(sum_by(issuer, issued["book_value"], len(first)), cap)
    groups = _spelt(issued["group"])
    named = groups != ""
    # An issuer counts once in each group that its lines name, or else stands for its own group.
    rows = np.flatnonzero(named | ~np.isin(issuer, issuer[named]))
    groups, names = np.where(named, groups, keys), np.where(named, issued["group"], names)
    rows = rows[_grouped(issuer[rows] * len(issued) + _grouped(groups[rows])[1])[0]]
    return _by_key(groups[rows], names[rows], within[issuer[rows]])


def _concentrations(books: CantonData, assets: Assets, base: float) -> Iterator[Check]:
    rules = books.run.rules
    issued = assets.take(~assets.among("class", ("property", "fund")) & ~_is_exempt(books, assets))
    holders, limit = _holders(issued), rules["limit_issuer"]
    yield from _each("issuer", *_by_key(*holders, issued["book_value"]), base, limit)
    yield from _each("group", *_groups(issued, *holders, limit.value * base), base, rules["limit_group"])
    buildings = assets.take(assets["class"] == "property")
    held = _by_key(*_holders(buildings), buildings["book_value"])
    yield from _each("building", *held, base, rules["limit_building"])


def _totals(books: CantonData, assets: Assets, base: float) -> Iterator[Check]:
    rules, book = books.run.rules, assets["book_value"]
    in_euros = held_in(assets, EUROS)
    # R.385-6 names loans, which need no mark: no regulated market trades them.
    unlisted = ((assets["listed"] == "no") & (assets["class"] != "cash")) | (assets["feature"] == "loan")
    amounts = {
        "securitisations": book[assets["feature"] == "insurance_securitisation"].sum(),
        "unlisted": book[unlisted].sum(),
        # R.385-8 limits the commitments that only foreign assets cover, not those assets themselves.
        "currency": min(book[~in_euros].sum(), max(0.0, base - book[in_euros].sum())),
    }
    for rule, amount in amounts.items():
        yield Check(rule, "", float(amount), base, rules[f"limit_{rule}"])


def _look_through(books: CantonData, assets: Assets) -> Iterator[Check]:
    rules, funds = books.run.rules, assets.take(assets["class"] == "fund")
    balance_sheet = float(assets["book_value"].sum()) + books.reserves.unit_linked.value
    held = _by_key(funds["id"], funds["id"], funds["book_value"])
    yield from _each("one_fund", *held, balance_sheet, rules["limit_one_fund"])
    yield Check("all_funds", "", float(funds["book_value"].sum()), balance_sheet, rules["limit_all_funds"])


def _notes(assets: Assets) -> Iterator[Words]:
    if unnamed := int((_spelt(assets["issuer"]) == "").sum()):
        yield Text(
            "Lines without an issuer: {count}. Each counts as its own issuer, and a government bond in "
            "euros as an EEA State's.",
            count=unnamed,
        )
    if (assets["class"] == "fund").any():
        yield Text("A fund is looked through by replacing its line with the lines that it holds.")


def _holds_only_own_funds(books: CantonData) -> bool:
    """Against the cantons' PGG alone, every line of such a fund would be a breach."""
    canton = books.canton
    return canton.number == GENERAL_FUND and not (books.reserves.pm.value or canton.limits.other_commitments)


def investment_limits(books: CantonData) -> Limits:
    book_value, commitments = books.portfolio().book_value, commitments_of(books)
    base, assets = commitments.value, books.run.closing.assets
    if not exceeds(base, 0):
        raise MissingInput(Text("The canton has no regulated commitments."), books.key("paf", "closing_pm"))
    assets = assets.take(assets["canton"] == books.canton.number)
    held = derived(book_value, Text("Assets at book value"), Text("From the inventory"))
    formula = Text("assets at book value / regulated commitments")
    cover = Figure(
        book_value / base,
        Text("Cover of the commitments"),
        Unit.RATE,
        formula,
        (held, commitments),
        "R.385-5",
    )
    uncovered = replace(
        cover, value=0.0, label=Text("Commitments not covered"), unit=Unit.SHARE, formula="", inputs=()
    )
    # Books kept to the euro may miss the members' PM by a few cents.
    covered = Check("cover", "", base - book_value if base - book_value >= 1 else 0.0, base, uncovered)
    if _holds_only_own_funds(books):
        note = Text("A general fund without PM holds the own funds: only its cover is checked.")
        return Limits(commitments, cover, (covered,), (note,))
    checks = (
        covered,
        *_concentrations(books, assets, base),
        *_totals(books, assets, base),
        *_look_through(books, assets),
    )
    return Limits(commitments, cover, checks, tuple(_notes(assets)), _unmatched_exemptions(books, assets))
