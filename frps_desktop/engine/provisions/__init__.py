"""The closing provisions other than the PM and the PAF, the investment limits, and two tools."""

from dataclasses import dataclass

from frps_desktop.closing.lists.bond_sales import BondSales
from frps_desktop.closing.lists.contracts import Contracts
from frps_desktop.closing.lists.tme_history import TmeHistory
from frps_desktop.closing.model import Closing
from frps_desktop.engine.assets.composition import Composition, compositions
from frps_desktop.engine.core.run import Part, Run
from frps_desktop.engine.provisions.balance_sheet import CantonProvisions, canton_provisions
from frps_desktop.engine.provisions.canton_data import CantonData, NotComputed, attempt
from frps_desktop.engine.provisions.technical_rate import MaximumRates, maximum_rates
from frps_desktop.engine.provisions.traditional_contracts import ValuedContracts, value_list
from frps_desktop.engine.provisions.warnings import alerts


@dataclass(frozen=True)
class Provisions:
    cantons: dict[int, CantonProvisions]
    maximum_rates: MaximumRates | NotComputed
    contracts: ValuedContracts | NotComputed
    assets: dict[int, Composition]
    """For each canton that has assets. Empty if the inventory is refused."""


def _has_inputs(closing: Closing) -> bool:
    has_lists = any(len(closing.data[kind]) for kind in (BondSales, Contracts, TmeHistory))
    typed = (
        canton.model_dump(exclude={"number", "name", "paf", "benefits_paid"}, exclude_defaults=True)
        for canton in closing.canton
    )
    return has_lists or len(closing.assets) > 0 or any(typed)


def _compute(run: Run) -> Provisions:
    rates = attempt(lambda closing: maximum_rates(closing, run.rules), run.closing)
    contracts = attempt(
        lambda closing: value_list(closing, run.rules, lambda _: run.progress(0.0)), run.closing
    )
    if isinstance(rates, NotComputed) and rates.is_refusal:
        run.refuse(rates.problems)
    cantons = {}
    for done, canton in enumerate(run.closing.canton):
        run.progress(done / len(run.closing.canton))
        found = cantons[canton.number] = canton_provisions(CantonData(run, canton), contracts)
        run.refuse(dict.fromkeys(found.refusals()))
        run.warnings.extend(alerts(found, run.closing.year, run.rules))
    assets = attempt(compositions, run)
    return Provisions(cantons, rates, contracts, {} if isinstance(assets, NotComputed) else assets)


PART = Part("provisions", _has_inputs, _compute)
