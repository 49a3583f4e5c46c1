"""Finds the template's cells in any workbook, by their Z, R and C codes alone."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from frps_desktop.base.language import without_accents
from frps_desktop.template.tables import KIND, NUMBER, TABLES, WORKINGS, WORKINGS_TITLE, Z_LABELS

Place = tuple[int, int]
"""Row and column, from 0."""

_CODE = re.compile(r"(?<![A-Z0-9])[RCZ]\d{4}(?![A-Z0-9])")
# The ACPR's guide numbers the Z cells one way, and its own picture of the template another.
_SAME_AS = {"Z0011": KIND, "Z0021": NUMBER}
_KIND_WORDS = {"fonds general": 2, "comptabilite auxiliaire d affectation": 1, "canton": 1}
_METHOD_WORDS = {"premiere": 1, "1ere": 1, "1re": 1, "deuxieme": 2, "seconde": 2, "2e": 2, "2eme": 2}
_METHOD_WORDS |= {"troisieme": 3, "3e": 3, "3eme": 3, "1": 1, "2": 2, "3": 3}
_Z_REACH = 12


@dataclass(frozen=True)
class Grid:
    """A sheet's cells that are not empty. `boxed` ones have a border, as a cell meant for a value does."""

    name: str
    values: Mapping[Place, object]
    merged: Sequence[tuple[Place, Place]] = ()
    boxed: Collection[Place] = ()

    def area(self, place: Place) -> tuple[Place, Place]:
        """The first and last cells of the merged area that holds `place`."""
        return next(
            (
                (first, last)
                for first, last in self._merged_by_row.get(place[0], ())
                if first[1] <= place[1] <= last[1]
            ),
            (place, place),
        )

    def after(self, place: Place) -> Place:
        return self.area((place[0], self.area(place)[1][1] + 1))[0]

    def under(self, place: Place) -> Place:
        return self.area((self.area(place)[1][0] + 1, place[1]))[0]

    @cached_property
    def _merged_by_row(self) -> dict[int, list[tuple[Place, Place]]]:
        rows, lowest = defaultdict(list), max((row for row, _ in self.values), default=0) + 1
        for first, last in self.merged:
            for row in range(first[0], min(last[0], lowest) + 1):
                rows[row].append((first, last))
        return rows

    @cached_property
    def workings_column(self) -> int | None:
        """Where the workings start, if this sheet is one of ours."""
        return next((place[1] for place, value in self.values.items() if value == WORKINGS_TITLE), None)

    def workings(self) -> dict[str, object]:
        names = {label: name for name, label in WORKINGS.items()}
        return {
            names[value]: self.values[self.after(place)]
            for place, value in self.values.items()
            if place[1] == self.workings_column and value in names and self.after(place) in self.values
        }


@dataclass(frozen=True)
class Spot:
    grid: Grid
    place: Place

    @property
    def value(self) -> object:
        return self.grid.values.get(self.place)

    def __str__(self) -> str:
        from xlsxwriter.utility import xl_rowcol_to_cell

        return f"{self.grid.name}!{xl_rowcol_to_cell(*self.place)}"


@dataclass
class Form:
    """One canton's copy of the template. Only a Z code can have several spots: one on each sheet."""

    spots: dict[str, list[Spot]] = field(default_factory=dict)

    def spot(self, code: str) -> Spot | None:
        spots = self.spots.get(code, [])
        return next((spot for spot in spots if spot.value is not None), spots[0] if spots else None)

    def value(self, code: str) -> object:
        spot = self.spot(code)
        return spot.value if spot else None

    @property
    def grids(self) -> list[Grid]:
        return list({spot.grid.name: spot.grid for spots in self.spots.values() for spot in spots}.values())

    @property
    def canton(self) -> object:
        """The canton's number where it can be read, else whatever Z0020 holds."""
        number = self.value(NUMBER)
        if number is None:
            return 0 if kind_of(self.value(KIND)) == 2 else None
        return number if leading_number(number) is None else leading_number(number)

    def overlaps(self, other: "Form") -> bool:
        return bool((self.spots.keys() & other.spots.keys()) - Z_LABELS.keys())

    def absorb(self, other: "Form") -> None:
        for code, spots in other.spots.items():
            self.spots.setdefault(code, []).extend(spots)


def plain_words(value: object) -> str:
    """Lower case, with no accent or punctuation."""
    return " ".join(re.findall(r"[a-z0-9]+", without_accents(str(value)).lower()))


def leading_number(value: object) -> int | None:
    """2 for `2`, `2.0` and `2 – Fonds général`."""
    found = re.match(r"\s*(\d{1,9})([.,]0*)?\s*($|[-–—:)]|\s[^\d\s])", str(value))
    return int(found[1]) if found else None


def kind_of(value: object) -> int | None:
    return _KIND_WORDS.get(plain_words(value), leading_number(value))


def method_of(value: object) -> int | None:
    """Return 2 for `2`, `2°`, `2 – Taux futurs` and `Méthode 2`."""
    named = {_METHOD_WORDS.get(word) for word in plain_words(value).split() if word != "0"} - {None}
    return named.pop() if len(named) == 1 else None


