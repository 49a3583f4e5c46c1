"""Results as JSON and back, so that a study can keep them. Only the engine's plain classes are rebuilt."""

import importlib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from typing import Any

import numpy as np

from frps_desktop.i18n import Text

_PACKAGE = "frps_desktop"
_PLAIN_MODULES = ("figure", "units", "errors")


def dump(value: Any) -> Any:
    """For plain values, tuples, mappings, arrays of numbers, `Text`, and dataclasses of these."""
    if isinstance(value, np.ndarray):
        return {"array": value.tolist(), "type": value.dtype.name}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Text):
        return {"text": value.source, "values": dump(value.values)}
    if isinstance(value, Enum):
        return {"class": _name_of(value), "member": value.name}
    if is_dataclass(value):
        held = {field.name: dump(getattr(value, field.name)) for field in fields(value)}
        return {"class": _name_of(value), "fields": held}
    if isinstance(value, Mapping):
        return {"items": [[dump(key), dump(item)] for key, item in value.items()]}
    if isinstance(value, tuple | list):
        return [dump(item) for item in value]
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(f"cannot store a {type(value).__name__}")


def restore(content: Any) -> Any:
    """Lists come back as tuples. Raises `ValueError` if the content is damaged or has an older shape."""
    try:
        return _restore(content)
    except (ImportError, AttributeError, LookupError, TypeError, RecursionError) as error:
        raise ValueError(str(error)) from error


def _restore(content: Any) -> Any:
    if isinstance(content, list):
        return tuple(_restore(item) for item in content)
    if not isinstance(content, dict):
        return content
    if "array" in content:
        return np.array(content["array"], content["type"])
    if "text" in content:
        return Text(content["text"], **_restore(content["values"]))
    if "items" in content:
        return {_restore(key): _restore(item) for key, item in content["items"]}
    kind = _class_named(content["class"])
    if issubclass(kind, Enum):
        return kind[content["member"]]
    return kind(**{name: _restore(item) for name, item in content["fields"].items()})


def _name_of(value: object) -> str:
    return f"{type(value).__module__.removeprefix(_PACKAGE + '.')}:{type(value).__name__}"


def _class_named(name: str) -> Any:
    module, _, attribute = name.partition(":")
    if module in _PLAIN_MODULES or module.startswith("engine."):
        kind = getattr(importlib.import_module(f"{_PACKAGE}.{module}"), attribute)
        if isinstance(kind, type) and (is_dataclass(kind) or issubclass(kind, Enum)):
            return kind
    raise ValueError(f"{name} is not a result")
