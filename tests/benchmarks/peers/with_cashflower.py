"""cashflower: it projects one model point at a time, so each formula is an array over the years."""

import io
import sys
from contextlib import redirect_stdout
from pathlib import Path

import cashflower
import pandas as pd

from tests.benchmarks.harness import timed
from tests.benchmarks.peers.job import load, model_points


def measure(path):
    columns, p = load(path)
    # cashflower imports its model as `input` and `model`.
    sys.path.insert(0, str(Path(__file__).with_name("cashflower_model")))
    import input as inputs

    inputs.assumptions["p"] = p.T.copy()
    settings = {
        "T_MAX_CALCULATION": len(p) - 1,
        "T_MAX_OUTPUT": len(p) - 1,
        "OUTPUT_VARIABLES": ["payments", "reserve"],
        "SAVE_OUTPUT": False,
    }

    def work():
        no_option = {"spouse": 0, "reversion_rate": 0, "guaranteed_years": 0}
        inputs.annuitant.data = pd.DataFrame(no_option | model_points(columns, p), dtype=float)
        with redirect_stdout(io.StringIO()):
            output, *_ = cashflower.run(settings)
        return output["reserve"][0], output["payments"].to_numpy()

    return timed(work)
