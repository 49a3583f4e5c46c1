"""A filed template against what its own inputs give today."""

from collections.abc import Mapping
from dataclasses import dataclass

from frps_desktop.base.units import Unit
from frps_desktop.closing.model import Closing
from frps_desktop.engine.paf import PART
from frps_desktop.engine.paf.cells import Cells, template_cells
from frps_desktop.engine.parts import calculate
from frps_desktop.template.tables import LABELS, unit_of

# A filing may round its amounts to the euro and its rates to a hundredth of a point.
EURO_TOLERANCE, RELATIVE_TOLERANCE, RATE_TOLERANCE = 1.0, 1e-7, 0.00005


@dataclass(frozen=True)
class Compared:
    canton: int
    code: str
    filed: float | str | None
    recomputed: float | str | None

    @property
    def gap(self) -> float | None:
        """Recomputed less filed."""
        if isinstance(self.filed, str) or isinstance(self.recomputed, str):
            return None
        return (self.recomputed or 0.0) - (self.filed or 0.0)

    @property
    def differs(self) -> bool:
        if self.gap is None or unit_of(self.code) is Unit.YEAR:
            return self.filed != self.recomputed
        if unit_of(self.code) is Unit.RATE:
            return abs(self.gap) > RATE_TOLERANCE
        return abs(self.gap) > EURO_TOLERANCE + RELATIVE_TOLERANCE * abs(float(self.filed or 0.0))


def recomputed_cells(closing: Closing) -> dict[int, Cells]:
    """For each canton that has its inputs."""
    paf = calculate(closing, [PART.name]).get(PART)
    return {number: template_cells(each) for number, each in paf.cantons.items()} if paf else {}


def compare(filed: Mapping[int, Cells], closing: Closing) -> list[Compared]:
    """Every cell that we fill. A blank's own formulas leave figures in the other methods' blocks."""
    return [
        Compared(number, code, filed[number].get(code), cells[code])
        for number, cells in recomputed_cells(closing).items()
        if number in filed
        for code in LABELS
        if code in cells and "/" in code
    ]
