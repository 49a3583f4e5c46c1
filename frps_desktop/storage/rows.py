"""A closing as rows of the `inputs` table, and back."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from sqlite_utils import Database

from frps_desktop.closing.model import Closing
from frps_desktop.closing.schema.building import IDENTIFIED_BY
from frps_desktop.closing.schema.keys import Key

Place = tuple[str, str, str]
"""The section, the item (a canton or a product) and the name of a stored input."""
Rows = dict[Place, str | int | float]

DATA = "data"
NOTE = "note"
_TOP = "closing"
_ORDER = "(order)"
# SQLite has only numbers and text. These stand for the other values, which no typed name can equal.
_MARKS = ("\ttrue", "\tfalse", "\t[]", "\t{}")
_STEP = re.compile(r'\[(\d+)\]|("(?:[^"\\]|\\.)*")|(\w+)')


def stored_rows(db: Database, year: int) -> Rows:
    query = "SELECT section, item, name, value FROM inputs WHERE year = ?"
    return {(section, item, name): value for section, item, name, value in db.execute(query, [year])}


def list_fingerprints(rows: Rows) -> list[str]:
    """Return the fingerprints of the closing's lists, in the order of their names."""
    return [str(rows[place]) for place in sorted(rows) if place[0] == DATA]


def rows_of(closing: Closing) -> Rows:
    rows: Rows = {(DATA, "", dataset.name): dataset.fingerprint for dataset in closing.data}
    for section, content in closing.document().items():
        if section in IDENTIFIED_BY:
            for position, item in enumerate(content):
                identity = str(item[IDENTIFIED_BY[section]])
                rows |= {(section, identity, name): value for name, value in _leaves(item, "")}
                if section != "canton":
                    rows[section, identity, _ORDER] = position
        elif isinstance(content, dict):
            rows |= {(section, "", name): value for name, value in _leaves(content, "") if name}
        else:
            rows |= {(_TOP, "", name): value for name, value in _leaves(content, section)}
    return rows


def _leaves(node: Any, name: str) -> Iterator[tuple[str, Any]]:
    if isinstance(node, dict) and node:
        for key, child in node.items():
            step = key if re.fullmatch(r"\w+", key) else json.dumps(key, ensure_ascii=False)
            yield from _leaves(child, f"{name}.{step}" if name else step)
    elif isinstance(node, list) and node:
        for index, child in enumerate(node):
            yield from _leaves(child, f"{name}[{index}]")
    elif node is not None:
        yield name, f"\t{json.dumps(node)}" if isinstance(node, bool | list | dict) else node


def steps_of(name: str) -> list[str | int]:
    """Split a name: `paf.payments[3]` gives "paf", "payments" and 3."""
    return [
        int(index) if index else json.loads(quoted) if quoted else bare
        for index, quoted, bare in _STEP.findall(name)
    ]


def key_of(place: Place) -> Key:
    """Return a row's key. The row that ranks a product or a variant has that item's own key."""
    section, item, name = place
    owner = [int(item) if section == "canton" else item] if item else []
    return (*([] if section == _TOP else [section]), *owner, *([] if name == _ORDER else steps_of(name)))


def plain_value(stored: Any) -> Any:
    return json.loads(stored) if stored in _MARKS else stored


def document_of(rows: Mapping[Place, Any]) -> dict[str, Any]:
    tree: dict[Any, Any] = {}
    for (section, item, name), value in rows.items():
        if section == DATA or name == _ORDER:
            continue
        *parents, last = key_of((section, item, name))
        node = tree
        for step in parents:
            node = node.setdefault(step, {})
        node[last] = plain_value(value)
    for section in IDENTIFIED_BY.keys() & tree.keys():
        ranked = sorted((rows.get((section, str(item), _ORDER), 0), item) for item in tree[section])
        tree[section] = {position: tree[section][item] for position, (_, item) in enumerate(ranked)}
    return _with_lists(tree)


def _with_lists(node: Any) -> Any:
    if not isinstance(node, dict) or not node:
        return node
    if isinstance(next(iter(node)), int):
        # A gap raises KeyError: a lost row must not shift later years.
        return [_with_lists(node[index]) for index in range(len(node))]
    # SQL puts maturity 10 before maturity 2.
    return {key: _with_lists(node[key]) for key in sorted(node, key=lambda key: (len(key), key))}
