"""From each canton's losses in the shocks to the basic SCR and the adjustment for profit sharing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.engine.core.figures import deducted, total
from frps_desktop.engine.solvency2.aggregation import (
    BASIC_RISKS,
    LIFE_RISKS,
    MARKET_RISKS,
    basic_scr,
    counterparty_scr,
    life_scr,
    market_scr,
    paired,
)
from frps_desktop.rules.legal import Rules

LAPSES = ("lapse_up", "lapse_down", "lapse_mass")
LABELS = {
    "rate_up": Text("Rise in rates"),
    "rate_down": Text("Fall in rates"),
    "rates": Text("Interest-rate risk"),
    "equity_1": Text("Type 1 equities"),
    "equity_2": Text("Type 2 equities"),
    "equity": Text("Equity risk"),
    "property": Text("Property risk"),
    "spread": Text("Spread risk"),
    "currency": Text("Currency risk"),
    "concentration": Text("Concentration risk"),
    "market": Text("Market risk"),
    "deposits": Text("Default of banks"),
    "receivables": Text("Default on receivables"),
    "counterparty": Text("Counterparty risk"),
    "mortality": Text("Mortality risk"),
    "longevity": Text("Longevity risk"),
    "lapse_up": Text("More exits"),
    "lapse_down": Text("Fewer exits"),
    "lapse_mass": Text("Mass exit"),
    "lapse": Text("Lapse risk"),
    "expense": Text("Expense risk"),
    "life": Text("Life underwriting risk"),
    "diversified": Text("Basic SCR, if cantons were pooled"),
}
_PARTS = {
    "rates": ("rate_up", "rate_down"),
    "equity": ("equity_1", "equity_2"),
    "market": MARKET_RISKS,
    "counterparty": ("deposits", "receivables"),
    "lapse": LAPSES,
    "life": LIFE_RISKS,
    "diversified": BASIC_RISKS,
}
_ARTICLES = {
    **{"rate_up": 166, "rate_down": 167, "rates": 165, "equity_1": 169, "equity_2": 169, "equity": 168},
    **{"property": 174, "spread": 176, "currency": 188, "concentration": 183, "market": 164},
    **{"deposits": 200, "receivables": 202, "counterparty": 189, "mortality": 137, "longevity": 138},
    **dict.fromkeys((*LAPSES, "lapse"), 142),
    **{"expense": 140, "life": 136, "diversified": 87},
}
_RULES = {
    "rate_up": ("least_rate_rise",),
    "equity_1": ("equity_type1", "equity_strategic"),
    "equity_2": ("equity_type2", "equity_strategic"),
    "equity": ("equity_correlation",),
    "property": ("property",),
    "currency": ("currency",),
    "concentration": ("building_threshold", "building_factor"),
    "market": ("rate_fall_correlation", "rate_fall_spread_correlation"),
    "receivables": ("receivables", "overdue_receivables"),
    "counterparty": ("default_correlation",),
    "mortality": ("mortality",),
    "longevity": ("longevity",),
    "lapse": ("lapse", "mass_lapse"),
    "expense": ("expense", "expense_inflation"),
}
_SECONDARY = Text("The standard formula's scales and matrices are not checked against the official text.")
_FUNDS = Text("Funds are not looked through: they count as type 2 equities. Units count as type 1 equities.")
_STATES = Text(
    "A government bond in a currency of the EEA is taken to be that of a Member State in its own currency, "
    "unless its issuer is a State that has another. A floating bond is a State's if its issuer is one."
)
_WORST = Text(
    "The gross charge takes the worst gross shock, and the net charge the worst net one. "
    "If they differ, the regulation takes the net one's direction for both, which can give less."
)
_READINGS = {
    "rates": (_WORST, _SECONDARY),
    "lapse": (_WORST,),
    "equity": (_FUNDS,),
    "spread": (_STATES, _SECONDARY),
    "concentration": (_STATES, Text("Each property line is one building."), _SECONDARY),
    "deposits": (_SECONDARY,),
    "market": (_SECONDARY,),
    "life": (Text("A life shock applies only to the members whose guaranteed benefits it raises."),),
}


class Loss(NamedTuple):
    """The fall in own funds, with future profit sharing unchanged and then recomputed."""

    gross: float
    net: float


@dataclass(frozen=True)
class Exposed:
    """One canton's losses, by shock. A shock that does not touch it is absent."""

    number: int
    losses: Mapping[str, Loss]
    discretionary: float


