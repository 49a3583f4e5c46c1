"""The PAF's inputs that the members and the assets supply."""

from frps_desktop.engine.paf.basis import Derived
from frps_desktop.engine.run import Run


def derive(run: Run) -> dict[int, Derived]:
    """By canton number."""
    return {canton.number: Derived() for canton in run.closing.canton}
