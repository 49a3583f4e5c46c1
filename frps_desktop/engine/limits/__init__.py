"""The investment limits of a canton (R.385-5 to R.385-10). The results give them with its provisions."""

from collections.abc import Iterator
from dataclasses import dataclass

from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text, Words
from frps_desktop.base.units import Unit
from frps_desktop.closing.inputs.canton import GENERAL_FUND, Canton
from frps_desktop.closing.lists.assets import Assets
from frps_desktop.closing.model import Closing
from frps_desktop.engine.assets.currencies import EUROS, held_in
from frps_desktop.engine.assets.portfolio import PORTFOLIOS
from frps_desktop.engine.core.figures import derived, total
from frps_desktop.engine.core.run import Run
from frps_desktop.engine.law.requirement import over_cantons
from frps_desktop.engine.limits.concentration import concentration_tests, keys_of, unmatched_exemptions
from frps_desktop.engine.limits.holdings import LimitTest, add_up, largest_holdings
from frps_desktop.engine.members.reserves import Reserves, booked_provisions, reserves_of
from frps_desktop.rules.legal import Rules


@dataclass(frozen=True)
class Limits:
    commitments: Figure
    cover: Figure
    tests: tuple[LimitTest, ...]
    """Every breach, and the largest holding under each limit that is kept."""
    notes: tuple[Words, ...]
    unmatched_exemptions: tuple[str, ...] = ()

    @property
    def breaches(self) -> tuple[LimitTest, ...]:
        return tuple(test for test in self.tests if test.is_breach)


def regulated_commitments(closing: Closing, canton: Canton, reserves: Reserves) -> Figure:
    """Return the base of the limits. The general fund carries every canton's PGG (R.342-9-1)."""
    terms = [*booked_provisions(canton, reserves), canton.limits.figure("other_commitments")]
    if canton.number == GENERAL_FUND:
        terms.append(over_cantons(closing, "pgg"))
    return total(Text("Regulated commitments"), terms, "R.343-1")


def investment_limits(run: Run, canton: Canton, commitments: Figure) -> Limits:
    """Test the canton's assets, at book value, against its regulated commitments, which must be positive."""
    base = commitments.value
    reserves = reserves_of(run, canton)
    book_value = run.get(PORTFOLIOS)[canton.number].book_value
    inputs = (derived(book_value, Text("Assets at book value"), Text("From the inventory")), commitments)
    formula = Text("assets at book value / regulated commitments")
    cover = Figure(book_value / base, Text("Cover of the commitments"), Unit.RATE, formula, inputs, "R.385-5")
    # Accounts kept to the euro may miss the members' PM by a few cents.
    uncovered = base - book_value if base - book_value >= 1 else 0.0
    none_allowed = Figure(0.0, Text("Commitments not covered"), Unit.SHARE, article="R.385-5")
    cover_test = LimitTest("cover", "", uncovered, base, none_allowed)
    # Against the cantons' PGG alone, every line of a fund that holds only the own funds would be a breach.
    if canton.number == GENERAL_FUND and not (reserves.pm.value or canton.limits.other_commitments):
        note = Text("A general fund without PM holds the own funds: only its cover is checked.")
        return Limits(commitments, cover, (cover_test,), (note,))
    assets = run.closing.assets.take(run.closing.assets["canton"] == canton.number)
    tests = (
        cover_test,
        *concentration_tests(canton, assets, base, run.rules),
        *_category_tests(assets, base, run.rules),
        *_look_through_tests(assets, reserves.unit_linked.value, run.rules),
    )
    return Limits(commitments, cover, tests, tuple(_notes(assets)), unmatched_exemptions(canton, assets))


def _category_tests(assets: Assets, base: float, rules: Rules) -> Iterator[LimitTest]:
    book_value = assets["book_value"]
    securitisations = float(book_value[assets["feature"] == "insurance_securitisation"].sum())
    yield LimitTest("securitisations", "", securitisations, base, rules["limit_securitisations"])
    # R.385-6 names loans, which need no mark: no regulated market trades them.
    is_unlisted = ((assets["listed"] == "no") & (assets["class"] != "cash")) | (assets["feature"] == "loan")
    yield LimitTest("unlisted", "", float(book_value[is_unlisted].sum()), base, rules["limit_unlisted"])
    # R.385-8 limits the commitments that only foreign assets cover, not those assets themselves.
    in_euros = held_in(assets, EUROS)
    mismatch = min(book_value[~in_euros].sum(), max(0.0, base - book_value[in_euros].sum()))
    yield LimitTest("currency", "", float(mismatch), base, rules["limit_currency"])


def _look_through_tests(assets: Assets, units: float, rules: Rules) -> Iterator[LimitTest]:
    """Test the funds that are not looked through against the balance sheet, units included."""
    balance_sheet = float(assets["book_value"].sum()) + units
    lines = assets.take(assets["class"] == "fund")
    funds = add_up(lines["id"], lines["id"], lines["book_value"])
    yield from largest_holdings("one_fund", funds, balance_sheet, rules["limit_one_fund"])
    all_funds = float(lines["book_value"].sum())
    yield LimitTest("all_funds", "", all_funds, balance_sheet, rules["limit_all_funds"])


def _notes(assets: Assets) -> Iterator[Words]:
    if unnamed := keys_of(assets, "issuer").count(""):
        yield Text(
            "Lines without an issuer: {count}. Each counts as its own issuer, and a government bond in "
            "euros as an EEA State's.",
            count=unnamed,
        )
    if (assets["class"] == "fund").any():
        yield Text("A fund is looked through by replacing its line with the lines that it holds.")
