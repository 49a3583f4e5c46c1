"""What an earlier closing projected, against what a later one holds."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.engine.arrays import Floats, padded
from frps_desktop.engine.comparison.headlines import headlines_of
from frps_desktop.engine.liabilities import PART as LIABILITIES
from frps_desktop.engine.paf import PART as PAF
from frps_desktop.engine.reserves import typed_payments
from frps_desktop.engine.run import Results
from frps_desktop.engine.stress import PART as STRESS
from frps_desktop.i18n import Text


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


def _reserves_and_margin(old: Results, new: Results, years: int) -> list[Forecast]:
    actual, stress, liabilities = headlines_of(new), old.get(STRESS), old.get(LIABILITIES)
    pm, members_now = Text("Euro reserves (PM)"), new.get(LIABILITIES)
    # The projections start from the members, so a typed PM would not be like for like.
    actual_pm = members_now.fund.pm.value if members_now else actual.get("pm")
    if stress and years < len(stress.outcomes["central"].margin):
        central, basis = stress.outcomes["central"], Text("Central scenario")
        total = central.projection.total
        projected = {
            pm: (total.pm, actual_pm),
            Text("Unit-linked savings"): (total.unit_linked, actual.get("unit_linked")),
            Text("Solvency margin"): (central.margin, actual.get("margin")),
            Text("Margin requirement"): (central.requirement, actual.get("requirement")),
        }
        return [Forecast(label, float(path[years]), now, basis) for label, (path, now) in projected.items()]
    if liabilities:
        left = float(padded(liabilities.fund.run_off.pm, years + 1)[years])
        return [Forecast(pm, left, actual_pm, Text("Run-off, without premiums or profit share"))]
    return []


def _payments(old: Results, new: Results, years: int) -> list[Forecast]:
    then, now = payments_of(old), payments_of(new)
    if then is None:
        return []
    basis = Text("Guaranteed payments")
    of_the_year = Text("Payments of {year}", year=new.closing.year)
    later = Text("Payments after {year}", year=new.closing.year)
    return [
        Forecast(of_the_year, float(padded(then, years)[years - 1]), _benefits_paid(new), basis),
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
