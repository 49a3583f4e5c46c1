"""Users' text in a CSV file: never run as a formula by a spreadsheet, and read back unchanged."""

import re
import unicodedata

_PADDING = re.compile(r"^[\s\x00\u200b\ufeff]+|[\s\x00\u200b\ufeff]+$")
_AS_FORMULA = re.compile(r'="([^"]*)"')
TOTAL_WORDS = r"(((sous|sub|grand|ss?)\W*)?(total|totaux|totals|somme|sum|ensemble|cumul)|s/t|actif net)\b"
_TOTAL = re.compile(rf"(?!')(\W*{TOTAL_WORDS}|.* (sub\W?)?total\W*$)", re.IGNORECASE)


def says_total(cell: str) -> bool:
    """Tell whether a cell may label a row of totals. After an apostrophe it is a name like any other."""
    return _TOTAL.match(cell[:200]) is not None


def _tidy(text: str) -> str:
    if text.isascii() and text.isprintable():
        return text.strip()
    return unicodedata.normalize("NFC", _PADDING.sub("", text))


def _needs_guard(text: str) -> bool:
    return text.startswith(("=", "+", "-", "@", "'", "#")) or _tidy(text) != text or says_total(text)


def guarded(text: str) -> str:
    """With the apostrophe that marks text, where it is needed."""
    return f"'{text}" if _needs_guard(text) else text


def unguarded(cell: str) -> str:
    """A cell's text, without its padding or what protected it: `'=A1`, `'007` or `="007"`."""
    if cell.startswith("'") and (_needs_guard(cell[1:]) or cell[1:].isdigit()):
        return cell[1:]
    text = _tidy(cell)
    return match[1] if text.startswith("=") and (match := _AS_FORMULA.fullmatch(text)) else text
