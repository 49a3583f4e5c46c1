"""What is held with one issuer, building or fund, and its test against a limit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from frps_desktop.base.figures import Figure
from frps_desktop.engine.core.arrays import Floats
from frps_desktop.engine.core.figures import exceeds


@dataclass
class Holding:
    name: str
    book_value: float = 0.0


@dataclass(frozen=True)
class LimitTest:
    """`amount` may be at most `limit` × `base`. `name` is the issuer, group, building or fund concerned."""

    rule: str
    name: str
    amount: float
    base: float
    limit: Figure

    @property
    def is_breach(self) -> bool:
        return exceeds(self.amount, self.limit.value * self.base)

    @property
    def excess(self) -> float:
        return self.amount - self.limit.value * self.base if self.is_breach else 0.0


def add_up(keys: Iterable[str], names: Iterable[str], book_values: Floats) -> dict[str, Holding]:
    """Add up the lines that share a key, under the name of the first."""
    holdings: dict[str, Holding] = {}
    for key, name, book_value in zip(keys, names, book_values.tolist(), strict=True):
        holdings.setdefault(key, Holding(name)).book_value += book_value
    return holdings


def largest_holdings(rule: str, held: Mapping[str, Holding], base: float, limit: Figure) -> list[LimitTest]:
    """Return every holding that breaches the limit, largest first, or else the largest one."""
    by_size = sorted(held.values(), key=lambda holding: -holding.book_value)
    breaches = [holding for holding in by_size if exceeds(holding.book_value, limit.value * base)]
    return [LimitTest(rule, shown.name, shown.book_value, base, limit) for shown in breaches or by_size[:1]]
