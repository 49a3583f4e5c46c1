"""What every canton's valuation starts from: the curves, the scenarios, the members and the assets."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from frps_desktop.base.errors import InputError, Message, problems_raised_by
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, portion
from frps_desktop.closing.model import Closing
from frps_desktop.engine.assets.portfolio import PORTFOLIOS
from frps_desktop.engine.core.arrays import Floats, padded, ratio
from frps_desktop.engine.core.run import Run
from frps_desktop.engine.economy.curve import Curve, risk_free_curve
from frps_desktop.engine.economy.market import RiskNeutralMarket, risk_neutral_market
from frps_desktop.engine.members import PART as LIABILITIES
from frps_desktop.engine.members import Liabilities
from frps_desktop.engine.projection.assumptions import Mortality, Premiums
from frps_desktop.engine.projection.fund import cantons_without_assets, invalid_lists
from frps_desktop.engine.projection.pooling import PooledMembers, Pooling
from frps_desktop.engine.solvency2.exposures import exposures_of
from frps_desktop.engine.solvency2.holdings import RISK_FREE, OpeningAssets, opening_assets
from frps_desktop.engine.solvency2.sensitive import raised_by


@dataclass(frozen=True)
class Basis:
    liabilities: Liabilities
    market: RiskNeutralMarket
    basic_curve: Curve
    assets: dict[int, OpeningAssets]
    groups: dict[int, PooledMembers]
    shocked_groups: dict[str, dict[int, PooledMembers]]
    """By life shock, then for each canton that it touches."""
    overhead: Floats


def basis_of(run: Run, progress: Progress) -> Basis:
    closing, horizon = run.closing, run.closing.solvency2.horizon
    liabilities, curve = run.get(LIABILITIES), risk_free_curve(closing)
    assets = {}
    for number, portfolio in run.get(PORTFOLIOS).items():
        rows = np.flatnonzero(closing.assets["canton"] == number)
        exposures = exposures_of(closing.assets, rows, portfolio.bonds)
        assets[number] = opening_assets(exposures, rows, portfolio.bonds, curve, horizon)
    steps, years = (
        np.concatenate(each)
        for each in zip(*((a.steps, a.bonds.years) for a in assets.values()), strict=True)
    )
    credit_years = {
        int(step): int(years[steps == step].max()) for step in np.unique(steps) if step != RISK_FREE
    }
    market = risk_neutral_market(
        closing, curve, int(years.max(initial=0)), credit_years, portion(progress, 0, 0.4)
    )
    book, premiums = liabilities.valued, Premiums(False, min(1, closing.stress.premium_years))
    factors = {
        "longevity": 1 - run.rules["s2_longevity"].value,
        "mortality": 1 + run.rules["s2_mortality"].value,
    }
    shocked = {}
    for done, (name, factor) in enumerate(factors.items()):
        step = portion(progress, 0.4 + done / 4, 0.65 + done / 4)
        raised = raised_by(book, factor, curve, portion(step, 0, 0.4))
        touched, found = set(book.term("canton")[raised]), {}
        if touched:
            pooling = Pooling(book, horizon, premiums, raised, portion(step, 0.4, 0.6))
            found = pooling.project(Mortality(factor), portion(step, 0.6, 1))
        shocked[name] = {number: each for number, each in found.items() if number in touched}
    pooling = Pooling(book, horizon, premiums, progress=portion(progress, 0.9, 0.93))
    groups = pooling.project(Mortality(), portion(progress, 0.93, 1))
    heads = padded(liabilities.fund.run_off.heads, horizon)
    overhead = closing.stress.overhead * ratio(heads, heads[0])
    return Basis(liabilities, market, risk_free_curve(closing, basic=True), assets, groups, shocked, overhead)


def with_all_premiums(groups: PooledMembers, closing: Closing) -> PooledMembers:
    """Savers pay until they retire, as they would if their future premiums were within the boundary."""
    return replace(groups, premiums=Premiums(False, groups.years, closing.stress.premium_decay))


def check_inputs(run: Run) -> None:
    """Lists everything that is missing at once."""
    closing, problems = run.closing, []
    if not len(closing.assets):
        problems.append(Message(Text("Solvency II needs the assets. Import them first."), "assets"))
    problems += [*problems_raised_by(lambda: risk_free_curve(closing)), *invalid_lists(run)]
    if problems := problems or [*cantons_without_assets(run), *_cantons_without_members(run)]:
        raise InputError(problems)


def _cantons_without_members(run: Run) -> Iterator[Message]:
    for canton in run.closing.canton:
        if canton.paf.closing_pm and not run.get(LIABILITIES).cantons[canton.number].members.value:
            text = Text(
                "{canton} has a typed PM but no members to project. Import them.", canton=canton.title
            )
            yield Message(text, "members")
