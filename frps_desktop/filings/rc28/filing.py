"""The results as a filing of RC.28.01.01: each canton's cells, and our workbook's formulas and workings.

In a formula, `{C0010/R0100}` stands for a cell of the template, and `{opening_pm}` for a working.
"""

from collections.abc import Iterator

from frps_desktop.base.language import using_language
from frps_desktop.base.units import Unit
from frps_desktop.closing.inputs.canton import GENERAL_FUND
from frps_desktop.closing.inputs.paf import DISCOUNTINGS, LAST_ROW, TAILS
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.paf.canton import METHOD_2_RULES, CantonPaf
from frps_desktop.engine.paf.trigger import COMPARED_DECIMALS
from frps_desktop.engine.paf.yield_table import YieldTable, reinvestment_rates
from frps_desktop.filings.filing import Filing, Statement, Working
from frps_desktop.filings.rc28 import template as rc28
from frps_desktop.filings.rc28.checks import cantons_to_file
from frps_desktop.filings.rc28.template import PAYMENTS, SETTINGS, YIELD_ROWS
from frps_desktop.filings.template import Cells
from frps_desktop.rules.legal import Rules

_TME = "{C0010/R0100}"
_SINGLE_RATE = "{paf_single_rate_share}*" + _TME
_STALE = "Le test ou la méthode a changé : exportez de nouveau l'état."


def rc28_filing(results: Results) -> Filing:
    """Return every canton's statement, or raise `InputError` if one cannot be filed."""
    statements = [_statement(paf, results.rules) for paf in cantons_to_file(results)]
    return Filing(rc28.RC28, results.closing.fund, results.closing.year, statements)


def _statement(paf: CantonPaf, rules: Rules) -> Statement:
    cells = template_cells(paf)
    with using_language("fr"):
        title = str(paf.canton.title)
    tail = paf.payments.tail.tolist() if paf.payments.tail.any() else []
    is_as_exported = f'AND({{C0010/R0070}}="{cells[rc28.TEST]}",{{C0010/R0080}}={cells[rc28.METHOD]})'
    return Statement(
        paf.canton.number,
        title,
        cells,
        name=paf.canton.name or "",
        formulas=_formulas(paf),
        workings=[*_workings(paf, cells, rules), *_reinvestment_rates(paf, cells, rules)],
        detail_title="Détail au-delà de N+50",
        detail=[
            Working(f"tail/{year}", rc28.year_label(year), amount, Unit.EURO)
            for year, amount in enumerate(tail, LAST_ROW + 1)
        ],
        alarm=f'IF({is_as_exported}," ","{_STALE}")',
    )


def _workings(paf: CantonPaf, cells: Cells, rules: Rules) -> Iterator[Working]:
    """Yield what the formulas need, and what reading the workbook back needs, but the template lacks."""

    def working(name: str, value: str | float, unit: Unit, *choices: str) -> Working:
        return Working(name, rc28.WORKINGS[name], value, unit, [SETTINGS[choice] for choice in choices])

    inputs = paf.basis.inputs
    yield working("opening_pm", paf.basis.figure("opening_pm").value, Unit.EURO)
    yield working("closing_pm", paf.basis.figure("closing_pm").value, Unit.EURO)
    yield working("discounting", SETTINGS[inputs.discounting], Unit.TEXT, *DISCOUNTINGS)
    yield working("tail", SETTINGS[inputs.tail], Unit.TEXT, *TAILS)
    if paf.payments.tail.any():
        yield working("last_payment", float(paf.payments.given[LAST_ROW]), Unit.EURO)
    if inputs.approved_rate is not None and rc28.APPROVED_RATE not in cells:
        yield working("approved_rate", inputs.approved_rate, Unit.RATE)
    for name in ("paf_trigger_share", "paf_single_rate_share", *METHOD_2_RULES):
        yield working(name, rules[name].value, rules[name].unit)


def _reinvestment_rates(paf: CantonPaf, cells: Cells, rules: Rules) -> Iterator[Working]:
    if rc28.BONDS[0] not in cells:
        return
    rates = reinvestment_rates(paf.tme.value, rules)
    for year in rc28.YEARS[1:]:
        is_early = f"{year}<={{paf_early_reinvestment_years}}"
        yield Working(
            f"reinvestment/{year}",
            f"Taux de réinvestissement en N+{year}",
            float(rates[year]),
            Unit.RATE,
            formula=f"{_TME}*IF({is_early},{{paf_early_reinvestment_share}},{{paf_late_reinvestment_share}})",
            beside=rc28.BONDS[year],
        )


