"""Named variants, and the settings of the sensitivities. Neither changes any other result."""

from typing import Annotated, Any

from pydantic import Field

from frps_desktop.base.language import Text
from frps_desktop.base.units import Unit
from frps_desktop.closing.inputs.market import Market
from frps_desktop.closing.schema.fields import (
    Amount,
    CantonNumber,
    Choices,
    Inputs,
    Label,
    Measure,
    Name,
    Refusal,
    Validator,
)
from frps_desktop.closing.schema.usual import MAIN_OWN_FUNDS, Usual

MOST_VARIANTS = 30
_LONGEST_SETTING = 5_000
MOVES = {"traded": Text("Traded at market value"), "free": Text("Assumed at no cost")}


class _Setting(Validator):
    unit = Unit.TEXT

    def accept(self, value: Any) -> str:
        is_line = isinstance(value, str) and len(value) <= _LONGEST_SETTING and "\n" not in value
        if not is_line or "=" not in value:
            raise Refusal(Text("“{setting}” is not of the form KEY=VALUE.", setting=str(value)[:60]))
        return value.strip()


class Variant(Inputs):
    name: Annotated[Name, Label("Variant name")]
    set: Annotated[
        tuple[Annotated[str, _Setting()], ...],
        Label("Changed inputs", "Each is KEY=VALUE, as after --set on the command line."),
    ] = ()


class SensitivitySettings(Inputs):
    horizon: Annotated[
        int,
        Measure(Unit.YEARS, 11, 50, whole=True),
        Usual(11, 50),
        Label("Longer horizon", "For the study that projects beyond the legal ten years."),
    ] = 20
    market_name: Annotated[Name | None, Label("Name of these rates", "Their year, for example.")] = None
    market: Annotated[
        Market, Label("Another year's market rates", "A rate left empty keeps this closing's value.")
    ] = Field(default_factory=Market)
    allocation_canton: Annotated[
        CantonNumber | None, Label("Canton whose allocation moves", "Every canton if empty.")
    ] = None
    allocation_move: Annotated[
        str,
        Choices(MOVES),
        Label(
            "The move is",
            "Traded on 1 January, which realises gains and losses, or assumed to have always been held.",
        ),
    ] = "traded"
    capital_limit: Annotated[
        Amount | None,
        MAIN_OWN_FUNDS,
        Label(
            "Largest add-on accepted",
            "The best result is sought within this limit. Today's add-on if empty.",
            article="R.385-25",
            derived=True,
        ),
    ] = None
