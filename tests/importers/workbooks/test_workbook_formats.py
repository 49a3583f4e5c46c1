"""A workbook is taken at its word, whichever program wrote it."""

import re
import zipfile
from datetime import date

import pytest
import xlsxwriter

from frps_desktop import calculate
from frps_desktop.base.errors import InputError
from frps_desktop.base.xlsx import new_workbook
from frps_desktop.importers.files.opening import open_file
from frps_desktop.importers.files.sheets import Percentage, Span
from frps_desktop.importers.files.workbooks.cells import FROM_1900, FROM_1904, number_format
from tests.importers.reading_support import FILES
from tests.support import load_case

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PARTS = {
    "_rels/.rels": "<Relationships>"
    f'<Relationship Id="a" Type="{LINKS}/officeDocument" Target="xl/workbook.xml"/></Relationships>',
    "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{LINKS}"><workbookPr/>'
    '<sheets><sheet name="S" r:id="a"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": "<Relationships>"
    f'<Relationship Id="a" Type="{LINKS}/worksheet" Target="worksheets/sheet1.xml"/>'
    f'<Relationship Id="b" Type="{LINKS}/sharedStrings" Target="sharedStrings.xml"/>'
    f'<Relationship Id="c" Type="{LINKS}/styles" Target="styles.xml"/></Relationships>',
    "xl/sharedStrings.xml": f'<sst xmlns="{MAIN}"><si><t>Échu</t></si></sst>',
    "xl/styles.xml": f'<styleSheet xmlns="{MAIN}"><cellStyleXfs><xf numFmtId="9"/></cellStyleXfs>'
    '<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    "xl/worksheets/sheet1.xml": f'<worksheet xmlns="{MAIN}"><dimension ref="A1:B2"/><sheetData>'
    '<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" s="1"><v>21550</v></c></row>'
    '<row r="2"><c r="A2"><v>12.5</v></c><c r="B2" t="e"><f>NA()</f><v>#N/A</v></c></row>'
    "</sheetData></worksheet>",
}
ROWS = [["Échu", "1958-12-31"], [12.5, "#N/A"]]
SPELLINGS = {
    "as Excel writes": ("", ""),
    "no reference": (r' r="\w+"', ""),
    "no row reference": (r' r="\d+"', ""),
    "no cell reference": (r' r="[A-Z]\d+"', ""),
    "single quotes": ('"', "'"),
    "attribute order": (r'(r="\w+") (t="\w")', r"\2\n\t\1"),
    "whitespace": ("><", ">\r\n  <"),
    "comments": ("<v>12", '<!-- <c t="e"/> --><v>1<!-- -->2'),
    "CDATA": ("#N/A", "<![CDATA[#N/A]]>"),
    "character references": ("É", "&#201;"),
    "escapes": ("É", "_x00C9_"),
    "inline string": ('t="s"><v>0</v>', 't="inlineStr"><is><t>Échu</t></is>'),
    "runs": ("<t>Échu</t>", "<r><rPr><b/></rPr><t>Éc</t></r><r><t>hu</t></r><rPh><t>x</t></rPh>"),
    "inline runs": (
        't="s"><v>0</v>',
        't="inlineStr"><is><r><t>Éc</t></r><r><t>hu</t></r><rPh><t>x</t></rPh></is>',
    ),
    "ISO date": ('s="1"><v>21550', 't="d"><v>1958-12-31T23:10:00Z'),
    "date and time": ("21550", "21550.75"),
    "midnight less a rounding": ("21550", "21549.99999999999"),
    "strict": (r"schemas.openxmlformats.org/(\w+)/2006", r"purl.oclc.org/ooxml/\1"),
    "absolute paths": ('Target="(?!xl)', 'Target="/xl/'),
    "renamed parts": (r"(workbook|sheet1|sharedStrings|styles)\.xml", r"other-\1.xml"),
    "wrong dimension": ("A1:B2", "A1"),
    "anchor of a button": ("</sheetData>", "</sheetData><from><col>1</col><row>7</row></from>"),
}


def written(path, change=lambda text: text, encoding="utf-8"):
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in PARTS.items():
            archive.writestr(change(name), change(text).encode(encoding))
    return open_file(path)[0]


def notices_of(sheet):
    return "\n".join(map(str, sheet.notices))


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_any_valid_xml_gives_the_same_cells(tmp_path, spelling):
    pattern, replacement = SPELLINGS[spelling]
    assert any(re.search(pattern, text) for text in PARTS.values())
    sheet = written(tmp_path / "a.xlsx", lambda text: re.sub(pattern, replacement, text))
    assert list(sheet.rows()) == ROWS
    assert sheet.notices == []


