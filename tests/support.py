"""The made-up closings of `tests/cases`, and how results are compared with theirs."""

import json
from pathlib import Path

import pytest

from frps_desktop.importers.folder import read_folder

CASES = Path(__file__).parent / "cases"


def load_case(name):
    return read_folder(CASES / name)[0]


def expected_of(name):
    return json.loads((CASES / name / "expected.json").read_text(encoding="utf-8"))


def assert_matches(found, expected, path="", tolerance=0.011):
    """Expected values are rounded to the cent. Results may hold more keys, cantons and trailing zeros."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_matches(found[key], value, f"{path}.{key}", tolerance)
    elif isinstance(expected, list) and expected and isinstance(expected[0], dict):
        by_canton = {item["canton"]: item for item in found}
        for item in expected:
            assert_matches(by_canton[item["canton"]], item, f"{path}[{item['canton']}]", tolerance)
    elif isinstance(expected, list):
        for index, value in enumerate(expected):
            assert_matches(found[index] if index < len(found) else 0, value, f"{path}[{index}]", tolerance)
    elif isinstance(expected, bool | str):
        assert found == expected, path
    else:
        assert found == pytest.approx(expected, abs=tolerance), path
