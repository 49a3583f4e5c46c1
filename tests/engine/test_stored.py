import json

import numpy as np
import pytest

from frps_desktop.engine.stored import dump, restore
from frps_desktop.figure import Figure, Origin
from frps_desktop.i18n import Text, using_language
from frps_desktop.units import Unit, euros


def test_a_result_survives_json_and_is_still_translated():
    rate = Figure(np.float64(0.1) / 3, "r", Unit.RATE, origin=Origin.SECONDARY)
    figure = Figure(1.5, Text("A PAF of {amount} is due.", amount=euros(2)), inputs=(rate,))
    found = restore(json.loads(json.dumps(dump({3: (figure, None), "x": np.arange(2.0)}))))
    assert found[3] == (figure, None)
    assert found["x"].tolist() == [0, 1]
    with using_language("fr"):
        assert str(found[3][0].label).startswith("Une PAF")


@pytest.mark.parametrize(
    "content",
    [{"class": "figure:Figure", "fields": {"older": 1}}, {"class": "storage.study:Study", "fields": {}}, {}],
)
def test_anything_else_is_refused(content):
    with pytest.raises(ValueError):
        restore(content)
