"""The members, checked and valued line by line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.language import Text, Words
from frps_desktop.base.progress import Progress, no_progress, portion
from frps_desktop.closing.lists.members import Members
from frps_desktop.closing.lists.tables import known_tables, unknown_table
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Bools, Floats, Ints, Positions, blocks, by_blocks, ratio
from frps_desktop.engine.members.annuities import AnnuityValues, annuity_values
from frps_desktop.engine.members.lives import Lives, lives_of
from frps_desktop.engine.members.model_points import (
    Lines,
    ModelPoints,
    Small,
    joining_later,
    lines_of,
    per_product,
)
from frps_desktop.engine.members.savers import Savers, savers_among


@dataclass(frozen=True, eq=False)
class ValuedMembers:
    closing: Closing
    lines: Lines
    lives: Lives
    model_points: ModelPoints
    model_point: Positions
    """That of each line."""
    reserving: AnnuityValues
    conversion: AnnuityValues
    """On each of the two tables, fee included."""

    def term(self, name: str) -> Floats:
        """A term of each line's product."""
        return per_product(self.closing.product, name)[self.lines.product]

    @property
    def savers(self) -> Savers:
        """Return the lines that save."""
        return savers_among(self.lines, self.closing.product, self.lives)

    def take(self, kept: Bools | Ints | slice) -> "ValuedMembers":
        return replace(self, lines=self.lines.take(kept), model_point=self.model_point[kept])

    def blocks(self, progress: Progress = no_progress) -> Iterator[tuple[slice, "ValuedMembers"]]:
        for block in blocks(len(self.lines)):
            progress(block.start / len(self.lines))
            yield block, self.take(block)

    @cached_property
    def reserving_factor(self) -> Floats:
        """The reserve for 1 € a year, fee included, on the day each line's annuity starts."""
        return self.reserving.of(self.lines, self.model_point)

    @cached_property
    def conversion_factor(self) -> Floats:
        """Its price."""
        return self.conversion.of(self.lines, self.model_point)

    @property
    def reaches_start(self) -> Floats:
        """The chance of living until the annuity starts."""
        return self.lives.reach_start(self.lines)

    @property
    def annuity_per_euro(self) -> Floats:
        """The yearly annuity that 1 € of a saver's capital buys, once the lump sum is paid."""
        return ratio(1 - self.term("lump_sum_share"), self.conversion_factor) * self.lines.saves

    @cached_property
    def pm(self) -> Floats:
        """Each line's euro reserve."""
        profiles = self.model_points
        deferral = self.lives.reach_start(profiles) * (1 + profiles.technical_rate) ** -profiles.start

        def reserves(block: slice) -> Floats:
            lines, profile = self.lines.take(block), self.model_point[block].astype(np.intp)
            factor = self.reserving.of(lines, profile) * deferral[profile]
            return lines.count * (lines.savings + lines.annuity * factor)

        return by_blocks(reserves, len(self.lines))

    def conversion_loss(self) -> Floats:
        """What each saver's conversion will cost beyond the capital. Negative for a gain.

        Accounts are discounted at the rate they earn, so this is a share of today's accounts.
        """
        losses = np.zeros(len(self.lines))
        for block, some in self.blocks():
            savers = some.take(some.lines.saves)
            lines = savers.lines
            stays = savers.savers.presence(lines.start)
            bought = lines.count * (lines.savings + lines.unit_linked) * stays * savers.annuity_per_euro
            losses[block][some.lines.saves] = bought * (savers.reserving_factor - savers.conversion_factor)
        return losses

    def with_entrants(self, years: int, products: list[int]) -> "ValuedMembers":
        """With a cohort of one member for each of these products and of the coming years."""
        closing = self.closing
        rows = [closing.product[index].entrant_row() for index in products]
        lines = lines_of(Members.from_rows(rows), closing.product, self.lives.tables, closing.year)
        for index in lines.product[lines.start == 0]:
            key = f"product.{closing.product[index].name}.new_entrant.birth_date"
            raise InputError(Text("A new entrant must be younger than the retirement age."), key)
        cohorts = replace(joining_later(lines, years), row=np.full(len(lines) * years, -1))
        return _valued(closing, self.lines.followed_by(cohorts), self.lives.tables)


