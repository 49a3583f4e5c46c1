"""The demonstration gives what it gave. This shows that nothing moved, not that anything is right."""

import pytest

from tests.snapshots.comparing import differences, without_wording
from tests.snapshots.demonstration import PARTS, recorded, take


def test_no_figure_key_mark_or_fingerprint_has_changed(tmp_path):
    found = take(tmp_path)
    assert all(found["2025"][part] for part in PARTS)
    changes = differences(found, recorded())
    assert not changes, "\n".join([f"{len(changes)} changes:", *changes[:40]])


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (1e8 + 0.2, 1e8),
        (0.0300000001, 0.03),
        (1e-5, 0),
        (float("nan"), 0),
        (None, 0),
        (1, True),
        ([1], [1, 0]),
        ({}, {"key": 1}),
        ({"key": 1}, {}),
        ({"warnings": ["assets: Odd."]}, {"warnings": ["members: Odd."]}),
    ],
)
def test_the_least_change_is_seen(found, expected):
    assert len(differences(without_wording([found]), without_wording([expected]))) == 1


def test_rounding_and_wording_are_no_change():
    found = {"pm": 1e8 + 0.01, "gap": -4e-8, "warnings": ["assets: Odd."], "verdict": "Passed."}
    expected = {"pm": 1e8, "gap": 2e-8, "warnings": ["assets: Unusual."], "verdict": "No shortfall."}
    assert differences(without_wording(found), without_wording(expected)) == []
