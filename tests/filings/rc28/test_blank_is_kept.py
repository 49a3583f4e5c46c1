"""Filling a blank keeps all that it holds, or refuses and says why."""

import re

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from frps_desktop.base.errors import InputError
from frps_desktop.engine.parts import calculate
from frps_desktop.filings.blank.filling import fill_blank
from frps_desktop.filings.blank.references import Renaming
from frps_desktop.filings.rc28.filing import rc28_filing
from tests.filings.rc28.rich_blank import (
    MAIN,
    add_part,
    assert_well_built,
    parts_of,
    replace_in,
    save_parts,
    sheet_parts,
    text_under,
    write_rich_blank,
)
from tests.filings.rc28.support import add_copy, convert, empty_book, engine_cells, filed_book, typed_case

pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")

TABS = {0: "0 Fonds général", 1: "1 Article 83", 2: "2 Article 39", 7: "7 PER, au seuil"}
TEMPLATE = "xl/worksheets/sheet2.xml"
MEAN_PM = "C0010/R0040"


def fill(blank, closing=None):
    """Return the filled workbook's path, and the notices."""
    target = blank.with_stem("filled")
    notices = fill_blank(rc28_filing(calculate(closing or typed_case(), ["paf"])), blank, target)
    assert_well_built(parts_of(target))
    return target, "\n".join(map(str, notices))


def saved(book, folder):
    book.save(folder / "blank.xlsx")
    return folder / "blank.xlsx"


def assert_refused(blank, reason, closing=None):
    with pytest.raises(InputError, match=reason):
        fill(blank, closing)
    assert list(blank.parent.iterdir()) == [blank]


@pytest.fixture(scope="module")
def rich(tmp_path_factory):
    blank = tmp_path_factory.mktemp("rich") / "blank.xlsx"
    places = write_rich_blank(blank)
    return blank, places, *fill(blank)


@pytest.fixture
def rich_parts(rich):
    return parts_of(rich[0])


def test_what_the_filling_does_not_concern_is_the_same_to_the_byte(rich):
    blank, _, filled, _ = rich
    before, after = parts_of(blank), parts_of(filled)
    assert before.keys() <= after.keys()
    untouched = [name for name in before if re.search("sharedStrings|media|theme|comments|Link1.xml$", name)]
    assert len(untouched) >= 5 and all(after[name] == before[name] for name in untouched)
    assert b'<t xml:space="preserve"> </t>' in after["xl/sharedStrings.xml"]
    assert "->2024.xlsx" in text_under(after, "xl/externalLinks/externalLink1.xml")


@pytest.mark.parametrize("number", TABS)
def test_each_canton_has_every_feature_and_refers_to_itself(rich, number):
    blank, _, filled, _ = rich
    before, after = parts_of(blank), parts_of(filled)
    model, own = text_under(before, TEMPLATE), text_under(after, sheet_parts(after)[TABS[number]])
    new_or_gone = {"row", "c", "v", "is", "t"}
    elements = [
        sorted(name for name in re.findall(r"<([a-zA-Z][\w:]*)[ />]", text) if name not in new_or_gone)
        for text in (model, own)
    ]
    assert elements[0] == elements[1]
    for kept in (
        "À vérifier",
        "->mailto:actuariat@example.org",
        "Deux&#10;lignes",
        "Listes!$A$1:$A$2",
        "PNG",
    ):
        assert kept in own
    assert own.count("État") == own.count("[1]État!A1") == 1
    assert own.count(f"'{TABS[number]}'!") == len(re.findall("État'?!", model)) - 1
    assert ('tabSelected="1"' in own) == (number == 0)


def test_names_and_the_order_of_the_sheets(rich):
    book = openpyxl.load_workbook(rich[2])
    assert book.sheetnames == ["Garde", *TABS.values(), "Listes"] and book.active.title == TABS[0]
    assert book["Listes"].defined_names["choix"].attr_text == "Listes!$A$1:$A$2"
    assert book[TABS[7]].print_area == f"'{TABS[7]}'!$A$1:$S$40"
    assert book["Garde"]["A2"].hyperlink.location == f"'{TABS[0]}'!A1"
    assert "État" not in text_under(parts_of(rich[2]), "xl/worksheets/sheet1.xml")


def test_a_filled_cell_keeps_its_look_and_takes_its_lists_spelling(rich):
    _, places, filled, _ = rich
    book = openpyxl.load_workbook(filled)
    assert [book[TABS[number]]["C1"].value for number in (0, 7)] == ["2 - Fonds général", "1 - Canton"]
    cell = book[TABS[7]][places[MEAN_PM]]
    assert (cell.number_format, cell.fill.fgColor.rgb) == ("#,##0", "FFFFFFCC")


