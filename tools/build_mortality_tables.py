"""Rebuilds resources/mortality from the Society of Actuaries' database.

pip install pymort; python tools/build_mortality_tables.py

pymort is large and serves only here, so it is not a dependency of the product.
"""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from pymort import MortXML

FOLDER = Path(__file__).resolve().parent.parent / "resources" / "mortality"
RADIX = 100_000

GENERATIONAL = {"TGF05": 1577, "TGH05": 1578}
PERIOD = {
    "TF0002": (1579, RADIX),
    "TH0002": (1580, RADIX),
    "TPRV93": (955, RADIX),
    "TV8890": (954, RADIX),
    "TD8890": (32003, RADIX),
    "TV7377": (32006, RADIX),
    "TD7377": (32005, RADIX),
    "PF6064": (32008, 10 * RADIX),
    "PM6064": (32007, 10 * RADIX),
}
EMPTY_FROM = {"TV7377": 106}
"""The database leaves one survivor at this age, where the table as used in France has none."""

AGE_SHIFTS = {
    "TF0002": {16: -11, 33: -8, 35: -6, 51: -5, 61: -4, 68: -3, 78: -2, 91: -1, 94: 0},
    "TH0002": {16: -13, 39: -7, 63: -6, 65: -4, 75: -3},
}
"""From each age on (arrêté of 20 December 2005). The database does not hold them."""


def _write(name: str, header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    with (FOLDER / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def _write_generational(name: str, identifier: int) -> None:
    shares = MortXML.from_id(identifier).Tables[0].Values["vals"].to_dict()
    ages, years = (sorted(set(axis)) for axis in zip(*shares, strict=True))
    rows = (
        [age, *(round(shares[age, year] * RADIX) if (age, year) in shares else "" for year in years)]
        for age in ages
    )
    _write(name, ["age", *years], rows)


def _write_period(name: str, identifier: int, radix: int) -> None:
    survivors = [radix]
    for q in MortXML.from_id(identifier).Tables[0].Values["vals"]:
        survivors.append(0 if len(survivors) == EMPTY_FROM.get(name) else round(survivors[-1] * (1 - q)))
        if not survivors[-1]:
            break
    _write(name, ["age", "lx"], enumerate(survivors))


def main() -> None:
    for name, identifier in GENERATIONAL.items():
        _write_generational(name, identifier)
    for name, (identifier, radix) in PERIOD.items():
        _write_period(name, identifier, radix)
    shifts = ((name, age, shift) for name, steps in AGE_SHIFTS.items() for age, shift in steps.items())
    _write("age_shifts", ["table", "from_age", "shift"], shifts)


if __name__ == "__main__":
    main()
