"""The bridges as sentences, a table and charts."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import chain

import numpy as np

from frps_desktop.base.errors import Message
from frps_desktop.base.language import Text, Words, one_after_another
from frps_desktop.base.units import Unit, euros
from frps_desktop.closing.schema.carried import still_carried
from frps_desktop.closing.schema.year_end import Cause
from frps_desktop.engine.years.bridge import BRIDGED, Bridge, BridgeStep
from frps_desktop.engine.years.comparison import Comparison
from frps_desktop.engine.years.headlines import HEADLINES, headlines_of
from frps_desktop.reports.blocks import Chart, Series, Table
from frps_desktop.reports.years.trends import not_regulatory

CAUSES = {
    Cause.CLOSED_CANTONS: Text("Cantons closed"),
    Cause.MARKET: Text("Market"),
    Cause.MEMBERS: Text("Members"),
    Cause.ASSETS: Text("Assets"),
    Cause.ACCOUNTS: Text("Own funds and accounts"),
    Cause.ASSUMPTIONS: Text("Assumptions"),
    Cause.RULES: Text("Legal rules"),
    Cause.OPENED_CANTONS: Text("Cantons opened"),
}
HALF_A_EURO = 0.5
MOST_STEPS_ACROSS = 3
ORDER = Text(
    "Each line replaces one group of inputs by the other closing's, in this order, and recalculates. "
    "Another order would split the same change differently. The passing of the year counts under members."
)


def _causes(step: BridgeStep) -> Words:
    names: list[Words] = [CAUSES[cause] for cause in step.causes]
    return reduce(lambda first, second: Text("{first} + {second}", first=first, second=second), names)


def sentences(comparison: Comparison) -> Iterator[Text]:
    for name, bridge in comparison.bridges.items():
        figure = HEADLINES[name].label
        main = max(bridge.steps, key=lambda step: abs(step.effect))
        if abs(bridge.change) < HALF_A_EURO:
            yield Text("{figure}: unchanged at {end}.", figure=figure, end=euros(bridge.end))
        else:
            yield Text(
                "{figure}: from {start} to {end}, with “{cause}” as the largest effect ({effect}).",
                figure=figure,
                start=euros(bridge.start),
                end=euros(bridge.end),
                cause=_causes(main),
                effect=euros(main.effect),
            )


def answer(comparison: Comparison) -> Text:
    """Return the changes in a few words, for the report's summary page."""
    old, new = comparison.years
    changes = [
        Text("{name}: {value}.", name=HEADLINES[name].label, value=_movement(bridge.change))
        for name, bridge in comparison.bridges.items()
    ] or [
        Text("Closings {old} and {new} have no PAF, margin or add-on in common to compare.", old=old, new=new)
    ]
    if still_carried(comparison.new.closing):
        changes.insert(0, Text("Provisional: some inputs are still last year's."))
    return one_after_another(changes)


def _movement(change: float) -> Text:
    if abs(change) < HALF_A_EURO:
        return Text("unchanged")
    amount = euros(abs(change))
    return Text("up by {amount}", amount=amount) if change > 0 else Text("down by {amount}", amount=amount)


def caveats(comparison: Comparison) -> list[Message]:
    """Say why a figure has no bridge, which causes cannot be told apart, and what bears on either year."""
    years = (comparison.old, comparison.new)
    texts = [*_missing(comparison), *_inseparable(comparison), *chain(*map(not_regulatory, years))]
    return [*map(Message, texts), *comparison.notices]


def _missing(comparison: Comparison) -> Iterator[Text]:
    sides = [(results, headlines_of(results)) for results in (comparison.old, comparison.new)]
    for name in BRIDGED:
        figure = HEADLINES[name]
        for results, headlines in sides:
            problems, year = results.problems.get(figure.part), results.closing.year
            if problems or (name not in headlines and any(name in others for _, others in sides)):
                cause = problems[0].text if problems else Text("Its inputs are not entered.")
                yield Text(
                    "{figure}: not computed for {year}. {cause}", figure=figure.label, year=year, cause=cause
                )


def _inseparable(comparison: Comparison) -> Iterator[Text]:
    for name, bridge in comparison.bridges.items():
        for step in (step for step in bridge.steps if len(step.causes) > 1):
            yield Text(
                "{figure}: “{causes}” are shown together, since the inputs halfway between them cannot be "
                "computed. {cause}",
                figure=HEADLINES[name].label,
                causes=_causes(step),
                cause=step.obstacle.text if step.obstacle else "",
            )


def _effect(bridge: Bridge, cause: Cause) -> float | Text:
    step = next(step for step in bridge.steps if cause in step.causes)
    if cause == step.causes[-1]:
        return step.effect
    return Text("with “{cause}”", cause=CAUSES[step.causes[-1]])


def bridge_table(comparison: Comparison) -> Table | None:
    bridges = list(comparison.bridges.values())
    if not bridges:
        return None
    old, new = (Text("Closing {year}", year=year) for year in comparison.years)
    swapped = {cause for step in bridges[0].steps for cause in step.causes}
    rows: list[Sequence[object]] = [
        (old, *(bridge.start for bridge in bridges)),
        *(
            (CAUSES[cause], *(_effect(bridge, cause) for bridge in bridges))
            for cause in Cause
            if cause in swapped
        ),
        (new, *(bridge.end for bridge in bridges)),
    ]
    header = [
        (Text("Cause"), Unit.TEXT),
        *((HEADLINES[name].label, Unit.EURO) for name in comparison.bridges),
    ]
    return Table.from_rows(
        Text("The change, by cause"), header, rows, note=ORDER, bold_rows=(0, len(rows) - 1)
    )


def bridge_charts(comparison: Comparison) -> list[Chart]:
    return [
        _waterfall(HEADLINES[name].label, bridge, comparison.years)
        for name, bridge in comparison.bridges.items()
        if any(abs(step.effect) >= HALF_A_EURO for step in bridge.steps)
    ]


def _waterfall(figure: Words, bridge: Bridge, years: tuple[int, int]) -> Chart:
    steps = [step for step in bridge.steps if abs(step.effect) >= HALF_A_EURO]
    effects = np.array([np.nan, *(step.effect for step in steps), np.nan])
    reached = bridge.start + np.nancumsum(effects)
    totals = np.full(len(effects), np.nan)
    totals[[0, -1]] = bridge.start, bridge.end

    def moves(name: Text, where: np.ndarray, colour: int) -> Series:
        starts = np.where(where, reached - effects, np.nan)
        ends = np.where(where, reached, np.nan)
        return Series(name, ends, "bars", colour, starts)

    old, new = (Text("Closing {year}", year=year) for year in years)
    return Chart(
        Text("{figure}, from {old} to {new}", figure=figure, old=years[0], new=years[1]),
        [old, *map(_causes, steps), new],
        [
            Series(figure, totals, "bars", 0),
            moves(Text("Increase"), effects > 0, 4),
            moves(Text("Decrease"), effects < 0, 1),
        ],
        x_unit=Unit.TEXT,
        horizontal=len(steps) > MOST_STEPS_ACROSS,
    )
