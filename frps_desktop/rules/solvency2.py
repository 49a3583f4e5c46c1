"""Solvency II's dated scales and matrices: `resources/rules/tables/solvency2.toml`."""

import tomllib
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frps_desktop.base.paths import RESOURCES
from frps_desktop.rules.legal import Rules

REVIEW_YEAR = 2027
"""The first closing under Regulation 2026/269."""


@cache
def _scales() -> dict[str, list[dict[str, Any]]]:
    return tomllib.loads((RESOURCES / "rules" / "tables" / "solvency2.toml").read_text(encoding="utf-8"))


def scale(rules: Rules, name: str) -> dict[str, NDArray[np.float64]]:
    """The version in force at the closing, or the first one for an earlier closing."""
    versions = _scales()[name]
    version = next((each for each in reversed(versions) if each["from"] <= rules.day), versions[0])
    return {key: np.array(values, float) for key, values in version.items() if key != "from"}


def reviewed(rules: Rules) -> Rules | None:
    """The rules after the review, with the same overrides. None if they already apply."""
    return Rules(REVIEW_YEAR, rules.overrides) if rules.day.year < REVIEW_YEAR else None
