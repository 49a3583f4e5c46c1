"""Kills a process at random moments of an edit, an import and a migration, and prints what each left.

It is a program of its own, since forking is not safe once Qt has started threads.
"""

import json
import os
import random
import shutil
import signal
import sys
import time
from pathlib import Path

from frps_desktop.base import paths
from frps_desktop.closing.schema.fingerprint import fingerprint
from frps_desktop.storage.study import Study
from tests.study_support import REBUILD_MEMBERS, migrations_with, sql, with_many_members
from tests.support import edited, load_case


def run_child(work, seconds):
    """Kill it that long after it starts its work, or let it finish if None. Returns how long it ran."""
    reader, writer = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            work(lambda: os.write(writer, b"."))
        finally:
            os._exit(0)
    os.close(writer)
    os.read(reader, 1)
    os.close(reader)
    start = time.perf_counter()
    if seconds is not None:
        time.sleep(seconds)
        os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    return time.perf_counter() - start


def state_of(path):
    with Study(path, writable=False) as study:
        closings = [fingerprint(study.load(year)) for year in study.years()]
    tables = sql(path, "SELECT sql FROM sqlite_master ORDER BY name")
    counts = [sql(path, f"SELECT count(*) FROM {name}") for name in ("edits", "changes", "members")]
    return closings, tables, counts, sql(path, "PRAGMA integrity_check")


def main(folder, kills):
    fund = with_many_members(load_case("small-fund"), 500)
    later = edited(with_many_members(fund, 5000, seed=1), year=2026)
    payments = edited(fund, canton__1__paf__payments=[float(year) for year in range(200)])
    original, ours = folder / "original.frps", paths.MIGRATIONS
    newer = migrations_with(folder / "db", REBUILD_MEMBERS)
    Study.create(original, [fund]).close()
    old, chance, found = state_of(original), random.Random(5), []

    def saving(closing):
        def work(started):
            with Study(path) as study:
                started()
                study.save(closing, "Edit")

        return work

    def migrating(started):
        started()
        Study(path).close()

    operations = {"edit": saving(payments), "import": saving(later), "migration": migrating}
    for rank, (name, work) in enumerate(operations.items()):
        paths.MIGRATIONS = newer if name == "migration" else ours
        path = Path(shutil.copy(original, folder / f"{name}.frps"))
        duration, new = run_child(work, None), state_of(path)
        assert new != old
        for attempt in range(rank, kills, len(operations)):
            path = Path(shutil.copy(original, folder / f"{attempt}.frps"))
            run_child(work, chance.uniform(0, duration))
            was_writing = Path(f"{path}-journal").exists()
            state = state_of(path)
            found.append([name, "old" if state == old else "new" if state == new else "broken", was_writing])
            Study(path).close()
    print(json.dumps(found))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
