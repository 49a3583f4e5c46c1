"""The change in a figure, by cause: one group of inputs is swapped at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from frps_desktop.base.errors import Message
from frps_desktop.base.progress import Progress, in_steps, no_progress
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.years.causes import CAUSES, CLOSED, OPENED
from frps_desktop.engine.years.headlines import HEADLINES, Headlines, headline_results, headlines_of
from frps_desktop.engine.years.mixes import Mix, within
from frps_desktop.rules.legal import Rules

BRIDGED = ("paf", "margin", "add_on")


@dataclass(frozen=True)
class Step:
    """Causes share a step when the inputs halfway between them cannot be computed, as `obstacle` says."""

    causes: tuple[str, ...]
    effect: float
    obstacle: Message | None = None


@dataclass(frozen=True)
class Bridge:
    start: float
    end: float
    steps: tuple[Step, ...]

    @property
    def change(self) -> float:
        return self.end - self.start


@dataclass(frozen=True)
class _Stage:
    """The figures once `cause` and those before it are swapped."""

    cause: str
    figures: Headlines
    problems: dict[str, tuple[Message, ...]]
    is_idle: bool
    """The swap changed no input."""


def bridges(old: Results, new: Results, progress: Progress = no_progress) -> dict[str, Bridge]:
    """For each of `BRIDGED` that both closings have."""
    start, end = headlines_of(old), headlines_of(new)
    names = [name for name in BRIDGED if name in start and name in end]
    stages = _stages(old, new, names, progress) if names else []
    return {name: Bridge(start[name], end[name], tuple(_steps(name, start[name], stages))) for name in names}


def _route(old: Closing, new: Closing) -> Iterator[tuple[str, Closing, Rules]]:
    common = {canton.number for canton in old.canton} & {canton.number for canton in new.canton}
    before, after = within(old, common), within(new, common)
    if before is not old:
        yield CLOSED, before, Rules.of(old)
    swapped = [cause for cause in CAUSES if cause not in (CLOSED, OPENED)]
    for count, cause in enumerate(swapped, 1):
        mix = Mix(before, after, swapped[:count])
        yield cause, mix.closing(), mix.rules
    if after is not new:
        yield OPENED, new, Rules.of(new)


def _state(closing: Closing, rules: Rules) -> object:
    return closing.model_copy(update={"carried": {}}), [figure.value for figure in rules.values()]


def _stages(old: Results, new: Results, names: Sequence[str], progress: Progress) -> list[_Stage]:
    route, stages = list(_route(old.closing, new.closing)), []
    results, state, last = old, _state(old.closing, old.rules), _state(new.closing, new.rules)
    for (cause, closing, rules), step in in_steps(route, progress):
        previous, state = state, _state(closing, rules)
        if state == last or cause == route[-1][0]:
            results = new
        elif state != previous:
            results = headline_results(closing, step, names, rules)
        stages.append(_Stage(cause, headlines_of(results), dict(results.problems), state == previous))
    return stages


def _steps(name: str, reached: float, stages: Sequence[_Stage]) -> Iterator[Step]:
    waiting: list[str] = []
    obstacles: list[Message] = []
    for stage in stages:
        if stage.is_idle and name not in stage.figures:
            yield Step((stage.cause,), 0.0)
        elif name in stage.figures:
            yield Step((*waiting, stage.cause), stage.figures[name] - reached, next(iter(obstacles), None))
            reached, waiting, obstacles = stage.figures[name], [], []
        else:
            waiting.append(stage.cause)
            obstacles += stage.problems.get(HEADLINES[name].part, ())
