"""The number of threads that numpy uses for matrix products."""

import os


def keep_to_one_thread() -> None:
    """Call this before numpy is imported. On our small matrices, more threads only stall a busy machine."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
