import pytest

from frps_desktop.base.progress import no_progress
from frps_desktop.engine.core.run import Run
from frps_desktop.engine.sensitivities.allocation import allocation_of, mixes_of
from frps_desktop.engine.sensitivities.cases import Recalculator
from tests.sensitivity_support import studied, tight_fund
from tests.support import load_case, part_of, with_settings


def study_of(closing, *settings):
    recalculator = Recalculator(Run(with_settings(closing, *settings)))
    return allocation_of(recalculator.stress_test, recalculator.tests(closing), no_progress)


def assert_same(mix, closing):
    tests = part_of(closing, "stress")
    assert mix.add_on == pytest.approx(tests.without_gains.add_on.value, abs=0.01)
    assert mix.worst_scenario == tests.without_gains.worst_scenario
    assert mix.final == pytest.approx({n: each.shortfall[-1] for n, each in tests.outcomes.items()}, abs=0.01)
    assert mix.central_result == pytest.approx(
        tests.outcomes["central"].projection.fund.result.sum(), abs=0.01
    )


@pytest.mark.parametrize("move", ["traded", "free"])
def test_a_cantons_own_share_gives_the_stress_tests(move):
    closing = with_settings(load_case("small-fund"), f"sensitivities.allocation_move={move}")
    stress_test = Recalculator(Run(closing)).stress_test
    assert_same(mixes_of(stress_test, [1], [1 - stress_test.bond_share(1)], no_progress)[0], closing)


def test_a_free_move_equals_an_inventory_rewritten_by_hand():
    closing = tight_fund()
    mix = study_of(closing, "sensitivities.allocation_move=free").mixes[30]
    scale = [70 / 84] * 7 + [30 / 16]
    columns = {name: closing.assets[name] * scale for name in ("book_value", "market_value", "nominal")}
    assert mix.share == 0.3
    assert_same(mix, closing.with_data(closing.assets.with_columns(columns)))


def test_a_traded_move_realises_the_losses_that_a_free_one_ignores():
    closing = tight_fund(tax={"rate": 0})
    values = closing.assets["market_value"] * ([1] * 7 + [0.5])
    closing = with_settings(closing.with_data(closing.assets.with_columns({"market_value": values})))
    traded, free = (
        study_of(closing, f"sensitivities.allocation_move={m}").mixes[0] for m in ("traded", "free")
    )
    assert free.central_result - traded.central_result > 7e6


def test_the_optimums_beat_every_share_tried():
    study = studied().values["sensitivities"].allocation
    assert [mix.share for mix in study.mixes] == [point / 100 for point in range(51)]
    assert study.today.share == pytest.approx(0.16)
    assert study.least_capital.add_on == min(mix.add_on for mix in study.mixes) == study.limit == 0
    assert study.best_result.add_on == 0
    assert study.best_result.central_result >= max(m.central_result for m in study.mixes if not m.add_on)


def test_the_limit_binds_or_cannot_be_met():
    closing = with_settings(tight_fund(3e6), "market.tme_year=0.0")
    free = study_of(closing, "sensitivities.capital_limit=1e9")
    least = free.least_capital.add_on
    assert 0 < least <= min(mix.add_on for mix in free.mixes)
    assert study_of(closing, f"sensitivities.capital_limit={least - 1}").best_result is None
    assert study_of(closing, f"sensitivities.capital_limit={least + 1}").best_result.add_on <= least + 1
