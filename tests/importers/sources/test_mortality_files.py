from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from frps_desktop.base.errors import InputError
from frps_desktop.importers.files.opening import open_text
from frps_desktop.importers.sources.mortality import read_tables


def tables(text):
    return {table.label: table.generations for table in read_tables(open_text(text))[0]}


@pytest.mark.parametrize(
    "text",
    [
        "age,lx\n60,100000\n61,90000\n62,45000",
        "Ma table\n\nÂge;Survivants\n62 ans;45 000\n61 ans;90 000\n60 ans;100 000\n\nSource : nous",
        'age,lx\n60,"100,000"\n61,"90,000"\n62,"45,000"',
        "age,qx\n60,0.1\n61,0.5\n62,1",
        "x;qx (‰)\n60;100\n61;500\n62;1000",
        "age;qx (%)\n60;10\n61;50\n62;100",
        "age;qx\n60;10 %\n61;50 %\n62;70 %",
        "age;lx;dx;qx\n60;100000;10000;0,1\n61;90000;45000;0,5\n62;45000;45000;1",
    ],
)
def test_a_period_table(text):
    assert tables(text) == {"": {None: pytest.approx({60: 100_000, 61: 90_000, 62: 45_000})}}


@pytest.mark.parametrize(
    "text",
    [
        ";ANNEE DE NAISSANCE;\nAge;1950;1951\n60;0;100000\n61;100000;80000\n62;50000;0",
        "age,1950,1951\n60,,0.2\n61,0.5,1\n62,1,1",
    ],
)
def test_a_generation_starts_where_it_is_defined(text):
    assert tables(text)[""] == {1950: {61: 100_000, 62: 50_000}, 1951: {60: 100_000, 61: 80_000, 62: 0}}


def test_several_tables_under_two_header_rows():
    text = ";F décès;;H décès;\nAge;Lx;qx;Lx;qx\n0;10;0,1;10;1\n1;9;1;;\n\nE16;67,4;;60,1;"
    assert tables(text) == {"F décès": {None: {0: 10, 1: 9}}, "H décès": {None: {0: 10}}}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("age,lx\n0,10\n1,11", "row 3, column “lx”, value “11”: Survivors cannot rise"),
        ("age,lx\n0,10\n2,9", "ages are missing: 1"),
        ("age,lx\n0,10\n0,9", "appears twice"),
        ("age,lx\n0,10\n1,\n2,5", "row 3"),
        ("age,lx\n0,10\n1,-1", "zero or more"),
        ("age,lx\n#N/A,10\n1,9", "whole age"),
        ("age,lx\n0,0\n1,0", "No mortality table"),
        ("age,qx\n0,4\n1,5", "per thousand"),
        ("age;lx\n0;100,000\n1;99,500", "thousands or decimals"),
    ],
)
def test_refused_tables(rows, cause):
    with pytest.raises(InputError, match=cause):
        tables(rows)


@given(
    st.sampled_from(["age;lx", "age;qx", "age;1950;1951", "age;H;F"]), st.text("0123;;\n\n,.-%e", max_size=40)
)
def test_any_grid_gives_falling_survivors_or_an_input_error(header, body):
    with suppress(InputError):
        for generations in tables(f"{header}\n{body}").values():
            for survivors in generations.values():
                assert list(survivors.values()) == sorted(survivors.values(), reverse=True)
