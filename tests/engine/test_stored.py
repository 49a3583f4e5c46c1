import json
from dataclasses import dataclass
from enum import Enum

import numpy as np
import pytest

from frps_desktop.base.figures import Figure, Origin
from frps_desktop.base.language import Text, using_language
from frps_desktop.base.units import Unit, euros
from frps_desktop.engine import stored
from frps_desktop.engine.stored import dump, restore
from frps_desktop.engine.stored.names import StoredClass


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


class Measure(Enum):
    MONEY = 1


@dataclass(frozen=True)
class Amount:
    measure: Measure
    remark: str = "none"


def test_a_class_without_a_stored_name_is_not_written():
    with pytest.raises(TypeError, match="Amount"):
        dump(Amount(Measure.MONEY))


def test_classes_fields_and_members_may_be_renamed_dropped_and_added(monkeypatch):
    written = dump(euros(2))
    for each in (
        StoredClass(Amount, "quantity", renamed={"measure": "unit"}, dropped=("value",)),
        StoredClass(Measure, "unit", renamed={"MONEY": "EURO"}),
    ):
        monkeypatch.setitem(stored._BY_NAME, each.name, each)
        monkeypatch.setitem(stored._BY_CLASS, each.kind, each)
    assert restore(written) == Amount(Measure.MONEY)
    assert dump(restore(written))["fields"] == {"unit": written["fields"]["unit"], "remark": "none"}
