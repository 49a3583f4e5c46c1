"""A blank template with the features that users put in theirs, and a check of a workbook's structure."""

import posixpath
import re
import struct
import zipfile
import zlib
from io import BytesIO
from xml.etree import ElementTree

import xlsxwriter

from tests.filings.rc28.support import add_copy, empty_book

RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
EXTENDED_LIST = (
    '<ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}" '
    'xmlns:x14="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main">'
    '<x14:dataValidations count="1" xmlns:xm="http://schemas.microsoft.com/office/excel/2006/main">'
    '<x14:dataValidation type="list" prompt="Deux&#10;lignes"><x14:formula1><xm:f>Listes!$A$1:$A$2</xm:f>'
    "</x14:formula1><xm:sqref>C1</xm:sqref></x14:dataValidation></x14:dataValidations></ext>"
)
EXTERNAL_BOOK = (
    f'<externalLink xmlns="{MAIN}"><externalBook xmlns:r="{RELATIONSHIPS}" r:id="rId1">'
    '<sheetNames><sheetName val="État"/></sheetNames><sheetDataSet><sheetData sheetId="0">'
    '<row r="1"><cell r="A1"><v>42</v></cell></row></sheetData></sheetDataSet></externalBook></externalLink>'
)


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        assert len(set(archive.namelist())) == len(archive.namelist())
        return {name: archive.read(name) for name in archive.namelist()}


def save_parts(parts, path):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def replace_in(parts, name, old, new):
    assert old.encode() in parts[name]
    parts[name] = parts[name].replace(old.encode(), new.encode(), 1)


def add_part(parts, source, kind, name, content):
    """Add a part and a link to it, whose identifier is `kind`."""
    parts[name] = content.encode()
    link = f'<Relationship Id="{kind}" Type="{RELATIONSHIPS}/{kind}" Target="/{name}"/>'
    replace_in(parts, links_part(source), "</Relationships>", f"{link}</Relationships>")
    content_type = f"application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"
    override = f'<Override PartName="/{name}" ContentType="{content_type}"/>'
    replace_in(parts, "[Content_Types].xml", "</Types>", f"{override}</Types>")


def _picture():
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", 30, 30, 8, 0, 0, 0, 0))
    pixels = chunk(b"IDAT", zlib.compress((b"\0" + b"\x80" * 30) * 30))
    return {"image_data": BytesIO(b"\x89PNG\r\n\x1a\n" + header + pixels + chunk(b"IEND", b""))}


