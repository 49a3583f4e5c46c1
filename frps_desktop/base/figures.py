"""A number that can explain itself."""

from dataclasses import dataclass
from enum import Enum

from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit, format_value


class Origin(Enum):
    COMPUTED = Text("computed")
    TYPED = Text("typed")
    DERIVED = Text("derived")
    LEGAL = Text("legal figure")
    SECONDARY = Text("legal figure, not checked against the official text")
    OVERRIDDEN = Text("legal figure, overridden for this closing")


@dataclass(frozen=True)
class Figure:
    """A value with its formula, its inputs, its article and the readings of the law that it used."""

    value: float
    label: Words
    unit: Unit = Unit.EURO
    formula: Words = ""
    inputs: tuple["Figure", ...] = ()
    article: str = ""
    cell: str = ""
    readings: tuple[Words, ...] = ()
    origin: Origin = Origin.COMPUTED
    link: str = ""
    """For a legal figure, the web address of its text. It is shown, and never opened."""

    def __str__(self) -> str:
        return format_value(self.value, self.unit)

    def all_links(self) -> dict[str, set[str]]:
        """Return the address of each text on which this figure rests, with the articles used in it."""
        links = {self.link: {self.article}} if self.link else {}
        for source in self.inputs:
            for link, articles in source.all_links().items():
                links[link] = links.get(link, set()) | articles
        return links

    def all_readings(self) -> tuple[Words, ...]:
        """Return the readings that this figure and its inputs used, each once."""
        inherited = (reading for source in self.inputs for reading in source.all_readings())
        return tuple(dict.fromkeys((*self.readings, *inherited)))
