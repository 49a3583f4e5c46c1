"""The PM that the margin and the closing provisions rest on: the members', or else the typed one."""

from dataclasses import dataclass, replace

from frps_desktop.closing.canton import Canton
from frps_desktop.engine.figures import total
from frps_desktop.engine.liabilities import PART as LIABILITIES
from frps_desktop.engine.liabilities.totals import Totals
from frps_desktop.engine.run import Run
from frps_desktop.figure import Figure
from frps_desktop.i18n import Text, Words


@dataclass(frozen=True)
class Reserves:
    """Zero, with `is_known` false, for a canton that has neither members nor a typed PM."""

    pm: Figure
    unit_linked: Figure
    members: Totals | None
    is_known: bool

    @property
    def source(self) -> Words:
        if self.members:
            return Text("From the members")
        return Text("Typed in the PAF's form") if self.is_known else Text("No members and no typed PM")


def reserves_of(run: Run, canton: Canton) -> Reserves:
    totals = run.get(LIABILITIES).cantons[canton.number] if LIABILITIES.has_inputs(run.closing) else None
    if totals and totals.members.value:
        return Reserves(totals.pm, totals.unit_linked, totals, is_known=True)
    no_units = Figure(0.0, Text("Unit-linked savings"))
    return Reserves(canton.paf.figure("closing_pm"), no_units, None, canton.paf.closing_pm is not None)


def ppb_total(vintages: dict[int, float], label: Words) -> Figure:
    terms = (Figure(amount, Text("Vintage {year}", year=year)) for year, amount in sorted(vintages.items()))
    return total(label, terms, "A.132-16")


def booked_provisions(canton: Canton, reserves: Reserves) -> tuple[Figure, ...]:
    """Those that the canton's inventory must cover. The PGG is not among them (R.342-9-1)."""
    names = ("booked_strengthening", "capitalisation_reserve", "booked_paf", "pre", "equalisation_provision")
    pm = replace(reserves.pm, label=Text("PM"))
    return (pm, ppb_total(canton.ppb, Text("Booked PPB")), *map(canton.figure, names))
