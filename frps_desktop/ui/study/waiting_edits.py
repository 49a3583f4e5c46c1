"""Edits accepted while another program was using the study. They are written in order once it is free."""

import threading
from collections import deque
from collections.abc import Callable

from frps_desktop.base.progress import Progress
from frps_desktop.storage.connection import Busy
from frps_desktop.storage.guard.waiting import SECONDS_BETWEEN_ATTEMPTS, waiting, without_waiting
from frps_desktop.storage.study import Study

Write = Callable[[Study], object]
"""One edit. It can be made to a copy of the study instead, if the study's own file is lost."""


class WaitingEdits:
    def __init__(self, study: Study) -> None:
        self._study = study
        self._writes: deque[Write] = deque()
        self._flushing = threading.Lock()

    def __len__(self) -> int:
        return len(self._writes)

    def writes(self) -> list[Write]:
        return list(self._writes.copy())

    def write_or_keep(self, write: Write) -> None:
        """Write at once if the study is free and no earlier edit waits. This never holds up the window."""
        if not self._writes:
            try:
                with without_waiting(self._study.path):
                    write(self._study)
                return
            except Busy:
                pass
        self._writes.append(write)

    def flush(self, progress: Progress) -> None:
        """Write them all, on a worker, however long that takes. One that fails is kept, with the rest."""
        while not self._flushing.acquire(timeout=SECONDS_BETWEEN_ATTEMPTS):
            progress(0.0)
        try:
            with waiting(lambda: progress(0.0)):
                while self._writes:
                    self._writes[0](self._study)
                    self._writes.popleft()
        finally:
            self._flushing.release()
