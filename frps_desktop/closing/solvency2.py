"""The settings of the Solvency II comparison."""

from typing import Annotated

from frps_desktop.closing.fields import Inputs, Label, Measure, Name
from frps_desktop.units import Unit


class Solvency2(Inputs):
    curve: Annotated[Name | None, Label("Risk-free curve file")] = None
    scenarios: Annotated[int, Measure(Unit.COUNT, 2, 100_000, whole=True), Label("Number of scenarios")] = (
        1000
    )
    horizon: Annotated[int, Measure(Unit.YEARS, 1, 120, whole=True), Label("Projection horizon")] = 60
    seed: Annotated[int, Measure(Unit.YEAR, 0, 2**53, whole=True), Label("Random seed")] = 0
