"""The PM recomputed by each of the three methods (ANC 2015-11, article 142-8)."""

from dataclasses import dataclass

import numpy as np

from frps_desktop.base.figures import Figure, Origin
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
from frps_desktop.closing.inputs.paf import LAST_ROW
from frps_desktop.engine.core.arrays import Floats, padded, present_value
from frps_desktop.engine.paf.basis import PafBasis
from frps_desktop.engine.paf.trigger import ARTICLE
from frps_desktop.engine.paf.yield_table import YieldTable
from frps_desktop.rules.legal import Rules

METHOD_LABELS = {
    "1": Text("Method 1"),
    "2": Text("Method 2"),
    "2_chained": Text("Method 2, chained"),
    "3": Text("Method 3"),
}
_CELLS = {"1": ("C0030/R0630", "C0030/R0650"), "3": ("C0040/R0670", "C0040/R0690")}
_METHOD_2_CELLS = ("C0130/R1210", "C0130/R1230")
_TAIL_READINGS = {
    "discounted": Text("Payments after N+50 are added to that year's, discounted to it at method 1's rate."),
    "undiscounted": Text("Payments after N+50 are added to that year's without discounting."),
    "dropped": Text("Payments after N+50 are left out."),
}
_TIMING_READINGS = {
    "nearest": Text("A payment at the start of a year counts at the end of the year before."),
    "calendar": Text("Each payment counts at the end of its calendar year, which understates the PAF."),
}
_LOADING_READINGS = {
    False: Text("Future asset loadings are not payments."),
    True: Text("Future asset loadings count as payments."),
}


@dataclass(frozen=True)
class Payments:
    """The future payments, which every method discounts."""

    rows: Floats
    """P(0) to P(50) as filed: the last one holds `tail_value`."""
    given: Floats
    """As typed or derived, from year N to extinction."""
    tail_value: float
    total: Figure

    @property
    def tail(self) -> Floats:
        return self.given[LAST_ROW + 1 :]


@dataclass(frozen=True)
class Method:
    """What one method gives."""

    discounted: Floats
    recomputed_pm: Figure
    excess: Figure
    """The PAF that this method gives when the trigger is set off."""


def single_rate(tme: Figure, rules: Rules) -> Figure:
    """Return method 1's discount rate, a share of the TME."""
    share = rules["paf_single_rate_share"]
    return Figure(
        share.value * tme.value,
        Text("Method 1's discount rate"),
        Unit.RATE,
        Text("{share} × TME", share=share),
        inputs=(tme, share),
        article=ARTICLE,
        cell="C0030/R0620",
    )


def template_payments(basis: PafBasis, rate: Figure) -> Payments:
    """Return the payments on the template's 51 rows. Young members are paid long after the last."""
    inputs = basis.inputs
    given = np.zeros(0) if basis.payments is None else basis.payments
    rows = padded(given, LAST_ROW + 1)
    tail = given[LAST_ROW + 1 :]
    tail_value = {
        "discounted": present_value(tail, rate.value, first_year=1),
        "undiscounted": float(tail.sum()),
        "dropped": 0.0,
    }[inputs.tail]
    rows[LAST_ROW] += tail_value
    readings = [_TAIL_READINGS[inputs.tail]] if tail.any() else []
    is_derived = inputs.payments is None and basis.payments is not None
    if is_derived:
        readings += [_TIMING_READINGS[inputs.timing], _LOADING_READINGS[inputs.asset_loadings]]
    total = Figure(
        float(rows.sum()),
        Text("Payments P(0) to P(50), undiscounted"),
        cell="C0020",
        readings=tuple(readings),
        origin=Origin.DERIVED if is_derived else Origin.TYPED,
    )
    return Payments(rows, given, tail_value, total)


def at_single_rate(name: str, rate: Figure, payments: Payments, booked_pm: Figure) -> Method:
    """Discount every payment at one rate, as methods 1 and 3 do."""
    discounted = payments.rows * (1.0 + rate.value) ** -np.arange(LAST_ROW + 1.0)
    formula = Text("Σ P(k) / (1 + rate)^k, for k = 0 to 50")
    return _method(name, discounted, formula, (payments.total, rate), (), booked_pm)


def at_projected_yields(
    discounting: str, table: YieldTable, payments: Payments, booked_pm: Figure, sources: tuple[Figure, ...]
) -> Method:
    """Discount the payments at the projected yields of the assets, as method 2 does."""
    if discounting == "chained":
        name, formula = "2_chained", Text("Σ P(k) × F(0) / F(k), F being the projected assets (C0100)")
        reading = Text("Method 2 discounts a payment through the yield of each year up to it.")
    else:
        name, formula = "2", Text("Σ P(k) / (1 + G(k))^k, G being the projected yield (C0110)")
        reading = Text("Method 2 discounts a payment at the yield of its own year.")
    discounted = payments.rows * table.discount_factors(discounting)
    return _method(name, discounted, formula, (payments.total, *sources), (reading,), booked_pm)


def _method(
    name: str,
    discounted: Floats,
    formula: Text,
    inputs: tuple[Figure, ...],
    readings: tuple[Words, ...],
    booked_pm: Figure,
) -> Method:
    pm_cell, excess_cell = _CELLS.get(name, _METHOD_2_CELLS)
    recomputed = Figure(
        float(discounted.sum()),
        Text("Recomputed PM ({method})", method=METHOD_LABELS[name]),
        formula=formula,
        inputs=inputs,
        article=ARTICLE,
        cell=pm_cell,
        readings=readings,
    )
    excess = Figure(
        max(0.0, recomputed.value - booked_pm.value),
        Text("Excess over the PM ({method})", method=METHOD_LABELS[name]),
        formula=Text("max(0, recomputed PM − closing PM)"),
        inputs=(recomputed, booked_pm),
        article=ARTICLE,
        cell=excess_cell,
    )
    return Method(discounted, recomputed, excess)
