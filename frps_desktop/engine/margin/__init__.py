"""The solvency margin at the closing (R.385-1 to R.385-3)."""

from typing import TYPE_CHECKING

from frps_desktop.closing.inputs.own_funds import OwnFunds
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.run import Part, Run

if TYPE_CHECKING:
    from frps_desktop.engine.margin.result import Margin


def _has_inputs(closing: Closing) -> bool:
    return closing.own_funds != OwnFunds() or bool(len(closing.members) and len(closing.assets))


def _compute(run: Run) -> "Margin":
    # Late: the result needs the provisions, which need the projection, which needs this package's formulas.
    from frps_desktop.engine.margin.result import margin_of

    return margin_of(run)


PART = Part("margin", _has_inputs, _compute)
