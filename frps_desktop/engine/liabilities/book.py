"""The members, checked and valued line by line."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from frps_desktop.closing.members import Members
from frps_desktop.closing.model import Closing
from frps_desktop.closing.tables import known_tables, unknown_table
from frps_desktop.engine.arrays import Bools, Floats, Ints, ratio
from frps_desktop.engine.liabilities.annuities import annuity_values
from frps_desktop.engine.liabilities.lines import Lines, Small, blocks, joining_later, lines_of, per_product
from frps_desktop.engine.liabilities.lives import Lives, lives_of
from frps_desktop.errors import InputError, Message
from frps_desktop.i18n import Text, Words
from frps_desktop.progress import Progress, no_progress


@dataclass(frozen=True, eq=False)
class Book:
    closing: Closing
    lines: Lines
    lives: Lives
    reserving_factor: Floats
    conversion_factor: Floats
    """The reserve and the price of 1 € a year, fee included, on the day each line's annuity starts."""

    def term(self, name: str) -> Floats:
        """A term of each line's product."""
        return per_product(self.closing.product, name)[self.lines.product]

    def take(self, kept: Bools | Ints | slice) -> "Book":
        factors = self.reserving_factor[kept], self.conversion_factor[kept]
        return Book(self.closing, self.lines.take(kept), self.lives, *factors)

    def blocks(self, progress: Progress = no_progress) -> Iterator[tuple[slice, "Book"]]:
        for block in blocks(len(self.lines)):
            progress(block.start / len(self.lines))
            yield block, self.take(block)

    @property
    def reaches_start(self) -> Floats:
        """The chance of living until the annuity starts."""
        return self.lives.alive[self.lines.start, self.lives.members(self.lines)]

    @property
    def annuity_per_euro(self) -> Floats:
        """The yearly annuity that 1 € of a saver's capital buys, once the lump sum is paid."""
        return ratio(1 - self.term("lump_sum_share"), self.conversion_factor) * self.lines.saves

    @cached_property
    def pm(self) -> Floats:
        """Each line's euro reserve."""
        lines = self.lines
        deferral = self.reaches_start * (1 + lines.technical_rate) ** -lines.start
        return lines.count * (lines.savings + lines.annuity * self.reserving_factor * deferral)

    def conversion_loss(self) -> Floats:
        """What each saver's conversion will cost beyond the capital. Negative for a gain.

        Accounts are discounted at the rate they earn, so this is a share of today's accounts.
        """
        lines = self.lines
        stays = self.reaches_start * (1 - self.term("exit_rate")) ** lines.start
        capital = lines.count * (lines.savings + lines.unit_linked) * stays
        return capital * self.annuity_per_euro * (self.reserving_factor - self.conversion_factor)

    def with_entrants(self, years: int, products: list[int]) -> "Book":
        """With a cohort of one member for each of these products and of the coming years."""
        closing = self.closing
        rows = [closing.product[index].entrant_row() for index in products]
        lines = lines_of(Members.from_rows(rows), closing.product, self.lives.tables, closing.year)
        for index in lines.product[lines.start == 0]:
            key = f"product.{closing.product[index].name}.new_entrant.birth_date"
            raise InputError(Text("A new entrant must be younger than the retirement age."), key)
        cohorts = replace(joining_later(lines, years), row=np.full(len(lines) * years, -1))
        everyone = self.lines.followed_by(cohorts)
        new = _valued(closing, cohorts, lives_of(closing, self.lives.tables, _births(everyone)))
        reserving = np.concatenate([self.reserving_factor, new.reserving_factor])
        conversion = np.concatenate([self.conversion_factor, new.conversion_factor])
        return Book(closing, everyone, new.lives, reserving, conversion)


def book_of(closing: Closing, progress: Progress = no_progress) -> Book:
    """Of a closing whose members are valid."""
    if problems := list(_unknown_entrant_tables(closing)):
        raise InputError(problems)
    names = {product.reserving_table for product in closing.product}
    names |= {
        product.new_entrant.conversion_table or "" for product in closing.product if product.new_entrant
    }
    tables = sorted((names | closing.members.values_in("conversion_table")) - {""})
    lines = lines_of(closing.members, closing.product, tables, closing.year)
    return _valued(closing, lines, lives_of(closing, tables, _births(lines)), progress)


def _unknown_entrant_tables(closing: Closing) -> Iterator[Message]:
    for product in closing.product:
        name = product.new_entrant and product.new_entrant.conversion_table
        if name and name not in known_tables(closing).values():
            text = Text("“{value}”: {reason}", value=name, reason=unknown_table(closing))
            yield Message(text, f"product.{product.name}.new_entrant.conversion_table")


def _births(lines: Lines) -> range:
    years = np.concatenate([lines.birth_year, lines.spouse_birth_year])
    return range(int(years.min()), int(years.max()) + 1) if len(years) else range(0)


def _valued(closing: Closing, lines: Lines, lives: Lives, progress: Progress = no_progress) -> Book:
    if problems := list(_ages_not_in_tables(closing, lines, lives)):
        raise InputError(problems)
    reserving, conversion = np.zeros((2, len(lines)))
    for block in blocks(len(lines)):
        progress(block.start / len(lines))
        some = lines.take(block)
        conversion[block] = reserving[block] = annuity_values(some, lives, some.reserving_table)
        differs = some.conversion_table != some.reserving_table
        conversion[block][differs] = annuity_values(some.take(differs), lives, some.conversion_table[differs])
    with_fee = 1 + per_product(closing.product, "annuity_fee")[lines.product]
    book = Book(closing, lines, lives, with_fee * reserving, with_fee * conversion)
    priceless = lines.saves & (conversion <= 0) & (book.term("lump_sum_share") < 1)
    if priceless.any():
        reason = Text("nobody survives at the retirement age, so no annuity can be priced")
        raise InputError(_problem(closing, lines, lives, priceless, lines.conversion_table, reason))
    return book


def _ages_not_in_tables(closing: Closing, lines: Lines, lives: Lives) -> Iterator[Message]:
    member = Text("the table starts after the member's age or birth year")
    spouse = Text("the table starts after the spouse's age or birth year")
    reserving, conversion = lines.reserving_table, lines.conversion_table
    reverts, differs = lines.reversion_rate > 0, conversion != reserving
    for needed, date, life, table, reason in (
        (True, np.maximum(lines.entry, 0), lives.members, reserving, member),
        (differs, lines.start, lives.members, conversion, member),
        (reverts, lines.start, lives.spouses, reserving, spouse),
        (reverts & differs, lines.start, lives.spouses, conversion, spouse),
    ):
        missing = needed & np.isnan(lives.q[date, life(lines, table)])
        if missing.any():
            yield _problem(closing, lines, lives, missing, table, reason)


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
