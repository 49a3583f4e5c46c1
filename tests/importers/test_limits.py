import json
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")

CAUSES = {
    "members": "more than 5,000,000 lines",
    "assets": "more than 200,000 lines",
    "cantons": "at most 200 cantons",
    "variants": "At most 30",
    "document": "larger than 1 MB",
    "file": "more than 1 GB",
    "line": "over 1 MB long",
    "bomb": "more than 1 GB",
    "lying bomb": "damaged",
    "cells": "spans too many cells",
    "table": "too large to be a mortality table",
    "rates": "too many rows",
    "filed": "far too long",
    "filed bomb": "more than 1 GB",
    "blank bomb": "over 50 MB",
}


def test_input_past_each_limit_is_refused_under_a_cap_on_memory(tmp_path):
    command = [sys.executable, "-m", "tests.importers.oversized", tmp_path]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    refusals = json.loads(done.stdout)
    assert refusals.keys() == CAUSES.keys()
    assert {name: text for name, text in refusals.items() if CAUSES[name] not in text} == {}
