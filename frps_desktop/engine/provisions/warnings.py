"""What a canton's computed provisions have to say about its booked ones."""

from collections.abc import Iterator

from frps_desktop.base.errors import Message
from frps_desktop.base.figures import Figure
from frps_desktop.base.language import Text
from frps_desktop.base.units import euros
from frps_desktop.closing.schema.keys import dotted
from frps_desktop.engine.core.figures import exceeds
from frps_desktop.engine.limits import Limits
from frps_desktop.engine.provisions.balance_sheet import CantonProvisions
from frps_desktop.engine.provisions.canton_data import NotComputed
from frps_desktop.engine.provisions.ppb import RolledPpb, deadline
from frps_desktop.engine.provisions.profit_sharing import LegalShare
from frps_desktop.engine.provisions.stronger_basis import Strengthening
from frps_desktop.rules.legal import Rules


def canton_warnings(provisions: CantonProvisions, year: int, rules: Rules) -> Iterator[Message]:
    prefix = f"canton.{provisions.canton.number}"
    yield from _stale_feeds(provisions)
    yield from _forgotten_openings(provisions, f"{prefix}.accounts")
    yield from _vintages(provisions, year, rules, f"{prefix}.ppb")
    yield from _left_overdue(provisions, year, rules, f"{prefix}.accounts.ppb_released")
    yield from _guarantees(provisions, f"{prefix}.envelope")
    yield from _without_effect(provisions, prefix)
    stronger = provisions.computed.strengthening
    if isinstance(stronger, Strengthening) and exceeds(0, stronger.cost.value):
        text = Text("The new reserving basis gives a lower PM: it is not a stronger one.")
        yield Message(text, f"{prefix}.stronger_basis")
    costs = provisions.lines["acquisition_costs_provision"]
    if costs.differs and (costs.gap or 0) < 0:
        text = Text("At most {amount} of acquisition costs may be deferred.", amount=costs.computed)
        yield Message(text, f"{prefix}.{costs.name}")
    limits = provisions.computed.limits
    if isinstance(limits, Limits) and limits.breaches:
        text = Text(
            "Investment limits in breach: {count}. The largest excess is {amount}.",
            count=len(limits.breaches),
            amount=euros(max(breach.excess for breach in limits.breaches)),
        )
        yield Message(text, f"{prefix}.limits")


def _stale_feeds(provisions: CantonProvisions) -> Iterator[Message]:
    for line in provisions.feeds:
        if line.differs:
            text = Text(
                "“{label}” is computed at {computed}, but the other calculations use {used}. Adopt it to "
                "use it.",
                label=line.label,
                computed=line.computed,
                used=line.booked,
            )
            yield Message(text, dotted(next(iter(line.adoption))))


def _forgotten_openings(provisions: CantonProvisions, prefix: str) -> Iterator[Message]:
    """Warn of inputs left at zero, where the rest of the closing says that they are not."""
    canton = provisions.canton
    pre = provisions.lines["pre"]
    interest = canton.paf.technical_interest or 0.0
    has_share = isinstance(provisions.computed.legal_share, LegalShare)
    if has_share and interest > 0 and not canton.accounts.credited_interest:
        text = Text(
            "No interest credited is deducted from the minimum profit share, although the PAF's technical "
            "interest is {amount}.",
            amount=euros(interest),
        )
        yield Message(text, f"{prefix}.credited_interest")
    if pre.differs and (pre.gap or 0) < 0 and not canton.accounts.previous_pre:
        text = Text("The booked PRE exceeds the computed one, which counts no PRE from last year.")
        yield Message(text, f"{prefix}.previous_pre")


def _vintages(provisions: CantonProvisions, year: int, rules: Rules, key: str) -> Iterator[Message]:
    for vintage, amount in sorted(provisions.canton.ppb.items()):
        if amount and deadline(vintage, rules) <= year:
            text = Text(
                "The PPB of {vintage}, {amount}, had to be credited by the end of {deadline}.",
                vintage=vintage,
                amount=euros(amount),
                deadline=deadline(vintage, rules),
            )
            yield Message(text, key)
        elif amount and vintage > year:
            yield Message(Text("The PPB of {vintage} is later than the closing.", vintage=vintage), key)


def _left_overdue(provisions: CantonProvisions, year: int, rules: Rules, key: str) -> Iterator[Message]:
    """Warn of what too small a release leaves of an expired vintage, which the booked ones may not show."""
    rolled = provisions.computed.ppb
    for vintage, amount in rolled.vintages.items() if isinstance(rolled, RolledPpb) else ():
        if deadline(vintage, rules) <= year and not provisions.canton.ppb.get(vintage):
            text = Text(
                "The PPB credited in the year leaves {amount} of {vintage}, which had to be credited by "
                "the end of {deadline}.",
                vintage=vintage,
                amount=euros(amount),
                deadline=deadline(vintage, rules),
            )
            yield Message(text, key)


def _without_effect(provisions: CantonProvisions, prefix: str) -> Iterator[Message]:
    accounts = provisions.canton.accounts
    limits = provisions.computed.limits
    if accounts.kept_for_margin and accounts.financial_balance is not None:
        text = Text("The result kept to cover the margin is not deducted from a typed financial balance.")
        yield Message(text, f"{prefix}.accounts.kept_for_margin")
    for name in limits.unmatched_exemptions if isinstance(limits, Limits) else ():
        text = Text("No asset of this canton has the issuer “{name}”, so nothing is exempted.", name=name)
        yield Message(text, f"{prefix}.limits.exempt_issuers")


def _guarantees(provisions: CantonProvisions, prefix: str) -> Iterator[Message]:
    inputs = provisions.canton.envelope
    for name, cap in (
        ("guaranteed", provisions.computed.envelope),
        ("guaranteed_rate", provisions.computed.rate_cap),
    ):
        given = inputs.figure(name)
        if isinstance(cap, Figure) and round(given.value - cap.value, 10 if cap.unit.is_percent else 2) > 0:
            text = Text(
                "“{label}” is {given}, above the legal {cap}.", label=given.label, given=given, cap=cap
            )
            yield Message(text, f"{prefix}.{name}")
        elif isinstance(cap, NotComputed) and given.value > 0:
            text = Text(
                "“{label}” is not checked against its legal ceiling. {cause}",
                label=given.label,
                cause=cap.reason,
            )
            yield Message(text, f"{prefix}.{name}")