def write_rich_blank(path, macros=None):
    """Return the address of each code on sheet État, which stands between a cover and the lists."""
    plain = empty_book()
    places = {code: address for code, (_, address) in add_copy(plain, "stacked").items()}
    pm = places["C0010/R0040"]
    absolute_pm = f"État!${pm[0]}${pm[1:]}"
    with xlsxwriter.Workbook(path) as book:
        cover, sheet, lists = map(book.add_worksheet, ("Garde", "État", "Listes"))
        bold = book.add_format({"bold": True})
        for cell in (cell for row in plain["État"] for cell in row if cell.value):
            sheet.write(cell.coordinate, cell.value)
        sheet.activate()
        sheet.set_column("C:C", 18, book.add_format({"bg_color": "#FFFFCC"}))
        lists.write_column("A1", ["1 - Canton", "2 - Fonds général"])
        book.define_name("pm", f"={absolute_pm}")
        book.define_name("double_pm", "=pm*2")
        book.define_name("Listes!choix", "=Listes!$A$1:$A$2")
        cover.write_formula("A1", f"=état!{pm}", value=999)
        cover.write_url("A2", "internal:'État'!A1", string="Aller")
        cover.conditional_format("A1", {"type": "formula", "criteria": f"={absolute_pm}>0", "format": bold})
        sheet.write_rich_string("L1", bold, "Gras", " ", bold, "encore", " puis maigre ")
        sheet.write_url("L2", "mailto:actuariat@example.org", string="Écrire")
        sheet.write_url("L3", "internal:'État'!A20", string="Plus bas")
        sheet.write_comment("L4", "À vérifier")
        sheet.add_table("L6:M7", {"name": "Suivi", "columns": [{"header": "Poste"}, {"header": "Montant"}]})
        for address, formula in {
            "M7": f"=État!{pm}",
            "N1": "=SUM(Suivi[Montant])",
            "N2": "=double_pm",
            "N3": "=[1]État!A1",
            "N4": f'=INDIRECT("État!{pm}")',
        }.items():
            sheet.write_formula(address, formula, value=999)
        sheet.conditional_format("N1:N2", {"type": "data_bar", "data_bar_2010": True})
        sheet.data_validation(
            "N5", {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": f"={absolute_pm}"}
        )
        sheet.add_sparkline("N6", {"range": "État!N1:N2"})
        sheet.insert_image("L9", "logo.png", _picture() | {"url": "internal:'État'!A1"})
        sheet.insert_textbox("L12", "Cadre", {"textlink": f"={absolute_pm}"})
        sheet.set_header("&L&G", {"image_left": "logo.png", "image_data_left": _picture()["image_data"]})
        sheet.print_area("A1:S40")
        sheet.protect()
        for owner in (cover, sheet):
            chart = book.add_chart({"type": "column"})
            chart.add_series({"values": "=État!$N$1:$N$2"})
            owner.insert_chart("L20", chart)
        if macros:
            book.add_vba_project(BytesIO(macros), is_stream=True)
            sheet.insert_button("P1", {"macro": "Verifier"})
    parts = parts_of(path)
    replace_in(
        parts, "xl/worksheets/sheet2.xml", "</extLst></worksheet>", f"{EXTENDED_LIST}</extLst></worksheet>"
    )
    add_part(parts, "xl/workbook.xml", "externalLink", "xl/externalLinks/externalLink1.xml", EXTERNAL_BOOK)
    parts["xl/externalLinks/_rels/externalLink1.xml.rels"] = (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        f'<Relationship Id="rId1" Type="{RELATIONSHIPS}/externalLinkPath" Target="2024.xlsx" '
        'TargetMode="External"/></Relationships>'
    ).encode()
    reference = '<externalReferences><externalReference r:id="externalLink"/></externalReferences>'
    replace_in(parts, "xl/workbook.xml", "</sheets>", f"</sheets>{reference}")
    save_parts(parts, path)
    return places


def links_part(name):
    return posixpath.join(posixpath.dirname(name), "_rels", f"{posixpath.basename(name)}.rels")


def links_of(parts, name):
    """Return each link's target by its identifier. An outside address starts with "->"."""
    folder = posixpath.join("/", posixpath.dirname(name))
    return {
        link.get("Id"): f"->{link.get('Target')}"
        if link.get("TargetMode") == "External" or link.get("Target").startswith("#")
        else posixpath.normpath(posixpath.join(folder, link.get("Target")))[1:]
        for link in ElementTree.fromstring(parts.get(links_part(name), "<none/>"))
    }


def text_under(parts, name):
    """Return a part's XML, followed by that of all that it leads to."""
    if name.startswith("->"):
        return name
    own = parts[name].decode(errors="replace")
    return "\n".join([own, *(text_under(parts, target) for target in links_of(parts, name).values())])


def sheet_parts(parts):
    links = links_of(parts, "xl/workbook.xml")
    sheets = ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind("{*}sheets/*")
    return {sheet.get("name"): links[sheet.get(f"{{{RELATIONSHIPS}}}id")] for sheet in sheets}


def assert_well_built(parts):
    """Check the rules whose breach makes Excel offer to repair a file."""
    types = ElementTree.fromstring(parts["[Content_Types].xml"])
    overrides = [each.get("PartName")[1:] for each in types.iterfind("{*}Override")]
    defaults = {each.get("Extension") for each in types.iterfind("{*}Default")} - {"xml"}
    assert len(set(overrides)) == len(overrides) and set(overrides) <= parts.keys()
    reached = set(links_of(parts, "").values())
    contents = {name for name in parts if not name.endswith((".rels", "].xml"))}
    for name in contents:
        assert name in overrides or name.rpartition(".")[2] in defaults, name
        links = links_of(parts, name)
        reached |= set(links.values())
        if name.endswith(".xml"):
            elements = ElementTree.fromstring(parts[name]).iter()
            used = {value for each in elements for key, value in each.items() if RELATIONSHIPS in key}
            assert used <= links.keys(), name
    assert {name for name in reached if not name.startswith("->")} == contents
    book = ElementTree.fromstring(parts["xl/workbook.xml"])
    tables = [ElementTree.fromstring(parts[name]) for name in contents if name.startswith("xl/tables/")]
    for identities in (
        [sheet.get("sheetId") for sheet in book.iterfind("{*}sheets/*")],
        [(name.get("name"), name.get("localSheetId")) for name in book.iterfind("{*}definedNames/*")],
        [table.get("id") for table in tables],
        [table.get("displayName") for table in tables],
    ):
        assert len(set(identities)) == len(identities)
    for name in sheet_parts(parts).values():
        cells = (cell.get("r") for cell in ElementTree.fromstring(parts[name]).iterfind("{*}sheetData/*/*"))
        order = [
            (int(row), len(column), column) for column, row in re.findall(r"([A-Z]+)(\d+)", " ".join(cells))
        ]
        assert order == sorted(set(order))
