"""Tables and charts of the best estimate and of its checks."""

from collections.abc import Mapping

from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
from frps_desktop.engine.solvency2.result import Comparison
from frps_desktop.reports.blocks import Chart, Series, Table


def values_table(found: Comparison) -> Table:
    each = found.valuation
    figures = (
        *(each.asset_value, each.best_estimate, each.guaranteed, each.discretionary),
        *(each.pvfp, each.opening_funds, each.future_profits, each.leakage),
        *(found.time_value, found.half_width),
    )
    note = Text("Assets = best estimate + PVFP + leakage. The PVFP includes the opening own funds and debt.")
    return Table.of_figures(Text("Best estimate and future profits"), figures, note=note, bold_rows=(0, 1, 4))


def checks_table(found: Comparison) -> Table:
    header = [(Text("Check"), Unit.TEXT), (Text("Value"), Unit.RATE), (Text("Conclusion"), Unit.TEXT)]
    rows = [(check.figure.label, check.figure, check.comment) for check in found.checks.values()]
    return Table.from_rows(Text("Checks of the best estimate"), header, rows)


def _by_canton(found: Comparison, title: Words, amounts: Mapping[str, Words], note: Words = "") -> Table:
    cantons = found.valuation.cantons
    header = [(Text("Canton"), Unit.TEXT), *((label, Unit.EURO) for label in amounts.values())]
    rows = [(canton.title, *(getattr(canton, name) for name in amounts)) for canton in cantons]
    rows.append(
        (Text("Total"), *(sum(getattr(canton, name) or 0.0 for canton in cantons) for name in amounts))
    )
    return Table.from_rows(title, header, rows, note=note, has_total=True)


def cantons_table(found: Comparison) -> Table:
    amounts = {
        "asset_value": Text("Assets"),
        "guaranteed": Text("Guaranteed"),
        "discretionary": Text("Discretionary"),
        "best_estimate": Text("Best estimate"),
        "pvfp": Text("PVFP"),
        "leakage": Text("Leakage"),
    }
    return _by_canton(found, Text("Best estimate by canton"), amounts)


def surplus_funds_table(found: Comparison) -> Table:
    amounts = {
        "admissible_ppb": Text("Admissible PPB"),
        "surplus_funds": Text("Full method"),
        "simplified_surplus_funds": Text("Simplified method"),
    }
    note = Text("As for an insurer, whose PPB expires after eight years. Own funds count the full value.")
    return _by_canton(found, Text("Surplus funds"), amounts, note)


def flows_chart(found: Comparison) -> Chart:
    years = [found.year + 1 + year for year in range(len(found.flows["guaranteed"]))]
    series = [
        Series(Text("Guaranteed"), found.flows["guaranteed"], "stacked", 0),
        Series(Text("Discretionary"), found.flows["discretionary"], "stacked", 1),
    ]
    return Chart(Text("Expected benefits and expenses, less premiums"), years, series, Text("Year"))


def convergence_chart(found: Comparison) -> Chart:
    each = found.convergence
    series = [
        Series(
            Text("95 % interval of a plain mean"),
            each.means + each.half_widths,
            "band",
            0,
            each.means - each.half_widths,
        ),
        Series(Text("Best estimate"), each.means, colour=0),
    ]
    title = Text("Convergence of the best estimate")
    return Chart(title, each.counts, series, Text("Number of scenarios"), x_unit=Unit.COUNT)
