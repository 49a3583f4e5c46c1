"""The tables and charts of a canton's assets."""

import numpy as np

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Quantity, Unit
from frps_desktop.closing.inputs.canton import Canton
from frps_desktop.closing.lists.assets import CLASSES
from frps_desktop.engine.assets.profile import Profile
from frps_desktop.engine.core.arrays import Floats, padded, ratio, sum_by
from frps_desktop.reports.blocks import GREY, Chart, Series, Table, TableColumn
from frps_desktop.reports.lists import dataset_columns
from frps_desktop.reports.report import Verdict

_LADDER_YEARS = 30
_DURATION_BAND = 2


def sheet_of(
    profile: Profile, canton: Canton, payments: Floats | None, year: int
) -> tuple[Words, list[Table]]:
    ladder = ladder_chart(profile, payments, year)
    tables = [allocation_table(profile), *([ladder.as_table()] if ladder else []), inventory_table(profile)]
    return Text("Assets {number} {name}", number=canton.number, name=canton.title), tables


def verdict_of(profile: Profile) -> Verdict:
    count = Quantity(len(profile.lines), Unit.COUNT)
    sentence = Text(
        "Lines in the inventory: {count}, for a book value of {amount}.",
        count=count,
        amount=profile.figures[0],
    )
    return Verdict(sentence, profile.figures)


def allocation_table(profile: Profile) -> Table:
    header = [
        (Text("Asset class"), Unit.TEXT),
        (Text("Lines"), Unit.COUNT),
        (Text("Book value"), Unit.EURO),
        (Text("Share"), Unit.SHARE),
        (Text("Market value"), Unit.EURO),
        (Text("Net unrealised gain"), Unit.EURO),
        (Text("Yield at book value"), Unit.RATE),
        (Text("Modified duration"), Unit.YEARS),
    ]
    book, gain = (figure.value for figure in profile.figures[:2])
    rows: list[tuple[object, ...]] = [
        (
            CLASSES[name],
            each.lines,
            each.book_value,
            float(ratio(each.book_value, book)),
            each.market_value,
            each.market_value - each.book_value,
            each.book_yield,
            each.duration,
        )
        for name, each in profile.classes.items()
    ]
    rows.append((Text("Total"), len(profile.lines), book, None, book + gain, gain, None, None))
    return Table.from_rows(Text("Allocation"), header, rows, has_total=True)


def inventory_table(profile: Profile) -> Table:
    computed = [
        TableColumn(Text("Yield at book value"), Unit.RATE, profile.book_yield),
        TableColumn(Text("Market yield"), Unit.RATE, profile.market_yield),
        TableColumn(Text("Modified duration"), Unit.YEARS, profile.duration),
    ]
    given = dataset_columns(profile.lines, without=("canton",))
    after = max(place for place, column in enumerate(given) if column.unit is not Unit.TEXT) + 1
    return Table(Text("Inventory"), [*given[:after], *computed, *given[after:]])


def allocation_chart(profile: Profile) -> Chart:
    classes = profile.classes.values()
    series = [
        Series(Text("Book value"), [each.book_value for each in classes], "bars"),
        Series(Text("Market value"), [each.market_value for each in classes], "bars"),
    ]
    names = [CLASSES[name] for name in profile.classes]
    return Chart(Text("Allocation"), names, series, y_label=Text("Amount"), x_unit=Unit.TEXT, horizontal=True)


def ladder_chart(profile: Profile, payments: Floats | None, year: int) -> Chart | None:
    """`payments` are the canton's, from N+1."""
    if not len(profile.redemptions):
        return None
    size = len(profile.redemptions) if payments is None else max(len(profile.redemptions), _LADDER_YEARS)
    series = [
        Series(Text("Redemptions"), padded(profile.redemptions, size), "stacked"),
        Series(Text("Coupons"), padded(profile.coupons, size), "stacked"),
    ]
    if payments is not None:
        series.append(Series(Text("Guaranteed payments"), padded(payments, size), "line", GREY))
    title = Text("Maturity ladder against payments")
    return Chart(title, np.arange(year + 1, year + size + 1), series, Text("Year"), Text("Amount"))


def durations_chart(profile: Profile, liabilities: Figure | None) -> Chart | None:
    """Bonds by band of modified duration. The title gives the liabilities' duration beside it."""
    is_bond = ~np.isnan(profile.duration)
    if not is_bond.any():
        return None
    band = np.maximum(profile.duration[is_bond] // _DURATION_BAND, 0).astype(np.int64)
    bands, classes, market = (
        int(band.max()) + 1,
        profile.lines["class"][is_bond],
        profile.lines["market_value"][is_bond],
    )
    series = [
        Series(CLASSES[name], sum_by(band, market * (classes == name), bands), "stacked")
        for name, each in profile.classes.items()
        if each.duration is not None
    ]
    names = [f"{_DURATION_BAND * index}–{_DURATION_BAND * (index + 1)}" for index in range(bands)]
    title = Text("Bonds by duration")
    if liabilities:
        title = Text("Bonds by duration (liabilities: {years})", years=liabilities)
    return Chart(title, names, series, Text("Modified duration, in years"), Text("Market value"), Unit.TEXT)
