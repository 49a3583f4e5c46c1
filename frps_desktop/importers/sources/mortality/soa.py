"""The lines of metadata above a table of the Society of Actuaries."""

import re

from frps_desktop.base.language import Text
from frps_desktop.importers.sources.mortality.blocks import Block
from frps_desktop.importers.sources.mortality.grid import Grid
from frps_desktop.importers.values.spelling import fold

_MORTALITY = re.compile(r"mortality|life|cso", re.IGNORECASE)


def is_from_the_soa(block: Block) -> bool:
    return fold(block.ages.header) == "rowcolumn"


def metadata(grid: Grid, block: Block, key: str) -> list[str]:
    """Return the values of the last line above a block whose key ends as `key` does."""
    for row in reversed([row for row in grid.rows if row < block.ages.entries[0].row]):
        first, *values = grid.entries(row)
        if fold(first.text).endswith(fold(key)):
            return [entry.text for entry in values]
    return []


def description(grid: Grid, block: Block) -> str:
    return " ".join(metadata(grid, block, "Table Description")) if is_from_the_soa(block) else ""


def refusal(grid: Grid, block: Block) -> Text | None:
    """Return why a table cannot serve. The SOA also publishes lapse rates, improvement scales and so on."""
    content = " ".join(metadata(grid, block, "Content Type"))
    axes = " ".join(metadata(grid, block, "AxisName"))
    if content and not _MORTALITY.search(content):
        return Text("This is a table of “{content}”, not of mortality.", content=content)
    if (axes and "age" not in axes.lower()) or sum(len(column.header) < 4 for column in block.columns) > 1:
        return Text("A table by duration, such as a select table, is not read.")
    if metadata(grid, block, "Scaling Factor") not in ([], ["0"]):
        return Text("A table whose scaling factor is not 0 is not read.")
    return None


def years_title(grid: Grid, block: Block) -> str:
    """Return a title that tells what the years of a table are. The SOA calls both kinds “Year”."""
    name = " ".join([*metadata(grid, block, "Table Name"), description(grid, block)])
    is_by_birth = re.search(r"generation\b|génération\b|cohort|year of birth|birth year", name, re.IGNORECASE)
    return "generation" if is_by_birth else "calendar year"
