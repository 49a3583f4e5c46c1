"""What the board's report says, and in which order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from frps_desktop.engine.run import Results
from frps_desktop.figure import Figure
from frps_desktop.i18n import Text, Words
from frps_desktop.reports.background import assumption_tables, legal_table, warning_tables, with_inputs
from frps_desktop.reports.blocks import Chart, Table
from frps_desktop.reports.parts import Verdict, reports_of
from frps_desktop.reports.sections import Section
from frps_desktop.units import Unit

FIRST_PARTS = ("margin", "paf", "stress")
APPROVED_PART = "stress"


@dataclass(frozen=True)
class Chapter:
    title: Words
    verdict: Verdict
    """Its answer, which the summary page repeats."""
    sentences: Sequence[Words] = ()
    blocks: Sequence[Table | Chart] = ()
    lists: Sequence[tuple[Words, Sequence[Words]]] = ()
    needs_approval: bool = False
    is_appendix: bool = False


def chapters_of(results: Results, extra: Sequence[Section]) -> list[Chapter]:
    parts = list(_parts(results))
    sections = [
        Chapter(
            section.title,
            Verdict(section.sentences[0] if section.sentences else ""),
            section.sentences[1:],
            (*section.charts, *section.tables),
        )
        for section in extra
    ]
    return [*parts, *sections, _assumptions(results, parts), _readings(parts), _warnings(results)]


def _parts(results: Results) -> Iterator[Chapter]:
    def rank(name: str) -> int:
        return FIRST_PARTS.index(name) if name in FIRST_PARTS else len(FIRST_PARTS)

    for report, value in sorted(reports_of(results), key=lambda pair: rank(pair[0].part.name)):
        verdict = report.verdict(value, results)
        blocks = (*report.summary(value, results), _formulas(verdict.figures))
        yield Chapter(report.title, verdict, blocks=blocks, needs_approval=report.part.name == APPROVED_PART)


def _formulas(figures: Sequence[Figure]) -> Table:
    header = [(Text("Figure"), Unit.TEXT), (Text("Formula"), Unit.TEXT), (Text("Article"), Unit.TEXT)]
    rows = [(each.label, each.formula, each.article) for each in figures if str(each.formula)]
    return Table.from_rows(Text("How these figures are computed"), header, rows)


def _figures_of(chapter: Chapter) -> list[Figure]:
    tables = (block for block in chapter.blocks if isinstance(block, Table))
    cells = (value for table in tables for column in table.columns for value in column.values)
    shown = [*chapter.verdict.figures, *(value for value in cells if isinstance(value, Figure))]
    return [figure for _, figure in with_inputs(shown)]


def _assumptions(results: Results, parts: list[Chapter]) -> Chapter:
    rules, cited = results.rules, {figure.label for part in parts for figure in _figures_of(part)}
    used = [name for name in rules if rules[name].label in cited or name in rules.overrides]
    verdict = Verdict(Text("The market rates, settings and legal figures on which the results rest."))
    blocks = (*assumption_tables(results), legal_table(results, used))
    return Chapter(Text("Assumptions"), verdict, blocks=blocks, is_appendix=True)


def _readings(parts: list[Chapter]) -> Chapter:
    lists = [
        (part.title, list(dict.fromkeys(each for figure in _figures_of(part) for each in figure.readings)))
        for part in parts
    ]
    lists = [(title, readings) for title, readings in lists if readings]
    sentence = (
        Text("Where the law is silent, the calculation follows the readings listed here.")
        if lists
        else Text("No result depends on a reading of the law.")
    )
    return Chapter(Text("Readings"), Verdict(sentence), lists=lists, is_appendix=True)


def _warnings(results: Results) -> Chapter:
    if results.all_problems():
        sentence = Text("This report is incomplete: some inputs are missing or invalid.")
    elif results.warnings:
        sentence = Text(
            "Points that the calculation raised for review: {count}.", count=len(results.warnings)
        )
    else:
        sentence = Text("The calculation raised no warning.")
    tables = warning_tables(results)
    return Chapter(Text("Warnings"), Verdict(sentence, is_good=not tables), blocks=tables, is_appendix=True)
