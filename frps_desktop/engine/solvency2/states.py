"""Which bonds are a Member State's in its own currency, and so bear no spread or concentration risk."""

import re

import numpy as np

from frps_desktop.closing.lists.assets import Assets
from frps_desktop.engine.assets.currencies import EEA_CURRENCIES, EUROS, held_in
from frps_desktop.engine.assets.issuers import exempt_among, plain_name
from frps_desktop.engine.core.arrays import Bools

_OWN_CURRENCIES = {
    "bg|bulgar": ("BGN", *EUROS),  # It has the euro from 1 January 2026.
    "cz|tchequ": ("CZK",),
    "dk|d[ae]ne?mark": ("DKK",),
    "hu|hongrie": ("HUF",),
    "is|iceland": ("ISK",),
    "no": ("NOK",),
    "pl|pol": ("PLN",),
    "ro$|rou?mani": ("RON",),
    "se|sweden|suede": ("SEK",),
}
"""By how a word of the State's name or code starts. The other States have the euro."""


def known_states(lines: Assets) -> dict[str, tuple[str, ...]]:
    """Each issuer recognised as a State, as it is spelt, with its own currency."""
    plain = {name: plain_name(name) for name in set(lines["issuer"])}
    states = exempt_among(plain.values())
    return {name: _own_currency(text) for name, text in plain.items() if text in states}


def _own_currency(state: str) -> tuple[str, ...]:
    found = (currency for start, currency in _OWN_CURRENCIES.items() if re.search(rf"\b(?:{start})", state))
    return next(found, EUROS)


def exempt_lines(lines: Assets) -> Bools:
    """Article 180(2). The class "floating" says nothing of the issuer, so there only the name can tell."""
    states, is_government = known_states(lines), lines["class"] == "government_bond"
    in_own_currency = np.zeros(len(lines), bool)
    for currency in set(states.values()):
        issuers = (name for name, own in states.items() if own == currency)
        in_own_currency |= lines.among("issuer", issuers) & held_in(lines, currency)
    presumed = is_government & ~lines.among("issuer", states) & held_in(lines, EEA_CURRENCIES)
    return presumed | (in_own_currency & (is_government | (lines["class"] == "floating_bond")))
