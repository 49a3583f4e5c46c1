import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from frps_desktop.closing.lists.texts import coded


@given(st.lists(st.text(max_size=3), max_size=30), st.booleans())
def test_coding_gives_the_texts_back(texts, reverse):
    column = np.array([*texts, *("".join(list(text)) for text in texts)], object)[:: -1 if reverse else 1]
    found = coded(column)
    assert sorted(found.texts) == sorted(set(texts))
    assert [found.texts[code] for code in found.codes] == column.tolist()
    assert found.mapped(len, int).tolist() == [len(text) for text in column]


@pytest.mark.parametrize("count", [1, 2, 9, 250, 256, 257, 70_000])
def test_a_long_column_with_any_number_of_texts(count):
    names = np.array([f"issuer {number}" for number in range(count)], object)
    column = np.repeat(names, 100_000 // count)
    found = coded(column)
    assert len(found.texts) == count
    assert (np.array(found.texts, object)[found.codes] == column).all()
