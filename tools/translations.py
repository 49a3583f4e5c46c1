"""Keeps the French catalogue in step with the code.

python tools/translations.py missing [PATH...]  lists each string that lacks French, after its tag
python tools/translations.py add SUBJECT        adds lines "TAG French" from standard input to SUBJECT.po
python tools/translations.py prune [SUBJECT]    removes unused entries; with no subject, repeated ones too
"""

import ast
import hashlib
import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "resources" / "translations" / "fr"
TRANSLATED_ARGUMENTS = {"tr": 1, "Text": 1, "Label": 2}


def _strings_in(path: Path) -> Iterator[str]:
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".toml":
        yield from (rule["label"] for rule in tomllib.loads(text).values())
        return
    for node in ast.walk(ast.parse(text)):
        if (
            isinstance(node, ast.Call)
            and isinstance(node.func, ast.Name)
            and node.func.id in TRANSLATED_ARGUMENTS
        ):
            arguments = node.args[: TRANSLATED_ARGUMENTS[node.func.id]]
            if node.func.id == "Label":
                arguments += [keyword.value for keyword in node.keywords if keyword.arg == "help"]
            yield from (
                str(each.value) for each in arguments if isinstance(each, ast.Constant) and each.value
            )


def source_strings(under: list[Path] | None = None) -> list[str]:
    paths = sorted([*(ROOT / "frps_desktop").rglob("*.py"), *(ROOT / "resources" / "rules").glob("*.toml")])
    chosen = [path for path in paths if not under or any(path.is_relative_to(top) for top in under)]
    return list(dict.fromkeys(string for path in chosen for string in _strings_in(path)))


def catalogues() -> dict[str, dict[str, str]]:
    found = {}
    for path in sorted(FOLDER.glob("*.po")):
        with path.open("rb") as file:
            found[path.stem] = {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id}
    return found


def french_spacing(text: str) -> str:
    """No-break spaces around double punctuation and before units, and typographic apostrophes."""
    return re.sub(r" ([:;?!»%€])", "\u00a0\\1", text).replace("« ", "«\u00a0").replace("'", "’")


def _write(subject: str, entries: dict[str, str]) -> None:
    catalog = Catalog(locale="fr")
    for source, french in entries.items():
        catalog.add(source, french).flags.clear()
    with (FOLDER / f"{subject}.po").open("wb") as file:
        file.write(b'msgid ""\nmsgstr "Language: fr\\nContent-Type: text/plain; charset=utf-8\\n"\n\n')
        write_po(file, catalog, width=0, omit_header=True, sort_output=True)


def _tag(source: str) -> str:
    return hashlib.sha256(source.encode()).hexdigest()[:6]


def main(command: str = "", *arguments: str) -> None:
    files = catalogues()
    if command == "missing":
        known = {source for entries in files.values() for source in entries}
        for source in source_strings([Path(argument).resolve() for argument in arguments]):
            if source not in known:
                print(_tag(source), source.replace("\n", "\\n"))
    elif command == "add":
        sources = {_tag(source): source for source in source_strings()}
        lines = (line.strip().split(" ", 1) for line in sys.stdin if line.strip())
        added = {sources[tag]: french_spacing(french.replace("\\n", "\n")) for tag, french in lines}
        _write(arguments[0], files.get(arguments[0], {}) | added)
    elif command == "prune":
        wanted = set(source_strings())
        for subject in arguments or files:
            _write(subject, {source: text for source, text in files[subject].items() if source in wanted})
            wanted -= files[subject].keys()
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(*sys.argv[1:])
