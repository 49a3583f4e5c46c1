"""The members' tables and charts. A `canton` of None stands for the whole fund."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Quantity, Unit, euros
from frps_desktop.closing.inputs.product import SEXES
from frps_desktop.closing.lists.members import PHASES, Members
from frps_desktop.closing.lists.texts import mapped
from frps_desktop.engine.core.arrays import Floats, Ints, ratio, sum_by
from frps_desktop.engine.core.distinct import distinct
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.members import PART, Liabilities
from frps_desktop.engine.members.run_off import RunOff
from frps_desktop.engine.members.totals import Totals, line_amounts
from frps_desktop.reports.blocks import Chart, Series, Table, TableColumn
from frps_desktop.reports.report import PartReport, Verdict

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


def _fund_verdict(found: Liabilities, results: Results) -> Verdict:
    """Beside the PAF and the margin, which count typed PMs too, the members' must not pass for the fund's."""
    verdict = verdict_of(found.fund)
    without_members = (
        each for each in results.closing.canton if not found.cantons[each.number].members.value
    )
    typed = sum(canton.paf.closing_pm or 0.0 for canton in without_members)
    if not typed:
        return verdict
    sentence = Text(
        "{verdict} Cantons without members add a typed PM of {pm}.", verdict=verdict.sentence, pm=euros(typed)
    )
    pm, *others = verdict.figures
    return Verdict(sentence, (replace(pm, label=Text("Euro reserves (PM), members only")), *others))


def cantons_table(found: Liabilities) -> Table:
    def row(name: Words, each: Totals) -> tuple[Any, ...]:
        return name, each.members, each.pm, each.unit_linked, each.mean_rate, each.latent_cost, each.duration

    rows = [row(canton.title, found.cantons[canton.number]) for canton in found.valued.closing.canton]
    header = [(Text("Canton"), Unit.TEXT), *_AMOUNTS, (Text("Duration"), Unit.YEARS)]
    return Table.from_rows(
        Text("Reserves by canton"), header, [*rows, row(Text("Total"), found.fund)], has_total=True
    )


@dataclass(frozen=True)
class _Breakdown:
    """The book's lines by the value of `key`, which `name` puts in words."""

    found: Liabilities
    canton: int | None
    title: Words
    by: Words
    key: NDArray[Any]
    name: Callable[[Any], Words]

    def _sums(self, amounts: Floats) -> tuple[list[Words], Floats]:
        """The names, and amounts by [amount, line] summed for each."""
        kept = self.found.lines_in(self.canton)
        example, group = distinct(self.key[kept])
        sums = np.array([sum_by(group, each[kept], len(example)) for each in amounts])
        return [*map(self.name, self.key[kept][example].tolist())], sums

    def table(self) -> Table:
        names, sums = self._sums(line_amounts(self.found.valued))
        members, pm, units, interest, cost, _ = np.column_stack([sums, sums.sum(axis=1)])
        rows = list(zip([*names, Text("Total")], members, pm, units, ratio(interest, pm), cost, strict=True))
        return Table.from_rows(self.title, [(self.by, Unit.TEXT), *_AMOUNTS], rows, has_total=True)

    def chart(self) -> Chart:
        book = self.found.valued
        names, pm = self._sums(book.pm * (book.lines.phase == np.arange(len(PHASES))[:, None]))
        series = [
            Series(label, pm[phase], "stacked", phase)
            for phase, label in enumerate(PHASES.values())
            if pm[phase].any()
        ]
        return Chart(self.title, names, series, self.by, Text("PM"), Unit.TEXT)


def _by_rate(found: Liabilities, canton: int | None) -> _Breakdown:
    def name(rate: float) -> Text:
        return Text("{rate}", rate=Quantity(rate, Unit.RATE))

    rates = found.valued.lines.current_rate
    if len(np.unique(rates[found.lines_in(canton)])) > MOST_RATES:
        rates = np.round(rates / RATE_STEP) * RATE_STEP
    return _Breakdown(
        found, canton, Text("Reserves by guaranteed rate"), Text("Guaranteed rate"), rates, name
    )


def _by_table(found: Liabilities, canton: int | None) -> _Breakdown:
    """Savers go by their conversion table, and annuities by their reserving table."""
    name, key = found.valued.lives.tables.__getitem__, found.valued.lines.conversion_table
    return _Breakdown(found, canton, Text("Reserves by mortality table"), Text("Table"), key, name)


def products_table(found: Liabilities, canton: int | None = None) -> Table:
    name, key = [each.name for each in found.valued.closing.product].__getitem__, found.valued.lines.product
    return _Breakdown(found, canton, Text("Reserves by product"), Text("Product"), key, name).table()


def phases_table(found: Liabilities, canton: int | None = None) -> Table:
    name, key = list(PHASES.values()).__getitem__, found.valued.lines.phase
    return _Breakdown(found, canton, Text("Reserves by phase"), Text("Phase"), key, name).table()


def rates_table(found: Liabilities, canton: int | None = None) -> Table:
    return _by_rate(found, canton).table()


def tables_table(found: Liabilities, canton: int | None = None) -> Table:
    return _by_table(found, canton).table()


def rates_chart(found: Liabilities, canton: int | None = None) -> Chart:
    return _by_rate(found, canton).chart()


def tables_chart(found: Liabilities, canton: int | None = None) -> Chart:
    return _by_table(found, canton).chart()


def pyramid_chart(found: Liabilities, canton: int | None = None) -> Chart:
    kept, lines = found.lines_in(canton), found.valued.lines
    band = (found.valued.closing.year - lines.birth_year[kept].astype(np.int64)) // AGE_BAND
    # A horizontal chart starts at the top, where the oldest go.
    bands = range(band.max(), band.min() - 1, -1) if len(band) else range(0)
    series = [
        Series(label, sum_by(bands.start - band, lines.count[kept] * is_sex, len(bands)), "bars")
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
    note = Text("Guaranteed euro flows only, without units, later premiums or later profit share.")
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
    flows, year = found.of(canton).run_off, found.valued.closing.year
    return today + [chart(flows, year) for chart in (heads_chart, pm_chart, payments_chart)]


def breakdowns(found: Liabilities, canton: int | None = None) -> list[Table]:
    return [table(found, canton) for table in (products_table, phases_table, rates_table, tables_table)]


def labelled(values: NDArray[Any], labels: Mapping[Any, Words]) -> NDArray[Any]:
    return mapped(labels.get, values, object)


def members_table(found: Liabilities) -> Table:
    """Member by member, in the order of the closing's list."""
    book, members = found.valued, found.valued.closing.members
    lines = book.lines
    first = np.zeros(len(members), np.int64)
    first[lines.row[::-1]] = np.arange(len(lines))[::-1]
    given = {name: members[name] for name in ("id", "product")}
    given |= {"phase": labelled(members["phase"], PHASES), "sex": labelled(members["sex"], SEXES)}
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
    verdict=_fund_verdict,
    summary=_summary,
    sheets=_sheets,
)
