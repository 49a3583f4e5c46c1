"""What each line of the inventory loses in the standard formula's shocks."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from frps_desktop.base.errors import Message
from frps_desktop.base.language import Text
from frps_desktop.base.units import euros, percent
from frps_desktop.closing.inputs.solvency2 import Solvency2
from frps_desktop.closing.lists.assets import BOND_CLASSES, Assets
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.engine.assets.bonds import rate_risk
from frps_desktop.engine.assets.currencies import EUROS, held_in
from frps_desktop.engine.assets.issuers import name_key
from frps_desktop.engine.assets.portfolio import Bonds
from frps_desktop.engine.core.arrays import Bools, Floats, Ints
from frps_desktop.engine.solvency2.ratings import UNRATED, step_of, steps_of
from frps_desktop.engine.solvency2.states import exempt_lines, known_states
from frps_desktop.rules.legal import Rules
from frps_desktop.rules.solvency2 import scale


@dataclass(frozen=True)
class Exposures:
    """One entry for each line of a canton's inventory."""

    lines: Assets
    steps: Ints
    durations: Floats
    """For spreads: a floating bond has that of the same bond at a fixed rate."""
    is_foreign: Bools
    is_exempt: Bools
    """Member States' bonds in their own currency."""
    names: Ints
    """The same number for the same group, or else issuer; -1 where neither is given."""

    @property
    def values(self) -> Floats:
        return self.lines["market_value"]

    def of_class(self, *classes: str) -> Bools:
        return self.lines.among("class", classes)

    @property
    def is_type1(self) -> Bools:
        return self.of_class("equity") & (self.lines["listed"] != "no")

    @property
    def is_type2(self) -> Bools:
        """Funds are not looked through."""
        return self.of_class("equity", "fund", "other") & ~self.is_type1

    @property
    def has_spread(self) -> Bools:
        return self.of_class(*BOND_CLASSES) & ~self.is_exempt


def exposures_of(assets: Assets, rows: Ints, bonds: Bonds) -> Exposures:
    """`rows` are the canton's positions in the inventory, in order."""
    lines = assets.take(rows)
    durations = np.zeros(len(rows))
    modified = rate_risk(bonds.coupon_rate, bonds.years, bonds.market_yield).modified
    durations[np.searchsorted(rows, bonds.rows)] = modified
    return Exposures(
        lines,
        steps_of(lines["rating"]),
        durations,
        ~held_in(lines, EUROS),
        exempt_lines(lines),
        _names(lines),
    )


def _names(lines: Assets) -> Ints:
    keys = {name: name_key(name) for name in {*lines["issuer"], *lines["group"]}}
    issuers, groups = ([keys[name] for name in lines[key]] for key in ("issuer", "group"))
    group_of = {issuer: group for issuer, group in zip(issuers, groups, strict=True) if issuer and group}
    numbers = {"": -1}
    names = (group or group_of.get(issuer, issuer) for issuer, group in zip(issuers, groups, strict=True))
    return np.array([numbers.setdefault(name, len(numbers) - 1) for name in names], np.int64)


def symmetric_adjustment(inputs: Solvency2, rules: Rules) -> float:
    limit = rules["s2_symmetric_limit"].value
    return max(-limit, min(inputs.symmetric_adjustment, limit))


def equity_fall(inputs: Solvency2, rules: Rules, kind: int) -> float:
    """Article 169, for ordinary equities of type 1 or 2."""
    return min(1.0, max(0.0, rules[f"s2_equity_type{kind}"].value + symmetric_adjustment(inputs, rules)))


def equity_losses(exposures: Exposures, inputs: Solvency2, rules: Rules, kind: int) -> Floats:
    strategic = inputs.strategic_share * exposures.of_class("equity")
    falls = strategic * rules["s2_equity_strategic"].value + (1 - strategic) * equity_fall(
        inputs, rules, kind
    )
    return falls * (exposures.is_type1 if kind == 1 else exposures.is_type2)


def spread_losses(exposures: Exposures, rules: Rules) -> Floats:
    """Article 176."""
    table = scale(rules, "spread")
    durations = np.maximum(exposures.durations, table["least_duration"])
    bands = np.searchsorted(table["bands"], durations) - 1
    cells = (exposures.steps, bands)
    losses = table["base"][cells] + table["slope"][cells] * (durations - table["bands"][bands])
    return np.minimum(1, losses) * exposures.has_spread


