"""Every input of a closing, in the order declared, whatever sections it has."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from frps_desktop.closing.schema.building import IDENTIFIED_BY
from frps_desktop.closing.schema.fields import Field, Inputs, fields_of
from frps_desktop.closing.schema.keys import Key


class Input(NamedTuple):
    key: Key
    field: Field
    value: Any


def inputs_of(section: Inputs, base: Key = ()) -> Iterator[Input]:
    """Yield every input, even at its default. A list or a mapping of values is one input."""
    for name, field in fields_of(type(section)).items():
        key, value = (*base, name), getattr(section, name)
        if field.section is None:
            yield Input(key, field, value)
        elif isinstance(value, Inputs):
            yield from inputs_of(value, key)
        else:
            identity = None if base else IDENTIFIED_BY.get(name)
            for place, item in entries_of(value).items():
                yield from inputs_of(item, (*key, getattr(item, identity) if identity else place))


def entries_of(container: Mapping[Any, Any] | tuple[Any, ...] | None) -> dict[Any, Any]:
    """Return a mapping's entries in the order of their keys, or a list's entries by position."""
    if isinstance(container, Mapping):
        return dict(sorted(container.items()))
    return dict(enumerate(container or ()))


def pattern_of(key: Key) -> str:
    """Return the key without its canton or product, as in `canton.paf.method`."""
    return ".".join(map(str, (key[0], *key[2:]) if key[0] in IDENTIFIED_BY else key))
