"""The solvency margin at the closing (R.385-1 to R.385-3)."""

from frps_desktop.closing.inputs.own_funds import OwnFunds
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.run import Part
from frps_desktop.engine.margin.result import margin_of


def _has_inputs(closing: Closing) -> bool:
    return closing.own_funds != OwnFunds() or bool(len(closing.members) and len(closing.assets))


PART = Part("margin", _has_inputs, margin_of)
