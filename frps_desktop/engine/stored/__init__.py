"""Results as JSON and back, so that a study can keep them. Only `STORED_CLASSES` are rebuilt."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from typing import Any

import numpy as np

from frps_desktop.base.language import Text
from frps_desktop.engine.stored.names import STORED_CLASSES, StoredClass

_BY_CLASS = {stored.kind: stored for stored in STORED_CLASSES}
_BY_NAME = {stored.name: stored for stored in STORED_CLASSES}
_BY_NAME |= {stored.name_in_release_1: stored for stored in STORED_CLASSES if stored.name_in_release_1}


def dump(value: Any) -> Any:
    """Return as JSON a plain value, tuple, mapping, array of numbers or `Text`, or a dataclass of these."""
    if isinstance(value, np.ndarray):
        return {"array": value.tolist(), "type": value.dtype.name}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Text):
        return {"text": value.source, "values": dump(value.values)}
    if isinstance(value, Enum):
        stored = _declaration_of(value)
        return {"class": stored.name, "member": stored.stored_name_of(value.name)}
    if is_dataclass(value):
        stored = _declaration_of(value)
        held = {
            stored.stored_name_of(field.name): dump(getattr(value, field.name)) for field in fields(value)
        }
        return {"class": stored.name, "fields": held}
    if isinstance(value, Mapping):
        return {"items": [[dump(key), dump(item)] for key, item in value.items()]}
    if isinstance(value, tuple | list):
        return [dump(item) for item in value]
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(f"cannot store a {type(value).__name__}")


def restore(content: Any) -> Any:
    """Return what was dumped, with lists as tuples. Raise `ValueError` if it cannot be read."""
    try:
        return _restore(content)
    except (AttributeError, LookupError, TypeError, RecursionError) as error:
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
    stored = _BY_NAME[content["class"]]
    if issubclass(stored.kind, Enum):
        return stored.kind[stored.name_in_code_of(content["member"])]
    kept = {name: item for name, item in content["fields"].items() if name not in stored.dropped}
    return stored.kind(**{stored.name_in_code_of(name): _restore(item) for name, item in kept.items()})


def _declaration_of(value: object) -> StoredClass:
    if type(value) not in _BY_CLASS:
        raise TypeError(f"{type(value).__name__} has no line in STORED_CLASSES")
    return _BY_CLASS[type(value)]
