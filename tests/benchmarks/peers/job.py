"""The job's terms, and the annuitants as the peers' models need them."""

import pickle

import numpy as np

YEAR, FIRST_BIRTH, FEE = 2025, 1920, 0.02


def load(path):
    """The annuitants' columns, and the chance of living through a year by [year, life]."""
    with path.open("rb") as file:
        return pickle.load(file)


def model_points(columns, p):
    """`early` is the share of a year's annuity that counts as paid at its start."""

    def life(sex, birth_date):
        year = columns[birth_date].astype("datetime64[Y]").astype(int) + 1970
        return (columns[sex] == "F") * (p.shape[1] // 2) + year - FIRST_BIRTH

    frequency, in_advance = columns.get("frequency", 4), columns.get("timing") == "advance"
    points = {
        "life": life("sex", "birth_date"),
        "amount": columns["annuity"] * (1 + FEE),
        "v": 1 / (1 + columns["technical_rate"]),
        "early": (frequency + np.where(in_advance, 1, -1)) / (2 * frequency),
    }
    if "reversion_rate" in columns:
        points["spouse"] = life("spouse_sex", "spouse_birth_date")
        points |= {name: columns[name] for name in ("reversion_rate", "guaranteed_years")}
    return points