def _formulas(paf: CantonPaf) -> dict[str, str]:
    """Return the formula of every computed cell. Only those of the cells that are filed get written."""
    has_liabilities = "{closing_pm}+SUM({C0020/R0110}:{C0020/R0610})>0"
    is_above = f"ROUND({{C0010/R0060}}-{{C0010/R0050}},{COMPARED_DECIMALS})>0"
    formulas = {
        "C0010/R0040": "({opening_pm}+{closing_pm})/2",
        "C0010/R0050": "{paf_trigger_share}*{C0010/R0010}",
        "C0010/R0060": "IF({C0010/R0040}=0,0,({C0010/R0020}+{C0010/R0030})/{C0010/R0040})",
        "C0010/R0070": f'IF(AND({has_liabilities},{is_above}),"OUI","NON")',
        "C0030/R0620": _SINGLE_RATE,
        "C0030/R0630": "{C0020/R0110}+NPV({C0030/R0620},{C0020/R0120}:{C0020/R0610})",
        "C0040/R0670": "{C0020/R0110}+NPV({C0040/R0660},{C0020/R0120}:{C0020/R0610})",
        "C0130/R1210": "SUM({C0120/R0700}:{C0120/R1200})",
    }
    for method, provision in rc28.PROVISION.items():
        excess = f"{_at(rc28.RECOMPUTED_PM[method])}-{_at(rc28.CLOSING_PM[method])}"
        formulas[rc28.CLOSING_PM[method]] = "{closing_pm}"
        formulas[provision] = f'IF({{C0010/R0070}}="OUI",MAX(0,{excess}),0)'
    for year in rc28.YEARS:
        formulas |= _yield_table_row(year)
    if paf.payments.tail.any():
        formulas[PAYMENTS[-1]] = _last_payment(len(paf.payments.given) - 1)
    return formulas


def _at(code: str) -> str:
    return f"{{{code}}}"


def _last_payment(last_year: int) -> str:
    tail = f"{{tail/{LAST_ROW + 1}}}:{{tail/{last_year}}}"
    is_discounted = f'{{tail}}="{SETTINGS["discounted"]}"'
    is_undiscounted = f'{{tail}}="{SETTINGS["undiscounted"]}"'
    return (
        f"{{last_payment}}+IF({is_discounted},NPV({_SINGLE_RATE},{tail}),IF({is_undiscounted},SUM({tail}),0))"
    )


def _yield_table_row(year: int) -> dict[str, str]:
    def now(column: str) -> str:
        return _at(f"{column}/{YIELD_ROWS[year]}")

    def before(column: str) -> str:
        return _at(f"{column}/{YIELD_ROWS[year - 1]}")

    payment = _at(PAYMENTS[year])
    formulas = {"C0100": "+".join(map(now, ("C0050", "C0070", "C0080", "C0090"))), "C0120": payment}
    if year:
        growth = f"(1+{{reinvestment/{year}}})"
        chained = f"{{C0100/R0700}}/{now('C0100')}"
        spot = f"1/(1+{now('C0110')})^{year}"
        formulas |= {
            "C0060": f"{before('C0050')}-{now('C0050')}",
            "C0070": f"{now('C0050')}*{_TME}",
            "C0080": f"({now('C0060')}+{before('C0070')}+{before('C0080')})*{growth}",
            "C0090": f"{before('C0090')}*{growth}",
            "C0110": f"{now('C0100')}/{before('C0100')}-1",
            "C0120": f'{payment}*IF({{discounting}}="{SETTINGS["chained"]}",{chained},{spot})',
        }
    return {f"{column}/{YIELD_ROWS[year]}": formula for column, formula in formulas.items()}


def template_cells(paf: CantonPaf) -> Cells:
    """Return the cells that are not empty. OUI fills the chosen method's block, and NON fills none."""
    basis = paf.basis
    cells: dict[str, float | int | str | None] = {
        "Z0010": rc28.GENERAL_FUND_KIND if paf.canton.number == GENERAL_FUND else rc28.CANTON_KIND,
        "Z0020": paf.canton.number,
        "C0010/R0010": basis.figure("asset_yield").value,
        "C0010/R0020": basis.figure("technical_interest").value,
        "C0010/R0030": basis.inputs.guaranteed_profit_share,
        "C0010/R0040": paf.trigger.mean_pm.value,
        "C0010/R0050": paf.trigger.reduced_yield.value,
        "C0010/R0060": paf.trigger.guaranteed_rate.value,
        "C0010/R0070": "OUI" if paf.triggered else "NON",
        "C0010/R0080": basis.inputs.method,
        "C0010/R0090": basis.value("mean_technical_rate"),
        "C0010/R0100": paf.tme.value,
    }
    cells |= zip(rc28.PAYMENTS, paf.payments.rows.tolist(), strict=True)
    if paf.triggered:
        cells |= _method_block(paf)
    return {code: value for code, value in cells.items() if value is not None}


def _method_block(paf: CantonPaf) -> Cells:
    number = paf.basis.inputs.method
    method = paf.methods[paf.chosen]
    if number == 1:
        cells: Cells = {rc28.SINGLE_RATE: paf.single_rate.value}
    elif number == 3:
        cells = {rc28.APPROVED_RATE: paf.basis.figure("approved_rate").value}
    else:
        assert paf.table is not None
        cells = _yield_table(paf.table, method.discounted)
    cells[rc28.RECOMPUTED_PM[number]] = method.recomputed_pm.value
    cells[rc28.CLOSING_PM[number]] = paf.basis.figure("closing_pm").value
    cells[rc28.PROVISION[number]] = method.excess.value
    return cells


def _yield_table(table: YieldTable, discounted_payments: Floats) -> Cells:
    columns = {
        "C0050": table.bonds,
        "C0060": table.matured,
        "C0070": table.coupons,
        "C0080": table.reinvested,
        "C0090": table.other_assets,
        "C0100": table.total,
        "C0110": table.yields,
        "C0120": discounted_payments,
    }
    return {
        f"{column}/{row}": float(values[year])
        for year, row in enumerate(rc28.YIELD_ROWS)
        for column, values in columns.items()
        if f"{column}/{row}" not in rc28.RC28.crossed_out
    }
