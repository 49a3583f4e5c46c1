"""Locking a closing when it is filed, and unlocking it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.fingerprint import fingerprint
from frps_desktop.rules.legal import Rules
from frps_desktop.storage import history
from frps_desktop.storage.filings import Filing, add_filing, check_unlocked, locked_years
from frps_desktop.storage.rows import stored_rows
from frps_desktop.storage.study import Study
from frps_desktop.version import __version__


def lock(study: Study, closing: Closing, headlines: Mapping[str, float], results: dict[str, Any]) -> None:
    """File the closing that gave these results, provided that it is still the study's."""
    year = closing.year
    rules = {name: figure.value for name, figure in Rules.of(closing).items()}
    who = (history.now(), history.current_user())
    filing = Filing(None, year, *who, __version__, fingerprint(closing), dict(headlines), results, rules)
    with study.writing() as db:
        check_unlocked(db, year)
        if fingerprint(study.load(year)) != filing.fingerprint:
            raise InputError(Text("The closing has changed since it was calculated. Try again."))
        add_filing(db, filing, stored_rows(db, year))
        history.forget_undo_and_redo(db)
        history.log(db, year, Text("Lock closing {year}", year=year), [], "final")
    _back_up(study)


def unlock(study: Study, year: int, reason: str) -> None:
    if not reason.strip():
        raise InputError(Text("Give the reason for unlocking."))
    with study.writing() as db:
        if year not in locked_years(db):
            raise InputError(Text("Closing {year} is not locked.", year=year))
        db.execute(
            "UPDATE filings SET unlocked_at = ?, unlocked_by = ?, reason = ? "
            "WHERE year = ? AND unlocked_at IS NULL",
            [history.now(), history.current_user(), reason.strip(), year],
        )
        label = Text("Unlock closing {year}: {reason}", year=year, reason=reason.strip())
        history.log(db, year, label, [], "final")
    _back_up(study)


def _back_up(study: Study) -> None:
    # So that the latest backup of a study damaged later has every filing. The lock holds without it.
    with suppress(InputError):
        study.back_up()