def value_members(closing: Closing, progress: Progress = no_progress) -> ValuedMembers:
    """Of a closing whose members are valid."""
    if problems := list(_unknown_entrant_tables(closing)):
        raise InputError(problems)
    names = {product.reserving_table for product in closing.product}
    names |= {
        product.new_entrant.conversion_table or "" for product in closing.product if product.new_entrant
    }
    tables = sorted((names | closing.members.values_in("conversion_table")) - {""})
    return _valued(
        closing, lines_of(closing.members, closing.product, tables, closing.year), tables, progress
    )


def _unknown_entrant_tables(closing: Closing) -> Iterator[Message]:
    for product in closing.product:
        name = product.new_entrant and product.new_entrant.conversion_table
        if name and name not in known_tables(closing).values():
            text = Text("“{value}”: {reason}", value=name, reason=unknown_table(closing))
            yield Message(text, f"product.{product.name}.new_entrant.conversion_table")


def _births(profiles: ModelPoints) -> range:
    years = np.concatenate([profiles.birth_year, profiles.spouse_birth_year])
    return range(int(years.min()), int(years.max()) + 1) if len(years) else range(0)


def _valued(
    closing: Closing, lines: Lines, tables: Sequence[str], progress: Progress = no_progress
) -> ValuedMembers:
    profiles, profile = lines.profiles()
    lives = lives_of(closing, tables, _births(profiles))
    if problems := [
        _problem(closing, lines, lives, missing[profile], table[profile], reason)
        for missing, table, reason in _ages_not_in_tables(profiles, lives)
    ]:
        raise InputError(problems)
    with_fee = 1 + per_product(closing.product, "annuity_fee")[profiles.product]
    reserving = conversion = annuity_values(profiles, lives, portion(progress, 0, 0.7)).times(with_fee)
    if (differs := profiles.conversion_table != profiles.reserving_table).any():
        priced = replace(profiles, reserving_table=profiles.conversion_table).take(differs)
        prices = annuity_values(priced, lives, portion(progress, 0.7, 1)).times(with_fee[differs])
        conversion = reserving.replaced(differs, prices)
    book = ValuedMembers(closing, lines, lives, profiles, profile, reserving, conversion)
    if profiles.saves.any():
        priceless = lines.saves & (book.conversion_factor <= 0) & (book.term("lump_sum_share") < 1)
        if priceless.any():
            reason = Text("nobody survives at the retirement age, so no annuity can be priced")
            raise InputError(_problem(closing, lines, lives, priceless, lines.conversion_table, reason))
    return book


def _ages_not_in_tables(profiles: ModelPoints, lives: Lives) -> Iterator[tuple[Bools, Small, Text]]:
    member = Text("the table starts after the member's age or birth year")
    spouse = Text("the table starts after the spouse's age or birth year")
    reserving, conversion = profiles.reserving_table, profiles.conversion_table
    reverts, differs = profiles.reverts, conversion != reserving
    for needed, date, life, table, reason in (
        (True, np.maximum(profiles.entry, 0), lives.members, reserving, member),
        (differs, profiles.start, lives.members, conversion, member),
        (reverts, profiles.start, lives.spouses, reserving, spouse),
        (reverts & differs, profiles.start, lives.spouses, conversion, spouse),
    ):
        missing = needed & np.isnan(lives.q[date, life(profiles, table)])
        if missing.any():
            yield missing, table, reason


def _problem(closing: Closing, lines: Lines, lives: Lives, at: Bools, table: Small, reason: Words) -> Message:
    first = np.flatnonzero(at)[lines.row[at].argmin()]
    name = lives.tables[table[first]]
    if lines.row[first] < 0:
        text = Text("The new entrant cannot be valued on {table}: {reason}.", table=name, reason=reason)
        return Message(text, f"product.{closing.product[lines.product[first]].name}.new_entrant")
    text = Text(
        "Member “{id}” cannot be valued on {table}: {reason}. Correct the birth date or use another table. "
        "Lines concerned: {count}.",
        id=closing.members["id"][lines.row[first]],
        table=name,
        reason=reason,
        count=len(np.unique(lines.row[at])),
    )
    return Message(text, Members.name)
