"""How close the closing is to failing, and what would help."""

from collections.abc import Iterator
from dataclasses import dataclass

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, portion
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.variant_changes import varied
from frps_desktop.engine import margin, paf, stress
from frps_desktop.engine import members as liabilities
from frps_desktop.engine.core.run import Part, Run
from frps_desktop.engine.sensitivities.allocation import Allocation, allocation_of, moved_cantons
from frps_desktop.engine.sensitivities.breaking import BreakingPoint, capital_points, tme_point, yield_point
from frps_desktop.engine.sensitivities.cases import Case, Evaluator
from frps_desktop.engine.sensitivities.studies import study_cases, variant_cases
from frps_desktop.engine.sensitivities.sweeps import Sweep, sweeps
from frps_desktop.engine.sensitivities.tornado import Swing, swings
from frps_desktop.engine.stress.departures import departures, left_out


@dataclass(frozen=True)
class Sensitivities:
    """Without the stress tests' inputs, it holds only what concerns the PAF and the margin."""

    year: int
    base: Case
    variants: tuple[Case, ...]
    studies: tuple[Case, ...]
    swings: tuple[Swing, ...]
    sweeps: tuple[Sweep, ...]
    breaking: tuple[BreakingPoint, ...]
    allocation: Allocation | None

    def point(self, name: str, canton: int | None = None) -> BreakingPoint | None:
        return next((each for each in self.breaking if (each.name, each.canton) == (name, canton)), None)


class _Forward:
    """Progress that never goes back, although a search does not know how long it will take."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._share = progress, 0.0

    def __call__(self, share: float) -> None:
        self._share = max(self._share, share)
        self._progress(self._share)


def _has_inputs(closing: Closing) -> bool:
    return any(part.has_inputs(closing) for part in (paf.PART, margin.PART, stress.PART))


def _evaluator(run: Run) -> Evaluator:
    """Refuses bad settings before any long work."""
    closing = run.closing
    if not _has_inputs(closing):
        raise InputError(Text("The sensitivities need the inputs of the PAF or of the stress tests."))
    for variant in closing.variant:
        varied(closing, variant)
    evaluator = Evaluator(run)
    if evaluator.tester:
        moved_cantons(evaluator.tester)
        run.warnings.extend((*departures(closing, run.rules), *left_out(closing, run.get(liabilities.PART))))
    else:
        text = Text(
            "Without members, assets and market rates, the sensitivities leave out the stress tests, "
            "their breaking points and the allocation."
        )
        run.warn(text, "sensitivities")
    return evaluator


def _paf_points(run: Run, progress: Progress) -> Iterator[BreakingPoint]:
    for canton in run.get(paf.PART).cantons.values() if paf.PART.has_inputs(run.closing) else ():
        if canton.basis.has_liabilities:
            yield tme_point(canton, run.rules, progress)
            yield yield_point(canton, run.rules)


def _compute(run: Run) -> Sensitivities:
    outer, progress = run.progress, _Forward(run.progress)
    run.progress = portion(progress, 0.0, 0.03)
    evaluator = _evaluator(run)
    base = evaluator.case("base", Text("This closing"), run.closing, portion(progress, 0.03, 0.05))
    variants = tuple(variant_cases(evaluator, portion(progress, 0.05, 0.1)))
    studies = tuple(study_cases(evaluator, portion(progress, 0.1, 0.25)))
    moves = tuple(swings(evaluator, base, portion(progress, 0.25, 0.6)))
    points = tuple(_paf_points(run, progress))
    swept: tuple[Sweep, ...] = ()
    allocation = None
    if evaluator.tester and base.tests:
        allocation = allocation_of(evaluator.tester, base.tests, portion(progress, 0.6, 0.68))
        capital = tuple(capital_points(evaluator, base.tests, portion(progress, 0.68, 0.76)))
        swept = tuple(sweeps(evaluator.tester, portion(progress, 0.76, 1.0)))
        points = (*(sweep.breaking for sweep in swept), *capital, *points)
    if any(sweep.breaking.status == "already" for sweep in swept):
        text = Text("A shortfall shows before any fall, so some shocks have no breaking point to give.")
        run.warn(text, "sensitivities")
    run.progress = outer
    return Sensitivities(run.closing.year, base, variants, studies, moves, swept, points, allocation)


PART = Part("sensitivities", _has_inputs, _compute, is_stored=True)
