"""What an earlier closing projected, against what a later one holds."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.base.language import Text
from frps_desktop.engine.core.arrays import Floats, padded
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.members import PART as LIABILITIES
from frps_desktop.engine.members.model_points import per_product
from frps_desktop.engine.members.reserves import typed_payments
from frps_desktop.engine.paf import PART as PAF
from frps_desktop.engine.stress import PART as STRESS
from frps_desktop.engine.years.headlines import headlines_of


@dataclass(frozen=True)
class Forecast:
    label: Text
    projected: float
    actual: float | None
    basis: Text


def payments_of(results: Results) -> Floats | None:
    """The fund's guaranteed payments by calendar year from N+1: the members', or else those typed."""
    liabilities, paf = results.get(LIABILITIES), results.get(PAF)
    series = []
    for canton in results.closing.canton:
        if liabilities and liabilities.cantons[canton.number].members.value:
            series.append(liabilities.cantons[canton.number].run_off.payments)
        elif canton.paf.payments:
            series.append(typed_payments(canton))
        elif paf and paf.bases[canton.number].has_liabilities:
            return None
    size = max(map(len, series), default=0)
    return np.sum([padded(each, size) for each in series], axis=0) if size else None


def forecasts(old: Results, new: Results) -> list[Forecast]:
    """Empty unless `old` is the earlier closing."""
    years = new.closing.year - old.closing.year
    return [*_reserves_and_margin(old, new, years), *_payments(old, new, years)] if years > 0 else []


def _typed_cantons(results: Results) -> dict[int, float]:
    """The PM of each canton that has one but no members. No projection holds them."""
    liabilities = results.get(LIABILITIES)
    return {
        canton.number: canton.paf.closing_pm
        for canton in results.closing.canton
        if canton.paf.closing_pm and not (liabilities and liabilities.cantons[canton.number].members.value)
    }


def _reserves_found(old: Results, new: Results) -> tuple[float | None, float | None]:
    """The later closing's PM and units, without the cantons that the earlier one could not project."""
    left_out, then, now = _typed_cantons(old), old.get(LIABILITIES), new.get(LIABILITIES)
    typed = {number: pm for number, pm in _typed_cantons(new).items() if number not in left_out}
    if now is None:
        return sum(typed.values()) if typed and not len(new.closing.members) else None, None
    valued = [totals for number, totals in now.cantons.items() if number not in left_out]
    # A typed canton does not give its units.
    hides_units = then and any(then.cantons[each].unit_linked.value for each in typed.keys() & then.cantons)
    units = None if hides_units else sum(each.unit_linked.value for each in valued)
    return sum(each.pm.value for each in valued) + sum(typed.values()), units


def _reserves_and_margin(old: Results, new: Results, years: int) -> list[Forecast]:
    actual, stress, liabilities = headlines_of(new), old.get(STRESS), old.get(LIABILITIES)
    pm, (actual_pm, actual_units) = Text("Euro reserves (PM)"), _reserves_found(old, new)
    is_partial = bool(_typed_cantons(old))

    def scoped(basis: Text) -> Text:
        return Text("{basis}; cantons with members only", basis=basis) if is_partial else basis

    if stress and years < len(stress.outcomes["central"].margin):
        central, basis = stress.outcomes["central"], scoped(Text("Central scenario"))
        total = central.projection.total
        projected = {
            pm: (total.pm, actual_pm),
            Text("Unit-linked savings"): (total.unit_linked, actual_units),
        }
        # The margin exists only for the whole fund, which a partial projection cannot be set against.
        if not is_partial:
            projected[Text("Solvency margin")] = central.margin, actual.get("margin")
            projected[Text("Margin requirement")] = central.requirement, actual.get("requirement")
        return [Forecast(label, float(path[years]), now, basis) for label, (path, now) in projected.items()]
    if liabilities:
        left = float(padded(liabilities.fund.run_off.pm, years + 1)[years])
        return [Forecast(pm, left, actual_pm, scoped(Text("Run-off, without premiums or profit share")))]
    return []


def _fees(results: Results, year: int) -> float:
    """On the members' instalments of year N + `year`. The fund keeps them: they are not benefits."""
    liabilities = results.get(LIABILITIES)
    if liabilities is None or year > len(liabilities.run_off.instalments):
        return 0.0
    fee = per_product(results.closing.product, "annuity_fee")
    return float(liabilities.run_off.instalments[year - 1] @ (fee / (1 + fee)))


def _payments(old: Results, new: Results, years: int) -> list[Forecast]:
    then, now = payments_of(old), payments_of(new)
    if then is None:
        return []
    basis = Text("Guaranteed payments")
    of_the_year = Text("Payments of {year}", year=new.closing.year)
    later = Text("Payments after {year}", year=new.closing.year)
    fees = _fees(old, years)
    due = float(padded(then, years)[years - 1]) - fees
    net = Text("Guaranteed payments, without fees") if fees else basis
    return [
        Forecast(of_the_year, due, _benefits_paid(new), net),
        Forecast(later, float(then[years:].sum()), None if now is None else float(now.sum()), basis),
    ]


def _benefits_paid(results: Results) -> float | None:
    """None until every canton that has liabilities gives its own: a partial sum would pass for the fund's."""
    closing = results.closing
    owing = {product.canton for product in closing.product}
    paid = [
        canton.benefits_paid
        for canton in closing.canton
        if canton.number in owing or canton.paf.payments or canton.benefits_paid is not None
    ]
    return None if not paid or None in paid else sum(amount or 0.0 for amount in paid)
