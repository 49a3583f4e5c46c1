import csv
import re
import zipfile
from io import BytesIO

import openpyxl

from frps_desktop.closing.schema.keys import with_values
from frps_desktop.engine.parts import calculate
from frps_desktop.filings.filing import write_flat_list
from frps_desktop.filings.rc28.filing import rc28_filing
from frps_desktop.filings.workbook import write_workbook
from tests.filings.rc28.support import (
    AWKWARD_NAMES,
    assert_same_cells,
    convert,
    engine_cells,
    our_cells,
    our_values,
    typed_case,
)
from tests.support import assert_matches, expected_of

LONG = [1e6] + [3e7 * 0.985**year for year in range(80)]
CHAINED = {"canton__1__paf__discounting": "chained", "canton__1__paf__payments": LONG}
OVERRIDES = {
    "paf_trigger_share": 0.7,
    "paf_single_rate_share": 0.5,
    "paf_early_reinvestment_share": 0.9,
    "paf_early_reinvestment_years": 8,
    "paf_late_reinvestment_share": 0.4,
}
VARIATIONS = {
    "plain": ({}, 0.03),
    "lower": ({"canton__1__paf__payments": LONG, "canton__2__paf__payments": LONG}, 0.012),
    "chained": (CHAINED, 0.041),
    "negative": (CHAINED | {"canton__0__paf__tail": "undiscounted"}, -0.002),
    "zero": ({"canton__0__paf__tail": "dropped", "canton__7__paf": None}, 0.0),
    "overridden": (CHAINED | {"rules": OVERRIDES}, 0.02),
}


def exported(closing, path):
    write_workbook(rc28_filing(calculate(closing)), path)
    return path


def tampered(source, target, tme):
    """Changes the TME and spoils every cached value, so that only a true recalculation is right."""
    book = openpyxl.load_workbook(BytesIO(source.read_bytes()), read_only=True)
    address = our_cells(book.active)["C0010/R0100"].coordinate
    with zipfile.ZipFile(source) as before, zipfile.ZipFile(target, "w") as after:
        for name in before.namelist():
            xml = re.sub(r"</f><v>[^<]*</v>", "</f><v>12345</v>", before.read(name).decode())
            after.writestr(name, re.sub(rf'(<c r="{address}"[^>]*><v>)[^<]*', rf"\g<1>{tme}", xml))
    return target


def test_libreoffice_recalculates_the_engines_figures_and_follows_the_tme(tmp_path):
    closings = {name: typed_case(**changes) for name, (changes, _) in VARIATIONS.items()}
    files = [
        tampered(exported(closings[name], tmp_path / "export.xlsx"), tmp_path / f"{name}.xlsx", tme)
        for name, (_, tme) in VARIATIONS.items()
    ]
    assert our_values(files[0])[0]["C0030/R0650"] == 12345
    for path, (name, (_, tme)) in zip(
        convert(files, tmp_path / "out", "xlsx"), VARIATIONS.items(), strict=True
    ):
        changed = with_values(closings[name], {("market", "tme_half_year"): tme})
        assert_same_cells(our_values(path), engine_cells(changed))


def test_cached_values_are_the_expected_ones(tmp_path):
    found = our_values(exported(typed_case(), tmp_path / "a.xlsx"))
    for canton in expected_of("paf-typed")["paf"]:
        cells = found[canton["canton"]]
        provision = sum(cells.get(code, 0) for code in ("C0030/R0650", "C0040/R0690", "C0130/R1230"))
        assert_matches(provision, canton["provision"])
    assert_same_cells(found, engine_cells(typed_case()))


def test_only_the_chosen_methods_block_is_filled(tmp_path):
    found = our_values(exported(typed_case(), tmp_path / "a.xlsx"))
    blocks = {n: {code[:5] for code in cells} & {"C0030", "C0040", "C0130"} for n, cells in found.items()}
    assert blocks == {0: {"C0030"}, 1: {"C0130"}, 2: {"C0040"}, 7: set()}


def test_the_workings_are_outside_the_print_area(tmp_path):
    sheet = openpyxl.load_workbook(exported(typed_case(), tmp_path / "a.xlsx")).active
    assert re.search(r"!\$A\$1:\$J\$\d+$", sheet.print_area)
    assert sheet["L1"].value.startswith("Calculs annexes")
    assert "NPV(" in our_cells(sheet)["C0020/R0610"].value


def test_names_stay_text(tmp_path):
    cantons = [{"number": number, "name": name} for number, name in enumerate(AWKWARD_NAMES)]
    write_workbook(
        rc28_filing(calculate(typed_case(canton=cantons, fund="=B2"), ["paf"])), tmp_path / "a.xlsx"
    )
    sheets = openpyxl.load_workbook(BytesIO((tmp_path / "a.xlsx").read_bytes()), read_only=True).worksheets
    assert [(sheet["A4"].value, sheet["A4"].data_type) for sheet in sheets] == [
        (n, "s") for n in AWKWARD_NAMES
    ]
    assert sheets[0]["A3"].data_type == "s"
    assert [sheet.title for sheet in sheets[:4]] == ["0 =A1", "1 <b>x<-b>", "2 a-b-c", "3 " + "N" * 29]


def test_the_flat_list_holds_every_cell_in_plain_decimals(tmp_path):
    closing = typed_case(market__tme_half_year=0.00001)
    write_flat_list(rc28_filing(calculate(closing)), tmp_path / "a.csv")
    lines = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    found = {(int(line["Z0020"]), f"{line['column']}/{line['row']}"): line["value"] for line in lines}
    expected = {(n, c): v for n, cells in engine_cells(closing).items() for c, v in cells.items() if "/" in c}
    assert {key: v if v in ("OUI", "NON") else float(v) for key, v in found.items()} == expected
    assert found[0, "C0010/R0100"] == "0.00001"
    assert {(line["Z0010"], line["Z0020"]) for line in lines} == {
        ("2", "0"),
        ("1", "1"),
        ("1", "2"),
        ("1", "7"),
    }
