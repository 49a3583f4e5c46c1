"""Every input and every list says what becomes of it at the year end."""

from typing import Annotated

import pytest

from frps_desktop.closing.inputs.stress import Tax
from frps_desktop.closing.lists.kinds import dataset_kinds
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.fields import Amount, Inputs, Label, fields_of
from frps_desktop.closing.schema.keys import field_at, year_end_at
from frps_desktop.closing.schema.year_end import History, Kept, Opening, YearEnd


def keys_of(section, base=()):
    """Yield the key of every input that can be declared, with 0 for any canton or product."""
    for name, field in fields_of(section).items():
        if field.section:
            yield from keys_of(field.section, (*base, name, 0) if field.container else (*base, name))
        else:
            yield (*base, name)


def test_every_input_and_list_declares_a_behaviour_that_suits_it():
    for key in keys_of(Closing):
        year_end, field = year_end_at(key), field_at(key)
        assert type(year_end) is not YearEnd, key
        assert field.unit.is_numeric or isinstance(year_end, Kept), key
        assert field.most_entries or not isinstance(year_end, History), key
    for kind in dataset_kinds().values():
        assert not isinstance(kind.year_end, Opening | History), kind.name


def test_a_new_input_without_a_behaviour_is_refused(monkeypatch):
    class Added(Inputs):
        levy: Annotated[Amount, Label("Tax")] = 0.0

    monkeypatch.setitem(fields_of(Tax), "levy", fields_of(Added)["levy"])
    with pytest.raises(TypeError, match=r"tax\.levy needs one year-end behaviour"):
        year_end_at(("tax", "levy"))
