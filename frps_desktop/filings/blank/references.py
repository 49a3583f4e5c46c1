"""Finds and renames the sheets, tables and names that a formula refers to. Excel ignores their case."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

_WORD = r"""[^\s!"#$%&'()*+,\-/:;<=>@\[\]^{|}]+"""
_TOKEN = re.compile(
    rf"""
      "(?P<text>(?:[^"]|"")*)"
    | \[0\]!(?P<own_name>{_WORD})                     # A chart writes this workbook's names so.
    | \[\d+\](?:{_WORD}(?::{_WORD})?)?!(?:{_WORD})?   # Another workbook.
    | '\[\d+\](?:[^']|'')*'!(?:{_WORD})?
    | \[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]       # A table's columns.
    | \#REF!
    | '(?P<quoted>(?:[^']|'')+)'!
    | (?<![!$])(?![A-Z]{{1,3}}\d+:)                    # A1:XmlSheet!B2 is no span of sheets.
      (?P<span>{_WORD}:{_WORD})!
    | (?P<sheet>{_WORD})!
    | (?P<word>{_WORD})(?P<call>\()?
    """,
    re.VERBOSE,
)
_READS_TEXT_AS_AN_ADDRESS = re.compile(r"\b(INDIRECT|HYPERLINK)\(", re.IGNORECASE)
_STARTS_WITH_A_SHEET = re.compile(rf"(#?)('(?:[^']|'')+'!|{_WORD}!)")


def _sheets_of(token: re.Match[str]) -> list[str]:
    """Return one sheet, or the two ends of a span of sheets."""
    written = token["quoted"] or token["span"] or token["sheet"]
    return written.replace("''", "'").split(":") if written else []


def sheet_as_formula(*sheets: str) -> str:
    return "'{}'!".format(":".join(sheets).replace("'", "''"))


@dataclass(frozen=True)
class Renaming:
    """New names, by the old ones in `casefold`. `local_names` gives the sheet that now has its own."""

    sheets: Mapping[str, str]
    tables: Mapping[str, str] = field(default_factory=dict)
    local_names: Mapping[str, str] = field(default_factory=dict)

    def applied_to(self, formula: str) -> str:
        has_addresses_in_text = bool(_READS_TEXT_AS_AN_ADDRESS.search(formula))
        return _TOKEN.sub(lambda token: self._renamed(token, has_addresses_in_text), formula)

    def _renamed(self, token: re.Match[str], has_addresses_in_text: bool) -> str:
        sheets = _sheets_of(token)
        if any(sheet.casefold() in self.sheets for sheet in sheets):
            return sheet_as_formula(*(self.sheets.get(sheet.casefold(), sheet) for sheet in sheets))
        if token["word"] and not token["call"]:
            return self.tables.get(token["word"].casefold(), token["word"])
        if token["own_name"] and token["own_name"].casefold() in self.local_names:
            return sheet_as_formula(self.local_names[token["own_name"].casefold()]) + token["own_name"]
        if has_addresses_in_text and (start := _STARTS_WITH_A_SHEET.match(token["text"] or "")):
            sheet = self.applied_to(start[2].replace('""', '"')).replace('"', '""')
            return f'"{start[1]}{sheet}{token["text"][start.end() :]}"'
        return token[0]


def refers_to(formula: str, sheets: Collection[str], names: Collection[str] = ()) -> bool:
    """Tell whether a formula uses one of these sheets, or one of these tables or names."""
    # No sheet or name can hold a question mark, so this renaming shows on any formula that it touches.
    marked_names = {name.casefold(): "?" for name in names}
    marking = Renaming({sheet.casefold(): "?" for sheet in sheets}, marked_names, marked_names)
    return marking.applied_to(formula) != formula


def cannot_be_followed(formula: str) -> bool:
    """Tell whether the sheets that a formula reads depend on a text, or on the order of the tabs."""
    return any(
        len(_sheets_of(token)) > 1 or (token["call"] and token["word"].upper() == "INDIRECT")
        for token in _TOKEN.finditer(formula)
    )


def sheet_in(formula: str) -> str | None:
    """Return the sheet that a formula starts with."""
    token = _TOKEN.match(formula)
    return next(iter(_sheets_of(token)), None) if token else None
