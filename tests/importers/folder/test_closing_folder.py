import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frps_desktop.base.errors import InputError
from frps_desktop.closing.lists.tables import MortalityTables
from frps_desktop.closing.schema.keys import with_values
from frps_desktop.importers.folder import read_folder, write_folder
from tests.importers.reading_support import FILES, SMALL_FUND, small_fund


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SMALL_FUND, tmp_path / "closing", copy_function=shutil.copyfile)


def exported_and_read(closing):
    with tempfile.TemporaryDirectory() as scratch:
        write_folder(closing, Path(scratch))
        return read_folder(Path(scratch))[0]


def own_table(name, birth_year=None):
    rows = (
        {"table_name": name, "birth_year": birth_year, "age": a, "lx": 1000 / (a + 1.1)} for a in range(9)
    )
    return MortalityTables.from_rows(rows)


def test_export_then_import_changes_nothing():
    tables = own_table("z").merged([own_table("H/F 50%"), own_table("CON", 1960), own_table(".é")])
    closing = with_values(small_fund().with_data(tables), {("product", "PER", "reserving_table"): "H/F 50%"})
    assert exported_and_read(closing) == closing


TEXTS = st.text("=+-@'#\"07;,\t\n\r é\u0301/NA", min_size=1, max_size=6) | st.sampled_from(
    ["#N/A", '="1"', "Total"]
)


@settings(max_examples=40)
@given(
    st.lists(TEXTS, min_size=3, max_size=3, unique=True),
    st.lists(st.floats(0, 1e14) | st.just(1.234), min_size=3, max_size=3),
    st.lists(st.floats(-0.05, 0.25) | st.just(0.125), min_size=3, max_size=3),
)
def test_any_text_and_figure_survives_an_export(texts, amounts, rates):
    columns = {"id": texts, "issuer": texts, "book_value": amounts, "coupon_rate": rates}
    closing = small_fund().with_data(small_fund().assets.take(slice(3)).with_columns(columns))
    assert exported_and_read(closing) == closing


def test_an_exported_formula_is_text(tmp_path):
    write_folder(
        small_fund().with_data(small_fund().assets.take([0]).with_columns({"id": ["=A1"]})), tmp_path
    )
    assert "\n'=A1," in (tmp_path / "assets.csv").read_text(encoding="utf-8")


def test_an_export_never_mixes_with_older_files(folder):
    (folder / "members.csv").rename(folder / "members.xlsx")
    with pytest.raises(InputError, match=r"members\.xlsx"):
        write_folder(small_fund(), folder)
    assert not (folder / "members.csv").exists()


def test_names_and_encodings_of_a_windows_user(folder):
    (folder / "members.csv").unlink()
    shutil.copyfile(FILES / "members.xls", folder / "Members.XLS")
    (folder / "~$Members.XLS").touch()
    document = (folder / "closing.toml").read_text(encoding="utf-8").replace("year = ", "year\u00a0= ")
    (folder / "closing.toml").write_text(document, encoding="utf-16", newline="\r\n")
    assert read_folder(folder)[0] == small_fund()


def test_a_table_name_may_be_spelt_loosely(folder):
    closing, _ = read_folder(folder, settings=["product.PER.reserving_table=tprv 93"])
    assert {product.name: product.reserving_table for product in closing.product}["PER"] == "TPRV93"
    with pytest.raises(InputError, match="Unknown mortality table"):
        read_folder(folder, settings=["product.PER.reserving_table=TPG"])


@pytest.mark.parametrize(
    "name", ["member.csv", "membres.csv", "Affiliés.xlsx", "members 2025.csv", "members.csv.bak"]
)
def test_a_misnamed_list_is_refused(folder, name):
    (folder / "members.csv").rename(folder / name)
    with pytest.raises(InputError, match=r"members\.csv"):
        read_folder(folder)


def test_a_doubled_list_is_refused_and_another_file_is_reported(folder):
    (folder / "notes.csv").touch()
    assert "notes.csv is not read." in map(str, read_folder(folder)[1])
    (folder / "members.xlsx").touch()
    with pytest.raises(InputError, match="same list twice"):
        read_folder(folder)


@pytest.mark.parametrize(
    ("names", "cause"), [(["tgf 05.csv"], "built-in"), (["a.csv", "a.txt"], "Two tables")]
)
def test_refused_table_names(folder, names, cause):
    (folder / "tables").mkdir()
    for name in names:
        (folder / "tables" / name).write_text("age,lx\n0,1")
    with pytest.raises(InputError, match=cause):
        read_folder(folder)


def test_the_errors_of_all_files_come_together(folder):
    for name in ("members.csv", "assets.csv"):
        (folder / name).write_text((folder / name).read_text().replace("-03-", "-33-"))
    with pytest.raises(InputError, match=r"(?s)assets\.csv, row 3.*members\.csv, row 2"):
        read_folder(folder)


def test_a_document_over_the_limit(folder):
    (folder / "closing.toml").write_text("#" * 1_048_577)
    with pytest.raises(InputError, match="1 MB"):
        read_folder(folder)


LINES = (SMALL_FUND / "closing.toml").read_text(encoding="utf-8").splitlines()
VALUES = [
    "nan",
    "-inf",
    "-1",
    "1e400",
    "9" * 400,
    '"x"',
    '""',
    "[]",
    "[[1]]",
    "{}",
    "{a=1}",
    "true",
    "2025-01-01",
]


@given(st.integers(0, len(LINES) - 1), st.sampled_from(VALUES) | st.text(max_size=5))
def test_any_document_gives_a_closing_or_an_input_error(line, value):
    lines = [*LINES[:line], f"{LINES[line].partition('=')[0].strip('[] ')}= {value}", *LINES[line + 1 :]]
    with tempfile.TemporaryDirectory() as scratch, suppress(InputError):
        (Path(scratch) / "closing.toml").write_text("\n".join(lines), encoding="utf-8")
        assert read_folder(Path(scratch))[0].format == 1
