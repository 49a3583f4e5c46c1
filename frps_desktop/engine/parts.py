"""The one list of the parts of the results, and the calculation of those that are asked for."""

from collections.abc import Iterable
from typing import Any

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, in_steps, no_progress
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.carried import carried_warnings
from frps_desktop.engine import margin, members, paf, provisions, sensitivities, solvency2, stress
from frps_desktop.engine.core.run import Part, Results, Run
from frps_desktop.engine.plausibility import implausible_inputs
from frps_desktop.rules.legal import Rules

_ROUTINE: tuple[Part[Any], ...] = (members.PART, paf.PART, margin.PART, stress.PART, provisions.PART)
"""These are computed by default, each when it has its inputs."""
_ON_REQUEST: tuple[Part[Any], ...] = (sensitivities.PART, solvency2.PART)

ROUTINE_PARTS = tuple(part.name for part in _ROUTINE)
PART_NAMES = tuple(part.name for part in (*_ROUTINE, *_ON_REQUEST))


def parts() -> dict[str, Part[Any]]:
    return {part.name: part for part in (*_ROUTINE, *_ON_REQUEST)}


def default_parts(closing: Closing) -> list[str]:
    return [name for name, part in parts().items() if name in ROUTINE_PARTS and part.has_inputs(closing)]


def calculate(
    closing: Closing,
    names: Iterable[str] | None = None,
    progress: Progress = no_progress,
    rules: Rules | None = None,
) -> Results:
    """Compute what can be computed. `Results.complete` turns anything missing into an error."""
    wanted = set(default_parts(closing) if names is None else names)
    for name in wanted - parts().keys():
        known = ", ".join(parts())
        raise InputError(Text("“{value}” is not one of: {allowed}.", value=name, allowed=known))
    run = Run(closing, rules=rules)
    values = {}
    for part, step in in_steps([part for part in parts().values() if part.name in wanted], progress):
        run.progress = step
        run.progress(0.0)
        try:
            values[part.name] = run.get(part)
        except InputError as error:
            run.problems.setdefault(part.name, []).extend(error.problems)
    problems = {name: tuple(found) for name, found in run.problems.items() if found and name in wanted}
    # A slip comes first, since it often causes the other warnings.
    doubts = implausible_inputs(run)
    warnings = tuple(dict.fromkeys((*doubts, *run.warnings, *carried_warnings(closing))))
    return Results(closing, run.rules, values, problems, warnings)