def concentration_losses(exposures: Exposures, rules: Rules) -> Floats:
    """Articles 182 to 187. The charges, summed in squares, are spread back over the lines that cause them."""
    values, is_building = exposures.values, exposures.of_class("property")
    base = values[~exposures.of_class("cash")].sum()
    is_named = (exposures.names >= 0) & ~exposures.is_exempt & ~exposures.of_class("cash", "property")
    # A property line is one building, whoever holds it.
    holders = np.where(is_building, -2 - np.arange(len(values)), np.where(is_named, exposures.names, -1))
    names, name_of = np.unique(holders, return_inverse=True)
    held = np.bincount(name_of, values * (holders != -1))
    table = scale(rules, "concentration")
    steps = np.where(exposures.steps == UNRATED, table["unrated_step"], exposures.steps)
    mean_steps = np.bincount(name_of, values * steps * is_named) / np.maximum(held, 1e-9)
    rows = np.ceil(mean_steps - 1e-9).astype(np.int64)
    thresholds = np.where(names < -1, rules["s2_building_threshold"].value, table["thresholds"][rows])
    factors = np.where(names < -1, rules["s2_building_factor"].value, table["factors"][rows])
    charges = factors * np.maximum(0, held - thresholds * base)
    if not charges.any():
        return np.zeros(len(values))
    return (charges * np.linalg.norm(charges) / charges.sum() / np.maximum(held, 1e-9))[name_of]


def deposit_charge(exposures: Exposures, rules: Rules) -> float:
    """Articles 199 to 201, on cash. Lines without a bank's name are taken to be with one bank."""
    is_cash = exposures.of_class("cash") & (exposures.values > 0)
    table, values = scale(rules, "counterparty"), exposures.values[is_cash]
    bank = np.unique(exposures.names[is_cash], return_inverse=True)[1]
    losses = np.bincount(bank, values)
    by_bank = np.bincount(bank, values * table["default_chances"][exposures.steps[is_cash]]) / losses
    chances, group = np.unique(by_bank, return_inverse=True)
    spreads = chances * (1 - chances)
    weighted = spreads * np.bincount(group, losses)
    between = weighted @ (1 / (1.25 * np.add.outer(chances, chances) - np.outer(chances, chances))) @ weighted
    within = (1.5 * spreads / (2.5 - chances)) @ np.bincount(group, losses**2)
    deviation = float(np.sqrt(between + within))
    for limit, multiple in zip(table["limits"], table["multiples"], strict=True):
        if deviation <= limit * losses.sum():
            return float(multiple * deviation)
    return float(losses.sum())


def exposure_warnings(exposures: list[Exposures], inputs: Solvency2, rules: Rules) -> Iterator[Message]:
    ratings = {rating for each in exposures for rating in each.lines["rating"]}
    if unread := sorted(rating for rating in ratings if step_of(rating) is None):
        text = Text("These ratings are not understood, and count as none: {ratings}.", ratings=listed(unread))
        yield Message(text, "assets")
    currencies = {name for each in exposures for name in each.lines["currency"][each.is_foreign]}
    if unread := sorted(name for name in currencies if not re.fullmatch("[A-Za-z]{3}", name.strip())):
        text = Text(
            "These currencies are not understood, and count as foreign: {names}. Write EUR, USD and so on.",
            names=listed(unread),
        )
        yield Message(text, "assets")
    states = {name for each in exposures for name in each.lines["issuer"][each.is_exempt]}
    known = {name for each in exposures for name in known_states(each.lines)}
    if doubtful := sorted(name for name in states - known if name_key(name)):
        text = Text(
            "These issuers of government bonds are taken for Member States, with no spread or concentration "
            "risk: {names}. If one is not, class its bonds as corporate.",
            names=listed(doubtful),
        )
        yield Message(text, "assets")
    unnamed = sum(
        each.values[(each.names < 0) & ~each.is_exempt & ~each.of_class("cash", "property")].sum()
        for each in exposures
    )
    if unnamed:
        text = Text(
            "Assets worth {amount} name no issuer. They are taken as diversified, "
            "with no concentration risk.",
            amount=euros(unnamed),
        )
        yield Message(text, "assets")
    if unrated := sum(
        each.values[each.of_class("cash") & (each.steps == UNRATED)].clip(0).sum() for each in exposures
    ):
        text = Text(
            "Cash worth {amount} has no rating. It is charged as a deposit with an unrated bank, "
            "which costs far more than a rated one: give the bank's name and rating.",
            amount=euros(unrated),
        )
        yield Message(text, "assets")
    if (applied := symmetric_adjustment(inputs, rules)) != inputs.symmetric_adjustment:
        text = Text("The symmetric adjustment is limited to {value} at this closing.", value=percent(applied))
        yield Message(text, "solvency2.symmetric_adjustment")
