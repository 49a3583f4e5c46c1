"""The files of a closing folder that are not plain lists."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Protocol

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.language import Text
from frps_desktop.closing.lists.curve import CURVE_FILE, CurvePoints
from frps_desktop.closing.lists.dataset import Dataset
from frps_desktop.closing.lists.kinds import dataset_kinds
from frps_desktop.closing.lists.tables import MortalityTables
from frps_desktop.closing.lists.tme_history import TmeHistory
from frps_desktop.closing.model import Closing
from frps_desktop.importers.files.opening import open_file
from frps_desktop.importers.files.sheets import Sheet
from frps_desktop.importers.folder.contents import file_of
from frps_desktop.importers.lists.plain_csv import write_csv
from frps_desktop.importers.lists.rules import ImportRules
from frps_desktop.importers.lists.sheet.layout import NO_RULES
from frps_desktop.importers.sources.curve import CURVE_KEY, read_curve, with_curve
from frps_desktop.importers.sources.webstat import is_webstat, read_tme_history


class FolderExtra(Protocol):
    """A file with a layout of its own, which joins the folder by being listed in `EXTRAS`."""

    @property
    def datasets(self) -> tuple[str, ...]:
        """The names of the datasets that it reads and writes, instead of `NAME.csv`."""

    def read(
        self, closing: Closing, folder: Path, rules: Mapping[str, ImportRules]
    ) -> tuple[Closing, list[Message]]: ...

    def write(self, closing: Closing, folder: Path) -> None: ...


class _CurveFile:
    datasets = (CurvePoints.name,)

    def read(
        self, closing: Closing, folder: Path, rules: Mapping[str, ImportRules]
    ) -> tuple[Closing, list[Message]]:
        name = closing.solvency2.curve
        path = file_of(CurvePoints, folder) if name is None else _inside(folder, name)
        if path is None:
            return closing, []
        points, notices = read_curve(open_file(path), closing, rules.get(CurvePoints.name, NO_RULES))
        return closing.with_data(points) if name is None else with_curve(closing, points), notices

    def write(self, closing: Closing, folder: Path) -> None:
        if len(closing.data[CurvePoints]):
            write_csv(closing.data[CurvePoints], folder / CURVE_FILE)


def _inside(folder: Path, name: str) -> Path:
    path = Path(name.replace("\\", "/"))
    if ".." in path.parts or (path.anchor and not path.is_relative_to(folder.absolute())):
        text = Text("{file} is outside the closing folder. Copy it there, and give its name.", file=name)
        raise InputError(text, ".".join(CURVE_KEY))
    if not (path := path if path.anchor else folder / path).exists():
        raise InputError(Text("{file} does not exist.", file=path), ".".join(CURVE_KEY))
    return path


EXTRAS: tuple[FolderExtra, ...] = (_CurveFile(),)


def read_as_published(
    kind: type[Dataset], sheets: Sequence[Sheet], closing: Closing
) -> tuple[Dataset, list[Message]] | None:
    """Read a list that comes in its publisher's layout. Return None if it is a plain list."""
    if kind is TmeHistory and is_webstat(sheets):
        return read_tme_history(sheets, closing)
    return None


def plain_kinds() -> list[type[Dataset]]:
    handled = {MortalityTables.name, *(name for extra in EXTRAS for name in extra.datasets)}
    return [kind for name, kind in dataset_kinds().items() if name not in handled]