def test_no_formula_keeps_a_result_from_before(rich):
    book = openpyxl.load_workbook(rich[2], data_only=True)
    assert [book["Garde"]["A1"].value, book[TABS[1]]["N1"].value] == [None, None]
    assert book.calculation.fullCalcOnLoad


def test_the_user_is_told_what_to_check(rich):
    assert f"these refer to “{TABS[0]}” alone: Garde!A1, Garde!A2, an object on “Garde”." in rich[3]
    assert "INDIRECT or a span of sheets (in the blank: État!N4)." in rich[3]


def test_libreoffice_finds_each_cantons_own_figures(rich, tmp_path):
    (recalculated,) = convert([rich[2]], tmp_path, "xlsx")
    book = openpyxl.load_workbook(recalculated, data_only=True)
    mean_pms = {number: cells[MEAN_PM] for number, cells in engine_cells(typed_case()).items()}
    assert len(set(mean_pms.values())) > 1
    for number, pm in mean_pms.items():
        assert [book[TABS[number]][f"N{row}"].value for row in range(1, 5)] == pytest.approx(
            [pm, 2 * pm, 42, pm]
        )
    assert book["Garde"]["A1"].value == pytest.approx(mean_pms[0])
    assert sum(name.startswith("xl/charts/chart") for name in parts_of(recalculated)) == 1 + len(TABS)


def test_macros_are_kept_and_never_dropped_for_a_name(tmp_path):
    blank = tmp_path / "blank.xlsm"
    write_rich_blank(blank, macros=b"the project")
    with pytest.raises(InputError, match="has macros"):
        fill_blank(rc28_filing(calculate(typed_case(), ["paf"])), blank, tmp_path / "filled.xlsx")
    filled, notices = fill(blank)
    parts = parts_of(filled)
    assert parts["xl/vbaProject.bin"] == b"the project" and "macros are kept" in notices
    assert b"sheet.macroEnabled.main" in parts["[Content_Types].xml"]
    sheets = [text_under(parts, sheet_parts(parts)[tab]) for tab in TABS.values()]
    assert all("Verifier" in sheet for sheet in sheets)
    assert ["codeName" in sheet for sheet in sheets] == [True, False, False, False]


@pytest.mark.parametrize(
    ("kind", "what"),
    [
        ("pivotTable", "a pivot table"),
        ("control", "an ActiveX control"),
        ("novelty", "an object of type “novelty”"),
    ],
)
def test_what_cannot_be_copied_is_refused_unless_no_copy_is_needed(rich_parts, tmp_path, kind, what):
    add_part(rich_parts, TEMPLATE, kind, "xl/object1.xml", "<object/>")
    save_parts(rich_parts, tmp_path / "blank.xlsx")
    assert_refused(tmp_path / "blank.xlsx", f"Sheet “État” holds {what}, which cannot be copied")
    filled, _ = fill(tmp_path / "blank.xlsx", typed_case(canton__1=None, canton__2=None, canton__7=None))
    assert "xl/object1.xml" in parts_of(filled)


def test_a_pivot_table_and_a_control_follow_the_renamed_sheet(rich_parts, tmp_path):
    source = '<cacheSource type="worksheet"><worksheetSource ref="L6:M7" sheet="État"/></cacheSource>'
    cache = f'<pivotCacheDefinition xmlns="{MAIN}">{source}<cacheFields/></pivotCacheDefinition>'
    add_part(rich_parts, "xl/workbook.xml", "pivotCacheDefinition", "xl/cache1.xml", cache)
    add_part(rich_parts, TEMPLATE, "ctrlProp", "xl/ctrlProp1.xml", '<formControlPr fmlaLink="État!$P$1"/>')
    replace_in(
        rich_parts, "xl/drawings/vmlDrawing1.vml", "<x:Row>", "<x:FmlaLink>État!$P$2</x:FmlaLink><x:Row>"
    )
    save_parts(rich_parts, tmp_path / "blank.xlsx")
    parts = parts_of(fill(tmp_path / "blank.xlsx")[0])
    assert f'sheet="{TABS[0]}"' in text_under(parts, "xl/cache1.xml")
    assert 'refreshOnLoad="1"' in text_under(parts, "xl/cache1.xml")
    own = text_under(parts, sheet_parts(parts)[TABS[7]])
    assert f"'{TABS[7]}'!$P$1" in own and f"'{TABS[7]}'!$P$2" in own


