"""A mortality table against its use."""

import numpy as np
import pytest

from frps_desktop.engine.parts import calculate
from frps_desktop.engine.plausibility.tables import life_expectancy
from frps_desktop.rules.mortality import built_in_table, table_of
from tests.funds import annuitant, fund, saver
from tests.support import changed, computed, load_case

RESERVING = "product.P.reserving_table"
ENTRANT = {"sex": "M", "birth_date": "1990", "technical_rate": 0, "premium": 2000}
AGES = np.arange(121)


def doubts(closing):
    warnings = calculate(closing, []).warnings
    return [(each.key, str(each.text).replace("\u00a0", " ")) for each in warnings]


def gompertz(modal_age, ages=AGES):
    return table_of("T", ages, 1e5 * np.exp(-np.exp((ages - modal_age) / 9))).dataset()


def test_annuities_on_a_death_table_get_a_warning_and_keep_their_value():
    closing = load_case("faults/death-table-for-annuities")
    liabilities, warning = computed(closing, "liabilities")
    assert warning.startswith(f"{RESERVING}: TH0002 is a table for death cover.")
    right, no_warning = computed(changed(closing, {RESERVING: "TG05"}), "liabilities")
    assert (round(liabilities.fund.pm.value / right.fund.pm.value, 2), no_warning) == (0.63, "")


def test_a_table_that_ends_with_survivors_gets_a_warning_and_keeps_its_value():
    liabilities, warning = computed(load_case("faults/table-ends-with-survivors"), "liabilities")
    # 35,708 of the 96,337 alive at 65.
    assert warning.startswith(f"{RESERVING}: Table T ends at age 90, when 37.1\u00a0% of those aged 65")
    assert (round(liabilities.fund.pm.value), warning.count("\n")) == (7115, 0)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        *((table, "death cover") for table in ("TH0002", "TF0002", "TD8890", "TD7377", "PM6064")),
        *((table, "out of date") for table in ("TPRV93", "TV8890", "TV7377", "PF6064")),
        ("TGH05", "men's table"),
    ],
)
def test_a_reserving_table_unfit_for_annuities(table, words):
    ((key, text),) = doubts(fund([annuitant()], terms={"reserving_table": table}))
    assert key == RESERVING and words in text


@pytest.mark.parametrize(
    "closing",
    [
        fund([annuitant(sex="M")], terms={"reserving_table": "TGF05"}),
        fund([annuitant(sex="M")], terms={"reserving_table": "TGH05"}),
        fund([annuitant(birth_date="1935-01-01")], terms={"reserving_table": "TPRV93"}, year=2005),
        fund([saver()], terms={"reserving_table": "TH0002", "lump_sum_share": 1}),
        fund([saver(conversion_table="TV7377")]),
        fund([saver(conversion_table="T")]).with_data(gompertz(84)),
        fund([annuitant()], terms={"reserving_table": "T"}).with_data(gompertz(93)),
    ],
)
def test_a_table_fit_for_its_use_gets_no_warning(closing):
    assert doubts(closing) == []


def test_conversion_tables_and_a_new_basis_are_checked_too():
    closing = fund(
        [saver(conversion_table="TD8890")],
        terms={"new_entrant": ENTRANT | {"conversion_table": "TPRV93"}},
        canton=[{"number": 0, "stronger_basis": {"table": "TF0002"}}],
    )
    keys = ["product.P.new_entrant.conversion_table", "canton.0.stronger_basis.table", "members"]
    assert [key for key, _ in doubts(closing)] == keys


@pytest.mark.parametrize("table", [gompertz(78), gompertz(110, np.arange(141))])
def test_an_implausible_life_expectancy(table):
    ((key, text),) = doubts(fund([annuitant()], terms={"reserving_table": "T"}).with_data(table))
    assert key == RESERVING and "gives a life expectancy of" in text and "at 70" in text


def test_even_a_guaranteed_table_cannot_halve_life_expectancy():
    ((key, text),) = doubts(fund([saver(conversion_table="T")]).with_data(gompertz(72)))
    assert key == "members" and "gives a life expectancy of" in text


def test_a_table_that_lacks_the_youngest_generations():
    whole = built_in_table("TGF05").dataset()
    part = whole.take(whole["birth_year"] <= 1970)
    table = part.with_columns({"table_name": np.full(len(part), "T", object)})
    ((_, text),) = doubts(fund([annuitant(), saver()], terms={"reserving_table": "T"}).with_data(table))
    assert "stops at the generation of 1970. People born later, up to 1980" in text


def test_life_expectancy_counts_half_of_the_year_of_death():
    assert life_expectancy(table_of("T", [70, 71, 72], [100, 50, 25]), 70, 1955) == 0.5 + 0.25 + 0.5
