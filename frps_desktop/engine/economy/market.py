"""The scenarios that a closing asks for, generated or imported, with their tests."""

from dataclasses import dataclass

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, no_progress
from frps_desktop.closing.lists.row_checks import problems_in
from frps_desktop.closing.lists.scenarios import EconomicScenarios, RatingTransitions, Swaptions
from frps_desktop.closing.model import Closing
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.economy.curve import Curve
from frps_desktop.engine.economy.generator import Needs, generate, quotes_of, rate_model
from frps_desktop.engine.economy.imported import imported_paths
from frps_desktop.engine.economy.paths import Paths, matched
from frps_desktop.engine.economy.swaptions import RateModel
from frps_desktop.engine.economy.validation import (
    TESTED_MATURITIES,
    Validation,
    correlation_tests,
    martingale_tests,
    swaption_tests,
)


@dataclass(frozen=True)
class Market:
    curve: Curve
    paths: Paths
    model: RateModel | None
    """None for imported scenarios."""
    before: Validation
    after: Validation | None
    """None if the scenarios were not adjusted."""


def market_of(
    closing: Closing,
    curve: Curve,
    longest: int,
    credit_years: dict[int, int],
    progress: Progress = no_progress,
) -> Market:
    """`longest` is the last maturity of the bonds held today."""
    _check(closing, curve)
    needs = _needs(closing, longest, credit_years)
    is_imported = len(closing.data[EconomicScenarios]) > 0
    model = None if is_imported else rate_model(closing, curve)
    progress(0.1)

    def scenarios(*, adjusted: bool) -> tuple[Paths, Floats | None]:
        if model:
            return generate(closing, curve, model, needs, adjusted=adjusted)
        paths = imported_paths(closing, curve, needs.maturities)
        return matched(paths, curve) if adjusted else paths, None

    paths, shocks = scenarios(adjusted=False)
    before = _validation(closing, curve, model, paths, shocks)
    progress(0.55)
    if not closing.solvency2.generator.adjust:
        return Market(curve, paths, model, before, None)
    del paths, shocks
    paths, shocks = scenarios(adjusted=True)
    return Market(curve, paths, model, before, _validation(closing, curve, model, paths, shocks))


def _check(closing: Closing, curve: Curve) -> None:
    kinds = (Swaptions, RatingTransitions, EconomicScenarios)
    if problems := [problem for kind in kinds for problem in problems_in(closing.data[kind], closing)]:
        raise InputError(problems)
    if curve.last_maturity < closing.solvency2.horizon:
        text = Text(
            "The curve is too short: it ends at {last} years and the horizon is {horizon}. "
            "Import a longer curve, give an ultimate forward rate to extend it, or shorten the horizon.",
            last=curve.last_maturity,
            horizon=closing.solvency2.horizon,
        )
        raise InputError(text, "solvency2.curve")


def _needs(closing: Closing, longest: int, credit_years: dict[int, int]) -> Needs:
    horizon = closing.solvency2.horizon
    always = max(closing.stress.reinvestment_maturity, *TESTED_MATURITIES)
    maturities = [max(always, longest - year) for year in range(horizon + 1)]
    for swaption in quotes_of(closing):
        if swaption.expiry <= horizon:
            maturities[swaption.expiry] = max(maturities[swaption.expiry], swaption.tenor)
    return Needs(maturities, credit_years)


def _validation(
    closing: Closing, curve: Curve, model: RateModel | None, paths: Paths, shocks: Floats | None
) -> Validation:
    return Validation(
        tuple(martingale_tests(paths, curve, closing.stress.expense_inflation if model else None)),
        tuple(swaption_tests(paths, curve, model, quotes_of(closing))),
        tuple(correlation_tests(paths, shocks, dict(closing.solvency2.correlations) if model else {})),
    )
