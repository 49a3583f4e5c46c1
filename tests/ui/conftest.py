import pytest

from frps_desktop.storage.study import Study
from frps_desktop.ui.dialogs import boxes
from frps_desktop.ui.shell.application import settle
from frps_desktop.ui.shell.window import SIZE, MainWindow


@pytest.fixture
def told(monkeypatch):
    """The text of each message box, instead of the box. Every confirmation is accepted."""
    texts = []
    monkeypatch.setattr(boxes, "tell", lambda parent, what: texts.append(str(what)))
    monkeypatch.setattr(boxes, "confirm", lambda parent, question, action: True)
    return texts


@pytest.fixture
def window(qtbot, told):
    window = MainWindow()
    qtbot.addWidget(window)
    window.resize(*SIZE)
    window.show()
    window.activateWindow()
    return window


@pytest.fixture(scope="session")
def created_studies():
    """The closings and the bytes of each study created so far. Copying one is quicker than creating it."""
    return []


@pytest.fixture
def open_closings(window, tmp_path, created_studies):
    """Open the window on a new study of these closings, calculated."""

    def open_closings(*closings):
        path = tmp_path / "study.frps"
        if content := next((content for known, content in created_studies if known == closings), None):
            path.write_bytes(content)
        else:
            Study.create(path, closings).close()
            created_studies.append((closings, path.read_bytes()))
        window.studies.open(path)
        settle(window)
        return window

    return open_closings
