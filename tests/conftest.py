import os

import pytest
from hypothesis import HealthCheck, settings

from frps_desktop.base.language import set_language

os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def isolated_user(tmp_path_factory, monkeypatch):
    """Each test starts in English, with no preferences, and leaves none behind."""
    monkeypatch.setenv("FRPS_HOME", str(tmp_path_factory.mktemp("home")))
    monkeypatch.setenv("FRPS_LANG", "en")
    set_language("en")
