import pytest

from frps_desktop.base.errors import InputError
from frps_desktop.closing.schema.building import new_closing
from frps_desktop.engine.parts import calculate
from frps_desktop.filings.rc28.checks import export_checks
from frps_desktop.filings.rc28.filing import rc28_filing
from frps_desktop.filings.workbook import write_workbook
from tests.filings.rc28.support import typed_case


def keys(closing, blocking):
    return {check.message.key for check in export_checks(calculate(closing)) if check.is_blocking == blocking}


def test_a_missing_input_blocks_the_template(tmp_path):
    closing = typed_case(canton__2__paf__approved_rate=None)
    assert keys(closing, True) == {"canton.2.paf.approved_rate"}
    with pytest.raises(InputError, match="Method 3 needs"):
        write_workbook(rc28_filing(calculate(closing)), tmp_path / "a.xlsx")
    assert list(tmp_path.iterdir()) == []


def test_an_empty_closing_is_blocked():
    assert keys(new_closing("Fund", 2025), True) == {"canton.0.paf.asset_yield"}


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"canton__7__booked_paf": 5000.0}, "canton.7.booked_paf"),
        ({"canton__0__paf__mean_technical_rate": 0.01}, "canton.0.paf.technical_interest"),
        ({"canton__1__paf__bonds": [800_000.0]}, "canton.1.paf.bonds"),
        ({"canton__7__paf": None}, "canton.7.paf.closing_pm"),
    ],
)
def test_an_inconsistency_is_listed_and_does_not_block(change, key):
    assert key not in keys(typed_case(), False)
    assert key in keys(typed_case(**change), False)
    assert keys(typed_case(**change), True) == set()
