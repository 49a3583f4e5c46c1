"""Reads a filed RC.28.01.01 workbook back into a closing, so that past years can be loaded."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from frps_desktop.base.errors import InputError, Message
from frps_desktop.base.language import Text
from frps_desktop.base.progress import Progress, no_progress, portion
from frps_desktop.base.units import percent
from frps_desktop.closing.inputs.canton import GENERAL_FUND
from frps_desktop.closing.inputs.paf import DISCOUNTINGS
from frps_desktop.closing.model import FORMAT, Closing
from frps_desktop.closing.schema.building import build_closing
from frps_desktop.engine.paf.cells import Cells
from frps_desktop.importers.sources.rc28.canton import BONDS, COPIED, MEAN_PM, FiledCanton, working_number
from frps_desktop.importers.sources.rc28.cells import FiledCells
from frps_desktop.importers.sources.rc28.comparison import Compared, compare, recomputed_cells
from frps_desktop.importers.sources.rc28.sheets import read_grids
from frps_desktop.rules.legal import Rules, rule_book
from frps_desktop.template.locating import Grid, find_forms
from frps_desktop.template.tables import CLOSING_PM, NUMBER, PAYMENTS, TME, no_codes_in

_YEAR = r"(?<!\d)(20\d\d)(?!\d)"
_CLOSING_DATE = re.compile(rf"31[ /.-]+(?:12|d[ée]c\w*)[ /.-]+{_YEAR}|{_YEAR}-12-31|exercice\W+{_YEAR}", re.I)
_RECOMPUTED_PM = "C0130/R1210"


@dataclass(frozen=True)
class Filed:
    closing: Closing
    notices: tuple[Message, ...]
    comparison: tuple[Compared, ...]

    @property
    def differences(self) -> list[Compared]:
        return [each for each in self.comparison if each.differs]


def read_filed(path: Path, fund: str, default_year: int, progress: Progress = no_progress) -> Filed:
    """The template has no cell for the year: `default_year` serves if neither the file nor its name says."""
    grids, on_sheets = read_grids(path, portion(progress, 0.0, 0.5))
    cantons, notices = _cantons(grids, path.name)
    year = _year(grids, path, default_year, notices)
    document: dict[str, Any] = {"format": FORMAT, "fund": fund, "year": year}
    document |= {"market": {"tme_half_year": _tme(cantons, notices)}, "rules": _rules(cantons[0], year)}
    _closing_of(document, cantons)
    for done, canton in enumerate(cantons):
        progress(0.5 + 0.5 * done / len(cantons))
        _restore_tail(document, canton)
        _infer_discounting(document, canton)
        notices += canton.notices
    if all(canton.number != GENERAL_FUND for canton in cantons):
        text = Text("The workbook has no template for the general fund, which is added empty.")
        notices.append(Message(text, "canton.0.number"))
    closing = _closing_of(document, cantons)
    comparison = compare({canton.number: canton.cells.values for canton in cantons}, closing)
    return Filed(closing, (*on_sheets, *notices, *_not_compared(cantons, comparison)), tuple(comparison))


def _cantons(grids: list[Grid], file: str) -> tuple[list[FiledCanton], list[Message]]:
    forms = [FiledCells(form, file) for form in find_forms(grids)]
    if not forms:
        raise InputError(no_codes_in(file))
    filled = [cells for cells in forms if _is_filled(cells)]
    if not filled:
        raise InputError(Text("{file} is a blank template: it holds no figures.", file=file))
    notices = [
        Message(Text("The template on sheet “{sheet}” is blank, and is skipped.", sheet=cells.sheet))
        for cells in forms
        if cells not in filled
    ]
    cantons = [FiledCanton(cells, is_alone=len(filled) == 1) for cells in filled]
    problems = [problem for canton in cantons for problem in canton.problems] or list(_repeats(cantons))
    for canton in cantons:
        if canton.has_liabilities or TME in canton.cells.unreadable:
            problems += canton.cells.lacking(TME)
    if problems:
        raise InputError(dict.fromkeys(problems))
    return cantons, notices


def _is_filled(cells: FiledCells) -> bool:
    """A blank's own formulas show zeros, NON and errors, so only typed cells count."""
    typed = (*COPIED.values(), MEAN_PM, TME, *PAYMENTS)
    is_empty_canton = TME in cells.values and NUMBER in cells.values
    return is_empty_canton or any(cells.number(code) for code in typed)


def _repeats(cantons: list[FiledCanton]) -> Iterator[Message]:
    seen: dict[int, FiledCanton] = {}
    for canton in cantons:
        first = seen.setdefault(canton.number, canton)
        if first is not canton:
            text = Text(
                "canton {number} is also on sheet “{sheet}”.", number=canton.number, sheet=first.cells.sheet
            )
            yield canton.cells.at(NUMBER, text)


