"""How much profit share, and at what rate, the fund may guarantee for next year (A.132-3)."""

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.tme_history import TmeHistory
from frps_desktop.engine.provisions.canton_data import CantonData, mean_of
from frps_desktop.engine.provisions.profit_sharing import this_year_yield
from frps_desktop.engine.provisions.technical_rate import MONTHS_AVERAGED, maximum_rates, step_below


def guarantee_envelope(data: CantonData) -> Figure:
    last_yield = data.required("envelope", "previous_yield")
    this_yield = this_year_yield(data)
    pm = data.pm()
    expected = data.typed("envelope", "expected_pm")
    if expected and expected.value < pm.value:
        pm = expected
        interest = data.required("envelope", "expected_interest")
    else:
        interest = data.required("paf", "technical_interest")
    share = data.rules["envelope_yield_share"]
    mean_yield = (last_yield.value + this_yield.value) / 2
    return Figure(
        max(0.0, share.value * mean_yield * pm.value - interest.value),
        Text("Guarantee envelope for next year"),
        formula=Text("max(0, {share} × mean of the two yields × PM - technical interest)", share=share),
        inputs=(share, last_yield, this_yield, pm, interest),
        article=share.article,
    )


def _maximum_rate(data: CantonData) -> Figure:
    """Return the maximum technical rate on the larger share of the TME, on the first day of next year."""
    closing = data.closing
    if len(closing.data[TmeHistory]) >= MONTHS_AVERAGED:
        rates = maximum_rates(closing, data.rules)
        months = rates.months.astype(str).tolist()
        if f"{closing.year}-12" in months:
            return rates.figure(rates.short, months.index(f"{closing.year}-12"))
    share = data.rules["technical_rate_short_share"]
    tme = data.half_year_tme()
    reading = Text("Without a TME history up to the closing, the rate in force is taken to be on that step.")
    return Figure(
        step_below(share.value * tme.value, data.rules),
        Text("Maximum rate, single premiums up to 8 years"),
        Unit.RATE,
        Text("The step below {share} × TME", share=share),
        (tme, share, data.rules["technical_rate_step"]),
        "A.132-1-1",
        readings=(reading,),
    )


def guaranteed_rate_cap(data: CantonData) -> Figure:
    if len(data.canton.envelope.served_rates) < 2:
        raise data.missing("envelope", "served_rates")
    maximum = _maximum_rate(data)
    served = mean_of(Text("Mean served rate"), data.canton.envelope.served_rates)
    ceiling = data.rules["envelope_rate_ceiling"]
    on_maximum = data.rules["envelope_rate_on_maximum"]
    on_served = data.rules["envelope_rate_on_served"]
    allowed = max(on_maximum.value * maximum.value, on_served.value * served.value)
    cap = min(ceiling.value * maximum.value, allowed)
    formula = Text(
        "min({ceiling} × maximum rate, max({first} × maximum rate, {second} × mean served rate))",
        ceiling=ceiling,
        first=on_maximum,
        second=on_served,
    )
    inputs = (maximum, served, ceiling, on_maximum, on_served)
    return Figure(
        cap, Text("Highest rate that may be guaranteed"), Unit.RATE, formula, inputs, ceiling.article
    )
