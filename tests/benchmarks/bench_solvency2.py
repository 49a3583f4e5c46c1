"""Speed and memory of a whole Solvency II run: 1,000 scenarios of 60 years, every shock included.

python -m tests.benchmarks.bench_solvency2 [FOLDER]

Without a closing folder, it makes up a book of 15,825 members.
"""

import resource
import sys
import time
from pathlib import Path

from frps_desktop.engine.run import calculate
from frps_desktop.engine.solvency2 import PART
from frps_desktop.importers.folder import read_folder
from tests.economy_support import with_rates
from tests.funds import large_fund


def main(folder=None):
    closing = read_folder(Path(folder))[0] if folder else with_rates(large_fund(15_825, varied=False))
    wall, cpu = time.perf_counter(), time.process_time()
    found = calculate(closing, [PART.name]).complete().get(PART)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"Solvency II: {wall:.1f} s, {cpu:.1f} s of CPU, peak {peak:.0f} MB (goal: 20 s, 1 GB)")
    for name in ("leakage", "sampling_error"):
        print(f"{found.checks[name].figure.label}: {found.checks[name].figure} (goal: under 0.2 %)")


if __name__ == "__main__":
    main(*sys.argv[1:])
