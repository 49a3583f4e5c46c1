"""A canton's PAF as the cells of RC.28.01.01."""

from frps_desktop.closing.inputs.canton import GENERAL_FUND
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.paf.canton import CantonPaf
from frps_desktop.engine.paf.yield_table import YieldTable
from frps_desktop.filings.rc28 import template as rc28
from frps_desktop.filings.template import Cells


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
