"""A back office's extract: Windows-1252, semicolons, and French dates, amounts and rates."""

import numpy as np

from frps_desktop.engine.run import calculate
from frps_desktop.importers.folder import read_folder
from tests.benchmarks.books import MILLION
from tests.benchmarks.harness import apart, millions, row, timed

DOCUMENT = 'format = 1\nfund = "Benchmark"\nyear = 2025\n[[product]]\nname = "PER"\n'
HEADERS = (
    "id,product,phase,sex,birth_date,count,savings,unit_linked,premium,unit_linked_share,guaranteed_rate,annuity,"
    "technical_rate,conversion_table,frequency,timing,reversion_rate,spouse_sex,spouse_birth_date,guaranteed_years"
)


def _euros(value):
    return f"{value:,.2f} €".replace(",", " ").replace(".", ",")


def _line(number, birth, amount):
    day, rate, share = f"{birth:%d/%m/%Y}", "1,25 %", "60 %"
    spouse = [share, "M", day] if number % 4 == 0 else ["", "", ""]
    if birth.year < 1960:
        phase, amounts = "annuity", ["", "", "", "", "", _euros(amount / 20)]
    else:
        phase, amounts = "saving", [_euros(amount), _euros(amount / 3), _euros(amount / 30), share, rate, ""]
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
    return ";".join(cells) + "\n"


def _write(folder, count):
    folder.mkdir()
    random = np.random.default_rng(0)
    births = (np.datetime64("1930-01-01") + random.integers(0, 26_000, count)).tolist()
    amounts = random.uniform(1_000, 200_000, count).tolist()
    (folder / "closing.toml").write_text(DOCUMENT, encoding="utf-8")
    with (folder / "members.csv").open("w", encoding="cp1252") as file:
        file.write(HEADERS.replace(",", ";") + "\n")
        file.writelines(_line(n, births[n], amounts[n]) for n in range(count))


def _valued(folder):
    def work():
        results = calculate(read_folder(folder)[0], ["liabilities"]).complete()
        return f"PM {millions(results.values['liabilities'].fund.pm.value)}"

    return timed(work)


def rows(scratch):
    apart(_write, scratch / "french", MILLION)
    yield row(
        f"CSV in French formats to reserves, {MILLION:,} members", apart(_valued, scratch / "french"), 10, 1
    )
