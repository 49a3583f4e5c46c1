"""What each derived input is worth while it is left empty, for the forms to show."""

from collections.abc import Callable
from dataclasses import replace

from frps_desktop.base.figures import Figure
from frps_desktop.engine.provisions.asset_yield import closing_investments, financial_balance, mean_provisions
from frps_desktop.engine.provisions.canton_data import CantonData
from frps_desktop.engine.provisions.outcome import attempt
from frps_desktop.engine.provisions.pre import spreading_years, unrealised_loss
from frps_desktop.engine.provisions.surplus_funds import expiring_ppb, whole_ppb

_SOURCES: dict[tuple[str, str], Callable[[CantonData], Figure]] = {
    ("accounts", "financial_balance"): financial_balance,
    ("accounts", "closing_investments"): closing_investments,
    ("accounts", "mean_provisions"): mean_provisions,
    ("accounts", "unrealised_loss"): unrealised_loss,
    ("accounts", "liability_duration"): spreading_years,
    ("surplus_funds", "ppb"): whole_ppb,
    ("surplus_funds", "expiring"): expiring_ppb,
}


def _without(books: CantonData, section: str, name: str) -> CantonData:
    emptied = getattr(books.canton, section).model_copy(update={name: None})
    return replace(books, canton=books.canton.model_copy(update={section: emptied}))


def derived_inputs(books: CantonData) -> dict[tuple[str, str], float]:
    """By section and name."""
    outcomes = {key: attempt(source, _without(books, *key)) for key, source in _SOURCES.items()}
    return {key: outcome.value for key, outcome in outcomes.items() if isinstance(outcome, Figure)}
