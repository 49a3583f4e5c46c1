"""The template's formulas. `{C0010/R0100}` stands for one of its cells, `{opening_pm}` for a working."""

from frps_desktop.closing.inputs.paf import LAST_ROW
from frps_desktop.engine.paf.canton import CantonPaf
from frps_desktop.engine.paf.cells import yield_row
from frps_desktop.engine.paf.trigger import COMPARED_DECIMALS
from frps_desktop.template.tables import PAYMENTS, SETTINGS

TME = "{C0010/R0100}"
SINGLE_RATE = "{paf_single_rate_share}*" + TME


def _at(code: str) -> str:
    return f"{{{code}}}"


def _span(first: str, last: str) -> str:
    return f"{_at(first)}:{_at(last)}"


def formulas_of(paf: CantonPaf) -> dict[str, str]:
    """For every computed cell of every method. The caller writes those that the canton files."""
    has_liabilities = f"{{closing_pm}}+SUM({_span(PAYMENTS[0], PAYMENTS[-1])})>0"
    is_above = f"ROUND({{C0010/R0060}}-{{C0010/R0050}},{COMPARED_DECIMALS})>0"
    formulas = {
        "C0010/R0040": "({opening_pm}+{closing_pm})/2",
        "C0010/R0050": "{paf_trigger_share}*{C0010/R0010}",
        "C0010/R0060": "IF({C0010/R0040}=0,0,({C0010/R0020}+{C0010/R0030})/{C0010/R0040})",
        "C0010/R0070": f'IF(AND({has_liabilities},{is_above}),"OUI","NON")',
        "C0030/R0620": SINGLE_RATE,
        **_totals("C0030", 630, _discounted_at("C0030/R0620")),
        **_totals("C0040", 670, _discounted_at("C0040/R0660")),
        **_totals("C0130", 1210, f"SUM({_span('C0120/R0700', 'C0120/R1200')})"),
    }
    for offset in range(LAST_ROW + 1):
        formulas |= _projection_row(offset)
    if paf.payments.tail.any():
        formulas[PAYMENTS[-1]] = _last_payment(len(paf.payments.given) - 1)
    return formulas


def reinvestment_rate(offset: int) -> str:
    is_early = f"{offset}<={{paf_early_reinvestment_years}}"
    return f"{TME}*IF({is_early},{{paf_early_reinvestment_share}},{{paf_late_reinvestment_share}})"


def _discounted_at(rate: str) -> str:
    return f"{_at(PAYMENTS[0])}+NPV({_at(rate)},{_span(PAYMENTS[1], PAYMENTS[-1])})"


def _totals(column: str, first_row: int, recomputed_pm: str) -> dict[str, str]:
    recomputed, booked, provision = (f"{column}/R{first_row + step:04d}" for step in (0, 10, 20))
    return {
        recomputed: recomputed_pm,
        booked: "{closing_pm}",
        provision: f'IF({{C0010/R0070}}="OUI",MAX(0,{_at(recomputed)}-{_at(booked)}),0)',
    }


def _last_payment(last_offset: int) -> str:
    tail = _span(f"tail/{LAST_ROW + 1}", f"tail/{last_offset}")
    undiscounted = f'IF({{tail}}="{SETTINGS["undiscounted"]}",SUM({tail}),0)'
    return (
        f'{{last_payment}}+IF({{tail}}="{SETTINGS["discounted"]}",NPV({SINGLE_RATE},{tail}),{undiscounted})'
    )


def _projection_row(offset: int) -> dict[str, str]:
    def now(column: str) -> str:
        return _at(f"{column}/{yield_row(offset)}")

    def before(column: str) -> str:
        return _at(f"{column}/{yield_row(offset - 1)}")

    payment, growth = _at(PAYMENTS[offset]), f"(1+{{reinvestment/{offset}}})"
    formulas = {"C0100": "+".join(map(now, ("C0050", "C0070", "C0080", "C0090"))), "C0120": payment}
    if offset:
        chained, spot = f"{{C0100/R0700}}/{now('C0100')}", f"1/(1+{now('C0110')})^{offset}"
        formulas |= {
            "C0060": f"{before('C0050')}-{now('C0050')}",
            "C0070": f"{now('C0050')}*{TME}",
            "C0080": f"({now('C0060')}+{before('C0070')}+{before('C0080')})*{growth}",
            "C0090": f"{before('C0090')}*{growth}",
            "C0110": f"{now('C0100')}/{before('C0100')}-1",
            "C0120": f'{payment}*IF({{discounting}}="{SETTINGS["chained"]}",{chained},{spot})',
        }
    return {f"{column}/{yield_row(offset)}": formula for column, formula in formulas.items()}
