"""Each fast way to read gives what the plain one gives."""

import csv
import io
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from frps_desktop.closing.members import Members
from frps_desktop.errors import InputError
from frps_desktop.importers.files import delimited as text_sheet
from frps_desktop.importers.files import packed
from frps_desktop.importers.files.blocks import PackedBlock, RowBlock
from frps_desktop.importers.files.opening import open_text
from frps_desktop.importers.lists.layout import find_layout
from frps_desktop.importers.lists.reader import Answers, read_layout
from frps_desktop.importers.values.cells import Amounts, Cells
from tests.importers.reading_support import read, small_fund, table
from tests.importers.untidy import untidy_text

AMOUNT_LIKE = st.one_of(
    st.from_regex(r"-?[0-9]{1,4}([ .,\u00a0\u202f][0-9]{3}){0,4}([.,][0-9]{1,6})?( ?€)?", fullmatch=True),
    st.from_regex(r"-?[0-9]{1,17}([.,][0-9]{1,22})?", fullmatch=True),
    st.text("0019 .,-€e/:", max_size=60),
)


@pytest.fixture(autouse=True, scope="module")
def _short_columns_go_the_way_of_long_ones():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(packed, "_WORTH_PANDAS", 1)
        yield


def packed_column(cells):
    return PackedBlock.of("".join(f"{cell};\n" for cell in cells), ";", 2)


@given(st.lists(st.lists(st.text("ab é€", max_size=20), min_size=3, max_size=3), min_size=1, max_size=9))
def test_packed_lines_give_their_cells(rows):
    text = "".join(";".join(row) + "\r\n" for row in rows)
    block, rows = (
        PackedBlock.of(text, ";", 3),
        csv.reader(io.StringIO(text), delimiter=";", skipinitialspace=True),
    )
    assert [block.column(position) for position in range(3)] == list(map(list, zip(*rows, strict=True)))


@given(st.lists(st.lists(st.text('ab é€;"', max_size=30), min_size=3, max_size=3), min_size=1, max_size=9))
def test_quoted_lines_are_packed_and_give_their_cells(rows):
    text = io.StringIO()
    csv.writer(text, delimiter=";", quoting=csv.QUOTE_ALL).writerows(rows)
    block = PackedBlock.of(text.getvalue(), ";", 3)
    assert [block.column(position) for position in range(3)] == list(map(list, zip(*rows, strict=True)))


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from(['"', '""', '"a"', '";"', ";", ";", "a", " ", "\n", "\r\n", "\r"]), max_size=12)
)
@example(['"a";  a \n ;""""'])
@example(['"a";', "a" * 140_000])
def test_whatever_is_packed_is_what_the_csv_module_reads(pieces):
    text = '"x";' + "".join(pieces)
    rows = None
    with suppress(csv.Error):
        rows = list(
            csv.reader(io.StringIO(text, newline=""), delimiter=";", skipinitialspace=True, strict=True)
        )
    for width in range(2, 6):
        if block := PackedBlock.of(text, ";", width):
            assert list(map(list, zip(*map(block.column, range(width)), strict=True))) == rows


@given(st.lists(st.lists(st.tuples(st.sampled_from([0, 7, 15, 47]), st.text("aé", max_size=2)), min_size=1)))
def test_cells_are_never_taken_for_others_that_share_their_start(blocks):
    blocks = [["a" * length + end for length, end in block] for block in blocks]
    texts = [text for block in blocks for text in block]
    cells = Cells()
    for block in blocks:
        cells.add(packed_column(block), 0)
    assert cells.distinct == list(dict.fromkeys(texts))
    assert [cells.distinct[code] for code in cells.codes] == texts


def test_more_distinct_cells_than_a_small_integer_holds():
    cells, texts = Cells(), list(map(str, range(70_000)))
    for start, stop in ((0, 200), (200, 257), (257, 70_000), (0, 70_000)):
        cells.add(packed_column(texts[start:stop]), 0)
    assert cells.codes.tolist() == [*range(70_000)] * 2


@given(st.lists(st.lists(AMOUNT_LIKE, min_size=1, max_size=6), max_size=3))
@example([["112 345", "012 345", "-112 345", "-012 345", "-0", "0,10", "1,234", "9007199254740,993"]])
def test_amounts_read_from_bytes_are_those_read_from_text(blocks):
    fast, plain = Amounts(), Amounts()
    for block in blocks:
        fast.add(packed_column(block), 0)
        plain.add(RowBlock([[text.lstrip(" ")] for text in block]), 0)
    assert list(map(repr, fast.numbers)) == list(map(repr, plain.numbers))
    assert (fast.marks, fast.distinct) == (plain.marks, plain.distinct)
    assert np.array_equal(fast.codes, plain.codes)


def all_that_is_read(text):
    try:
        outcome = read_layout(find_layout(Members, open_text(text)[0]), small_fund(), Answers())
    except InputError as error:
        return str(error)
    return outcome.dataset.fingerprint, list(map(str, [*outcome.problems(), *outcome.report()]))


@pytest.mark.parametrize("seed", range(30))
def test_an_untidy_file_is_read_alike_with_and_without_packing(monkeypatch, seed):
    monkeypatch.setattr(text_sheet, "_CHUNK", 2_000)
    text = untidy_text(seed, 200)
    fast = all_that_is_read(text)
    monkeypatch.setattr(PackedBlock, "of", lambda *_: None)
    assert fast == all_that_is_read(text)


def test_equal_texts_are_one_object():
    text = table(product=["PER", " per", "PER "], phase=["annuity", "Rente", "ANNUITY"])
    members, _ = read(text)
    assert [len(set(map(id, members[name]))) for name in ("product", "phase")] == [1, 1]