def _year(grids: list[Grid], path: Path, default: int, notices: list[Message]) -> int:
    ours = working_number(grids[0].workings().get("year"))
    if ours is not None:
        return int(ours)
    texts = (text for grid in grids for text in grid.values.values() if isinstance(text, str))
    stated = {"".join(found) for text in texts for found in _CLOSING_DATE.findall(text)}
    years = stated if len(stated) == 1 else set(re.findall(_YEAR, path.stem))
    year = int(years.pop()) if len(years) == 1 else default
    notices.append(
        Message(Text("The template has no cell for its year: check that it is {year}.", year=year), "year")
    )
    return year


def _tme(cantons: list[FiledCanton], notices: list[Message]) -> float:
    counted = [canton for canton in cantons if canton.has_liabilities] or cantons
    rates = Counter(round(canton.cells.number(TME), 15) for canton in counted)
    tme = rates.most_common(1)[0][0]
    if len(rates) > 1:
        text = Text(
            "The cantons were filed with different TME. A closing has one: {rate} is kept.", rate=percent(tme)
        )
        notices.append(Message(text, "market.tme_half_year"))
    return tme


def _rules(canton: FiledCanton, year: int) -> dict[str, float]:
    """Our own workbook lists the legal figures it used."""
    stated = {name: working_number(value) for name, value in canton.workings.items() if name in rule_book()}
    legal = Rules(year)
    return {n: v for n, v in stated.items() if v is not None and v != legal[n].value}


def _closing_of(document: dict[str, Any], cantons: list[FiledCanton]) -> Closing:
    try:
        closing = build_closing({**document, "canton": [canton.document for canton in cantons]})
        Rules.of(closing)
    except InputError as error:
        raise InputError(_at_its_cell(problem, cantons) for problem in error.problems) from None
    return closing


def _at_its_cell(problem: Message, cantons: list[FiledCanton]) -> Message:
    if problem.key == "market.tme_half_year":
        return cantons[0].cells.at(TME, problem.text)
    for canton in cantons:
        codes = COPIED | {"opening_pm": MEAN_PM, "closing_pm": CLOSING_PM[canton.paf["method"]]}
        codes |= {f"payments.{offset}": code for offset, code in enumerate(PAYMENTS)}
        codes |= {f"bonds.{offset}": code for offset, code in enumerate(BONDS)}
        if code := codes.get(problem.key.removeprefix(f"canton.{canton.number}.paf.")):
            return canton.cells.at(code, problem.text)
    return problem


def _cells_with(document: dict[str, Any], canton: FiledCanton, **inputs: object) -> Cells:
    closing = build_closing({**document, "canton": [{**canton.document, "paf": canton.paf | inputs}]})
    return recomputed_cells(closing).get(canton.number, {})


def _compared(canton: FiledCanton, code: str, cells: Cells) -> Compared:
    return Compared(canton.number, code, canton.cells.values.get(code), cells.get(code))


def _restore_tail(document: dict[str, Any], canton: FiledCanton) -> None:
    payments, last = canton.payments_with_tail(), PAYMENTS[-1]
    if payments and not _compared(canton, last, _cells_with(document, canton, payments=payments)).differs:
        canton.paf["payments"] = payments
    elif canton.cells.number(last) and (payments or not canton.workings):
        text = Text(
            "Any payments after N+50 are part of R0610, and stay there: they will not follow the TME."
        )
        canton.notice(text, "payments")


def _infer_discounting(document: dict[str, Any], canton: FiledCanton) -> None:
    if canton.paf["method"] != 2:
        return
    fitting = [
        choice
        for choice in DISCOUNTINGS
        if canton.cells.number(_RECOMPUTED_PM)
        and not _compared(canton, _RECOMPUTED_PM, _cells_with(document, canton, discounting=choice)).differs
    ]
    stated = canton.paf.get("discounting")
    if stated and (stated in fitting or not fitting):
        return
    choice = canton.paf["discounting"] = fitting[0] if fitting else _nearest_discounting(document, canton)
    if fitting:
        text = Text("Method 2's discounting is inferred from R1210: “{choice}”.", choice=DISCOUNTINGS[choice])
    else:
        text = Text(
            "The filed figures do not prove method 2's discounting. “{choice}” is assumed: check it.",
            choice=DISCOUNTINGS[choice],
        )
    canton.notice(text, "discounting")


def _nearest_discounting(document: dict[str, Any], canton: FiledCanton) -> str:
    def distance(choice: str) -> float:
        cells = _cells_with(document, canton, discounting=choice)
        return abs(_compared(canton, _RECOMPUTED_PM, cells).gap or 0.0)

    return min(DISCOUNTINGS, key=distance) if canton.cells.number(_RECOMPUTED_PM) else "spot"


def _not_compared(cantons: list[FiledCanton], comparison: list[Compared]) -> Iterator[Message]:
    compared = {each.canton for each in comparison}
    for canton in (canton for canton in cantons if canton.number not in compared):
        text = Text("This canton cannot be recomputed as it stands: its PAF page will say what it lacks.")
        yield Message(text, f"canton.{canton.number}.paf")
