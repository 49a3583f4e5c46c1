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
    """Return the version of a scale that is in force at the closing, or else its first one."""
    versions = _scales()[name]
    version = next((dated for dated in reversed(versions) if dated["from"] <= rules.day), versions[0])
    return {key: np.array(values, float) for key, values in version.items() if key != "from"}


def reviewed_rules(rules: Rules) -> Rules | None:
    """Return the rules after the review, with the same overrides, or None if they already apply."""
    return Rules(REVIEW_YEAR, rules.overrides) if rules.day.year < REVIEW_YEAR else None
