import pytest

from frps_desktop.storage.study import Study
from tests.support import load_case


@pytest.fixture(scope="session")
def fund():
    return load_case("small-fund")


@pytest.fixture
def path(tmp_path, fund):
    """A closed study of one closing."""
    path = tmp_path / "fund.frps"
    Study.create(path, [fund]).close()
    return path


@pytest.fixture
def study(path):
    with Study(path) as study:
        yield study
