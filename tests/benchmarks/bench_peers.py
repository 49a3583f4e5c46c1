"""Reserves and yearly payments of annuitants, beside heavylight and cashflower."""

import pickle
from importlib.metadata import version
from importlib.util import find_spec

import numpy as np

from frps_desktop.rules.mortality import built_in_table
from tests.benchmarks.books import MILLION, USUAL, books
from tests.benchmarks.harness import Row, apart, millions
from tests.benchmarks.peers.job import FIRST_BIRTH, YEAR

TIMES_FASTER, SHARE_OF_MEMORY = 5, 1
TOLERANCE = 1e-9
_YOUNGEST, _OLDEST, _WIDEST_AGE_GAP, _LAST_AGE = 62, 95, 7, 121


def _annuitants(size, is_varied):
    """Repeated ones are single lives, paid quarterly in arrears. Varied ones have every option."""
    draw = np.random.default_rng(1)

    def among(*choices, kind=float):
        return np.array(choices, kind)[draw.integers(len(choices), size=size)]

    def born(age):
        return (YEAR - 1970 - age).astype("datetime64[Y]").astype("datetime64[D]") + draw.integers(
            365, size=size
        )

    age = draw.integers(_YOUNGEST, _OLDEST + 1, size)
    columns = {
        "sex": among("M", "F", kind=object),
        "birth_date": born(age),
        "annuity": draw.uniform(200, 6000, size).round(2),
        "technical_rate": among(*np.arange(8) / 200) if is_varied else among(0.0, 0.02, 0.035),
    }
    if is_varied:
        columns |= {
            "frequency": among(1, 4, 12),
            "timing": among("arrears", "advance", kind=object),
            "reversion_rate": among(0, 0, 0, 0.5, 0.6, 1),
            "spouse_sex": among("M", "F", kind=object),
            "spouse_birth_date": born(age + draw.integers(-_WIDEST_AGE_GAP, _WIDEST_AGE_GAP + 1, size)),
            "guaranteed_years": among(0, 0, 0, 0, 0, 5, 10, 15),
        }
    return columns


def _write_job(book, path):
    """The peers get TGH05 and TGF05 ready to index, by [year of the projection, sex and birth year]."""
    youngest = _YOUNGEST - _WIDEST_AGE_GAP * book.is_varied
    births = np.arange(FIRST_BIRTH, YEAR - youngest + 1)
    ages = YEAR + np.arange(_LAST_AGE - youngest + 1)[:, None] - births
    p = np.hstack([1 - built_in_table(name).q(ages, births) for name in ("TGH05", "TGF05")])
    path.write_bytes(pickle.dumps((_annuitants(*book), p)))


def _beside(name, title, ours, theirs):
    (pm, payments), (their_pm, their_payments) = ours.value, theirs.value
    years = max(len(payments), len(their_payments))
    gaps = np.pad(payments, (0, years - len(payments))) - np.pad(
        their_payments, (0, years - len(their_payments))
    )
    gap = max(abs(pm / their_pm - 1), abs(gaps).max() / payments.max())
    assert gap < TOLERANCE, f"{name} disagrees by {gap:.1e} on {title}"
    return Row(f"The same with {name} {version(name)}", f"agrees within {TOLERANCE:g}", theirs)


def _against_goals(ours, theirs):
    times = theirs.seconds / ours.seconds
    yield Row(
        "Speed against heavylight", f"{times:.1f} times", ours, f"{TIMES_FASTER} times", times >= TIMES_FASTER
    )
    if ours.megabytes:
        share = ours.megabytes / theirs.megabytes
        goal = "no more"
        yield Row("Memory against heavylight", f"{share:.2f} times", ours, goal, share <= SHARE_OF_MEMORY)


def rows(scratch):
    if not (find_spec("heavylight") and find_spec("cashflower")):
        raise SystemExit("The peers are not installed. Run: python installer/launch.py bench")
    from tests.benchmarks.peers import with_cashflower, with_frps, with_heavylight

    path = scratch / "annuitants.pickle"
    for book in books(USUAL, MILLION):
        apart(_write_job, book, path)
        title = str(book).replace("members", "annuitants")
        ours, heavylight = apart(with_frps.measure, path), apart(with_heavylight.measure, path)
        yield Row(f"Reserves and payments, {title}", f"PM {millions(ours.value[0])}", ours)
        yield _beside("heavylight", title, ours, heavylight)
        if book.size == USUAL:
            yield _beside("cashflower", title, ours, apart(with_cashflower.measure, path))
        else:
            yield from _against_goals(ours, heavylight)
