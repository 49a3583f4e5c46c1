import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from frps_desktop.engine.core.distinct import distinct

VALUES = (
    np.array([False, True]),
    np.arange(1880, 2026, dtype=np.int16),
    np.array([-1, 0, 7], np.int16),
    np.array([-(2**31), 5, 2**40]),
    np.array([-0.005, -0.0, 0.0, 0.035]),
    np.linspace(-0.05, 0.15, 17),
    np.linspace(0, 1, 3_000),
)


def _check(columns):
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    examples, belongs = distinct(*columns)
    assert [rows[row] for row in examples] == sorted(set(rows))
    assert [rows[row] for row in examples[belongs]] == rows


@given(
    st.lists(st.sampled_from(VALUES), min_size=1, max_size=9),
    st.sampled_from([0, 1, 2, 40, 255, 700]),
    st.integers(0, 10**6),
)
def test_rows_are_grouped_and_sorted_as_python_would(kinds, size, seed):
    draw = np.random.default_rng(seed)
    columns = [draw.choice(values, size) for values in kinds]
    _check([*columns, np.broadcast_to(0.5, size), columns[0]])


@pytest.mark.parametrize("rare", [[0.01], [-0.01, 0.5], np.linspace(0.001, 0.019, 30)])
def test_rare_rates_far_down_a_long_column_are_kept_apart(rare):
    rates = np.resize([0.0, 0.02], 40_000)
    rates[np.linspace(17_001, 39_999, len(rare)).astype(int)] = rare
    _check([rates])
