"""Speed and memory of the valuation and the stress tests.

python -m tests.benchmarks.bench_engine
"""

import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from frps_desktop.engine.run import Run, calculate
from frps_desktop.engine.stress import PART as STRESS
from frps_desktop.engine.stress.scenarios import Scenario
from frps_desktop.importers.folder import read_folder, write_folder
from tests.funds import large_fund

THESIS_SIZE, LARGE_SIZE = 15_825, 1_000_000


def _timed(work):
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - wall, time.process_time() - cpu


def _report(name, seconds, goal):
    wall, cpu = seconds
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{name}: {wall:.2f} s, {cpu:.2f} s of CPU, peak {peak:.0f} MB (goal: {goal})", flush=True)


def _thesis_sized():
    closing = large_fund(THESIS_SIZE, varied=False)
    parts = ["liabilities", "paf", "stress"]
    best = min(_timed(lambda: calculate(closing, parts).complete()) for _ in range(5))
    _report("15,825 members: reserves, PAF and four scenarios", best, "0.2 s")
    tester = replace(Run(closing).get(STRESS).tester, years=60)
    scenarios = [Scenario(returns=index / 1000) for index in range(1000)]
    _report("1,000 scenarios of 60 years", _timed(lambda: tester.outcomes(scenarios)), "none")


def _from_csv(folder, part):
    seconds = _timed(lambda: calculate(read_folder(Path(folder))[0], [part]).complete())
    goal = "10 s, 1 GB" if part == "liabilities" else "15 s, 1 GB"
    _report(f"1,000,000 {Path(folder).name} members from CSV, {part}", seconds, goal)


def _write(folder):
    Path(folder).mkdir()
    write_folder(large_fund(LARGE_SIZE, varied=Path(folder).name == "varied"), Path(folder))


def _apart(*arguments):
    """A process inherits its parent's peak memory, so each large step has its own."""
    subprocess.run([sys.executable, "-m", "tests.benchmarks.bench_engine", *arguments], check=True)


def main():
    with tempfile.TemporaryDirectory() as parent:
        for kind in ("plain", "varied"):
            folder = str(Path(parent) / kind)
            _apart(folder)
            _apart(folder, "liabilities")
            _apart(folder, "stress")
    _thesis_sized()


if __name__ == "__main__":
    (main, _write, _from_csv)[len(sys.argv) - 1](*sys.argv[1:])
