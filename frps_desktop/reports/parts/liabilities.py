"""The members' tables and charts. A `canton` of None stands for the whole fund."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frps_desktop.closing.members import PHASES, SEXES, Members
from frps_desktop.engine.arrays import Floats, Ints, distinct, ratio, sum_by
from frps_desktop.engine.liabilities import PART, Liabilities
from frps_desktop.engine.liabilities.run_off import RunOff
from frps_desktop.engine.liabilities.totals import Totals, line_amounts
from frps_desktop.engine.run import Results
from frps_desktop.i18n import Text, Words
from frps_desktop.reports.blocks import Chart, Series, Table, TableColumn
from frps_desktop.reports.parts import PartReport, Verdict
from frps_desktop.units import Quantity, Unit

AGE_BAND = 5
MOST_RATES = 16
RATE_STEP = 0.0025
"""Beyond `MOST_RATES` distinct rates, they are shown to the nearest step."""

_AMOUNTS = (
    (Text("Members"), Unit.COUNT),
    (Text("PM"), Unit.EURO),
    (Text("Unit-linked"), Unit.EURO),
    (Text("Mean rate"), Unit.RATE),
    (Text("Latent cost"), Unit.EURO),
)


def verdict_of(totals: Totals) -> Verdict:
    sentence = Text(
        "Members: {count}. Their euro reserves are {pm}, at a mean rate of {rate}.",
        count=totals.members,
        pm=totals.pm,
        rate=totals.mean_rate,
    )
    return Verdict(sentence, (totals.pm, totals.unit_linked, totals.duration, totals.latent_cost))


def cantons_table(found: Liabilities) -> Table:
    def row(name: Words, each: Totals) -> tuple[Any, ...]:
        return name, each.members, each.pm, each.unit_linked, each.mean_rate, each.latent_cost, each.duration

    rows = [row(canton.title, found.cantons[canton.number]) for canton in found.book.closing.canton]
    header = [(Text("Canton"), Unit.TEXT), *_AMOUNTS, (Text("Duration"), Unit.YEARS)]
    return Table.from_rows(
        Text("Reserves by canton"), header, [*rows, row(Text("Total"), found.fund)], has_total=True
    )


def _breakdown(
    found: Liabilities,
    canton: int | None,
    title: Words,
    by: Words,
    key: NDArray[Any],
    name: Callable[[Any], Any],
) -> Table:
    kept = found.lines_in(canton)
    example, group = distinct(key[kept])
    sums = np.array([sum_by(group, each[kept], len(example)) for each in line_amounts(found.book)])
    members, pm, units, interest, cost, _ = np.column_stack([sums, sums.sum(axis=1)])
    names = [*map(name, key[kept][example].tolist()), Text("Total")]
    rows = list(zip(names, members, pm, units, ratio(interest, pm), cost, strict=True))
    return Table.from_rows(title, [(by, Unit.TEXT), *_AMOUNTS], rows, has_total=True)


def products_table(found: Liabilities, canton: int | None = None) -> Table:
    names, key = [product.name for product in found.book.closing.product], found.book.lines.product
    return _breakdown(found, canton, Text("Reserves by product"), Text("Product"), key, names.__getitem__)


def phases_table(found: Liabilities, canton: int | None = None) -> Table:
    names, key = list(PHASES.values()), found.book.lines.phase
    return _breakdown(found, canton, Text("Reserves by phase"), Text("Phase"), key, names.__getitem__)


def _rates(found: Liabilities, canton: int | None) -> Floats:
    rates = found.book.lines.current_rate
    is_short = len(np.unique(rates[found.lines_in(canton)])) <= MOST_RATES
    return rates if is_short else np.round(rates / RATE_STEP) * RATE_STEP


def _rate_name(rate: float) -> Text:
    return Text("{rate}", rate=Quantity(rate, Unit.RATE))


def rates_table(found: Liabilities, canton: int | None = None) -> Table:
    title = Text("Reserves by guaranteed rate")
    return _breakdown(found, canton, title, Text("Guaranteed rate"), _rates(found, canton), _rate_name)


def tables_table(found: Liabilities, canton: int | None = None) -> Table:
    """Savers go by their conversion table, and annuities by their reserving table."""
    names, key = found.book.lives.tables, found.book.lines.conversion_table
    return _breakdown(
        found, canton, Text("Reserves by mortality table"), Text("Table"), key, names.__getitem__
    )


def _pm_by_phase(
    found: Liabilities,
    canton: int | None,
    title: Words,
    by: Words,
    key: NDArray[Any],
    name: Callable[[Any], Any],
) -> Chart:
    kept = found.lines_in(canton)
    example, group = distinct(key[kept])
    pm, phase = found.book.pm[kept], found.book.lines.phase[kept]
    series = [
        Series(label, sum_by(group, pm * (phase == index), len(example)), "stacked", index)
        for index, label in enumerate(PHASES.values())
        if (phase == index).any()
    ]
    return Chart(title, [*map(name, key[kept][example].tolist())], series, by, Text("PM"), Unit.TEXT)


def rates_chart(found: Liabilities, canton: int | None = None) -> Chart:
    title = Text("Reserves by guaranteed rate")
    return _pm_by_phase(found, canton, title, Text("Guaranteed rate"), _rates(found, canton), _rate_name)


def tables_chart(found: Liabilities, canton: int | None = None) -> Chart:
    names, key = found.book.lives.tables, found.book.lines.conversion_table
    title = Text("Reserves by mortality table")
    return _pm_by_phase(found, canton, title, Text("Table"), key, names.__getitem__)


def pyramid_chart(found: Liabilities, canton: int | None = None) -> Chart:
    kept, lines = found.lines_in(canton), found.book.lines
    band = (found.book.closing.year - lines.birth_year[kept].astype(np.int64)) // AGE_BAND
    bands = range(band.min(), band.max() + 1) if len(band) else range(0)
    series = [
        Series(label, sum_by(band - bands.start, lines.count[kept] * is_sex, len(bands)), "bars")
        for label, is_sex in ((Text("Men"), ~lines.female[kept]), (Text("Women"), lines.female[kept]))
    ]
    names = [f"{each * AGE_BAND}–{(each + 1) * AGE_BAND - 1}" for each in bands]
    return Chart(
        Text("Age pyramid"),
        names,
        series,
        Text("Age"),
        Text("Members"),
        Unit.TEXT,
        Unit.COUNT,
        horizontal=True,
    )


def _years(flows: RunOff, first: int) -> Ints:
    return np.arange(first, first + len(flows.pm))


def _payments(flows: RunOff) -> list[tuple[Words, Floats]]:
    return [
        (Text("Instalments and their fees"), flows.instalments),
        (Text("Lump sums"), flows.lump_sums),
        (Text("Deaths and exits"), flows.leavers),
    ]


def run_off_table(flows: RunOff, year: int, unit: Unit = Unit.EURO) -> Table:
    """Of a total, a member or a quotation at the closing of `year`. Use `Unit.CENTS` for the last two."""
    amounts = [(Text("Opening PM"), flows.pm), *_payments(flows), (Text("Payments"), flows.payments)]
    columns = [
        TableColumn(Text("Year"), Unit.YEAR, _years(flows, year + 1)),
        TableColumn(Text("Members"), Unit.COUNT if unit is Unit.EURO else Unit.NUMBER, flows.heads),
        *(TableColumn(title, unit, values) for title, values in amounts),
    ]
    note = Text("Guaranteed euro flows only: no future premium, profit share or unit-linked money.")
    return Table(Text("Run-off"), columns, note)


def payments_chart(flows: RunOff, year: int) -> Chart:
    series = [
        Series(name, values, "stacked", colour)
        for colour, (name, values) in enumerate(_payments(flows))
        if values.any()
    ]
    return Chart(Text("Guaranteed payments"), _years(flows, year + 1), series, Text("Year"), Text("Payments"))


def pm_chart(flows: RunOff, year: int) -> Chart:
    series = [Series(Text("PM"), flows.pm)]
    return Chart(Text("Run-off of the PM"), _years(flows, year), series, Text("Year"), Text("PM"))


def heads_chart(flows: RunOff, year: int) -> Chart:
    title, series = Text("Run-off of the members"), [Series(Text("Members"), flows.heads)]
    return Chart(title, _years(flows, year), series, Text("Year"), Text("Members"), y_unit=Unit.COUNT)


def charts(found: Liabilities, canton: int | None = None) -> list[Chart]:
    """Every chart of the Members page."""
    today = [chart(found, canton) for chart in (pyramid_chart, rates_chart, tables_chart)]
    flows, year = found.of(canton).run_off, found.book.closing.year
    return today + [chart(flows, year) for chart in (heads_chart, pm_chart, payments_chart)]


def breakdowns(found: Liabilities, canton: int | None = None) -> list[Table]:
    return [table(found, canton) for table in (products_table, phases_table, rates_table, tables_table)]


def _labelled(values: NDArray[Any], labels: dict[str, Text]) -> NDArray[Any]:
    found = np.empty(len(values), object)
    for code, label in labels.items():
        found[values == code] = label
    return found


def members_table(found: Liabilities) -> Table:
    """Member by member, in the order of the closing's list."""
    book, members = found.book, found.book.closing.members
    lines = book.lines
    first = np.zeros(len(members), np.int64)
    first[lines.row[::-1]] = np.arange(len(lines))[::-1]
    given = {name: members[name] for name in ("id", "product")}
    given |= {"phase": _labelled(members["phase"], PHASES), "sex": _labelled(members["sex"], SEXES)}
    given |= {name: members.filled(name) for name in ("birth_date", "count", "technical_rate")}
    columns = [
        TableColumn(Members.column(n).label, Members.column(n).unit, each) for n, each in given.items()
    ]
    columns += [
        TableColumn(Text("Reserving factor"), Unit.NUMBER, book.reserving_factor[first]),
        TableColumn(Text("PM"), Unit.CENTS, found.by_member(book.pm)),
        TableColumn(Text("Unit-linked"), Unit.CENTS, found.by_member(lines.count * lines.unit_linked)),
        TableColumn(Text("Latent cost"), Unit.CENTS, found.by_member(np.maximum(book.conversion_loss(), 0))),
    ]
    return Table(Text("Reserves by member"), columns)


