"""numpy's library of matrix products."""

import os


def keep_to_one_thread() -> None:
    """Before numpy is imported. On our small matrices more gain little, and stall a busy machine."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
