"""The year-end closing of a French occupational pension fund (FRPS). `__all__` is the whole public API."""

import importlib
from typing import TYPE_CHECKING, Any

from frps_desktop.base.errors import InputError
from frps_desktop.version import __version__

if TYPE_CHECKING:
    from frps_desktop.api import calculate, compare, export, load_closing

__all__ = ["InputError", "__version__", "calculate", "compare", "export", "load_closing"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the window and `frps --help` do not wait for the engine.
    if name in __all__:
        return getattr(importlib.import_module("frps_desktop.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
