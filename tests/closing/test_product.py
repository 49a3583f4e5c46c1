import datetime
import json

import pytest

from frps_desktop.base.errors import InputError
from frps_desktop.closing.schema.building import build_closing
from tests.funds import fund

ENTRANT = {"sex": "F", "birth_date": "1990-06-30", "technical_rate": 0, "premium": 1200}


def with_entrant(**changes):
    return fund([], terms={"new_entrant": ENTRANT | changes})


@pytest.mark.parametrize("written", [datetime.date(1990, 7, 1), "1990-07-01", "01/07/1990", 1990])
def test_an_entrants_birth_date_survives_a_round_trip(written):
    document = json.loads(json.dumps(with_entrant(birth_date=written).document()))
    assert build_closing(document).product[0].new_entrant.birth_date == "1990-07-01"


def test_an_entrant_may_be_a_whole_line_of_the_members():
    assert with_entrant(id="1", product="P", phase="saving", count=1, savings=0) == with_entrant()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"birth_date": "1990-02-30"}, "new_entrant.birth_date: .* is not a birth date"),
        ({"premium": 0}, "new_entrant.premium"),
        ({"premum": 5}, "Did you mean “premium”"),
        ({"annuity": 500}, "starts with nothing but a premium"),
        ({"phase": "annuity"}, "is a saver"),
        ({"reversion_rate": 0.6}, "needs the spouse's sex"),
    ],
)
def test_a_wrong_entrant_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        with_entrant(**changes)
