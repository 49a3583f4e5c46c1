"""The members' reserves and guaranteed flows."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.base.progress import portion
from frps_desktop.closing.lists.members import member_problems
from frps_desktop.closing.lists.row_checks import remarks_on
from frps_desktop.engine.core.arrays import Bools, Floats, sum_by
from frps_desktop.engine.core.run import Part, Run
from frps_desktop.engine.members.checks import member_warnings
from frps_desktop.engine.members.model_points import per_product
from frps_desktop.engine.members.run_off import RunOff, run_off
from frps_desktop.engine.members.totals import Totals, product_amounts, totals_of
from frps_desktop.engine.members.valuation import ValuedMembers, value_members


@dataclass(frozen=True)
class Liabilities:
    valued: ValuedMembers
    run_off: RunOff
    """By [year, product], the products being in the closing's order."""
    cantons: dict[int, Totals]
    """Every canton, even one with nobody in it."""
    fund: Totals

    def of(self, canton: int | None) -> Totals:
        """A canton's totals, or the fund's."""
        return self.fund if canton is None else self.cantons[canton]

    def lines_in(self, canton: int | None) -> Bools:
        return (
            np.ones(len(self.valued.lines), bool) if canton is None else self.valued.term("canton") == canton
        )

    def by_member(self, amounts: Floats) -> Floats:
        """Amounts of the book's lines, such as `book.pm`, in the order of the closing's members."""
        return sum_by(self.valued.lines.row, amounts, len(self.valued.closing.members))


def _compute(run: Run) -> Liabilities:
    closing = run.closing
    if not len(closing.members):
        raise InputError(Text("There are no members. Import them first."), "members")
    if problems := member_problems(closing):
        raise InputError(problems)
    book = value_members(closing, portion(run.progress, 0.1, 0.5))
    run.warnings.extend((*remarks_on(closing.members, closing), *member_warnings(book, run.rules)))
    flows, amounts = run_off(book, portion(run.progress, 0.5, 1.0)), product_amounts(book)
    canton_of = per_product(closing.product, "canton")
    cantons = {each.number: totals_of(amounts, flows, canton_of == each.number) for each in closing.canton}
    return Liabilities(book, flows, cantons, totals_of(amounts, flows, np.ones(len(canton_of), bool)))


PART = Part("liabilities", lambda closing: len(closing.members) > 0, _compute)
