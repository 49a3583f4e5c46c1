"""An input's key and value as a reader knows them, even if its canton or product is gone."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Words, tr
from frps_desktop.base.units import Exact, Unit, format_value
from frps_desktop.closing.inputs.canton import Canton
from frps_desktop.closing.lists.kinds import dataset_kinds
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.building import IDENTIFIED_BY
from frps_desktop.closing.schema.fields import Choices, Field, Inputs, fields_of
from frps_desktop.closing.schema.keys import Key, dotted, field_at
from frps_desktop.closing.schema.walk import pattern_of
from frps_desktop.rules.legal import rule_book

SEPARATOR = " › "
_FROM_YEAR_N = ("canton.paf.payments", "canton.paf.bonds")


def canton_titles(*closings: Closing) -> dict[int, Words]:
    return {canton.number: canton.title for closing in closings for canton in closing.canton}


def canton_name(number: int, titles: Mapping[int, Words]) -> str:
    return str(titles.get(number) or Canton(number=number).title)


def input_name(key: Key, titles: Mapping[int, Words]) -> str:
    """Return a name such as `Article 83 › PAF › Future payments › N+3`."""
    first = str(key[0])
    if first in dataset_kinds():
        return str(dataset_kinds()[first].label)
    if first == "rules" and key[-1] in rule_book():
        return f"{fields_of(Closing)[first].label.text}{SEPARATOR}{rule_book()[str(key[-1])].label}"
    names: list[object] = []
    section: type[Inputs] | None = Closing
    depth = 0
    while depth < len(key):
        field = fields_of(section).get(str(key[depth])) if section else None
        if field is None:
            return SEPARATOR.join(map(str, [*names, dotted(key[depth:])]))
        depth, section = depth + 1, field.section
        if depth == 1 and first in IDENTIFIED_BY and len(key) > 1:
            names.append(canton_name(int(key[1]), titles) if first == "canton" else key[1])
        else:
            names.append(field.label.text)
            if field.container and depth < len(key):
                names.append(_entry_name(key[:depth], field, key[depth]))
        depth += bool(field.container)
    return SEPARATOR.join(map(str, names))


def _entry_name(key: Key, field: Field, entry: str | int) -> str:
    if field.container is dict:
        return str(entry)
    if pattern_of(key) in _FROM_YEAR_N:
        return f"N+{entry}" if entry else "N"
    return tr("no. {rank}", rank=int(entry) + 1)


def declaration_of(key: Key) -> Field | None:
    with suppress(InputError):
        return field_at(key)
    return None


def input_value(key: Key, value: Any) -> Any:
    """Return a value for a table's cell. A number keeps its unit and every digit."""
    field = declaration_of(key)
    if value is None or isinstance(value, list | dict | tuple):
        return None
    if field is None or field.section:
        return str(value)
    if isinstance(field.check, Choices):
        return str(field.check.labels.get(value, value))
    unit = rule_book()[str(key[-1])].unit if key[0] == "rules" and key[-1] in rule_book() else field.unit
    return exactly(value, unit)


def exactly(value: Any, unit: Unit) -> Exact | str:
    if unit.is_numeric and isinstance(value, int | float):
        return Exact(value, unit)
    return format_value(value, unit)
