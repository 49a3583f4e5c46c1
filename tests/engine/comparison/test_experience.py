import csv

import pytest

from frps_desktop.closing.building import build_closing
from frps_desktop.closing.members import Members
from frps_desktop.engine.comparison.experience import forecasts
from frps_desktop.engine.comparison.headlines import headline_results
from frps_desktop.engine.comparison.movements import reconcile
from frps_desktop.paths import RESOURCES
from tests.support import edited, expected_of, load_case


def member(name, phase, born=1940, **more):
    amounts = {"savings": 1000.0, "guaranteed_rate": 0.0} if phase == "saving" else {"annuity": 100.0}
    line = {"id": name, "product": "P", "phase": phase, "sex": "F", "birth_date": f"{born}-07-01"}
    return line | {"technical_rate": 0.0} | amounts | more


def results_of(year, *lines):
    product = {"name": "P", "reserving_table": "TF0002"}
    closing = build_closing({"format": 1, "fund": "F", "year": year, "product": [product]})
    return headline_results(closing.with_data(Members.from_rows(lines)))


OLD = results_of(
    2024,
    member("stays", "saving", 1980),
    member("retires", "saving", 1960),
    member("leaves", "saving", 1985),
    member("group", "annuity", count=1000),
    member("dies", "annuity"),
    member("widowed", "annuity"),
    member("guaranteed", "annuity", guaranteed_years=5),
)
NEW = results_of(
    2025,
    member("joins", "saving", 1999),
    member("group", "annuity", count=950),
    member("retires", "annuity", 1960),
    member("stays", "saving", 1980),
    member("widowed", "annuity", 1938, sex="M"),
    member("guaranteed", "annuity", guaranteed_years=4),
)


def test_members_are_reconciled_by_identifier():
    counts = {name: each.tolist() for name, each in reconcile(OLD, NEW).counts.items()}
    assert counts == {
        "opening": [3, 0, 1003],
        "new": [1, 0, 1],
        "retired": [-1, 0, 1],
        "moved": [0, 0, 0],
        "gone": [-1, 0, -52],
        "closing": [2, 0, 953],
    }


def test_deaths_are_expected_from_the_reserving_table():
    with (RESOURCES / "mortality" / "TF0002.csv").open() as file:
        lx = {row[0]: row[1] for row in csv.reader(file) if len(row) > 1}
    deaths = reconcile(OLD, NEW).deaths
    assert (deaths.exposed, deaths.actual) == (1002, 52)
    assert deaths.expected == pytest.approx(1002 * (1 - float(lx["85"]) / float(lx["84"])))


def test_no_deaths_are_counted_from_renumbered_or_unchanged_files():
    renumbered = results_of(2025, *(member(f"n{line}", "annuity") for line in range(6)))
    assert (reconcile(OLD, renumbered).ids_match, reconcile(OLD, renumbered).deaths) == (False, None)
    assert reconcile(OLD, headline_results(edited(OLD.closing, year=2025))).deaths is None


def test_the_projection_is_last_year_s_central_scenario():
    fund, expected = load_case("small-fund"), expected_of("small-fund")
    later = edited(fund, year=2026, canton__1__benefits_paid=5.0)
    old = headline_results(fund)

    def by_label(closing):
        return {str(each.label): each for each in forecasts(old, headline_results(closing, names=["pm"]))}

    found, central = by_label(later), expected["stress"]["scenarios"]["central"]
    assert found["Euro reserves (PM)"].projected == pytest.approx(central["pm"][1], abs=0.01)
    assert found["Solvency margin"].projected == pytest.approx(central["margin"][1], abs=0.01)
    due = sum(each["payments"][0] for each in expected["liabilities"] if each["payments"])
    assert found["Payments of 2026"].projected == pytest.approx(due, abs=0.02)
    assert found["Payments of 2026"].actual is None
    assert by_label(edited(later, canton__2__benefits_paid=7.0))["Payments of 2026"].actual == 12
    assert forecasts(headline_results(later, names=["pm"]), old) == []
