"""Finds a template's cells in any workbook, by their Z, R and C codes alone."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from frps_desktop.base.errors import InputError
from frps_desktop.base.language import Text
from frps_desktop.filings.grid import Grid, Place, Spot
from frps_desktop.filings.template import Template

# The ECB's additions to a European table start with an E.
_CODE = re.compile(r"(?<![A-Z0-9])E?[RCZ]\d{4}(?![A-Z0-9])")
_Z_REACH = 12
"""How many empty cells may lie between a Z code and its value."""


@dataclass
class TemplateCopy:
    """Where one canton's copy of the template lies. Only a Z code can have several spots, one to a sheet."""

    template: Template
    spots: dict[str, list[Spot]] = field(default_factory=dict)

    def spot(self, code: str) -> Spot | None:
        spots = self.spots.get(code, [])
        return next((spot for spot in spots if spot.value is not None), spots[0] if spots else None)

    def value(self, code: str) -> object:
        spot = self.spot(code)
        return spot.value if spot else None

    def coded_spots(self) -> Iterator[tuple[str, Spot]]:
        return ((code, spot) for code, spots in self.spots.items() for spot in spots)

    @property
    def grids(self) -> list[Grid]:
        return list({spot.grid.name: spot.grid for _, spot in self.coded_spots()}.values())

    @property
    def canton(self) -> object:
        return self.template.canton_of({code: self.value(code) for code in self.template.z_labels})

    @property
    def table_codes(self) -> set[str]:
        return self.spots.keys() - self.template.z_labels.keys()

    def overlaps(self, other: "TemplateCopy") -> bool:
        return bool(self.table_codes & other.table_codes)

    def has_canton_of(self, other: "TemplateCopy") -> bool:
        return self.canton is not None and self.canton == other.canton

    def absorb(self, other: "TemplateCopy") -> None:
        for code, spot in other.coded_spots():
            self.spots.setdefault(code, []).append(spot)


def locate(template: Template, grids: Sequence[Grid], file: str) -> list[TemplateCopy]:
    """Return each copy of the template, whether it takes part of a sheet, a whole one or several."""
    runs: list[TemplateCopy] = []
    for piece in (piece for grid in grids for piece in _pieces(template, grid)):
        if runs and _continues(piece, runs[-1]):
            runs[-1].absorb(piece)
        else:
            runs.append(piece)
    # A workbook may also list one table for every canton, and then the next table.
    copies: list[TemplateCopy] = []
    for run in runs:
        earlier = next((copy for copy in copies if copy.has_canton_of(run) and not copy.overlaps(run)), None)
        if earlier:
            earlier.absorb(run)
        else:
            copies.append(run)
    copies = [copy for copy in copies if copy.table_codes]
    if not copies:
        column, row = template.table_codes[0].split("/")
        text = Text(
            "{file} does not look like {template}: no sheet has its R and C codes, "
            "such as {row} and {column}.",
            file=file,
            template=template.name,
            row=row,
            column=column,
        )
        raise InputError(text)
    return copies


def _continues(piece: TemplateCopy, last: TemplateCopy) -> bool:
    may_be_same_canton = None in (last.canton, piece.canton) or last.has_canton_of(piece)
    return may_be_same_canton and not last.overlaps(piece)


def _pieces(template: Template, grid: Grid) -> Iterator[TemplateCopy]:
    """Yield a sheet's cells, cut wherever a code comes round again."""
    places = _SheetSearch(template, grid).value_places()
    most_repeated = max((places.get(code, []) for code in template.table_codes), key=len)
    is_side_by_side = len({column for _, column in most_repeated}) > 1
    cells = [(place, code) for code in places for place in places[code]]
    piece = TemplateCopy(template)
    for place, code in sorted(cells, key=lambda cell: cell[0][::-1] if is_side_by_side else cell[0]):
        if code in piece.spots:
            yield piece
            piece = TemplateCopy(template)
        piece.spots[code] = [Spot(grid, place)]
    if piece.spots:
        yield piece


