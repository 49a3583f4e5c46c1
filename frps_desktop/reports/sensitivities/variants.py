"""A variant's changes, in the reader's terms."""

from typing import Any, NamedTuple

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text, tr
from frps_desktop.base.units import Unit
from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.keys import Key, parse_setting, value_at
from frps_desktop.reports.blocks import Table
from frps_desktop.reports.inputs.naming import canton_titles, input_name, input_value
from frps_desktop.rules.legal import Rules


class Change(NamedTuple):
    name: str
    before: str
    after: str

    def __str__(self) -> str:
        return tr(
            "{name}: {value}", name=self.name, value=f"{self.before} → {self.after}" if self.after else "?"
        )


def current_value(closing: Closing, key: Key) -> Any:
    """Return an input's value. A legal figure has its legal value unless it is overridden."""
    rules = Rules.of(closing)
    if len(key) == 2 and key[0] == "rules" and key[1] in rules:
        return rules[str(key[1])].value
    return value_at(closing, key)


def _shown(key: Key, value: Any) -> str:
    if value is None:
        return tr("empty")
    return str(input_value(key, value) or value)[:80]


def change_of(closing: Closing, setting: str) -> Change:
    """Return what a setting changes. One that cannot be read is shown as it was written."""
    try:
        key, value = parse_setting(closing, setting)
        name, before = input_name(key, canton_titles(closing)), current_value(closing, key)
    except (InputError, ValueError):
        return Change(setting, "", "")
    return Change(name, _shown(key, before), tr("its default") if value is None else _shown(key, value))


def changes_table(closing: Closing) -> Table:
    rows = [
        (variant.name, *change_of(closing, setting)) for variant in closing.variant for setting in variant.set
    ]
    titles = Text("Variant"), Text("Input"), Text("This closing"), Text("In the variant")
    return Table.from_rows(Text("Changed inputs"), [(title, Unit.TEXT) for title in titles], rows)
