"""What a write does while the study is in use. With a rollback journal, any reader holds up a writer."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from frps_desktop.storage import connection

SECONDS_OF_AN_ATTEMPT = 0.05
SECONDS_BETWEEN_ATTEMPTS = 0.1

_between_attempts: ContextVar[Callable[[], object] | None] = ContextVar("between_attempts", default=None)


@contextmanager
def waiting(between_attempts: Callable[[], object]) -> Iterator[None]:
    """Make this thread's writes wait without limit. They stop waiting if `between_attempts` raises."""
    token = _between_attempts.set(between_attempts)
    try:
        yield
    finally:
        _between_attempts.reset(token)


@contextmanager
def without_waiting(path: Path) -> Iterator[None]:
    """Make this thread's writes raise `Busy` after one attempt, as the window's thread needs."""

    def give_up() -> None:
        raise connection.busy(path)

    with waiting(give_up):
        yield


def attempts(path: Path) -> Iterator[None]:
    """Yield each time that a write may try for the file. The pauses let other readers through."""
    deadline = time.monotonic() + connection.SECONDS_TO_WAIT_FOR_A_LOCK
    while True:
        yield
        if between_attempts := _between_attempts.get():
            between_attempts()
        elif time.monotonic() > deadline:
            raise connection.busy(path)
        time.sleep(SECONDS_BETWEEN_ATTEMPTS)
