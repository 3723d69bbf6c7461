"""Separators and quotation marks: no cell's text may move the other columns."""

import csv
import io
import tracemalloc
import zipfile

import pandas as pd
import pytest

import powergain as pg
from tests.reading.helpers import read

SCORES = [2.5, -0.4, 1.5, 3.0]
REFERENCES = [
    'Elm, B. A "fair" trial; part {}.',
    'A "fair"; "large", "blind"\ttrial {}',
    "Oak, Z., Elm, P., Ash, T., Fir, N., (2010). Trial {}.",
    'Part {}; a 5" disk',
    '"Quoted {}; all of it"',
    'M\\"uller; trial {}',
    "a | p | t | {}",
]


def literature(reference):
    return pd.DataFrame(
        {
            "study": [f"Elm, 200{i}" for i in range(4)],
            "g": [0.5, -0.1, 0.45, 1.2],
            "g_se": [0.2, 0.25, 0.3, 0.4],
            "weeks": [6.5, 7.5, 8.5, 9.5],
            "ref": [reference.format(i) for i in range(4)],
        }
    )


def as_r_writes(frame, separator, corner):
    """write.table quotes every text, and puts a backslash before a quotation mark."""

    def cell(value):
        if isinstance(value, str):
            return '"' + value.replace('"', '\\"') + '"'
        return str(value).replace(".", "," if separator == ";" else ".")

    rows = [[str(i), *row] for i, row in enumerate(frame.to_numpy().tolist())]
    header = [*corner, *frame]
    return "\n".join(separator.join(map(cell, row)) for row in [header, *rows])


WRITERS = {
    "doubled": lambda frame, sep: frame.to_csv(sep=sep, index=False),
    "titled": lambda frame, sep: "Trials, 2010; v2\n" + frame.to_csv(sep=sep),
    "escaped": lambda frame, sep: frame.to_csv(
        sep=sep, doublequote=False, escapechar="\\", quoting=csv.QUOTE_NONNUMERIC
    ),
    "R": lambda frame, sep: as_r_writes(frame, sep, []),
    "R with a corner": lambda frame, sep: as_r_writes(frame, sep, [""]),
}


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("writer", WRITERS)
def test_a_cell_may_hold_any_separator_or_quotation_mark(writer, separator):
    for reference in REFERENCES:
        frame = literature(reference)
        scores = read(WRITERS[writer](frame, separator))
        assert scores.t.tolist() == SCORES
        assert [ref.replace("\\\\", "\\") for ref in scores.ref] == frame.ref.tolist()
        assert not scores.reading.cautions


def test_a_backslash_may_end_a_cell():
    scores = read('folder,t\n"C:\\a\\",1.5\n"C:\\b\\",2.5')
    assert scores.folder.tolist() == ["C:\\a\\", "C:\\b\\"]


@pytest.mark.parametrize(
    ("first", "reference"),
    [
        ("study", "A trial; part {}"),
        ("x", '"A "fair" trial; part {}."'),
        ("x", "'A trial; part {}'"),
    ],
)
def test_a_separator_within_every_row_is_not_taken_for_row_names(first, reference):
    rows = [f"S{i};0,3{i};0,1;6,5;{reference.format(i)}" for i in range(4)]
    with pytest.raises(ValueError, match="more cells than the header"):
        read("\n".join([f"{first};yi;sei;weeks;ref", *rows]))


@pytest.mark.parametrize(
    "sheet",
    [
        "x;yi;sei;weeks;ref\nA;.3;.1;6;a; b\nB;.2;.1;7;c; d\nC;.5;.2;8;e; f",
        "id,t\n1,2,3\n2,1,1\n3,0,4",
    ],
)
def test_row_names_that_could_be_a_split_cell_get_a_caution(sheet):
    with pytest.warns(pg.PowergainWarning, match="unquoted separator"):
        pg.read_scores(io.StringIO(sheet))


@pytest.mark.parametrize(("row", "left_out"), [("Elm, B.", [4]), ("Elm", [])])
def test_a_row_that_is_pushed_into_an_empty_last_column(row, left_out):
    end = "," if left_out else ",,"
    scores = read(f"study,n,b,se,note\nA,40,.5,.2,\nB,30,.3,.3,\n{row},20,.9,.3{end}")
    assert scores.left_out.line.tolist() == left_out
    assert scores.t.tolist() == [2.5, 1, 3][: 3 - len(left_out)]


def test_lines_are_counted_past_blank_rows_and_cells_of_several_lines():
    scores = read('note,t\n"a,\nb\n",1.5\n\n , \nc,oops\n"d\ne",oops\nf,oops\n,\n,\n')
    assert scores.note.tolist() == ["a,\nb"]
    assert scores.left_out.line.tolist() == [7, 8, 10]


def test_a_long_row_far_down_a_file_is_seen():
    scores = read(
        "study,t\n" + "Ash,1.5\n" * 20_000 + "Elm,2.5" + "," * 9 + "x\nFir,.5"
    )
    assert scores.left_out.line.tolist() == [20_002]
    assert scores.t.iloc[-1] == 0.5


ROWS = ["study,t", *(f"S{i},{i % 37 / 10 - 1:.1f}" for i in range(3000))]


@pytest.mark.parametrize(
    ("place", "tail", "left_out"),
    [
        (0, "," * 16_381, []),
        (0, "," * 16_381 + "note", []),
        (1, "," * 16_381, []),
        (1500, "," * 16_381, []),
        (1500, "\n" + "," * 16_381, []),
        (1500, "," * 16_381 + "x", [1501]),
        (3000, ",1.5" * 16_381, [3001]),
    ],
    ids=["header", "far heading", "first", "middle", "blank", "far cell", "filled"],
)
def test_one_long_row_takes_no_room_in_the_others(place, tail, left_out):
    sheet = "\n".join([*ROWS[:place], ROWS[place] + tail, *ROWS[place + 1 :]])
    plain = read("\n".join(ROWS))
    tracemalloc.start()
    scores = read(sheet)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert scores.left_out.line.tolist() == left_out
    assert scores.t.tolist() == plain.t.drop([line - 2 for line in left_out]).tolist()
    assert peak < 3000 * 16_381 / 4  # A full grid would need a byte a cell, at least.


def test_a_header_that_is_far_wider_than_its_rows_is_refused():
    header = ",".join([ROWS[0], *(f"c{i}" for i in range(5000))])
    with pytest.raises(ValueError, match="header has 5,002 columns"):
        read("\n".join([header, *ROWS[1:]]))


def test_a_zipped_file_is_called_one():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("sheet.csv", "t\n1.5")
    with pytest.raises(ValueError, match=r"zip archive of \['sheet.csv'\]"):
        pg.read_scores(packed)


@pytest.mark.parametrize("title", ["Title {}", "Note {},,", "# Searched, part {}a"])
def test_too_many_rows_above_the_header(title):
    def sheet(rows):
        return "\n".join(
            [*map(title.format, range(rows)), "study,t", "Ash,1.5", "Elm,.3"]
        )

    assert read(sheet(199)).t.tolist() == [1.5, 0.3]
    with pytest.raises(ValueError, match="first 200 rows"):
        read(sheet(200))
