"""How much profit share, and at what rate, the fund may guarantee for next year (A.132-3)."""

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.tme_history import TmeHistory
from frps_desktop.engine.provisions.canton_data import CantonData
from frps_desktop.engine.provisions.profit_sharing import this_year_yield
from frps_desktop.engine.provisions.technical_rate import MONTHS_AVERAGED, maximum_rates, step_below


def guarantee_envelope(books: CantonData) -> Figure:
    yields = (books.required("envelope", "previous_yield"), this_year_yield(books))
    pm, expected = books.pm(), books.typed("envelope", "expected_pm")
    if expected and expected.value < pm.value:
        pm, interest = expected, books.required("envelope", "expected_interest")
    else:
        interest = books.required("paf", "technical_interest")
    share = books.run.rules["envelope_yield_share"]
    mean_yield = (yields[0].value + yields[1].value) / 2
    return Figure(
        max(0.0, share.value * mean_yield * pm.value - interest.value),
        Text("Guarantee envelope for next year"),
        formula=Text("max(0, {share} × mean of the two yields × PM - technical interest)", share=share),
        inputs=(share, *yields, pm, interest),
        article=share.article,
    )


def _maximum_rate(books: CantonData) -> Figure:
    """By reference to the larger share of the TME, on the first day of next year."""
    closing, rules = books.run.closing, books.run.rules
    if len(closing.data[TmeHistory]) >= MONTHS_AVERAGED:
        rates = maximum_rates(closing, rules)
        months = rates.months.astype(str).tolist()
        if f"{closing.year}-12" in months:
            return rates.figure(rates.short, months.index(f"{closing.year}-12"))
    share, tme = rules["technical_rate_short_share"], books.half_year_tme()
    return Figure(
        step_below(share.value * tme.value, rules),
        Text("Maximum rate, single premiums up to 8 years"),
        Unit.RATE,
        Text("The step below {share} × TME", share=share),
        (tme, share, rules["technical_rate_step"]),
        "A.132-1-1",
        readings=(
            Text("Without a TME history up to the closing, the rate in force is taken to be on that step."),
        ),
    )


def guaranteed_rate_cap(books: CantonData) -> Figure:
    served = books.canton.envelope.served_rates
    if len(served) < 2:
        raise books.missing("envelope", "served_rates")
    maximum, mean = _maximum_rate(books), Figure(sum(served) / 2, Text("Mean served rate"), Unit.RATE)
    ceiling, on_maximum, on_served = (
        books.run.rules[f"envelope_rate_{name}"] for name in ("ceiling", "on_maximum", "on_served")
    )
    allowed = max(on_maximum.value * maximum.value, on_served.value * mean.value)
    return Figure(
        min(ceiling.value * maximum.value, allowed),
        Text("Highest rate that may be guaranteed"),
        Unit.RATE,
        Text(
            "min({ceiling} × maximum rate, max({first} × maximum rate, {second} × mean served rate))",
            ceiling=ceiling,
            first=on_maximum,
            second=on_served,
        ),
        (maximum, mean, ceiling, on_maximum, on_served),
        ceiling.article,
    )
