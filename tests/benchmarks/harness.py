"""What the benchmarks share. Each `bench_NAME.py` has `rows(scratch)`, which measures through `apart`."""

import os
import platform
import re
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import Any

HEADER = "| Measure | Result | Time | Peak memory | Goal | Verdict |\n|---|---|--:|--:|---|---|"


@dataclass(frozen=True)
class Measured:
    value: Any
    seconds: float
    megabytes: float | None


@dataclass(frozen=True)
class Row:
    measure: str
    result: str
    measured: Measured
    goal: str = ""
    is_met: bool = True

    def __str__(self):
        seconds, megabytes = self.measured.seconds, self.measured.megabytes
        memory = "" if megabytes is None else f"{megabytes:,.0f} MB"
        verdict = ("met" if self.is_met else "**missed**") if self.goal else ""
        cells = self.measure, self.result, f"{seconds:.{2 if seconds < 10 else 1}f} s", memory
        return f"| {' | '.join([*cells, self.goal, verdict])} |"


def row(measure, measured, seconds=None, gigabytes=None):
    """For work whose value is its result in words, and whose goal is a time and perhaps a memory."""
    goal = ", ".join(f"{limit:g} {unit}" for limit, unit in ((seconds, "s"), (gigabytes, "GB")) if limit)
    is_slow = seconds and measured.seconds >= seconds
    is_large = gigabytes and (measured.megabytes or 0) >= 1000 * gigabytes
    return Row(measure, measured.value, measured, goal, not (is_slow or is_large))


def apart(function, *arguments):
    """Calls it in a new process, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def timed(work, runs=1):
    """By the clock: the median of the runs. The memory is the whole process's."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        value = work()
        times.append(time.perf_counter() - start)
    return Measured(value, statistics.median(times), peak_megabytes())


def peak_megabytes():
    """None outside Linux. `ru_maxrss` would not do: a process inherits its parent's."""
    kibibytes = _system_fact("self/status", "VmHWM")
    return int(kibibytes.split()[0]) * 1024 / 1e6 if kibibytes else None


def _system_fact(file, name):
    path = Path("/proc") / file
    found = re.search(rf"^{name}\s*:\s*(.+)", path.read_text(), re.MULTILINE) if path.exists() else None
    return found and found[1]


def machine():
    processor = _system_fact("cpuinfo", "model name") or platform.machine()
    text = f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}."
    return f"{text} Load at the start: {os.getloadavg()[0]:.1f}." if hasattr(os, "getloadavg") else text


def millions(euros):
    return f"{euros / 1e6:,.1f} M€"
