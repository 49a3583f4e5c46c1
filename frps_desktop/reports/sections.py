"""A chapter that a caller adds to the results workbook and to the board's report."""

from collections.abc import Sequence
from dataclasses import dataclass

from frps_desktop.base.language import Words
from frps_desktop.reports.blocks import Chart, Table


@dataclass(frozen=True)
class Section:
    """The first sentence is the section's answer: the report repeats it on its summary page."""

    title: Words
    sentences: Sequence[Words] = ()
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