@dataclass(frozen=True)
class Basic:
    """A basic SCR."""

    gross: float
    absorbed: float
    """By cutting future profit sharing, up to the discretionary benefits (article 206)."""

    @property
    def net(self) -> float:
        return self.gross - self.absorbed


@dataclass(frozen=True)
class Notional:
    """A canton taken alone, as a ring-fenced fund (article 217)."""

    number: int
    bscr: Basic
    unhedgeable: Basic
    """Without market risk or bank deposits."""


@dataclass(frozen=True)
class Modules:
    gross: dict[str, Figure]
    net: dict[str, float]
    cantons: tuple[Notional, ...]
    ring_fencing: Figure
    bscr: Figure


def _charges(cantons: Sequence[Exposed], side: str) -> dict[str, float]:
    shocks = (name for name in LABELS if name not in _PARTS)
    return {
        name: sum((max(0.0, getattr(c.losses[name], side)) for c in cantons if name in c.losses), 0.0)
        for name in shocks
    }


def _aggregated(charges: Mapping[str, float], fund: Mapping[str, float], rules: Rules) -> dict[str, float]:
    """Rates and exits move in the direction that costs the whole `fund` most."""
    rates, lapse = (max(_PARTS[risk], key=fund.__getitem__) for risk in ("rates", "lapse"))
    found = {**charges, "rates": charges[rates], "lapse": charges[lapse]}
    found["equity"] = paired(found["equity_1"], found["equity_2"], rules["s2_equity_correlation"].value)
    found["market"] = market_scr(found, rules, fall_binds=rates == "rate_down")
    found["counterparty"] = counterparty_scr(found["deposits"], found["receivables"], rules)
    found["life"] = life_scr(found, rules)
    found["diversified"] = basic_scr(found, rules)
    return found


def _unhedgeable(charges: Mapping[str, float], rules: Rules) -> float:
    """Whoever takes over the commitments need not hold these assets, nor these deposits (article 38)."""
    return basic_scr({"life": charges["life"], "counterparty": charges["receivables"]}, rules)


def _with_sharing(gross: float, net: float, discretionary: float) -> Basic:
    return Basic(gross, max(0.0, min(gross - net, discretionary)))


def modules_of(cantons: Sequence[Exposed], rules: Rules) -> Modules:
    gross, net = _charges(cantons, "gross"), _charges(cantons, "net")

    def notional(canton: Exposed) -> Notional:
        before = _aggregated(_charges([canton], "gross"), gross, rules)
        after = _aggregated(_charges([canton], "net"), net, rules)
        return Notional(
            canton.number,
            _with_sharing(before["diversified"], after["diversified"], canton.discretionary),
            _with_sharing(_unhedgeable(before, rules), _unhedgeable(after, rules), canton.discretionary),
        )

    alone = tuple(map(notional, cantons))
    figures = _figures(_aggregated(gross, gross, rules), rules)
    summed = Figure(sum(each.bscr.gross for each in alone), Text("Sum of the cantons' basic SCRs"))
    reading = Text("Each canton is a ring-fenced fund: there is no diversification between cantons.")
    lost = total(
        Text("Cost of ring-fencing"),
        (summed, deducted(figures["diversified"])),
        "2015/35 art. 217",
        (reading,),
    )
    bscr = total(Text("Basic SCR (BSCR)"), (figures["diversified"], lost), "2015/35 art. 87")
    return Modules(figures, _aggregated(net, net, rules), alone, lost, bscr)


def _figures(values: Mapping[str, float], rules: Rules) -> dict[str, Figure]:
    figures: dict[str, Figure] = {}
    for name, label in LABELS.items():
        formula = Text("The fall in own funds in this shock, with future profit sharing unchanged")
        if name in ("rates", "lapse"):
            formula = Text("The largest of these shocks")
        elif name in _PARTS:
            formula = Text("√(Σ correlation × charge × charge)")
        parts = (figures[part] for part in _PARTS.get(name, ()))
        figures[name] = Figure(
            values[name],
            label,
            formula=formula,
            inputs=(*parts, *(rules[f"s2_{rule}"] for rule in _RULES.get(name, ()))),
            article=f"2015/35 art. {_ARTICLES[name]}",
            readings=_READINGS.get(name, ()),
        )
    return figures
