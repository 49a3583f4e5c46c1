"""Each folder here is what a release stored, with the results it gave. Never rewrite its study or closing.

`released.json` changes only when a wrong result is corrected.
"""

import json
import shutil
from pathlib import Path

import pytest

from frps_desktop import calculate, load_closing
from frps_desktop.closing.schema.fingerprint import fingerprint
from frps_desktop.importers.folder import read_rules
from frps_desktop.importers.lists.memory import recall_all
from frps_desktop.storage.notes import notes_of
from frps_desktop.storage.schema import FORMAT
from frps_desktop.storage.study import Study
from frps_desktop.ui.study.requested import stored
from tests.support import assert_matches

pytestmark = pytest.mark.parametrize("sample", [Path(__file__).parent / str(n + 1) for n in range(FORMAT)])


def assert_as_released(closing, sample):
    released = json.loads((sample / "released.json").read_text(encoding="utf-8"))[str(closing.year)]
    assert fingerprint(closing) == released["fingerprint"]
    assert_matches(calculate(closing), released["results"])


def test_the_closing_folder_gives_the_same_results(sample):
    assert_as_released(load_closing(sample / "closing"), sample)


def test_the_study_opens_whole(sample, tmp_path):
    with Study(Path(shutil.copy(sample / "study.frps", tmp_path))) as study:
        assert (study.years(), study.locked_years()) == ([2024, 2025], {2024})
        for year in study.years():
            assert_as_released(study.load(year), sample)
        assert study.load_filed(study.filing_in_force(2024)) == study.load(2024)
        assert list(stored(study, 2025)) == ["solvency2"]
        with study.reading() as db:
            assert notes_of(db, 2024) == {("paf", 1): "Méthode validée."}
        assert bool(recall_all(study)) == bool(read_rules(sample / "closing")) == (sample.name != "1")
        study.undo()
        assert study.load(2025).market.tme_half_year == 0.033