def find_forms(grids: Sequence[Grid]) -> list[Form]:
    """Each copy of the template, whether it takes part of a sheet, a whole one or several."""
    runs: list[Form] = []
    for piece in (piece for grid in grids for piece in _pieces(grid)):
        last = runs[-1] if runs else None
        if last and not last.overlaps(piece) and (None in (last.canton, piece.canton) or _same(last, piece)):
            last.absorb(piece)
        else:
            runs.append(piece)
    forms: list[Form] = []
    for run in runs:
        earlier = next((form for form in forms if _same(form, run) and not form.overlaps(run)), None)
        if earlier:
            earlier.absorb(run)
        else:
            forms.append(run)
    return [form for form in forms if form.spots.keys() - Z_LABELS.keys()]


def _same(one: Form, other: Form) -> bool:
    return one.canton is not None and one.canton == other.canton


def _pieces(grid: Grid) -> Iterator[Form]:
    """A sheet's cells, cut wherever a code comes round again."""
    places = _places(grid)
    most_repeated = max(
        (found for code, found in places.items() if code not in Z_LABELS), key=len, default=[]
    )
    is_side_by_side = len({column for _, column in most_repeated}) > 1
    cells = [(place, code) for code, found in places.items() for place in found]
    piece = Form()
    for place, code in sorted(cells, key=lambda cell: cell[0][::-1] if is_side_by_side else cell[0]):
        if code in piece.spots:
            yield piece
            piece = Form()
        piece.spots[code] = [Spot(grid, place)]
    if piece.spots:
        yield piece


def _codes(grid: Grid) -> dict[str, list[Place]]:
    """A code alone in its cell, or else one that starts or ends a label."""
    alone: dict[str, list[Place]] = defaultdict(list)
    in_label: dict[str, list[Place]] = defaultdict(list)
    workings = grid.workings_column
    typed = {value for value in grid.workings().values() if isinstance(value, str)}
    for place, value in grid.values.items():
        if not isinstance(value, str) or value.startswith("="):
            continue
        # In our own sheets, a name that the user typed may look like a code.
        if workings is not None and (place[1] >= workings or (place[1] == 0 and value in typed)):
            continue
        text = unicodedata.normalize("NFKC", value).upper().strip(" \t\r\n()[]{}'\u200b\ufeff")
        found = _CODE.findall(text)
        if len(found) == 1 and (text.startswith(found[0]) or text.endswith(found[0])):
            (alone if text == found[0] else in_label)[_SAME_AS.get(found[0], found[0])].append(place)
    return {**in_label, **alone}


def _places(grid: Grid) -> dict[str, list[Place]]:
    codes = _codes(grid)
    taken = {place for found in codes.values() for place in found}
    places = {code: {_z_place(grid, place, codes) for place in codes.get(code, ())} for code in Z_LABELS}
    for table in TABLES:
        for column in table.columns.keys() & codes.keys():
            for row in table.rows.keys() & codes.keys():
                crossings = _crossings(codes[column], codes[row]) or _flipped(
                    _crossings(_flipped(codes[column]), _flipped(codes[row]))
                )
                places[f"{column}/{row}"] = {grid.area(place)[0] for place in crossings}
    return {
        code: sorted(each for each in found if each and each not in taken) for code, found in places.items()
    }


def _flipped(places: list[Place]) -> list[Place]:
    return [(column, row) for row, column in places]


def _crossings(headers: list[Place], rows: list[Place]) -> list[Place]:
    """Under each C code, the rows of the nearest column of R codes, preferably one on its left."""
    crossings = []
    for top, column in headers:
        below = [place for place in rows if place[0] > top]
        nearest = min((at for _, at in below), key=lambda at: (at > column, abs(at - column)), default=None)
        crossings += [(row, column) for row, at in below if at == nearest]
    return crossings


def _z_place(grid: Grid, code: Place, codes: dict[str, list[Place]]) -> Place | None:
    """Right of the code, past its label if that follows it; or under it, where the Z codes head columns."""
    z_codes = {place for name in Z_LABELS for place in codes.get(name, ())}
    if grid.after(code) in z_codes or any(grid.after(other) == code for other in z_codes):
        return grid.under(code)
    place = grid.after(code)
    has_label_before = any((code[0], column) in grid.values for column in range(code[1]))
    if place in grid.values:
        if has_label_before or _is_z_value(grid.values[place]):
            return place
        place = grid.after(place)
    empty: list[Place] = []
    while place not in grid.values and len(empty) < _Z_REACH:
        empty.append(place)
        place = grid.after(place)
    boxed = next((each for each in empty if each in grid.boxed), None)
    is_another_tables = any(at[1] == place[1] and at[0] < place[0] for at in _headers(codes))
    is_elsewhere = is_another_tables or _is_in_the_margin(grid, place, codes)
    if not boxed and _is_z_value(grid.values.get(place)) and not is_elsewhere:
        return place
    return boxed or (empty[0] if empty else None)


def _is_in_the_margin(grid: Grid, place: Place, codes: dict[str, list[Place]]) -> bool:
    """Tell whether a cell lies right of the tables, where people keep their own figures and formulas."""
    columns = [column for code, found in codes.items() if code not in Z_LABELS for _, column in found]
    if not columns or place[1] <= max(columns) + 1 or place in grid.boxed:
        return False
    # A canton's kind in the same column shows that the Z values really are that far.
    return not any(kind_of(grid.values.get((row, place[1]))) in (1, 2) for row, _ in codes.get(KIND, ()))


def _headers(codes: dict[str, list[Place]]) -> Iterator[Place]:
    """Stacked copies put their Z cells under the last copy's headers, so only a lone header counts."""
    return (found[0] for code, found in codes.items() if code.startswith("C") and len(found) == 1)


def _is_z_value(value: object) -> bool:
    return value is not None and (kind_of(value) is not None or str(value).startswith("="))
