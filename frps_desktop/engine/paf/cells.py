"""A canton's PAF as the cells of template RC.28.01.01."""

from frps_desktop.closing.inputs.canton import GENERAL_FUND
from frps_desktop.closing.inputs.paf import LAST_ROW
from frps_desktop.engine.paf.canton import CantonPaf

Cells = dict[str, float | int | str]


def payment_row(offset: int) -> str:
    """The row code of year N + `offset` in the table of payments."""
    return f"R{110 + 10 * offset:04d}"


def yield_row(offset: int) -> str:
    """The row code of year N + `offset` in method 2's table."""
    return f"R{700 + 10 * offset:04d}"


def template_cells(paf: CantonPaf) -> Cells:
    """OUI fills the chosen method's block, and NON fills none. Empty cells are absent."""
    basis, test = paf.basis, paf.trigger
    cells: dict[str, float | int | str | None] = {
        "Z0010": 2 if paf.canton.number == GENERAL_FUND else 1,
        "Z0020": paf.canton.number,
        "C0010/R0010": basis.figure("asset_yield").value,
        "C0010/R0020": basis.figure("technical_interest").value,
        "C0010/R0030": basis.inputs.guaranteed_profit_share,
        "C0010/R0040": test.mean_pm.value,
        "C0010/R0050": test.reduced_yield.value,
        "C0010/R0060": test.guaranteed_rate.value,
        "C0010/R0070": "OUI" if paf.triggered else "NON",
        "C0010/R0080": basis.inputs.method,
        "C0010/R0090": basis.value("mean_technical_rate"),
        "C0010/R0100": paf.tme.value,
    }
    cells |= {f"C0020/{payment_row(k)}": float(amount) for k, amount in enumerate(paf.payments.rows)}
    if paf.triggered:
        cells |= _method_block(paf)
    return {code: value for code, value in cells.items() if value is not None}


def _method_block(paf: CantonPaf) -> Cells:
    method = paf.methods[paf.chosen]
    totals = (method.recomputed_pm.value, paf.basis.figure("closing_pm").value, method.excess.value)
    if paf.chosen == "1":
        return _column("C0030", 620, (paf.single_rate.value, *totals))
    if paf.chosen == "3":
        return _column("C0040", 660, (paf.basis.figure("approved_rate").value, *totals))
    return _yield_table(paf) | _column("C0130", 1210, totals)


def _column(column: str, first_row: int, values: tuple[float, ...]) -> Cells:
    return {f"{column}/R{first_row + 10 * index:04d}": value for index, value in enumerate(values)}


def _yield_table(paf: CantonPaf) -> Cells:
    table = paf.table
    assert table is not None
    columns = {
        "C0050": table.bonds,
        "C0060": table.matured,
        "C0070": table.coupons,
        "C0080": table.reinvested,
        "C0090": table.other_assets,
        "C0100": table.total,
        "C0110": table.yields,
        "C0120": paf.methods[paf.chosen].discounted,
    }
    return {
        f"{column}/{yield_row(k)}": float(values[k])
        for k in range(LAST_ROW + 1)
        for column, values in columns.items()
        if k or column not in ("C0060", "C0110")
    }
