"""read_scores: the ways that a file can be saved."""

import gzip
import io
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

import powergain as pg
from powergain.inputs.cautions import quiet
from powergain.reading import limits
from tests.reading import sheets
from tools import make_example


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return pg.read_scores(io.BytesIO(data), **options)


@pytest.mark.parametrize("name", sheets.FILES)
def test_every_way_of_saving_gives_the_same_scores(tmp_path, name):
    scores = pg.read_scores(sheets.write(tmp_path, name))
    np.testing.assert_allclose(scores.t.abs(), np.abs(sheets.T), atol=1e-8)
    assert scores.study.tolist() == sheets.STUDY
    assert scores.left_out.empty


def test_single_precision_does_not_cross_the_threshold():
    assert read(sheets.FILES["stata.dta"]).t[0] == -1.96


@pytest.mark.parametrize(
    "content",
    [
        "t\n2,31\n-1,5\n",
        "2,31\n-1,5\n",
        "2.31\n-1.5",
        "My scores\n\nt\n2.31\n-1.5",
        "z = 2,31\nz = −1,5",
        "Finding\nz = 2.31, p < .05\nz = -1.5, ns",
        "1,2.31\n2,-1.5",
        "study t\na 2.31\nb -1.5",
        't,note\n2.31,"two\nlines, here"\n-1.5,5" disk',
        "t,\n2.31,\n-1.5,\n",
    ],
)
def test_narrow_files(content):
    assert read(content).t.tolist() == [2.31, -1.5]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Müller & Peña’s étude", "cp1252"),
        ("Исследование внимания и памяти у студентов", "cp1251"),
    ],
)
def test_legacy_code_pages_are_guessed_aloud(name, encoding):
    data = f"study,t\n{name},1.5\n".encode(encoding)
    scores = read(data)
    assert scores.study[0] == name
    assert "is a guess" in repr(scores)
    assert not read(data, encoding=encoding).reading.notes


def test_other_columns_come_through():
    scores = read("study,t,year,code,share\n007,1.5,2020,007,0.5\n7,2.5,2021,7,\n")
    assert scores.study.tolist() == scores.code.tolist() == ["007", "7"]
    assert (scores.year.tolist(), scores.share[0]) == ([2020, 2021], 0.5)


def test_a_dataframe_keeps_its_index_and_is_not_changed():
    frame = pd.DataFrame(
        {"Z": [1.5, np.nan, np.inf], "Study": [3, 3, 4]}, index=list("abc")
    )
    before = frame.copy()
    with pytest.warns(pg.PowergainWarning, match="Left out 1 of 3"):
        scores = pg.read_scores(frame)
    assert scores.t.to_dict() == {"a": 1.5, "c": np.inf}
    assert (scores.study.tolist(), scores.left_out.line.tolist()) == ([3, 4], ["b"])
    pd.testing.assert_frame_equal(frame, before)


def test_the_result_behaves_like_any_dataframe():
    scores = read(sheets.FILES["clean.csv"])
    assert len(pd.concat([scores, scores[scores.t > 0]])) > len(scores)
    assert pickle.loads(pickle.dumps(scores)).reading.n == 240
    assert pg.read_scores(scores).t.equals(scores.t)
    assert "<img" not in scores._repr_html_()


def test_blank_studies_are_pointed_out():
    with pytest.warns(pg.PowergainWarning, match="study is blank on line 3.*ffill"):
        assert read("study,t\na,1.5\n,2.5").study.isna().tolist() == [False, True]


def test_two_sheets_of_results():
    data = sheets.workbook(First=[["t"], [1.5]], Second=[["p"], [1]])
    with pytest.raises(ValueError, match=r"\['First', 'Second'\].*sheet='First'"):
        read(data)
    assert read(data, sheet="Second").t[0] == 0
    with pytest.raises(ValueError, match="no sheet 'Third'"):
        read(data, sheet="Third")


