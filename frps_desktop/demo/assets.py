"""Seeded portfolios, held from one closing to the next, with each year's cash reinvested."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

from numpy.random import RandomState

from frps_desktop.closing.lists.assets import Assets
from frps_desktop.closing.model import Closing
from frps_desktop.demo.terms import YEARS
from frps_desktop.engine.assets.bonds import bond_price
from frps_desktop.engine.assets.tec import tec_at

Line = dict[str, Any]

_SEED = 83
_CASH_SHARE = 0.02
_LADDER_YEARS = 20
_SPREADS = {"AA": 0.004, "A": 0.007, "BBB": 0.012}
_SECTORS = ("Énergie", "Banque", "Transports", "Télécoms", "Santé", "Industrie", "Distribution", "Eau")
_OLD_COUPONS = {0: 0.022, 1: 0.020, 2: 0.024}
_OTHERS = (
    # Class, name, lines, share of the canton, market over book value at each closing.
    ("equity", "Actions", 6, 0.08, (1.12, 1.04, 1.2)),
    ("property", "Immeuble", 2, 0.05, (1.1, 1.03, 1.05)),
    ("fund", "OPC", 2, 0.015, (1.04, 1.02, 1.08)),
)


class Portfolios:
    """The cantons' holdings, which `at` carries from each closing to the next."""

    def __init__(self) -> None:
        self._random = RandomState(_SEED)
        self._ranks = itertools.count(1)
        self._held: dict[int, list[Line]] = {}

    def at(self, closing: Closing, book_values: Mapping[int, float]) -> Assets:
        """Return an inventory with these book values by canton. A lack of cash sells the shortest bonds."""
        lines = []
        for canton, total in book_values.items():
            held = self._held.get(canton) or [*self._ladder(canton, total), *self._others(canton, total)]
            held = [line for line in held if line.get("matures", closing.year + 1) > closing.year]
            spare = total * (1 - _CASH_SHARE) - sum(line["book_value"] for line in held)
            while spare < -total * _CASH_SHARE / 2:
                spare += held.pop(0)["book_value"]
            self._held[canton] = held = [*held, *self._purchases(closing, canton, spare)]
            cash = round(total - sum(line["book_value"] for line in held), 2)
            account = {"id": f"C{canton}-TRESO", "class": "cash", "book_value": cash, "market_value": cash}
            account |= {"title": "Compte courant", "issuer": "Banque dépositaire fictive", "rating": "A"}
            valued = [_valued(closing, line) for line in held]
            lines += [line | {"canton": canton} for line in (*valued, account)]
        return Assets.from_rows(lines)

    def _ladder(self, canton: int, total: float) -> Iterator[Line]:
        bonds = total * (1 - _CASH_SHARE - sum(share for _, _, _, share, _ in _OTHERS))
        for term in range(1, _LADDER_YEARS + 1):
            for is_state in (True, False):
                coupon = _OLD_COUPONS[canton] + self._random.normal(0 if is_state else 0.003, 0.005)
                name = f"C{canton}-{'ETAT' if is_state else 'ENT'}-{YEARS[0] + term}"
                yield self._bond(name, is_state, bonds / (2 * _LADDER_YEARS), coupon, YEARS[0] + term)

    def _purchases(self, closing: Closing, canton: int, spare: float) -> Iterator[Line]:
        if closing.year == YEARS[0] or spare < 10_000:
            return
        for term, is_state in ((10, False), (12, False), (15, True), (20, True)):
            coupon = float(tec_at(closing.market.tec, term)) + (0 if is_state else _SPREADS["A"])
            name = f"C{canton}-A{closing.year}-{closing.year + term}"
            yield self._bond(name, is_state, spare / 4, coupon, closing.year + term)

    def _bond(self, name: str, is_state: bool, amount: float, coupon: float, matures: int) -> Line:
        rating = "AA" if is_state else str(self._random.choice(list(_SPREADS), p=[0.2, 0.5, 0.3]))
        issuer = "France" if is_state else f"{self._random.choice(_SECTORS)} fictive {next(self._ranks)}"
        nominal = round(amount, -3)
        return {
            "id": name,
            "title": f"{issuer} {matures}",
            "class": "government_bond" if is_state else "corporate_bond",
            "book_value": nominal,
            "nominal": nominal,
            "coupon_rate": round(coupon, 4),
            "maturity_date": f"{matures}-{self._random.randint(1, 13):02}-25",
            "issuer": issuer,
            "rating": rating,
            "matures": matures,
            "spread": 0.0 if is_state else _SPREADS[rating],
        }

    def _others(self, canton: int, total: float) -> Iterator[Line]:
        for kind, name, count, share, values in _OTHERS:
            for rank in range(1, count + 1):
                issuer, luck = f"{name} Exemple {canton}{rank}", self._random.uniform(0.93, 1.07)
                yield {
                    "id": f"C{canton}-{name.upper()}-{rank}",
                    "title": issuer,
                    "class": kind,
                    "book_value": round(total * share / count, -3),
                    "issuer": issuer,
                    "listed": "no" if kind == "property" else "yes",
                    "values": {year: luck * value for year, value in zip(YEARS, values, strict=True)},
                }


def _valued(closing: Closing, held: Line) -> Line:
    line = dict(held)
    if "values" in line:
        value = line["book_value"] * line.pop("values")[closing.year]
    else:
        years = line.pop("matures") - closing.year
        rate = tec_at(closing.market.tec, years) + line.pop("spread")
        value = bond_price(line["nominal"], line["coupon_rate"], years, rate)
    return line | {"market_value": round(float(value), 2)}
