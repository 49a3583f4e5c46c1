"""The third-party notices that each build carries."""

import re
from collections.abc import Iterable, Iterator
from importlib.metadata import Distribution
from pathlib import Path

FILE_NAME = "THIRD-PARTY-NOTICES.txt"
# Qt's wheels do not hold the texts of their own licence.
_QT_LICENCES = [Path("/usr/share/common-licenses") / name for name in ("LGPL-3", "GPL-3")]
_LICENCE_FILE = re.compile(r"(licen[cs]e|copying|notice)[\w-]*(\.(txt|md|rst))?", re.IGNORECASE)
_INTRODUCTION = """FRPS Desktop includes the software below, each under its own licence.

Qt and PySide6 are used under the GNU LGPL version 3, unmodified, as separate libraries that you may replace.
Their source is published by The Qt Company at https://download.qt.io/official_releases/."""


def _library_notice(library: Distribution) -> Iterator[str]:
    details = library.metadata
    classifiers = [each for each in details.get_all("Classifier", []) if each.startswith("License")]
    named = [*details.get_all("License-Expression", []), *classifiers, *details.get_all("License", [])]
    yield from named[:1]
    for file in library.files or ():
        in_folder = "licenses" in file.parts and file.parts[0].endswith(".dist-info")
        if (in_folder or _LICENCE_FILE.fullmatch(file.name)) and "Qt-Commercial" not in file.name:
            yield Path(file.locate()).read_text(encoding="utf-8", errors="replace")


def write_notices(folder: Path, libraries: Iterable[Distribution], others: dict[str, Path]) -> None:
    """`others` gives the licence file of each part that is no Python library."""
    sections = {
        f"{library.name} {library.version}": "\n\n".join(_library_notice(library))
        for library in sorted(libraries, key=lambda library: library.name.lower())
        if library.name != "frps-desktop"
    }
    files = {**others, **{f"Qt: {path.name}": path for path in _QT_LICENCES}}
    sections |= {name: path.read_text(encoding="utf-8", errors="replace") for name, path in files.items()}
    text = "\n\n".join(
        [_INTRODUCTION, *(f"{'=' * 78}\n{name}\n{'=' * 78}\n{body}" for name, body in sections.items())]
    )
    (folder / FILE_NAME).write_text(text, encoding="utf-8")
