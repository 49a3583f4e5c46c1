"""The closing provisions as JSON. What is not computed is null, and `not_computed` says why."""

from collections.abc import Callable
from typing import Any, TypeVar

from frps_desktop.base.figures import Figure
from frps_desktop.engine.core.run import Results
from frps_desktop.engine.provisions import Provisions
from frps_desktop.engine.provisions.balance_sheet import CantonProvisions, part_of
from frps_desktop.engine.provisions.canton_data import NotComputed
from frps_desktop.engine.provisions.limits import Limits
from frps_desktop.engine.provisions.pgg import Pgg
from frps_desktop.engine.provisions.ppb import deadline
from frps_desktop.engine.provisions.technical_rate import MaximumRates
from frps_desktop.engine.provisions.traditional_contracts import ValuedContracts

T = TypeVar("T")


def _unless_absent(outcome: T | NotComputed, plain: Callable[[T], Any]) -> Any:
    return None if isinstance(outcome, NotComputed) else plain(outcome)


def _figures(found: CantonProvisions) -> dict[str, Figure | NotComputed | None]:
    computed, lines = found.computed, found.lines
    same = (
        "pre",
        "pgg",
        "pgg_shocked",
        "ppb",
        "capitalisation_reserve",
        "asset_yield",
        "profit_sharing_debit",
    )
    return {name: lines[name].computed for name in same} | {
        "minimum_profit_share": part_of(computed.legal_share, lambda each: each.minimum),
        "profit_sharing_account": part_of(computed.legal_share, lambda each: each.account),
        "contractual_profit_share": computed.contractual_share,
        "profit_share_due": computed.share_due,
        "guarantee_envelope": computed.envelope,
        "guaranteed_rate_cap": computed.rate_cap,
        "pre_deferred": part_of(computed.pre_charge, lambda each: each.deferred),
        "pre_charge": part_of(computed.pre_charge, lambda each: each.charge),
        "strengthening_cost": part_of(computed.strengthening, lambda each: each.cost),
        "strengthening": lines["booked_strengthening"].computed,
        "acquisition_costs_provision": lines["acquisition_costs_provision"].computed,
    }


def _products(pgg: Pgg) -> dict[str, Any]:
    return {
        name: {
            "expenses": each.expenses.value,
            "resources": each.resources.value,
            "pgg": each.provision.value,
            "pgg_shocked": pgg.shocked.products[name].provision.value,
        }
        for name, each in pgg.central.products.items()
    }


def _limits(limits: Limits) -> dict[str, Any]:
    breaches = [
        {
            "rule": each.rule,
            "name": each.name,
            "amount": each.amount,
            "limit": each.limit.value * each.base,
            "excess": each.excess,
        }
        for each in limits.breaches
    ]
    return {"commitments": limits.commitments.value, "cover": limits.cover.value, "breaches": breaches}


def _contracts(valued: ValuedContracts, canton: int) -> dict[str, float] | None:
    in_canton = valued.contracts.filled("canton") == canton
    totals = zip(("plain_reserve", "reserve", "deferrable_costs"), valued.totals(in_canton), strict=True)
    return {name: figure.value for name, figure in totals} if in_canton.any() else None


def _rates(rates: MaximumRates) -> dict[str, Any]:
    return {
        "month": str(rates.months[-1]),
        "rate": rates.long.maximum[-1],
        "short_rate": rates.short.maximum[-1],
    }


def _values(figures: dict[str, Figure | NotComputed | None]) -> dict[str, float | None]:
    return {name: each.value if isinstance(each, Figure) else None for name, each in figures.items()}


def _canton(found: CantonProvisions, provisions: Provisions, results: Results) -> dict[str, Any]:
    canton, computed, figures = found.canton, found.computed, _figures(found)
    simplified = part_of(computed.pay_out, lambda each: each.value)
    outcomes = figures | {
        "surplus_funds.admissible": computed.admissible_ppb,
        "surplus_funds.simplified": simplified,
        "limits": computed.limits,
    }
    return {
        "canton": canton.number,
        "name": str(canton.title),
        **_values(figures),
        "surplus_funds": _values({"admissible": computed.admissible_ppb, "simplified": simplified}),
        "pgg_by_product": _unless_absent(computed.pgg, _products),
        "ppb_schedule": [
            {"vintage": year, "amount": amount, "credit_by": deadline(year, results.rules)}
            for year, amount in sorted(canton.ppb.items())
        ],
        "limits": _unless_absent(computed.limits, _limits),
        "contracts": _unless_absent(provisions.contracts, lambda valued: _contracts(valued, canton.number)),
        "maximum_technical_rate": _unless_absent(provisions.maximum_rates, _rates),
        "booked": _values({name: line.booked for name, line in found.lines.items()}),
        "not_computed": {
            name: str(each.problems[0]) for name, each in outcomes.items() if isinstance(each, NotComputed)
        },
    }


def provisions_json(provisions: Provisions, results: Results) -> list[dict[str, Any]]:
    return [_canton(found, provisions, results) for found in provisions.cantons.values()]
