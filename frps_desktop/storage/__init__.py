"""The study: one SQLite file that holds every closing of a fund."""

import importlib
import sys


def _load_sqlite_utils_without_pandas() -> None:
    """It imports pandas if it can, for a type that we never use. That is slower than opening a study."""
    modules: dict[str, object] = sys.modules  # type: ignore[assignment]
    if "pandas" not in modules:
        modules["pandas"] = None
        try:
            importlib.import_module("sqlite_utils")
        finally:
            del modules["pandas"]


_load_sqlite_utils_without_pandas()
