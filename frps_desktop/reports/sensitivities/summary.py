"""The sensitivities' verdict, JSON, summary and sheets."""

from dataclasses import asdict
from typing import Any

from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import euros
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.sensitivities import PART, Sensitivities
from frps_desktop.engine.sensitivities.allocation import Allocation, Mix
from frps_desktop.engine.sensitivities.breaking import BreakingPoint
from frps_desktop.engine.sensitivities.cases import Case
from frps_desktop.reports.blocks import Chart, Table
from frps_desktop.reports.report import PartReport, Verdict, flagged_verdict
from frps_desktop.reports.sensitivities import cases, limits
from frps_desktop.reports.sensitivities.variants import changes_table

_MOST_PRODUCTS_PRINTED = 5
_VARIANTS_ACROSS = 4


def verdict_of(found: Sensitivities) -> Verdict:
    tests, capital = found.base.tests, found.point("capital")
    points = [sweep.breaking.point for sweep in found.sweeps if sweep.breaking.point]
    if tests is None or capital is None:
        return Verdict(Text("Without the stress tests, the sensitivities cover only the PAF and the margin."))
    if tests.convergence_plan:
        sentence = Text("The fund already fails the stress tests.")
        if capital.point:
            sentence = Text(
                "The fund already fails the stress tests. {amount} more capital today would pass all four.",
                amount=capital.point,
            )
            points.insert(0, capital.point)
    elif points:
        sentence = Text(
            "The fund passes with {amount} to spare. Only larger shocks would show a shortfall.",
            amount=euros(-tests.largest_shortfall),
        )
        if any(each.breaking.status == "already" or _is_within(each.breaking) for each in found.sweeps):
            sentence = Text(
                "The fund passes with {amount} to spare, but some other shocks no larger than the legal "
                "ones would show a shortfall.",
                amount=euros(-tests.largest_shortfall),
            )
    else:
        sentence = Text(
            "The fund passes with {amount} to spare, and no single shock has a breaking point.",
            amount=euros(-tests.largest_shortfall),
        )
    return flagged_verdict(Verdict(sentence, points, not tests.convergence_plan), tests.is_regulatory)


def _is_within(breaking: BreakingPoint) -> bool:
    return bool(breaking.point and breaking.today and breaking.point.value < breaking.today.value)


def _case_json(case: Case) -> dict[str, Any]:
    document: dict[str, Any] = {"name": case.name, "label": str(case.label)}
    document |= {name: getattr(case, name) for name in ("pm", "paf", "margin", "requirement", "surplus")}
    if tests := case.tests:
        document |= {
            "add_on": tests.add_on.value,
            "ceiling": tests.ceiling.value,
            "convergence_plan": tests.convergence_plan,
            "worst_scenario": tests.worst_scenario,
            "regulatory": tests.is_regulatory,
            "central_result": tests.central_result,
            "shortfall": tests.shortfalls,
            "shortfall_by_product": tests.by_product,
        }
    return document


def _mix_json(mix: Mix | None) -> dict[str, Any] | None:
    if mix is None:
        return None
    return {
        "other_assets_share": mix.share,
        "add_on": mix.add_on,
        "worst_scenario": mix.worst_scenario,
        "largest_shortfall": mix.largest,
        "final_shortfall": mix.final,
        "central_result": mix.central_result,
    }


def _optimum_json(study: Allocation) -> dict[str, Any]:
    mixes = {name: _mix_json(getattr(study, name)) for name in ("today", "least_capital", "best_result")}
    return {"canton": study.canton, "move": study.move, "capital_limit": study.limit, **mixes}


def _reverse_json(found: Sensitivities) -> dict[str, Any]:
    names = ("rates_shock", "returns_shock", "mortality_shock", "capital", "invested_capital")
    document: dict[str, Any] = dict.fromkeys(names)
    for each in found.breaking:
        if each.canton is None and each.point:
            document[each.name] = each.point.value
    return document


def _point_json(each: BreakingPoint) -> dict[str, Any]:
    return {
        "name": each.name,
        "canton": each.canton,
        "status": each.status,
        "value": each.point.value if each.point else None,
        "compared_with": each.today.value if each.today else None,
        "remark": str(each.remark),
    }


def _json(found: Sensitivities, results: Results) -> dict[str, Any]:
    study = found.allocation
    return {
        "verdict": str(verdict_of(found).sentence),
        "allocation": [_mix_json(mix) for mix in study.mixes[:: limits.LISTED_EVERY]] if study else [],
        "optimum": _optimum_json(study) if study else None,
        "reverse": _reverse_json(found),
        "breaking_points": [_point_json(each) for each in found.breaking],
        "base": _case_json(found.base),
        "variants": [_case_json(case) for case in found.variants],
        "studies": [_case_json(case) for case in found.studies],
        "tornado": [asdict(swing) | {"label": str(swing.label)} for swing in found.swings],
        "sweeps": {
            each.scenario: {"shock": each.shocks, "shortfall": each.shortfalls} for each in found.sweeps
        },
    }


def _summary(found: Sensitivities, results: Results) -> list[Table | Chart]:
    blocks: list[Table | Chart | None] = [limits.breaking_table(found)]
    for first in range(0, len(found.variants), _VARIANTS_ACROSS):
        shown = [found.base, *found.variants[first : first + _VARIANTS_ACROSS]]
        blocks.append(cases.side_by_side(Text("Variants"), shown))
    blocks += [changes_table(results.closing), cases.studies_table(found)]
    if len(results.closing.product) <= _MOST_PRODUCTS_PRINTED:
        blocks.append(cases.products_table(found))
    blocks += [*cases.tornado_charts(found), *(limits.sweep_chart(found, each) for each in found.sweeps)]
    if study := found.allocation:
        blocks += [*limits.allocation_charts(found, study), limits.allocation_table(found, study)]
    return [block for block in blocks if block]


def _sheets(found: Sensitivities, results: Results) -> list[tuple[Words, list[Table]]]:
    study = found.allocation
    paths = (cases.shortfalls_chart(found, case) for case in (found.base, *found.variants, *found.studies))
    studies = [cases.studies_table(found, with_products=True), cases.products_table(found, worst=True)]
    sheets: list[tuple[Words, list[Table | None]]] = [
        (Text("Breaking points"), [limits.breaking_table(found)]),
        (Text("Variants"), [cases.variants_table(found), changes_table(results.closing)]),
        (Text("Studies"), [*studies, *(chart.as_table() for chart in paths if chart)]),
        (Text("Tornado"), [cases.tornado_table(found)]),
        (Text("Shock sweeps"), [limits.sweep_table(found, sweep) for sweep in found.sweeps]),
        (Text("Allocation"), [limits.allocation_table(found, study, every=1)] if study else []),
    ]
    return [(name, [table for table in tables if table]) for name, tables in sheets if any(tables)]


REPORT = PartReport(
    part=PART,
    title=Text("Sensitivities"),
    json=_json,
    verdict=lambda found, results: verdict_of(found),
    summary=_summary,
    sheets=_sheets,
)
