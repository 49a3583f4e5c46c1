"""Writes `docs/inputs.md` from the inputs' declarations."""

# ruff: noqa: E402
import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from frps_desktop.base.units import Unit
from frps_desktop.closing.lists.dataset import Column
from frps_desktop.closing.lists.kinds import dataset_kinds
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.fields import (
    Choices,
    Field,
    Inputs,
    Measure,
    fields_of,
)
from frps_desktop.closing.schema.keys import Key, year_end_at
from frps_desktop.closing.schema.usual import (
    Usual,
    ranges_in_words,
)
from frps_desktop.closing.schema.year_end import YearEnd
from frps_desktop.rules.legal import rule_book

TARGET = ROOT / "docs" / "inputs.md"
INTRODUCTION = """# Inputs

Every key of `closing.toml`, every column of its lists, and every legal figure.
Write amounts in euros, and rates as decimals. `python tools/document_inputs.py` writes this page.
A value outside *Values* is refused. One outside *Usual* gets [a warning](plausibility.md).
*Year end* says what [next year's closing](year-over-year.md) does with it, and gives its cause in the bridge.
"""


def _table(title: str, header: list[str], rows: list[list[object]]) -> Iterator[str]:
    yield f"\n{title}\n"
    lines: list[Sequence[object]] = [header, ["---"] * len(header), *rows]
    for cells in lines:
        yield "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"


def _range(unit: Unit, low: float, high: float) -> str:
    if unit.is_money:
        return "euros" if low < 0 else "euros, not negative"
    return f"{low:g} to {high:g}" if max(-low, high) < 1e8 else "number"


def _values(field: Field) -> str:
    check = field.check
    text = {Unit.FLAG: "true, false", Unit.DATE: "date"}.get(field.unit, "text")
    if isinstance(check, Choices):
        text = ", ".join(f"`{choice}`" for choice in check.labels)
    elif isinstance(check, Measure):
        text = _range(check.unit, check.low, check.high)
    return f"{'list' if field.container is tuple else 'table'} of {text}" if field.container else text


def _usual(field: Field) -> object:
    return ranges_in_words(field.usual, field.unit) if field.usual else ""


def _default(field: Field) -> str:
    if field.required or field.label.derived:
        return "required" if field.required else "derived"
    return "" if field.default in (None, (), {}) else json.dumps(field.default).removesuffix(".0")


def _year_end(year_end: YearEnd) -> str:
    return f"{type(year_end).__name__.lower()}; `{year_end.cause}`"


def _section(section: type[Inputs], key: Key, title: str) -> Iterator[str]:
    fields = fields_of(section).values()
    rows: list[list[object]] = [
        [
            f"`{field.name}`",
            f"{field.label.text}. {field.label.help}".strip(),
            _values(field),
            _usual(field),
            _default(field),
            _year_end(year_end_at((*key, field.name))),
            field.label.article,
        ]
        for field in fields
        if not field.section
    ]
    header = ["Key", "Meaning", "Values", "Usual", "Default", "Year end", "Article"]
    yield from _table(f"### {title}", header, rows)
    for field in fields:
        path = ".".join(step for step in (*key, field.name) if isinstance(step, str))
        if field.section and field.container:
            yield from _section(field.section, (*key, field.name, 0), f"`[[{path}]]`")
        elif field.section:
            yield from _section(field.section, (*key, field.name), f"`[{path}]`")


def _column(column: Column) -> list[object]:
    values = _range(column.unit, column.low, column.high) if column.unit.is_numeric else column.unit.value
    default = "" if column.default is None else str(column.default).removesuffix(".0")
    return [
        f"`{column.name}`",
        f"{column.label}. {column.help}".strip(),
        ", ".join(f"`{choice}`" for choice in column.choices) or values,
        Usual(*column.usual).in_words(column.unit) if column.usual else "",
        "required" if column.required else default,
    ]


def page() -> str:
    lines = [INTRODUCTION, "## closing.toml", *_section(Closing, (), "Top level"), "\n## Lists"]
    for name, kind in dataset_kinds().items():
        rows = [_column(column) for column in kind.columns]
        title = f"### {kind.label} (`{name}`)\n\nYear end: {_year_end(kind.year_end)}."
        lines += _table(title, ["Column", "Meaning", "Values", "Usual", "Default"], rows)
    rows = [
        [
            f"`{name}`",
            rule.label,
            f"{rule.values[-1][1]:.10g}",
            (f"[{rule.article}]({rule.link})" if rule.link else rule.article)
            + " (secondary)" * rule.secondary,
        ]
        for name, rule in rule_book().items()
    ]
    title = (
        "## Legal figures\n\n`[rules]` overrides any of these for one closing. "
        "`resources/rules` holds their dates.\n"
        "A secondary figure was not checked against the official text. "
        "A link leads to the section that holds the article, or else to the whole text."
    )
    return "\n".join([*lines, *_table(title, ["Key", "Meaning", "Latest value", "Article"], rows), ""])


if __name__ == "__main__":
    TARGET.write_text(page(), encoding="utf-8")