def _written_codes(template: Template, grid: Grid) -> dict[str, list[Place]]:
    """Return where each code is written: alone in its cell, or else at the start or the end of a label."""
    alone: dict[str, list[Place]] = defaultdict(list)
    in_label: dict[str, list[Place]] = defaultdict(list)
    workings = grid.workings_column
    for place, value in grid.values.items():
        if not isinstance(value, str) or value.startswith("="):
            continue
        # In our own sheets, a name that the user typed may look like a code.
        if workings is not None and (
            place[1] >= workings or (place[1] == 0 and value in grid.workings.values())
        ):
            continue
        text = unicodedata.normalize("NFKC", value).upper().strip(" \t\r\n()[]{}'\u200b\ufeff")
        codes = _CODE.findall(text)
        if len(codes) == 1 and (text.startswith(codes[0]) or text.endswith(codes[0])):
            code = template.synonyms.get(codes[0], codes[0])
            (alone if text == codes[0] else in_label)[code].append(place)
    return {**in_label, **alone}


def _flipped(places: list[Place]) -> list[Place]:
    return [(column, row) for row, column in places]


def _crossings(headers: list[Place], rows: list[Place]) -> list[Place]:
    """Return, under each C code, the rows of the nearest column of R codes, preferably one on its left."""
    crossings = []
    for top, column in headers:
        below = [place for place in rows if place[0] > top]
        nearest = min((at for _, at in below), key=lambda at: (at > column, abs(at - column)), default=None)
        crossings += [(row, column) for row, at in below if at == nearest]
    return crossings


class _SheetSearch:
    """Goes from where one sheet writes its codes to where their values belong."""

    def __init__(self, template: Template, grid: Grid) -> None:
        self.template = template
        self.grid = grid
        self.codes = _written_codes(template, grid)

    def value_places(self) -> dict[str, list[Place]]:
        codes = self.codes
        places = {z: {self._z_place(place) for place in codes.get(z, ())} for z in self.template.z_labels}
        for code in self.template.table_codes:
            headers, rows = (codes.get(part, []) for part in code.split("/"))
            crossings = _crossings(headers, rows) or _flipped(_crossings(_flipped(headers), _flipped(rows)))
            places[code] = {self.grid.area(place)[0] for place in crossings}
        taken = {place for code in codes for place in codes[code]}
        return {code: sorted(place for place in places[code] - taken if place) for code in places}

    def _z_place(self, code: Place) -> Place | None:
        """Return the cell right of the code and of its label, or under it where Z codes head columns."""
        grid = self.grid
        z_codes = {place for z in self.template.z_labels for place in self.codes.get(z, ())}
        if grid.after(code) in z_codes or any(grid.after(other) == code for other in z_codes):
            return grid.under(code)
        place = grid.after(code)
        has_label_before = any((code[0], column) in grid.values for column in range(code[1]))
        if place in grid.values:
            if has_label_before or self._holds_a_z_value(place):
                return place
            place = grid.after(place)
        empty: list[Place] = []
        while place not in grid.values and len(empty) < _Z_REACH:
            empty.append(place)
            place = grid.after(place)
        if boxed := next((cell for cell in empty if cell in grid.boxed), None):
            return boxed
        if self._holds_a_z_value(place) and not self._is_in_a_table(place) and not self._is_aside(place):
            return place
        return empty[0] if empty else None

    def _reads_as(self, z: str, place: Place) -> bool:
        choice = self.template.choices.get(z)
        return bool(choice and place in self.grid.values and choice.read(self.grid.values[place]) is not None)

    def _holds_a_z_value(self, place: Place) -> bool:
        is_formula = str(self.grid.values.get(place)).startswith("=")
        return is_formula or any(self._reads_as(z, place) for z in self.template.z_labels)

    def _is_in_a_table(self, place: Place) -> bool:
        """Tell whether a cell is under a C code. Stacked copies repeat theirs, so only a lone one counts."""
        headers = (places[0] for code, places in self.codes.items() if "C" in code and len(places) == 1)
        return any(column == place[1] and row < place[0] for row, column in headers)

    def _is_aside(self, place: Place) -> bool:
        """Tell whether a cell lies right of the tables, where people keep their own figures and formulas."""
        z_labels = self.template.z_labels
        columns = [column for code in self.codes if code not in z_labels for _, column in self.codes[code]]
        if not columns or place[1] <= max(columns) + 1 or place in self.grid.boxed:
            return False
        # A valid first Z value in the same column shows that the Z values really are that far.
        first = next(iter(z_labels))
        return not any(self._reads_as(first, (row, place[1])) for row, _ in self.codes.get(first, ()))
