"""Each mortality table against its use: pricing or reserving annuities (A.132-18)."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.language import Text
from frps_desktop.base.units import Quantity, Unit
from frps_desktop.closing.lists.members import Members
from frps_desktop.closing.lists.tables import BUILT_IN
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Bools, Ints
from frps_desktop.engine.members.model_points import per_product
from frps_desktop.engine.members.valuation import ValuedMembers
from frps_desktop.rules.mortality import MortalityTable, built_in_table, table_named

DEATH_TABLES = ("TH0002", "TF0002", "TD8890", "TD7377", "PM6064")
FORMER_ANNUITY_TABLES = ("TPRV93", "TV8890", "TV7377", "PF6064")
FIRST_YEAR_OF_TG05 = 2007
PENSION_AGE = 65
MOST_SURVIVORS_AT_THE_END = 0.01
"""Of those alive at the pension age."""
SHORTEST_LIFE = 0.75
"""Of a man's life expectancy on TGH05."""
LONGEST_LIFE = 1.25
"""Of a woman's on TGF05."""


@dataclass(frozen=True)
class Use:
    """A table, the input that names it, and the people valued on it."""

    table: str
    key: str
    births: Ints
    """Those of the members and their spouses. Empty if there are none yet."""
    has_women: bool = False
    is_guaranteed: bool = False
    """An old contract may promise conversion on the table of its day. The latent cost measures that."""


def unfit_tables(closing: Closing, book: ValuedMembers | None) -> Iterator[Message]:
    """Yield at most one warning for each use of a table."""
    for use in _uses(closing, book):
        # An unknown or faulty table is refused by the part that needs it.
        with suppress(InputError):
            doubts = _on_built_in(use, closing.year) if use.table in BUILT_IN else _on_own(use, closing)
            if doubt := next(doubts, None):
                text = Text("Savers' conversion table: {doubt}", doubt=doubt) if use.is_guaranteed else doubt
                yield Message(text, use.key)


def _uses(closing: Closing, book: ValuedMembers | None) -> Iterator[Use]:
    nobody = np.zeros(0, np.int64)
    for index, product in enumerate(closing.product):
        key = f"product.{product.name}.reserving_table"
        if book is None:
            yield Use(product.reserving_table, key, nobody)
        elif (annuitants := _has_annuity(book) & (book.model_points.product == index)).any():
            yield _use_by(book, annuitants, product.reserving_table, key)
        entrant = product.new_entrant
        if entrant and entrant.conversion_table not in (None, product.reserving_table):
            key = f"product.{product.name}.new_entrant.conversion_table"
            birth = np.array([int(entrant.birth_date[:4])])
            yield Use(str(entrant.conversion_table), key, birth, has_women=entrant.sex == "F")
    for canton in closing.canton:
        if canton.stronger_basis.table:
            yield Use(canton.stronger_basis.table, f"canton.{canton.number}.stronger_basis.table", nobody)
    if book is not None:
        profiles = book.model_points
        converts = profiles.saves & (profiles.conversion_table != profiles.reserving_table)
        for table in np.unique(profiles.conversion_table[converts]):
            savers = converts & (profiles.conversion_table == table)
            yield _use_by(book, savers, book.lives.tables[table], Members.name, is_guaranteed=True)


def _has_annuity(book: ValuedMembers) -> Bools:
    """Return the profiles that have or will have an annuity: all but savers who take only a lump sum."""
    lump_sum_share = per_product(book.closing.product, "lump_sum_share")[book.model_points.product]
    return ~book.model_points.saves | (lump_sum_share < 1)


def _use_by(book: ValuedMembers, chosen: Bools, table: str, key: str, *, is_guaranteed: bool = False) -> Use:
    profiles = book.model_points
    with_spouse = chosen & profiles.reverts
    births = np.concatenate([profiles.birth_year[chosen], profiles.spouse_birth_year[with_spouse]])
    has_women = bool(profiles.female[chosen].any() or profiles.spouse_female[with_spouse].any())
    return Use(table, key, births.astype(np.int64), has_women, is_guaranteed)


def _on_built_in(use: Use, year: int) -> Iterator[Text]:
    if use.table in DEATH_TABLES:
        yield Text(
            "{table} is a table for death cover. It understates the cost of annuities, which are valued on "
            "TGH05 and TGF05 or on a certified table (A.132-18).",
            table=use.table,
        )
    if use.is_guaranteed:
        return
    if use.table in FORMER_ANNUITY_TABLES and year >= FIRST_YEAR_OF_TG05:
        yield Text(
            "{table} is out of date. It understates the cost of annuities, which are valued on TGH05 and "
            "TGF05 or on a certified table (A.132-18).",
            table=use.table,
        )
    if use.table == "TGH05" and use.has_women:
        yield Text("TGH05 is the men's table, but women are valued on it. TG05 picks the table by sex.")


def _on_own(use: Use, closing: Closing) -> Iterator[Text]:
    table = table_named(closing, use.table)
    birth = int(np.median(use.births)) if len(use.births) else closing.year - PENSION_AGE
    age = max(closing.year - birth, PENSION_AGE)
    yield from ends_with_survivors(table, birth)
    if table.generations and len(use.births) and use.births.max() > table.generations[-1]:
        yield Text(
            "Table {table} stops at the generation of {last}. People born later, up to {latest}, are valued "
            "on that generation.",
            table=table.name,
            last=table.generations[-1],
            latest=int(use.births.max()),
        )
    expectancy = life_expectancy(table, age, birth)
    men = life_expectancy(built_in_table("TGH05"), age, birth)
    women = life_expectancy(built_in_table("TGF05"), age, birth)
    is_short = expectancy < SHORTEST_LIFE * men and not use.is_guaranteed
    # Even a table guaranteed long ago gives more than half of today's expectancy.
    if is_short or expectancy < men / 2 or expectancy > LONGEST_LIFE * women:
        yield Text(
            "Table {table} gives a life expectancy of {expectancy} at {age}, against {men} on TGH05 and "
            "{women} on TGF05. Check that it is a table for annuities, and the unit of its rates.",
            table=table.name,
            expectancy=Quantity(expectancy, Unit.YEARS),
            age=age,
            men=Quantity(men, Unit.YEARS),
            women=Quantity(women, Unit.YEARS),
        )


def ends_with_survivors(table: MortalityTable, birth: int) -> Iterator[Text]:
    """The valuation has everybody die within a year of the table's last age."""
    generation = 0 if table.first_generation is None else birth - table.first_generation
    survivors = table.lx[:, np.clip(generation, 0, table.lx.shape[1] - 1)]
    ages = np.flatnonzero(survivors > 0)
    if not len(ages):
        return
    last_age = int(ages[-1])
    from_age = int(np.clip(PENSION_AGE, ages[0], last_age))
    share = float(survivors[last_age] / survivors[from_age])
    if share > MOST_SURVIVORS_AT_THE_END:
        yield Text(
            "Table {table} ends at age {last}, when {share} of those aged {age} are still alive. Nothing is "
            "paid to them afterwards, so annuities are understated. Extend the table until nobody survives.",
            table=table.name,
            last=last_age,
            share=Quantity(share, Unit.SHARE),
            age=from_age,
        )


def life_expectancy(table: MortalityTable, age: int, birth: int) -> float:
    """Return the years left to live at `age`, with deaths at mid-year. NaN if the table starts later."""
    ages = np.arange(age, max(len(table.lx), age + 1))
    return float(np.cumprod(1 - table.q(ages, birth)).sum() + 0.5)
