"""read_scores: the ways that a file can be saved."""

import codecs
import gzip
import io
import pickle
import re
import struct
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
import rdata
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

import powergain as pg
from powergain.inputs.cautions import quiet
from powergain.reading import limits
from tests import FIXTURES
from tests.reading import sheets
from tests.reading.helpers import offered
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


def test_a_tiny_number_does_not_turn_its_column_into_text():
    assert read("t,x\n1.5,0.25\n2.5,1.5e-05").x.tolist() == [0.25, 1.5e-05]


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


def test_a_blank_study_stays_missing_and_stops_an_estimate():
    scores = read("study,t\na,1.5\n,2.5\nb,0.5")
    assert scores.study.isna().tolist() == [False, True, False]
    with pytest.raises(ValueError, match="missing labels"):
        pg.estimate(scores)


def test_two_sheets_of_results():
    data = sheets.workbook(First=[["t"], [1.5]], Second=[["p"], [1]])
    with pytest.raises(ValueError, match=r"(?s)\['First', 'Second'\].*sheet='First'"):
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
    with pytest.warns(pg.PowergainWarning, match="Left out 1 of 4"):
        scores = read(sheets.saved(book.save), deround=True)
    said = scores.reading.cautions + scores.reading.notes
    assert [each.code for each in said] == ["left_out"]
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
        (b"t,note\n1.5," + b"x" * 500_000, "line 2 is longer than 131,072"),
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


@pytest.mark.slow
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


def stray(where, dimension):
    """A small .xlsx file with a cell far away, and any declared size."""
    book = Workbook()
    book.active["A1"], book.active["A2"], book.active[where] = "t", 1.5, "x"
    source, packed = zipfile.ZipFile(io.BytesIO(sheets.saved(book.save))), io.BytesIO()
    with zipfile.ZipFile(packed, "w") as target:
        for name in source.namelist():
            target.writestr(
                name, re.sub(b"<dimension.*?>", dimension, source.read(name))
            )
    return packed.getvalue()


def ods(gap, value):
    """An .ods file with a score, then a gap of so many rows, then one more cell."""
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    row, blank = "<table:table-row>{}</table:table-row>", "<table:table-cell {}/>"
    wide = blank.format('table:number-columns-repeated="70"')
    body = row.format(cell.format("t")) + row.format(cell.format("1.5"))
    body += (
        f'<table:table-row table:number-rows-repeated="{gap}">{wide}</table:table-row>'
    )
    body += row.format(wide + cell.format(value)) if value else ""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as target:
        target.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        target.writestr("META-INF/manifest.xml", "<manifest/>")
        target.writestr(
            "content.xml", f'<a><table:table table:name="S">{body}</table:table></a>'
        )
    return packed.getvalue()


