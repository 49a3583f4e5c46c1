"""Which lines of the inventory are in which currency."""

from collections.abc import Collection

from frps_desktop.closing.lists.assets import Assets
from frps_desktop.engine.core.arrays import Bools

EUROS = ("", "EUR", "EURO", "EUROS", "€")
EEA_CURRENCIES = (*EUROS, "BGN", "CZK", "DKK", "HUF", "ISK", "NOK", "PLN", "RON", "SEK")


def held_in(assets: Assets, currencies: Collection[str]) -> Bools:
    spellings = {"", *assets.values_in("currency")}
    return assets.among("currency", (code for code in spellings if code.strip().upper() in currencies))
