"""Speed of the whole Sensitivities page, and how soon it can be cancelled.

python -m tests.benchmarks.bench_sensitivities [CLOSING_FOLDER]
"""

import sys
import time
from pathlib import Path

import numpy as np

from frps_desktop.demo import demonstration
from frps_desktop.engine.run import calculate
from frps_desktop.importers.folder import read_folder
from frps_desktop.reports.parts.sensitivities import REPORT
from tests.benchmarks.bench_engine import THESIS_SIZE
from tests.funds import large_fund


def _measure(name, closing, goal):
    calls = [time.perf_counter()]
    cpu = time.process_time()
    results = calculate(
        closing, ["sensitivities"], lambda share: calls.append(time.perf_counter())
    ).complete()
    REPORT.summary(results.values["sensitivities"], results)
    wall, cpu = time.perf_counter() - calls[0], time.process_time() - cpu
    wait = 1000 * np.diff(calls).max()
    print(
        f"{name}: {wall:.2f} s, {cpu:.2f} s of CPU (goal: {goal}); cancels within {wait:.0f} ms", flush=True
    )


def main():
    for folder in sys.argv[1:]:
        _measure(Path(folder).name, read_folder(Path(folder))[0], "5 s")
    _measure("15,825 members, one canton", large_fund(THESIS_SIZE, varied=False), "5 s")
    _measure("The demonstration, three cantons", demonstration()[-1], "none")


if __name__ == "__main__":
    main()
