"""The checks that warn of doubtful members, without stopping the calculation."""

from collections.abc import Iterator

import numpy as np

from frps_desktop.base.errors import Message
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Exact, Quantity, Unit
from frps_desktop.closing.lists.members import Members
from frps_desktop.closing.lists.row_checks import listed
from frps_desktop.engine.core.arrays import Bools, Floats, Ints
from frps_desktop.engine.members.model_points import ANNUITY, DEFERRED
from frps_desktop.engine.members.valuation import ValuedMembers
from frps_desktop.rules.legal import Rules

YOUNGEST_MEMBER, YOUNGEST_ANNUITANT, OLDEST_MEMBER = 16, 40, 110
WIDEST_AGE_GAP = 40
OUTLIER_OVER_MEDIAN = 100
_NAMED = 3


def doubts(valued: ValuedMembers, rules: Rules) -> Iterator[tuple[Words, Ints]]:
    """Yield each doubt, with the rows of the members that raise it."""
    for reason, is_doubtful in (*_ages(valued), *_amounts(valued), *_rates(valued, rules)):
        if is_doubtful.any():
            yield reason, np.unique(valued.lines.row[is_doubtful])


def member_warnings(valued: ValuedMembers, rules: Rules) -> Iterator[Message]:
    for reason, rows in doubts(valued, rules):
        named = listed(valued.closing.members["id"][rows[: _NAMED + 1]], _NAMED)
        count = Quantity(len(rows), Unit.COUNT)
        text = Text("{reason} Lines concerned: {count} ({ids}).", reason=reason, count=count, ids=named)
        yield Message(text, Members.name)


def _ages(valued: ValuedMembers) -> Iterator[tuple[Words, Bools]]:
    lines = valued.lines
    age = valued.closing.year - lines.birth_year
    yield (
        Text("Some members are under {low} or over {high}.", low=YOUNGEST_MEMBER, high=OLDEST_MEMBER),
        (age < YOUNGEST_MEMBER) | (age > OLDEST_MEMBER),
    )
    yield (
        Text("Some annuities are paid to members under {age}.", age=YOUNGEST_ANNUITANT),
        (lines.phase == ANNUITY) & (age >= YOUNGEST_MEMBER) & (age < YOUNGEST_ANNUITANT),
    )
    yield (
        Text("Some members are at or past their table's last age: none survives the year."),
        valued.lives.p[0, valued.lives.members(lines)] == 0,
    )
    yield (
        Text("Some spouses are more than {years} years older or younger.", years=WIDEST_AGE_GAP),
        abs(lines.spouse_birth_year - lines.birth_year) > WIDEST_AGE_GAP,
    )
    own_age = valued.closing.members["retirement_age"][lines.row]
    overdue = age > np.where(np.isnan(own_age), valued.term("retirement_age"), own_age)
    yield (
        Text(
            "Some savers are past their retirement age: they retire as their product sets for overdue savers."
        ),
        overdue & lines.saves,
    )
    yield (
        Text("Some deferred annuities are past their retirement age: they start at once."),
        overdue & (lines.phase == DEFERRED),
    )


def _outlying(amounts: Floats) -> Bools:
    held = amounts[amounts > 0]
    return amounts > OUTLIER_OVER_MEDIAN * (np.median(held) if len(held) else 0.0)


def _amounts(valued: ValuedMembers) -> Iterator[tuple[Words, Bools]]:
    lines = valued.lines
    for name in ("savings", "unit_linked", "premium", "annuity"):
        reason = Text(
            "“{column}” is over {times} times its median on some lines. Amounts are for one member.",
            column=Members.column(name).label,
            times=OUTLIER_OVER_MEDIAN,
        )
        yield reason, _outlying(getattr(lines, name))
    yield (
        Text("Some lines have no savings, premium or annuity. They still count as members for expenses."),
        lines.savings + lines.unit_linked + lines.premium + lines.annuity == 0,
    )


def _rates(valued: ValuedMembers, rules: Rules) -> Iterator[tuple[Words, Bools]]:
    cap = rules["technical_rate_cap"]
    reason = Text(
        "Some rates are above the legal maximum of {rate} ({article}). Only old contracts may have them.",
        rate=Exact(cap.value, Unit.RATE),
        article=cap.article,
    )
    yield reason, np.maximum(valued.lines.current_rate, valued.lines.technical_rate) > cap.value