def test_copied_discussions_have_identifiers_of_their_own(rich_parts, tmp_path):
    thread = '<ThreadedComments><threadedComment id="{A1}"/><threadedComment id="{B2}" parentId="{A1}"/>'
    add_part(rich_parts, TEMPLATE, "threadedComment", "xl/thread1.xml", f"{thread}</ThreadedComments>")
    replace_in(rich_parts, "xl/comments1.xml", "<author>", "<author>tc={A1}")
    save_parts(rich_parts, tmp_path / "blank.xlsx")
    parts = parts_of(fill(tmp_path / "blank.xlsx")[0])
    sheets = [text_under(parts, sheet_parts(parts)[tab]) for tab in TABS.values()]
    identifiers = [re.search('parentId="(.*?)"', sheet)[1] for sheet in sheets]
    assert len(set(identifiers)) == len(TABS)
    assert all(sheet.count(identifier) == 3 for sheet, identifier in zip(sheets, identifiers, strict=True))


def test_settings_that_would_mislead_are_dropped_with_a_notice(rich_parts, tmp_path):
    add_part(rich_parts, "", "origin", "_xmlsignatures/origin.sigs", "")
    add_part(rich_parts, "xl/workbook.xml", "calcChain", "xl/calcChain.xml", "<calcChain/>")
    replace_in(rich_parts, "xl/workbook.xml", "<calcPr ", '<calcPr fullPrecision="0" iterate="1" ')
    save_parts(rich_parts, tmp_path / "blank.xlsx")
    filled, notices = fill(tmp_path / "blank.xlsx")
    parts = parts_of(filled)
    assert not {"_xmlsignatures/origin.sigs", "xl/calcChain.xml"} & parts.keys()
    assert b"fullPrecision" not in parts["xl/workbook.xml"] and b'iterate="1"' in parts["xl/workbook.xml"]
    assert "signature was removed" in notices and "precision as displayed" in notices


def test_a_filled_down_formula_survives_the_loss_of_its_first_cell(tmp_path):
    book = empty_book()
    places = add_copy(book, "stacked")
    first = book["État"][places[MEAN_PM][1]]
    first.value, first.offset(0, 1).value = "=1", "=2"
    parts = parts_of(saved(book, tmp_path))
    area = f"{first.coordinate}:{first.offset(0, 1).coordinate}"
    replace_in(parts, TEMPLATE, "<f>1</f>", f'<f t="shared" si="0" ref="{area}">A1+$A$2</f>')
    replace_in(parts, TEMPLATE, "<f>2</f>", '<f t="shared" si="0"/>')
    save_parts(parts, tmp_path / "blank.xlsx")
    filled = openpyxl.load_workbook(fill(tmp_path / "blank.xlsx")[0])
    assert filled[TABS[1]][first.coordinate].offset(0, 1).value == "=B1+$A$2"


def test_xml_with_prefixes_and_without_row_numbers_is_filled(tmp_path):
    book = empty_book()
    places = add_copy(book, "stacked")
    for row in range(1, book["État"].max_row):
        book["État"].cell(row, 12, "note")
    parts = parts_of(saved(book, tmp_path))
    for name in (TEMPLATE, "xl/workbook.xml", "xl/styles.xml"):
        text = re.sub(r'<row r="\d+"', "<row", parts[name].decode())
        parts[name] = re.sub(r"<(/?)(?=\w)", r"<\1x:", text).replace(" xmlns=", " xmlns:x=").encode()
    save_parts(parts, tmp_path / "blank.xlsx")
    cell = openpyxl.load_workbook(fill(tmp_path / "blank.xlsx")[0])[TABS[7]][places[MEAN_PM][1]]
    assert (cell.value, cell.number_format) == (engine_cells(typed_case())[7][MEAN_PM], "#,##0")


@pytest.mark.parametrize("source", ["Notice!$B$2:$B$3", "natures", 'INDIRECT("Natures_[Nature]")'])
def test_a_list_is_read_from_a_range_a_name_or_a_table(tmp_path, source):
    book = empty_book()
    add_copy(book, "stacked")
    for row, text in enumerate(["Nature", "1 - Canton", "2 - Fonds général"], 1):
        book["Notice"].cell(row, 2, text)
    book["Notice"].add_table(Table(displayName="Natures_", ref="B1:B3"))
    book.defined_names["natures"] = DefinedName("natures", attr_text="Notice!$B$2:$B$3")
    book["État"].add_data_validation(DataValidation("list", source, sqref="C1"))
    assert openpyxl.load_workbook(fill(saved(book, tmp_path))[0])[TABS[7]]["C1"].value == "1 - Canton"


