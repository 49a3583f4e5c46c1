"""Removing members from the import rules, where a skipped row or a correction may name them."""

import json
import re
from collections.abc import Callable
from typing import Any

from sqlite_utils import Database

from frps_desktop.closing.dataset import dataset_kinds
from frps_desktop.closing.members import Members
from frps_desktop.storage.personal.mentions import Mentions

_PREFIX = "import."
_LIKE_AN_IDENTIFIER_OR_A_DATE = re.compile(r"\d{4}|\d+[-/.]\d+[-/.]\d+")


def rules_on_members(db: Database) -> dict[str, Any]:
    """Return the rules by name, without those of the other lists."""
    others = dataset_kinds().keys() - {Members.name}
    return {
        name: json.loads(value)
        for name, value in db.execute("SELECT name, value FROM preferences")
        if name.startswith(_PREFIX) and name.split(".")[1] not in others
    }


def without_members(rules: Any, mentions: Mentions, *, everyone: bool = False) -> Any:
    """With `everyone`, whatever looks like a member goes too: a skipped member is in no list."""
    columns = rules.get("columns") if isinstance(rules, dict) else None
    identifier_header = columns.get("id") if isinstance(columns, dict) else None

    def names_member(text: str) -> bool:
        may_name = text in ("id", identifier_header) or _LIKE_AN_IDENTIFIER_OR_A_DATE.search(text) is not None
        return mentions.is_identifier(text) or mentions.in_sentence(text) or (everyone and may_name)

    return _pruned(rules, names_member)


def _settings() -> set[str]:
    """Return the keys that hold headers and codes. Losing "1 means a woman" would misread the next file."""
    coded = (column.name for column in Members.columns if column.choices or column.codes or column.names)
    return {"columns", "defaults", *coded}


def _pruned(node: Any, names_member: Callable[[str], bool]) -> Any:
    def is_named(value: Any) -> bool:
        return isinstance(value, str) and names_member(value)

    def is_record_of_member(item: Any) -> bool:
        cells = item.values() if isinstance(item, dict) else item if isinstance(item, list) else [item]
        return any(map(is_named, cells))

    if isinstance(node, list):
        return [_pruned(item, names_member) for item in node if not is_record_of_member(item)]
    if not isinstance(node, dict):
        return node
    settings = _settings()
    return {
        key: value if key in settings else _pruned(value, names_member)
        for key, value in node.items()
        if key in settings or not (is_named(key) or is_named(value))
    }


def scrub_import_rules(db: Database, mentions: Mentions, *, everyone: bool) -> None:
    for name, rules in rules_on_members(db).items():
        kept = json.dumps(without_members(rules, mentions, everyone=everyone), ensure_ascii=False)
        db.execute("UPDATE preferences SET value = ? WHERE name = ?", [kept, name])