def _json(found: Liabilities, results: Results) -> list[dict[str, Any]]:
    return [
        {
            "canton": number,
            "members": each.members.value,
            "pm": each.pm.value,
            "unit_linked": each.unit_linked.value,
            "mean_technical_rate": each.mean_rate.value,
            "duration": each.duration.value,
            "latent_cost": each.latent_cost.value,
            "latent_gain": each.latent_gain.value,
            "payments": np.trim_zeros(each.run_off.payments, "b"),
            "readings": [str(text) for text in (*each.pm.all_readings(), *each.latent_cost.readings)],
        }
        for number, each in found.cantons.items()
    ]


def _sheets(found: Liabilities, results: Results) -> list[tuple[Words, list[Table]]]:
    year = results.closing.year
    sheets: list[tuple[Words, list[Table]]] = [
        (
            Text("Reserves"),
            [cantons_table(found), *breakdowns(found), run_off_table(found.fund.run_off, year)],
        )
    ]
    cantons = [canton for canton in results.closing.canton if found.cantons[canton.number].members.value]
    for canton in cantons if len(cantons) > 1 else ():
        tables = [*breakdowns(found, canton.number), run_off_table(found.of(canton.number).run_off, year)]
        sheets.append((Text("Reserves {number} {name}", number=canton.number, name=canton.title), tables))
    return [*sheets, (Text("Reserves by member"), [members_table(found)])]


def _summary(found: Liabilities, results: Results) -> list[Table | Chart]:
    payments = payments_chart(found.fund.run_off, results.closing.year)
    return [cantons_table(found), products_table(found), payments, rates_chart(found)]


REPORT = PartReport(
    part=PART,
    title=Text("Members' reserves"),
    json=_json,
    verdict=lambda found, results: verdict_of(found.fund),
    summary=_summary,
    sheets=_sheets,
)