def test_excel_formats_and_merged_cells():
    book = Workbook()
    for row in [["study", "t"], ["a", 0.1], [None, 2.1], ["b", 3.1], ["c", None]]:
        book.active.append(row)
        book.active.cell(book.active.max_row, 2).number_format = "0.000"
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("B4:B5")
    with pytest.warns(pg.PowergainWarning, match="Left out 1 of 4") as caught:
        scores = read(sheets.saved(book.save), deround=True)
    assert "guess" not in str(caught[0].message)
    assert scores.study.tolist() == ["a", "a", "b"]
    assert scores.t.tolist() == pytest.approx([0.1, 2.1, 3.1], abs=0.0005)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"study,t\n", "no rows"),
        (b'study,t\n"a,1.5\nb,2.5\n', "quotation mark on line 2"),
        (b'study,t\n"a,1.5\nb,2.5\nc",3.5\n', "quotation mark on line 2"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not text"),
        (sheets.FILES["clean.xlsx"][:900], "cannot be opened"),
        (sheets.FILES["stata.dta"][:300], "Stata file, but"),
        (sheets.FILES["r.rds"][:99], "damaged"),
        (gzip.compress(b"RDX3\nX\n"), "saveRDS"),
        (b"t,note\n1.5," + b"x" * 100_001, "line 2 is longer than 100,000"),
        (b"t,note\n1.5," + b"x" * 500_000, "line 2 is longer than 100,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_files(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_size_limits(tmp_path, monkeypatch):
    book = Workbook()
    book.active["A1"], book.active["XFD1000000"] = "t", 1
    with pytest.raises(ValueError, match="cells in a sheet"):
        read(sheets.saved(book.save))
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    with pytest.raises(ValueError, match="more than 1,000 bytes"):
        pg.read_scores(sheets.write(tmp_path, "clean.csv"))
    with pytest.raises(ValueError, match="once unpacked"):
        read(gzip.compress(b"t\n" + b"1.5\n" * 1000))


def test_a_workbook_that_unpacks_too_large_is_refused(monkeypatch):
    data = sheets.FILES["clean.xlsx"]
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2 * len(data))
    with pytest.raises(ValueError, match=f"{2 * len(data):,} bytes once unpacked"):
        read(data)


def test_wrong_arguments(tmp_path):
    with pytest.raises(FileNotFoundError, match="Check the spelling"):
        pg.read_scores(tmp_path / "gone.csv")
    with pytest.raises(TypeError, match="DataFrame"):
        pg.read_scores([1.5, 2.5])
    with pytest.raises(ValueError, match="is for workbooks"):
        read("t\n1.5", sheet="Data")
    with pytest.raises(ValueError, match="cannot be read as ascii"):
        read("t\n−1.5", encoding="ascii")


CELLS = [
    "t",
    "p",
    "b",
    "se",
    "study",
    "ci",
    "1.5",
    "0,2",
    "",
    "ns",
    '"',
    "t(9) = 2",
    "é",
    "1,234",
]


@settings(max_examples=300)
@given(
    st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=5),
    st.sampled_from(",;\t"),
)
def test_any_small_file_is_read_or_refused_with_advice(rows, separator):
    try:
        with quiet():
            scores = read("\n".join(map(separator.join, rows)))
    except ValueError as error:
        assert (
            str(error).count(". ") >= 1
        )  # A cause, then a remedy: one of our messages.
    else:
        assert not scores.t.isna().any()


def test_the_shipped_sheet_is_what_its_script_writes():
    lines = pg.datasets.simulated_sheet().read_text("utf-8-sig").splitlines()
    assert lines == [";".join(row) for row in make_example.rows()]
    assert "SIMULATED" in lines[0]


def test_a_total_at_the_foot_is_not_a_result():
    with pytest.warns(pg.PowergainWarning, match="Left out 1 of 3"):
        assert read("study,t\na,1.5\nb,2.5\nTotal,4.0").t.tolist() == [1.5, 2.5]
    assert len(read("outcome,t\nTotal,1.5\nb,2.5\nTotal,4.0")) == 3


def test_an_accountants_minus_signs():
    assert read("t\n1.5-\n2.5").t.tolist() == [-1.5, 2.5]
    scores = read("b,lower,upper\n0.3,(0.092),0.692\n0.5,0.108,0.892")
    assert scores.t.tolist() == pytest.approx([1.5, 2.5], abs=1e-3)


def test_a_stray_byte_does_not_garble_the_other_names():
    scores = read("study,t\nPeña Müller,1.5\nÅsa Ødegård,2.5\nx".encode() + b"\x92,3.5")
    assert scores.study[0] == "Peña Müller"