def xlsb(*more):
    """An .xlsb file with a chart sheet, and a score and any more (row, column, value)."""

    def record(kind, body=b""):
        start = [kind] if kind < 128 else [kind % 128 + 128, kind // 128]
        return bytes([*start, len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(129) + record(148, bytes(16)) + record(145)
    for row, column, value in [(0, 0, "t"), (1, 0, 1.5), *more]:
        kind, body = (6, wide(value)) if value == "t" else (5, struct.pack("<d", value))
        sheet += record(0, struct.pack("<I21x", row))
        sheet += record(kind, struct.pack("<I4x", column) + body)
    parts = {"worksheets": sheet + record(146), "chartsheets": record(129)}
    book = b"".join(record(156, bytes(8) + wide(n) + wide(n)) for n in parts)
    link = '<Relationship Id="{0}" Type="{0}" Target="{0}/sheet1.bin"/>'
    links = f"<Relationships>{''.join(map(link.format, parts))}</Relationships>"
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as target:
        target.writestr("xl/workbook.bin", book + record(144) + record(132))
        target.writestr("xl/_rels/workbook.bin.rels", links)
        for name, part in parts.items():
            target.writestr(f"xl/{name}/sheet1.bin", part)
    return packed.getvalue()


def test_an_xlsb_file_is_read_without_its_chart_sheet():
    assert read(xlsb((2, 0, -0.25))).t.tolist() == [1.5, -0.25]


@pytest.mark.parametrize(
    ("content", "column"),
    [
        (stray("Z1048576", rb"\g<0>"), 26),
        (stray("BZ1048576", b""), 78),
        (stray("BZ1048576", b'<dimension ref="A1:A2"/>'), 78),
        (ods(1048573, "x"), 71),
        (xlsb((1048575, 25, 1.0)), 26),
    ],
    ids=["declared", "undeclared", "misdeclared", "ods", "xlsb"],
)
def test_a_stray_cell_is_found_before_the_grid_is_built(content, column):
    with pytest.raises(ValueError, match=f"row 1,048,576 and column {column}.*stray"):
        read(content)


@pytest.mark.parametrize("name", ["stray-cell.xls", "stray-formula.xls"])
def test_an_xls_file_is_measured_too(name):
    with pytest.raises(ValueError, match=r"row 65,536 and column 256.*stray"):
        pg.read_scores(FIXTURES / "sheets" / name)
    # It has a far cell with only a format, a tall narrow sheet and a short wide one.
    assert pg.read_scores(FIXTURES / "sheets" / "far-format.xls").t.tolist() == [1.5]


def test_empty_cells_far_away_do_no_harm():
    book = Workbook()
    book.active["A1"], book.active["A2"] = "t", "1.50"
    book.active["XFD1048576"].number_format = "0.00"
    for content in (sheets.saved(book.save), ods(1048573, None)):
        assert read(content, deround=True).t[0] == pytest.approx(1.5, abs=0.05)


@pytest.mark.parametrize("name", ["clean.csv", "clean.xlsx", "stata.dta", "r.rds"])
def test_the_limit_on_cells(monkeypatch, name):
    monkeypatch.setattr(limits, "MAX_CELLS", 700)
    with pytest.raises(ValueError, match="more than 700 cells"):
        read(sheets.FILES[name])


def test_a_very_long_cell_of_a_dataframe_does_no_harm():
    sheet = pd.DataFrame({"t": [1.5, 2.5], "study": ["a", "x" * 200_000]})
    assert pg.read_scores(sheet).t.tolist() == [1.5, 2.5]


@pytest.mark.parametrize(
    ("odd", "lines"),
    [
        ("x,0.5", []),
        ("\n , \nx,?", [605]),
        ("x", [603]),
        ("x,0.5,9", [603]),
        ('"two\nlines",0.5\nx,?', [605]),
    ],
)
def test_a_long_file_keeps_its_line_numbers(odd, lines):
    rows = "NA,1.5\n" * 600
    with quiet():
        scores = read(
            f'"A\ttitle"\nlab,t\n{rows}{odd}\n{rows}y,\n'.replace("\n", "\r\n")
        )
    assert scores.left_out.line.tolist() == [*lines, 1204 + odd.count("\n")]
    assert (scores.lab[0], len(scores)) == (
        "NA",
        1200 + ("0.5" in odd and "9" not in odd),
    )


def test_a_long_column_of_unrounded_scores():
    t = np.random.default_rng(0).normal(size=10_000)
    t[:3] = 1.5e-05, t[3], np.nan
    with pytest.warns(pg.PowergainWarning, match="Left out 1 of"):
        scores = read(pd.DataFrame({"id": 1, "t": t}).to_csv(index=False))
    assert scores.t.tolist() == t[~np.isnan(t)].tolist()


def test_a_quotation_mark_left_open_far_down():
    with pytest.raises(ValueError, match="quotation mark on line 602"):
        read("lab,t\n" + "a,1.5\n" * 600 + '"b,2.5\nc,3.5\n')


def test_spss_labels_and_declared_missing_values(tmp_path):
    frame = pd.DataFrame({"study": [1.0, 2, 3, 3, 3], "t": [1.96, 2.5, 0.5, -9, 88]})
    pyreadstat.write_sav(
        frame,
        tmp_path / "a.sav",
        variable_value_labels={"study": {1: "Müller", 2: "Lee", 3: "Lee"}},
        missing_ranges={"t": [-9, {"lo": 80, "hi": 90}]},
    )
    with pytest.warns(pg.PowergainWarning, match="Left out 2 of 5"):
        scores = pg.read_scores(tmp_path / "a.sav")
    assert scores.t.tolist() == [1.96, 2.5, 0.5]
    assert scores.study.tolist() == ["Müller", "Lee", "Lee [2]"]


def test_labels_and_text_in_old_files():
    with quiet():
        names = ("labelled-float.dta", "old-latin1.rds", "old-utf8.rds")
        stata, latin, utf8 = (pg.read_scores(FIXTURES / "sheets" / n) for n in names)
    assert stata.t[0] == 1.96
    assert latin.study.tolist() == utf8.study.tolist()
    assert "é" in latin.study.str.cat()


def test_a_workspace_with_several_objects(tmp_path):
    path, first = tmp_path / "all.rda", pd.DataFrame({"t": [1.5]})
    rdata.write_rda(path, {"k": np.arange(3.0), "first": first})
    assert pg.read_scores(path).t[0] == 1.5
    rdata.write_rda(path, {"first": first, "second": first + 1})
    assert [scores.t[0] for scores in offered(path)] == [1.5, 2.5]
    rdata.write_rda(path, {"k": np.arange(3.0)})
    with pytest.raises(ValueError, match="no data frame"):
        pg.read_scores(path)


def test_with_no_study_the_attribute_says_what_to_do():
    for scores in (read("t\n1.5"), read("paper,t\na,1.5", study=False)):
        with pytest.raises(AttributeError, match=r"no study column.*study="):
            _ = scores.study
        assert "study" not in scores
        assert scores.get("study") is None


def test_a_study_column_that_is_ignored_still_comes_through():
    scores = read("study,t\na,1.5", study=False)
    assert scores.study.tolist() == ["a"]
    assert "study" not in scores.reading.columns


def test_the_reading_knows_its_file(tmp_path):
    with sheets.write(tmp_path, "clean.csv").open("rb") as stream:
        assert pg.read_scores(stream).reading.source == "clean.csv"
    assert read("t\n1.5").reading.source is None
    assert (
        pg.read_scores(pd.DataFrame({"t": [1.5], "name": "a"})).reading.source is None
    )


@pytest.mark.parametrize(
    ("written", "opened"),
    [
        ("utf-8",) * 2,
        ("utf-16",) * 2,
        ("cp1251",) * 2,
        ("utf-16", "utf-8"),
        ("utf-8", "latin-1"),
    ],
)
def test_an_open_text_file_is_read_whole_and_left_where_it_was(
    tmp_path, written, opened
):
    path = tmp_path / "a.csv"
    path.write_text("study,t\nЖуков,1.5\nЛи,2.5\n", written)
    with path.open(encoding=opened, errors="replace") as file:
        next(file)
        assert pg.read_scores(file).study.tolist() == ["Жуков", "Ли"]
        assert "1.5" in file.read().replace("\0", "")
        assert pg.read_scores(file).t.tolist() == [1.5, 2.5]
    with pytest.raises(ValueError, match="has been closed"):
        pg.read_scores(file)


def test_other_kinds_of_open_file():
    text = io.StringIO("study,t\nMüller,1.5")
    text.readline()
    data = text.getvalue().encode("cp1252")
    for file in (
        text,
        codecs.getreader("cp1252")(io.BytesIO(data)),
        gzip.open(io.BytesIO(gzip.compress(data)), "rt", encoding="cp1252"),  # noqa: SIM115
    ):
        assert pg.read_scores(file).study.tolist() == ["Müller"]
    assert pg.read_scores(text, encoding="cp1252").study.tolist() == ["Müller"]


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_if_it_is_named(tmp_path, state):
    book = openpyxl.load_workbook(
        io.BytesIO(sheets.workbook(New=[["t"], [1.5]], Old=[["t"], [9.5]]))
    )
    book["Old"].sheet_state = state
    book.save(path := tmp_path / "a.xlsx")
    assert pg.read_scores(path).t.tolist() == [1.5]
    assert pg.read_scores(path, sheet="Old").t.tolist() == [9.5]


def test_it_can_be_stepped_through():
    """A debugger refreshes each frame's locals at every line."""

    def tracer(frame, event, argument):
        frame.f_locals.get("__return__")
        return (
            tracer if frame.f_code.co_filename.endswith("reading/__init__.py") else None
        )

    before = sys.gettrace()
    sys.settrace(tracer)
    try:
        scores = pg.read_scores(io.StringIO("t\n1.5"))
    finally:
        sys.settrace(before)
    assert scores.t.tolist() == [1.5]


def test_a_csv_file_needs_no_library_for_another_format():
    code = (
        "import io, sys, powergain as pg; pg.read_scores(io.StringIO('t\\n1.5'));"
        "print(*{'python_calamine', 'openpyxl', 'pyreadstat', 'rdata'} & set(sys.modules))"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
    )


@pytest.mark.parametrize(
    "late", ["a much longer label,2.5", "é,2.5", "b,z = 2.5", "b,2.50"]
)
@pytest.mark.parametrize("number", ["1.5", "1.234567890123"])
def test_a_late_cell_that_is_unlike_the_first_ones(late, number):
    scores = read("study,t\n" + f"a,{number}\n" * 900 + late)
    assert (scores.study.iloc[-1], scores.t.iloc[-1]) == (late.partition(",")[0], 2.5)
