"""Whether the assets match the provisions, own funds and debt that were entered."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from frps_desktop.base.errors import Message
from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
from frps_desktop.closing.inputs.canton import GENERAL_FUND, Canton
from frps_desktop.closing.inputs.own_funds import DEBTS
from frps_desktop.closing.model import Closing
from frps_desktop.engine.assets.portfolio import Portfolio
from frps_desktop.engine.core.figures import deducted, derived, exceeds, total
from frps_desktop.engine.law.requirement import by_canton
from frps_desktop.engine.members.reserves import Reserves, booked_provisions

GAP_WORTH_A_WARNING = 0.005

FUNDS = ("capital", "reserves", "retained_earnings", "guarantee_scheme_reserve", "mutual_reserves")
_NOT_INVESTED = ("deductions", "own_shares", "own_certificates")


@dataclass(frozen=True)
class Reconciliation:
    """The two sides of a balance sheet at book value, without units. `canton` is None for the fund."""

    canton: int | None
    title: Words
    assets: Figure
    provisions: Figure
    funds: Figure

    @property
    def gap(self) -> Figure:
        return total(Text("Gap"), (self.assets, deducted(self.provisions), deducted(self.funds)))

    @property
    def relative_gap(self) -> Figure:
        size = max(self.assets.value, abs(self.provisions.value + self.funds.value))
        inputs = (self.gap, Figure(size, Text("The larger side of the balance sheet")))
        formula = Text("gap / the larger side of the balance sheet")
        return Figure(
            self.gap.value / size if size else 0.0, Text("Relative gap"), Unit.RATE, formula, inputs
        )

    @property
    def is_off(self) -> bool:
        return exceeds(abs(self.gap.value), 0) and abs(self.relative_gap.value) > GAP_WORTH_A_WARNING


def reconcile(
    closing: Closing, reserves: Mapping[int, Reserves], portfolios: Mapping[int, Portfolio]
) -> tuple[Reconciliation, ...]:
    """Reconcile each canton, then the fund. The general fund holds the own funds and the debt."""
    cantons = [
        _of_canton(closing, canton, reserves[canton.number], portfolios[canton.number])
        for canton in closing.canton
    ]
    assets = by_canton(closing, Text("Assets at book value"), [canton.assets for canton in cantons])
    provisions = by_canton(closing, Text("Provisions"), [canton.provisions for canton in cantons])
    funds = by_canton(closing, Text("Own funds and debt"), [canton.funds for canton in cantons])
    return (*cantons, Reconciliation(None, Text("Whole fund"), assets, provisions, funds))


def _of_canton(closing: Closing, canton: Canton, reserves: Reserves, portfolio: Portfolio) -> Reconciliation:
    assets = derived(portfolio.book_value, Text("Assets at book value"), Text("From the inventory"))
    provisions = total(Text("Provisions"), (*booked_provisions(canton, reserves), canton.figure("pgg")))
    funds = closing.own_funds
    items = [*map(funds.figure, (*FUNDS, *DEBTS)), *(deducted(funds.figure(name)) for name in _NOT_INVESTED)]
    held = total(Text("Own funds and debt"), items if canton.number == GENERAL_FUND else ())
    return Reconciliation(canton.number, canton.title, assets, provisions, held)


def _worth_saying(balances: Sequence[Reconciliation]) -> list[Reconciliation]:
    """Return the balance sheets that are off, without giving one gap twice."""
    *cantons, fund = balances
    off = [canton for canton in cantons if canton.is_off] if len(cantons) > 1 else []
    repeats = len(off) == 1 and abs(fund.gap.value - off[0].gap.value) < 1
    return [*off, fund] if fund.is_off and not repeats else off


def gap_warnings(balances: Sequence[Reconciliation]) -> Iterator[Message]:
    for balance in _worth_saying(balances) if balances else ():
        text = Text(
            "{canton}: the assets do not reconcile with the provisions, own funds and debt. The gap is "
            "{gap} ({share}).",
            canton=balance.title,
            gap=balance.gap,
            share=balance.relative_gap,
        )
        yield Message(text, "own_funds")
