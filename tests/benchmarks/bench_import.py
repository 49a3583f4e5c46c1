"""Loads 1,000,000 members from CSV. The goal is about 5 s and well under 1 GB.

Run with `python tests/benchmarks/bench_import.py [COUNT]`.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from frps_desktop.importers.folder import read_folder

DOCUMENT = 'format = 1\nfund = "Benchmark"\nyear = 2025\n[[product]]\nname = "PER"\n'
HEADERS = (
    "id,product,phase,sex,birth_date,count,savings,unit_linked,premium,unit_linked_share,guaranteed_rate,annuity,"
    "technical_rate,conversion_table,frequency,timing,reversion_rate,spouse_sex,spouse_birth_date,guaranteed_years"
)


def _line(number, birth, amount, french):
    def euros(value):
        return f"{value:,.2f} €".replace(",", " ").replace(".", ",") if french else f"{value:.2f}"

    day = f"{birth:%d/%m/%Y}" if french else str(birth)
    rate, share = ("1,25 %", "60 %") if french else ("0.0125", "0.6")
    spouse = [share, "M", day] if number % 4 == 0 else ["", "", ""]
    if birth.year < 1960:
        phase, amounts = "annuity", ["", "", "", "", "", euros(amount / 20)]
    else:
        phase, amounts = "saving", [euros(amount), euros(amount / 3), euros(amount / 30), share, rate, ""]
    cells = [
        f"{number:08d}",
        "PER",
        phase,
        "MF"[number % 2],
        day,
        "",
        *amounts,
        rate,
        "",
        "4",
        "",
        *spouse,
        "",
    ]
    return (";" if french else ",").join(cells) + "\n"


def _write(folder, count, french):
    random = np.random.default_rng(0)
    births = (np.datetime64("1930-01-01") + random.integers(0, 26_000, count)).tolist()
    amounts = random.uniform(1_000, 200_000, count).tolist()
    (folder / "closing.toml").write_text(DOCUMENT, encoding="utf-8")
    with (folder / "members.csv").open("w", encoding="cp1252") as file:
        file.write(HEADERS.replace(",", ";" if french else ",") + "\n")
        file.writelines(_line(n, births[n], amounts[n], french) for n in range(count))


def _load(folder):
    calls = [time.process_time()]
    closing, _ = read_folder(folder, lambda share: calls.append(time.process_time()))
    calls.append(time.process_time())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"{folder.name}: {len(closing.members):,} members in {calls[-1] - calls[0]:.1f} s of CPU,"
        f" {peak:.0f} MB, at most {np.diff(calls).max():.2f} s between two progress calls"
    )


def main(argument="1000000"):
    if not argument.isdigit():
        _load(Path(argument))
        return
    with tempfile.TemporaryDirectory() as scratch:
        for style in ("plain", "french"):
            folder = Path(scratch) / style
            folder.mkdir()
            _write(folder, int(argument), style == "french")
            # A fresh process, so that the peak memory is the reader's.
            subprocess.run([sys.executable, __file__, folder], check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
