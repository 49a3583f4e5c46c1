"""The same fund under Solvency II: a comparison, not a filing."""

from typing import TYPE_CHECKING

from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.run import Part, Run
from frps_desktop.engine.economy.curve import has_curve

if TYPE_CHECKING:
    from frps_desktop.engine.solvency2.result import Comparison


def _has_inputs(closing: Closing) -> bool:
    return bool(has_curve(closing) and len(closing.members) and len(closing.assets))


def _compute(run: Run) -> "Comparison":
    # Late: most runs never ask for this part.
    from frps_desktop.engine.solvency2.comparison import comparison_of

    return comparison_of(run)


PART = Part("solvency2", _has_inputs, _compute, is_stored=True)
