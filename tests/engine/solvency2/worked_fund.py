"""A fund small enough to value by hand, and that valuation, written from docs/solvency2.md and projection.md.

One saver of 65 holds 2 M€ at a guaranteed rate of 0, and takes them as a lump sum at 68. A tenth of such
savers die each year. Nothing is random, and there are no costs, so the technical balance is zero.
"""

import csv
import warnings
from dataclasses import dataclass, field

import frps_desktop

SAVINGS = 2e6
MEMBERS_SHARE = 0.85
YEARS = 3
SAVER = {"phase": "saving", "savings": SAVINGS, "guaranteed_rate": 0, "retirement_age": 68}
CLOSING = """
format = 1
fund = "F"
year = 2025

[[canton]]
number = {canton}

[[product]]
name = "P"
canton = {canton}
reserving_table = "Short"
lump_sum_share = 1

[solvency2]
curve = "curve.csv"
scenarios = 2
horizon = 3

[solvency2.generator]
rate_volatility = 0
equity_volatility = {{ 1 = 0 }}
property_volatility = 0
real_rate_volatility = 0
real_level_volatility = 0
credit_cycle_weight = 0
"""


@dataclass(frozen=True)
class Fund:
    """The inputs that the tests vary. The PPB is by vintage, and the spot rates run from one year."""

    spot_rates: tuple = (0.04,) * 60
    cash: float = 3e6
    equity_book: float = 0.0
    equity_market: float = 0.0
    ppb: dict = field(default_factory=dict)
    exit_rate: float = 0.0
    corridor: float = 1.0
    gains_realised: float = 0.0
    target_share: float = 0.0
    dynamic_exits: str = "none"
    canton: int = 0

    def discount(self, year):
        return (1 + self.spot_rates[year - 1]) ** -year if year else 1.0

    def forward_rate(self, start, term):
        return (self.discount(start) / self.discount(start + term)) ** (1 / term) - 1


def write_rows(path, rows):
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def calculated(folder, fund, member=SAVER, survivors=(1000, 900, 810, 729, 0), **changes):
    """Return the product's JSON for this fund, from a closing folder as a user would write it."""
    person = {"id": "1", "product": "P", "sex": "F", "birth_date": "1960-06-01", "technical_rate": 0}
    holdings = [("cash", fund.cash, fund.cash), ("equity", fund.equity_book, fund.equity_market)]
    assets = [
        {"id": kind, "canton": fund.canton, "class": kind, "book_value": book, "market_value": market}
        | {"rating": "AAA"}
        for kind, book, market in holdings
        if market
    ]
    write_rows(folder / "members.csv", [person | member])
    write_rows(folder / "assets.csv", assets)
    write_rows(folder / "curve.csv", [{"maturity": n, "rate": r} for n, r in enumerate(fund.spot_rates, 1)])
    write_rows(folder / "tables" / "Short.csv", [{"age": x, "lx": lx} for x, lx in enumerate(survivors, 65)])
    (folder / "closing.toml").write_text(CLOSING.format(canton=fund.canton), encoding="utf-8")
    inputs = {
        f"canton.{fund.canton}.ppb": fund.ppb,
        "product.P.exit_rate": fund.exit_rate,
        "solvency2.management.income_yield": 0,
        "solvency2.management.corridor": fund.corridor,
        "solvency2.management.gains_realised": fund.gains_realised,
        "solvency2.management.target_share": fund.target_share,
        "solvency2.management.dynamic_exits": fund.dynamic_exits,
    }
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        closing = frps_desktop.load_closing(folder, changes=inputs | changes)
    return frps_desktop.calculate(closing, ["solvency2"])["solvency2"]


def extra_exit_rate(law, gap):
    """The ACPR's law of 2013, on the served rate less the expected one."""
    if law == "none":
        return 0.0
    if law == "middle":
        return (extra_exit_rate("lower", gap) + extra_exit_rate("upper", gap)) / 2
    alpha, beta, gamma, delta, least, most = {
        "upper": (-0.04, 0.0, 0.01, 0.04, -0.04, 0.40),
        "lower": (-0.06, -0.02, 0.01, 0.02, -0.06, 0.20),
    }[law]
    if gap < beta:
        return most * min(1, (gap - beta) / (alpha - beta))
    return least * min(1, max(0, gap - gamma) / (delta - gamma))


def benefits(fund, death_rate=0.1):
    """Return what members receive at the end of each year. The last amount includes the final payment."""
    pm, ppb = SAVINGS, sum(fund.ppb.values())
    # A vintage is credited eight years on at the latest. The tests use none that expires in year 2 or 3.
    expiring = sum(amount for vintage, amount in fund.ppb.items() if vintage + 8 <= 2026)
    money, equity, equity_book = fund.cash, fund.equity_market, fund.equity_book
    opening_share = equity / (equity + money)
    missing_cash, extra_exits, paid = 0.0, 0.0, []

    for year in range(1, YEARS + 1):
        # 1 January: missing cash is raised pro rata, then equity is sold down to its corridor.
        assert missing_cash >= 0, "Spare cash would buy bonds, which this calculation does not know."
        total = equity + money - missing_cash
        equity_kept = total * min(equity / (equity + money), opening_share + fund.corridor)
        share_sold = 1 - equity_kept / equity if equity else 0.0
        income = share_sold * (equity - equity_book)
        equity, equity_book, money = equity_kept, equity_book * (1 - share_sold), total - equity_kept
        book_assets = equity_book + money

        # 31 December: everything earns the one-year rate, and some of the unrealised gains are taken.
        rate = fund.forward_rate(year - 1, 1)
        interest = money * rate
        equity *= 1 + rate
        taken = fund.gains_realised * (equity - equity_book)
        equity_book += taken
        income += interest + taken

        staying = (1 - death_rate) * (1 - fund.exit_rate - extra_exits)
        leavers, members_funds = pm * (1 - staying), pm + ppb
        pm *= staying

        # The target is served from the year's share and the PPB, then from more gains.
        target = fund.target_share * fund.forward_rate(year, 10)
        share_of_income = MEMBERS_SHARE * members_funds / book_assets
        lacking = max(0, target * pm - ppb - share_of_income * income)
        taken = min(lacking / share_of_income, equity - equity_book)
        equity_book += taken
        income += taken
        due = share_of_income * income
        credited = min(ppb + due, max(target * pm, expiring if year == 1 else 0))
        extra_exits = extra_exit_rate(fund.dynamic_exits, credited / pm - target)
        pm, ppb = pm + credited, ppb + due - credited

        shareholders_profit = income - due
        missing_cash = leavers + shareholders_profit - interest
        paid.append(leavers)

    final_gains = MEMBERS_SHARE * (equity - equity_book) * (pm + ppb) / (equity_book + money)
    paid[-1] += pm + ppb + final_gains
    return paid


def value_at(date, fund, flows):
    """Return the value at a date of the flows that follow it."""
    later = [flow * fund.discount(year) for year, flow in enumerate(flows, 1) if year > date]
    return sum(later) / fund.discount(date)


def best_estimate(fund, death_rate=0.1):
    return value_at(0, fund, benefits(fund, death_rate))