def test_namespace_prefixes_in_utf_16(tmp_path):
    def prefixed(text):
        return re.sub("<(/?)", r"<\1x:", text).replace("xmlns=", "xmlns:x=") if MAIN in text else text

    assert list(written(tmp_path / "a.xlsx", prefixed, "utf-16").rows()) == ROWS


@pytest.mark.parametrize(
    ("spelling", "day"), [("1", "1963-01-01"), ("true", "1963-01-01"), ("false", "1958-12-31")]
)
def test_the_1904_system_in_each_spelling(tmp_path, spelling, day):
    sheet = written(tmp_path / "a.xlsx", lambda text: text.replace("Pr/>", f"Pr date1904='{spelling}'/>"))
    assert sheet.head[0][1] == day
    assert sheet.epoch == (date(1899, 12, 30) if spelling == "false" else date(1904, 1, 1))


def test_days_around_the_start_of_each_system():
    days = [FROM_1900.cell(serial) for serial in (-1, 0, 0.02, 1, 59, 60, 61, 1e9)]
    assert days == [
        "1899-12-29",
        "00/00/0000",
        0.02,
        "1900-01-01",
        "1900-02-28",
        "1900-02-29",
        "1900-03-01",
        1e9,
    ]
    assert [FROM_1904.cell(serial) for serial in (-1, -0.25, 1)] == ["1903-12-31", "1903-12-31", "1904-01-02"]


@pytest.mark.parametrize(
    ("code", "cell"),
    [
        ("[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", "1958-12-31"),
        ("mmm-yy;@", "1958-12-31"),
        ("jj/mm/aaaa hh:mm", "1958-12-31"),
        ("yyyy-mm-dd hh:mm:ss.000", "1958-12-31"),
        ("[h]:mm", 21550.0),
        ("General", 21550.0),
        ("Standard", 21550.0),
        ('General" days"', 21550.0),
        ('#,##0.00\\ "M€";[Red]-#,##0.00', 21550.0),
        ("_-* #,##0\\ [$€-40C]_-", 21550.0),
        ("00000000", "00021550"),
        ("0.0%;[Red]-0.0%", Percentage(21550)),
        ("0.0\\%", Percentage(215.5)),
    ],
)
def test_what_a_format_makes_of_a_number(code, cell):
    found = number_format(code).cell(21550.0, FROM_1900)
    assert (found, type(found)) == (cell, type(cell))


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_workbook_that_libreoffice_saved(suffix):
    """Column D holds a text, then =1-1, ="" and =1/0. B1:B3 is merged, and row 2 and column D are hidden."""
    sheet, hidden = open_file(FILES / f"features-1904.{suffix}")
    assert sheet.head == [
        ["000042", 0.5, "1958-12-31", "a  b"],
        ["1234567", 0.5, "1895-03-02", 0.0],
        ["000007", 0.5, "00/00/0000", ""],
        ["x", 0.035, "1900-01-01", "#DIV/0!"],
    ]
    assert {type(row[1]) for row in sheet.head} == {Percentage}
    assert (sheet.epoch, sheet.merged) == (date(1904, 1, 1), [Span(0, 1, 2, 1)])
    assert (sheet.is_hidden, hidden.is_hidden) == (False, True)
    assert [str(notice).partition(": ")[2] for notice in sheet.notices] == [
        "Hidden or filtered rows are read too (1): 2.",
        "Hidden columns are read too: D.",
        "A merged cell counts in each of its rows: B1:B3.",
    ]


def scripted(path, write):
    with xlsxwriter.Workbook(path) as book:
        write(book.add_worksheet())
    return open_file(path)[0]


def test_a_merged_value_fills_its_first_column_and_hides_what_lies_under_it(tmp_path):
    def write(sheet):
        sheet.merge_range("B1:C3", 0.6)
        sheet.write_column("A1", ["a", "b"])
        sheet.write_row("B2", [0.9, 0.8])
        sheet.write("C3", 0.7)
        sheet.write("A4", "c")

    rows = scripted(tmp_path / "a.xlsx", write).head
    # The third row has no cell of its own, so it is no line.
    assert rows == [["a", 0.6, ""], ["b", 0.6, ""], ["", "", ""], ["c", "", ""]]


def test_a_scripts_dummy_results_are_errors_and_its_true_results_are_read(tmp_path):
    def write(sheet):
        sheet.write_formula("A1", "=2/100")
        sheet.write_formula("A2", "=2/100", None, "")
        sheet.write_formula("B1", "=2/100", None, 0.02)
        sheet.write_formula("B2", "=1-1", None, 0)
        sheet.write_array_formula("C1:C2", "{=B1:B2}")
        sheet.write_column("D1", [0, 0])

    sheet = scripted(tmp_path / "a.xlsx", write)
    assert sheet.head == [["#FORMULA!", 0.02, "#FORMULA!", 0], ["#FORMULA!", 0, "#FORMULA!", 0]]
    assert "these formulas hold 0 or nothing: B2." in notices_of(sheet)


