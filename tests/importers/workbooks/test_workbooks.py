import csv
import io
import zipfile
from datetime import date

import openpyxl
import pytest

from frps_desktop.base.language import using_language
from frps_desktop.closing.lists.assets import Assets
from frps_desktop.closing.lists.members import Members
from frps_desktop.closing.lists.tme_history import TmeHistory
from frps_desktop.importers.files import archives
from frps_desktop.importers.lists.model_workbook import write_model_workbook
from tests.importers.reading_support import FILES, clean_text, read, refusal, small_fund


def typed(text):
    for kind in (float, date.fromisoformat):
        try:
            return kind(text)
        except ValueError:
            continue
    return text or None


@pytest.fixture
def book():
    """The clean members on the second sheet, from cell C3, as numbers and dates."""
    book = openpyxl.Workbook()
    book.active["A1"] = "Lisez-moi"
    sheet = book.create_sheet("Affiliés")
    for number, row in enumerate(csv.reader(io.StringIO(clean_text())), 3):
        for position, cell in enumerate([row[0], *map(typed, row[1:])], 3):
            sheet.cell(number, position, cell)
    return book


def saved(book, folder):
    book.save(folder / "members.xlsx")
    return folder / "members.xlsx"


def test_data_on_a_later_sheet(book, tmp_path):
    assert read(saved(book, tmp_path))[0] == small_fund().members


def test_two_sheets_that_fit_are_not_chosen_between(book, tmp_path):
    book.copy_worksheet(book["Affiliés"])
    assert "Several sheets" in refusal(saved(book, tmp_path))


@pytest.mark.parametrize(("content", "shown"), [("#N/A", "#N/A"), ("=1+1", "#FORMULA!")])
def test_an_error_in_an_optional_cell_is_not_a_blank(book, tmp_path, content, shown):
    book["Affiliés"]["S5"] = content
    assert f"row 5, column “reversion_rate”, value “{shown}”" in refusal(saved(book, tmp_path))


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_the_other_workbook_formats(suffix):
    """Both files were saved by LibreOffice. Their second member has =NA() as a reversion rate."""
    assert refusal(FILES / f"with-error.{suffix}").splitlines() == [
        f"with-error.{suffix}, sheet “Affiliés”, row 5, column “reversion_rate”, value “#N/A”: "
        "The spreadsheet shows an error or no result here. Put a value in its place."
    ]
    assert read(FILES / f"members.{suffix}")[0] == small_fund().members


def test_a_far_cell_is_refused_before_the_sheet_is_allocated(book, tmp_path):
    book["Affiliés"]["XFD1048576"] = 1
    assert "spans too many cells" in refusal(saved(book, tmp_path))


def test_a_zip_bomb_is_refused(book, tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "LARGEST_FILE", 1_000_000)
    path = saved(book, tmp_path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/filler.xml", " " * 1_000_000)
    assert "once unzipped" in refusal(path)


def test_a_part_that_understates_its_size_is_refused(book, tmp_path):
    path = saved(book, tmp_path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/filler.xml", " " * 100_000)
        archive.getinfo("xl/filler.xml").file_size = 10
    assert "damaged" in refusal(path)


@pytest.mark.parametrize("kind", [Members, Assets, TmeHistory])
@pytest.mark.parametrize("language", ["fr", "en"])
def test_the_model_workbook_reads_back_whole(tmp_path, kind, language):
    with using_language(language):
        write_model_workbook(kind, small_fund(), tmp_path / "model.xlsx")
    dataset, notices = read(tmp_path / "model.xlsx", kind)
    assert dataset == kind.from_rows([{column.name: column.example for column in kind.columns}])
    assert len(notices.splitlines()) == 1
