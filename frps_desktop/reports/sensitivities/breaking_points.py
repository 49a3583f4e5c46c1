"""The breaking points and the sweeps of each shock, as tables and charts."""

import numpy as np

from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
from frps_desktop.engine.sensitivities import Sensitivities
from frps_desktop.engine.sensitivities.shock_sweeps import Sweep
from frps_desktop.engine.stress.scenarios import SCENARIO_NAMES
from frps_desktop.reports.blocks import RED, SCENARIO_COLOURS, Chart, Series, Table, TableColumn
from frps_desktop.reports.sensitivities.cases import marked


def breaking_table(analysis: Sensitivities) -> Table:
    header = [
        (Text("Item"), Unit.TEXT),
        (Text("Breaking point"), Unit.NUMBER),
        (Text("Legal shock, or today"), Unit.NUMBER),
        (Text("Remark"), Unit.TEXT),
    ]
    rows = [
        (breaking.label, breaking.point, breaking.today, breaking.remark) for breaking in analysis.breaking
    ]
    note: Words = ""
    if analysis.sweeps:
        note = Text("Rates fall by points, the same at every maturity. Unrealised gains are not counted.")
    return Table.from_rows(marked(Text("Breaking points"), analysis.base), header, rows, note=note)


def sweep_chart(analysis: Sensitivities, sweep: Sweep) -> Chart:
    largest = sweep.shortfalls.max(axis=1)
    name = SCENARIO_NAMES[sweep.scenario]
    point = sweep.breaking.point
    x = np.union1d(sweep.shocks, [point.value] if point else [])
    is_point = x == (point.value if point else np.nan)
    series = [
        Series(
            Text("Largest shortfall"),
            np.where(is_point, 0.0, np.interp(x, sweep.shocks, largest)),
            colour=SCENARIO_COLOURS[sweep.scenario],
        )
    ]
    if point:
        series.append(Series(Text("Breaking point"), np.where(is_point, 0.0, np.nan), "points", RED))
    title = Text("{name}: {value}", name=name, value=Text("shortfall by size of shock"))
    axis = Text("Fall of every TEC, in points") if sweep.scenario == "rates" else name
    return Chart(marked(title, analysis.base), x, series, axis, Text("Shortfall"), sweep.unit)


def sweep_table(analysis: Sensitivities, sweep: Sweep) -> Table:
    years = np.arange(1, sweep.shortfalls.shape[1] + 1)
    columns = [
        TableColumn(SCENARIO_NAMES[sweep.scenario], sweep.unit, sweep.shocks),
        TableColumn(Text("Largest shortfall"), Unit.EURO, sweep.shortfalls.max(axis=1)),
        TableColumn(Text("Add-on"), Unit.EURO, np.maximum(0.0, (sweep.shortfalls / years).max(axis=1))),
        *(TableColumn(str(analysis.year + t), Unit.EURO, sweep.shortfalls[:, t - 1]) for t in years.tolist()),
    ]
    return Table(
        sweep_chart(analysis, sweep).title, columns, Text("A negative shortfall is margin to spare.")
    )