def test_the_zeros_of_our_own_exports_are_true(tmp_path):
    with new_workbook(tmp_path / "a.xlsx", "Export") as book:
        book.add_worksheet().write_formula("A1", "=1-1", None, 0)
    sheet = open_file(tmp_path / "a.xlsx")[0]
    assert (sheet.head, sheet.notices) == ([[0]], [])


def test_a_formula_that_xlwt_wrote_is_not_a_blank():
    assert open_file(FILES / "uncalculated.xls")[0].head == [[1, "#FORMULA!"]]


def test_the_formulas_of_an_ods_file_that_a_script_wrote(tmp_path):
    cells = (
        '<t:table-cell t:formula="of:=1"/><t:table-cell t:formula="of:=1" o:value-type="float" o:value="0"/>'
        '<t:table-cell o:value-type="string" t:number-columns-repeated="2">'
        "<o:annotation><t:p>note</t:p></o:annotation><t:p>a</t:p></t:table-cell>"
    )
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        table = f'<t:table xmlns:t="t" xmlns:o="o"><t:table-row>{cells}</t:table-row></t:table>'
        archive.writestr("content.xml", table)
    assert open_file(tmp_path / "a.ods")[0].head == [["#FORMULA!", "#FORMULA!", "a", "a"]]


def test_a_web_page_named_xls(tmp_path):
    page = (
        "<html><head><title>x</title><style>td {}</style></head><body><h1>Rentes en k€</h1><TABLE>"
        "<tr><th colspan=2>Assuré<th>Date de<br>naissance"
        "<tr><td rowspan='2'>60&nbsp;%</td><td x:num='1234.567'>1 235</td><td x:num=21550>31/12/1958</td>"
        "<tr style='display:none'><td><b>0</b>07</td><td></td></tr></TABLE></body></html>"
    )
    (tmp_path / "a.xls").write_text(page, encoding="cp1252")
    sheet = open_file(tmp_path / "a.xls")[0]
    assert sheet.head == [
        ["Rentes en k€", "", ""],
        ["Assuré", "", "Date de naissance"],
        ["60 %", 1234.567, "31/12/1958"],
        ["60 %", "007", ""],
    ]
    assert "rows are read too (1): 4." in notices_of(sheet)


def test_xml_spreadsheet_2003(tmp_path):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    book = f"""<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">
    <Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style></Styles>
    <Worksheet ss:Name="Rentes"><Table><Row ss:Index="2">
    <Cell ss:StyleID="p" ss:MergeDown="1" ss:MergeAcross="1"><Data ss:Type="Number">0.6</Data></Cell>
    <Cell><Data ss:Type="DateTime">1958-12-31T00:00:00.000</Data></Cell></Row>
    <Row ss:Hidden="1"><Cell ss:Index="3" ss:Formula="=1"/>
    <Cell><Data ss:Type="String">Échu</Data></Cell></Row>
    </Table></Worksheet></Workbook>"""
    (tmp_path / "a.xls").write_text(book, encoding="utf-8-sig")
    sheet = open_file(tmp_path / "a.xls")[0]
    assert sheet.head[1:] == [[0.6, "", "1958-12-31", ""], [0.6, "", "#FORMULA!", "Échu"]]
    assert isinstance(sheet.head[1][0], Percentage)
    assert "rows are read too (1): 3." in notices_of(sheet)


def zipped(path, *names):
    with zipfile.ZipFile(path, "w") as archive:
        for name in names:
            archive.writestr(name, "a;b\n1;2\n")
    return path


def test_a_zip_that_holds_one_table(tmp_path):
    sheet = open_file(zipped(tmp_path / "a.zip", "notes.pdf", "x/list.csv", "__MACOSX/x/._list.csv"))[0]
    assert (str(sheet.place), sheet.head) == ("a.zip/list.csv", [["a", "b"], ["1", "2"]])


@pytest.mark.parametrize(
    ("names", "cause"), [(["a.csv", "b.csv"], "several tables: a.csv, b.csv"), (["a.pdf"], "holds no table")]
)
def test_any_other_zip_is_refused(tmp_path, names, cause):
    with pytest.raises(InputError, match=cause):
        open_file(zipped(tmp_path / "a.zip", *names))


def test_a_reversion_rate_merged_over_three_annuitants():
    results = calculate(load_case("faults/merged-cells"), ["liabilities"])
    assert results["liabilities"][0]["pm"] == pytest.approx(347_832.40, abs=0.01)


@pytest.mark.parametrize(
    ("case", "cause"), [("formula-cached-zero", "#FORMULA!"), ("error-cell-without-reference", "#N/A")]
)
def test_a_cell_without_a_true_value_is_refused(case, cause):
    with pytest.raises(InputError, match=f"row 2.*{cause}"):
        load_case(f"faults/{case}")
