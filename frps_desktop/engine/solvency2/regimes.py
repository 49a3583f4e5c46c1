"""Solvency I, FRPS and Solvency II on the same book."""

from dataclasses import dataclass

from frps_desktop.base.errors import InputError
from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
from frps_desktop.engine.core.figures import deducted, exceeds, quotient, total
from frps_desktop.engine.core.run import Run
from frps_desktop.engine.margin import PART as MARGIN
from frps_desktop.engine.solvency2.capital import Capital
from frps_desktop.engine.solvency2.result import Regime
from frps_desktop.engine.solvency2.values import Valuation
from frps_desktop.engine.stress import PART as STRESS


@dataclass(frozen=True)
class BookRegimes:
    """The last two are None if the stress tests cannot be run."""

    margin: Figure
    requirement: Figure
    ceiling: Figure | None
    yearly_result: Figure | None


def book_regimes(run: Run) -> BookRegimes:
    booked = run.get(MARGIN).booked
    try:
        tests = run.get(STRESS)
    except InputError as error:
        first = error.problems[0]
        text = Text(
            "The comparison lacks the FRPS regime and the returns on capital. {cause}", cause=first.text
        )
        run.warn(text, first.key)
        return BookRegimes(booked.margin, booked.requirement, None, None)
    fund = tests.outcomes["central"].projection.fund
    result = Figure(
        float((fund.result - fund.tax)[1:].mean()),
        Text("Yearly result after tax"),
        formula=Text("The mean over the central stress scenario, the same for the three regimes"),
    )
    return BookRegimes(booked.margin, booked.requirement, tests.without_gains.ceiling, result)


def _over(label: Words, part: Figure | None, whole: Figure) -> Figure | None:
    return None if part is None or whole.value < 1 else quotient(label, part, whole, Unit.SHARE)


def regimes_of(books: BookRegimes, capital: Capital, pm: Figure) -> tuple[Regime, ...]:
    regimes = (
        ("solvency1", Text("Solvency I"), books.requirement, books.margin),
        ("frps", Text("FRPS, with the add-on"), books.ceiling, books.margin),
        ("solvency2", Text("Solvency II"), capital.scr, capital.own_funds),
    )
    return tuple(
        Regime(
            name,
            label,
            required,
            own,
            _over(Text("Share of the PM"), required, pm),
            _over(Text("Coverage"), own, required),
            _over(Text("Return on capital"), books.yearly_result, required),
        )
        for name, label, required, own in regimes
        if required
    )


def bridge_of(margin: Figure, valuation: Valuation, capital: Capital) -> tuple[Figure, ...]:
    """Why the same fund has other own funds under Solvency II."""
    promised = (valuation.book_provisions, deducted(valuation.guaranteed))
    leakage = (valuation.best_estimate, deducted(valuation.prudent_best_estimate))
    steps = (
        total(Text("Unrealised gains or losses"), (valuation.asset_value, deducted(valuation.book_assets))),
        total(Text("Provisions less guaranteed benefits and expenses"), promised),
        deducted(valuation.discretionary),
        total(Text("Positive leakage"), leakage, "ACPR S2 §81"),
        valuation.surplus_funds,
        deducted(capital.risk_margin),
        capital.requirement.deduction,
        deducted(capital.requirement.deferred_tax),
        deducted(capital.restricted),
    )
    rest = total(
        Text("Debt's limits, deductions and any gap in the books"),
        (capital.own_funds, *map(deducted, (margin, *steps))),
    )
    return (margin, *(step for step in (*steps, rest) if exceeds(abs(step.value), 0)), capital.own_funds)


def economic_need(scr: Figure, future_profits: Figure, pm: Figure) -> Figure | None:
    """What shareholders must bring, beyond what the book will earn."""
    reading = Text("Here the PVFP leaves out the opening own funds and debt.")
    need = total(Text("SCR less future profits"), (scr, deducted(future_profits)), readings=(reading,))
    return _over(Text("(SCR - PVFP) / PM"), need, pm)
