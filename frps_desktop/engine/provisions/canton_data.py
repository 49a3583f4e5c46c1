"""What one canton's provisions are computed from. Each source is read only when a provision needs it."""

from dataclasses import dataclass

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.closing.inputs.canton import Canton
from frps_desktop.closing.schema.fields import Inputs, fields_of
from frps_desktop.engine.assets.portfolio import PORTFOLIOS, Portfolio
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.core.run import Run
from frps_desktop.engine.members.reserves import Reserves, reserves_of, typed_payments
from frps_desktop.engine.members.totals import Totals
from frps_desktop.engine.provisions.outcome import MissingInput


@dataclass(frozen=True)
class CantonData:
    run: Run
    canton: Canton

    def key(self, *names: str) -> str:
        return ".".join(("canton", str(self.canton.number), *names))

    def missing(self, section: str, name: str) -> MissingInput:
        inputs: Inputs = getattr(self.canton, section)
        label = fields_of(type(inputs))[name].label.text
        return MissingInput(Text("“{label}” is not entered.", label=label), self.key(section, name))

    def typed(self, section: str, name: str) -> Figure | None:
        inputs: Inputs = getattr(self.canton, section)
        return None if getattr(inputs, name) is None else inputs.figure(name)

    def required(self, section: str, name: str) -> Figure:
        figure = self.typed(section, name)
        if figure is None:
            raise self.missing(section, name)
        return figure

    @property
    def reserves(self) -> Reserves:
        return reserves_of(self.run, self.canton)

    def pm(self) -> Figure:
        if not self.reserves.is_known:
            raise MissingInput(
                Text("The canton has no members and no typed PM."), self.key("paf", "closing_pm")
            )
        return self.reserves.pm

    def half_year_tme(self) -> Figure:
        market = self.run.closing.market
        if market.tme_half_year is None:
            raise MissingInput(Text("The six-month mean TME is not entered."), "market.tme_half_year")
        return market.figure("tme_half_year")

    def members(self) -> Totals:
        totals = self.reserves.members
        if totals is None:
            raise MissingInput(Text("The canton has no members."), "members")
        return totals

    def portfolio(self) -> Portfolio:
        if not (self.run.closing.assets["canton"] == self.canton.number).any():
            raise MissingInput(Text("The canton has no assets."), "assets")
        return self.run.get(PORTFOLIOS)[self.canton.number]

    def payments(self) -> Floats:
        """By year from N+1: the members', or else those typed for the PAF."""
        if totals := self.reserves.members:
            return totals.run_off.payments
        typed = typed_payments(self.canton)
        if not typed.any():
            raise MissingInput(Text("The canton has no members and no typed payments."), "members")
        return typed
