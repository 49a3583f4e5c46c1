"""Finds what the modules of a package declare, so that a feature is added by adding its files."""

import importlib
import pkgutil
from typing import Any


def declared(package: str, attribute: str) -> list[Any]:
    """The value of `attribute` in each direct child of `package` that has it, by module name."""
    path = importlib.import_module(package).__path__
    modules = (importlib.import_module(f"{package}.{child.name}") for child in pkgutil.iter_modules(path))
    return [getattr(module, attribute) for module in modules if hasattr(module, attribute)]