def test_part_of_an_array_or_a_tables_header_is_never_overwritten(tmp_path):
    book = empty_book()
    cell = add_copy(book, "stacked")[MEAN_PM][1]
    area = f"{cell}:D{cell[1:]}"
    book["État"][cell] = ArrayFormula(area, "={1,2}")
    assert_refused(saved(book, tmp_path), f"array formula in État!{area}")
    book["État"][cell], book["État"][f"D{cell[1:]}"] = "a", "b"
    book["État"].add_table(Table(displayName="Suivi", ref=f"{cell}:D20"))
    assert_refused(saved(book, tmp_path), "header of table “Suivi”")


def test_last_years_cantons_keep_their_own_sheets_and_references(tmp_path):
    last_year = engine_cells(typed_case())
    book = filed_book({number: last_year[number] for number in (7, 1)})
    book["État 1"]["L1"], book["État 7"]["L1"] = "note du 1", "note du 7"
    book["Notice"]["A2"] = "='État 7'!C8-'État 1'!C8"
    filled, notices = fill(saved(book, tmp_path))
    book = openpyxl.load_workbook(filled)
    assert book["Notice"]["A2"].value == f"='{TABS[7]}'!C8-'{TABS[1]}'!C8"
    assert [book[TABS[number]]["L1"].value for number in (1, 7)] == ["note du 1", "note du 7"]
    assert [book[tab]["C2"].value for tab in TABS.values()] == list(TABS)
    assert f"État 1 → {TABS[1]}, État 7 → {TABS[7]}" in notices


@pytest.mark.parametrize("user", ["cell", "name"])
def test_a_sheet_that_something_refers_to_is_not_removed(tmp_path, user):
    book = filed_book(engine_cells(typed_case()))
    if user == "cell":
        book["Notice"]["A2"] = "='État 7'!C8"
    else:
        book.defined_names["perp"] = DefinedName("perp", attr_text="'État 7'!$C$8")
    place = "Notice!A2" if user == "cell" else "the name “perp”"
    assert_refused(
        saved(book, tmp_path), f"État 7. They cannot be removed.*{place}", typed_case(canton__7=None)
    )


def test_a_removed_sheet_leaves_nothing_behind_and_is_named(tmp_path):
    book = filed_book(engine_cells(typed_case()))
    book["État 7"].print_area, book.active = "A1:D9", book["État 7"]
    filled, notices = fill(saved(book, tmp_path), typed_case(canton__7=None))
    assert "removed with all that they held: État 7." in notices
    assert "État 7" not in text_under(parts_of(filled), "xl/workbook.xml")
    assert openpyxl.load_workbook(filled).active.title == "Notice"


def test_several_copies_on_one_sheet_leave_one_canton_to_a_sheet(tmp_path):
    cells = engine_cells(typed_case())
    filled, notices = fill(saved(filed_book(cells, "one sheet"), tmp_path))
    sheet = openpyxl.load_workbook(filled)[TABS[7]]
    assert [sheet.cell(2 + 160 * index, 3).value for index in range(4)] == [7, None, None, None]
    assert "the others were emptied" in notices


@pytest.mark.parametrize(
    ("formula", "renamed"),
    [
        ("ÉTAT!A1+'état'!B2+AutreÉtat!A1", "'l''un'!A1+'l''un'!B2+AutreÉtat!A1"),
        ("État!$A$1:État!B2+A1:État!B2", "'l''un'!$A$1:'l''un'!B2+A1:'l''un'!B2"),
        ("SUM(État:Fin!A1,'A b:État'!A1)", "SUM('l''un:Fin'!A1,'A b:l''un'!A1)"),
        ("[1]État!A1+'[2]État'!A1+[1]!Suivi", "[1]État!A1+'[2]État'!A1+[1]!Suivi"),
        ('Suivi[[#This Row],[Suivi]]&"Suivi"&Suivi(1)', 'Suivi_7[[#This Row],[Suivi]]&"Suivi"&Suivi(1)'),
        ('HYPERLINK("#État!A1","Voir")', "HYPERLINK(\"#'l''un'!A1\",\"Voir\")"),
        ("[0]!pm+[0]!autre", "'l''un'!pm+[0]!autre"),
    ],
)
def test_renaming_touches_only_real_references(formula, renamed):
    assert Renaming({"état": "l'un"}, {"suivi": "Suivi_7"}, {"pm": "l'un"}).applied_to(formula) == renamed
