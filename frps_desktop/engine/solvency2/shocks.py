"""One canton in the central scenarios and in each shock of the standard formula."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from frps_desktop.base.progress import Progress, no_progress
from frps_desktop.closing.inputs.canton import GENERAL_FUND
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.economy.curve import Curve
from frps_desktop.engine.economy.scenarios import certainty_equivalent, shifted
from frps_desktop.engine.projection.pooling import UNIT_STOCK, PooledMembers
from frps_desktop.engine.solvency2.aggregation import receivables_charge
from frps_desktop.engine.solvency2.basis import Basis, with_all_premiums
from frps_desktop.engine.solvency2.exposures import (
    concentration_losses,
    deposit_charge,
    equity_fall,
    equity_losses,
    spread_losses,
)
from frps_desktop.engine.solvency2.lapses import with_lapses
from frps_desktop.engine.solvency2.modules import Loss
from frps_desktop.engine.solvency2.pricing import Priced, Pricer
from frps_desktop.engine.solvency2.rate_shocks import fallen, risen
from frps_desktop.engine.solvency2.world import Lapses, World
from frps_desktop.rules.legal import Rules

Shock = tuple[str, World, Curve]


class CantonRuns:
    """`step` gives the progress callback of the next projection over all the scenarios."""

    def __init__(self, basis: Basis, pricer: Pricer, step: Callable[[], Progress]) -> None:
        number, self._basis, self._pricer, self._step = pricer.canton.number, basis, pricer, step
        self.world = World(basis.market.scenarios, basis.groups[number], basis.assets[number])
        self.central = pricer.price(self.world, step())
        self.guaranteed = pricer.guaranteed(self.world, self.central.extra_exits, step())
        self._exits = self.central.extra_exits.mean(axis=-1, keepdims=True)
        self._certain = self._certain_guaranteed(self.world, basis.market.curve)

    def without_volatility(self) -> Priced:
        paths = certainty_equivalent(self.world.paths, self._basis.market.curve)
        return self._pricer.price(replace(self.world, paths=paths), no_progress)

    def with_all_premiums(self) -> Priced:
        groups = with_all_premiums(self.world.groups, self._pricer.closing)
        return self._pricer.price(replace(self.world, groups=groups), self._step())

    def losses(self, rules: Rules) -> dict[str, Loss]:
        """By shock. Those that do not touch the canton are left out."""
        shocks = (
            self._rate_shocks(rules),
            self._equity_shocks(rules),
            self._other_shocks(rules),
            self._life_shocks(rules),
        )
        found = {name: self._loss(world, curve) for some in shocks for name, world, curve in some}
        inputs = self._pricer.closing.solvency2
        charges = {"deposits": deposit_charge(self.world.assets.exposures, rules)}
        if self._pricer.canton.number == GENERAL_FUND:
            charges["receivables"] = receivables_charge(inputs.receivables, inputs.overdue_receivables, rules)
        return found | {name: Loss(charge, charge) for name, charge in charges.items()}

    def reviewed_losses(self, rules: Rules) -> dict[str, Loss]:
        """The shocks that the review changes."""
        inputs, shocks = self._pricer.closing.solvency2, [self._rate_shocks(rules)]
        if equity_fall(inputs, rules, 1) != equity_fall(inputs, self._pricer.rules, 1):
            shocks.append(self._equity_shocks(rules))
        return {name: self._loss(world, curve) for some in shocks for name, world, curve in some}

    def _certain_guaranteed(self, world: World, curve: Curve) -> Priced:
        """Guaranteed flows hold no option, so one scenario at the forward rates measures their change."""
        paths = certainty_equivalent(self.world.paths, curve)
        return self._pricer.guaranteed(replace(world, paths=paths), self._exits, no_progress)

    def _loss(self, world: World, curve: Curve) -> Loss:
        gross = self._certain.net_assets - self._certain_guaranteed(world, curve).net_assets
        return Loss(gross, self.central.net_assets - self._pricer.price(world, self._step()).net_assets)

    def _rate_shocks(self, rules: Rules) -> Iterator[Shock]:
        central = self._basis.market.curve
        for name, shock in (("rate_up", risen), ("rate_down", fallen)):
            curve = shock(central, self._basis.basic_curve, rules)
            yield name, replace(self.world, paths=shifted(self.world.paths, central, curve)), curve

    def _asset_shock(self, name: str, losses: Floats, units_fall: float = 0.0) -> Iterator[Shock]:
        world = replace(self.world, assets=self.world.assets.after(losses))
        if units_fall and self.central.unit_linked.any():
            world = replace(world, groups=_with_units(world.groups, 1 - units_fall))
        elif not losses @ world.assets.exposures.values:
            return
        yield name, world, self._basis.market.curve

    def _equity_shocks(self, rules: Rules) -> Iterator[Shock]:
        exposures, inputs = self.world.assets.exposures, self._pricer.closing.solvency2
        yield from self._asset_shock(
            "equity_1", equity_losses(exposures, inputs, rules, 1), equity_fall(inputs, rules, 1)
        )
        yield from self._asset_shock("equity_2", equity_losses(exposures, inputs, rules, 2))

    def _other_shocks(self, rules: Rules) -> Iterator[Shock]:
        exposures = self.world.assets.exposures
        yield from self._asset_shock(
            "property", np.where(exposures.of_class("property"), rules["s2_property"].value, 0.0)
        )
        yield from self._asset_shock("spread", spread_losses(exposures, rules))
        yield from self._asset_shock(
            "currency", np.where(exposures.is_foreign, rules["s2_currency"].value, 0.0)
        )
        yield from self._asset_shock("concentration", concentration_losses(exposures, rules))

    def _life_shocks(self, rules: Rules) -> Iterator[Shock]:
        world, curve, number = self.world, self._basis.market.curve, self._pricer.canton.number
        for name, groups in self._basis.shocked_groups.items():
            if number in groups:
                yield name, replace(world, groups=groups[number]), curve
        if self.central.best_estimate.any():
            rises = rules["s2_expense"].value, rules["s2_expense_inflation"].value
            yield "expense", replace(world, expense_rise=rises[0], inflation_rise=rises[1]), curve
        yield from self._lapse_shocks(rules)

    def _lapse_shocks(self, rules: Rules) -> Iterator[Shock]:
        if not (self.world.groups.term("exit_rate").any() or len(self._exits)):
            return
        change, mass, curve = rules["s2_lapse"].value, rules["s2_mass_lapse"].value, self._basis.market.curve
        shocks = {
            "lapse_up": Lapses(1 + change),
            "lapse_down": Lapses(1 - change),
            "lapse_mass": Lapses(mass=mass),
        }
        for name, shock in shocks.items():
            book = self._basis.liabilities.valued
            if world := with_lapses(self.world, shock, book, curve, self._exits, self._step()):
                yield name, world, curve


def _with_units(groups: PooledMembers, factor: float) -> PooledMembers:
    """The same members, with their opening units worth `factor` times as much."""

    def scaled(amounts: Floats) -> Floats:
        return amounts * np.where(np.arange(amounts.shape[-1]) == UNIT_STOCK, factor, 1.0)

    savers, flows = groups.savers, groups.annuities.flows
    flows = replace(flows, early=scaled(flows.early), late=scaled(flows.late), reserve=scaled(flows.reserve))
    return replace(
        groups,
        savers=replace(savers, saving=scaled(savers.saving), retiring=scaled(savers.retiring)),
        annuities=replace(groups.annuities, flows=flows),
    )
