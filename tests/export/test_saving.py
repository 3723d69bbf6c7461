import pandas as pd
import pytest
from openpyxl import load_workbook

import powergain as pg

NAMES = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "<b>x</b>", "$5 or $6", "#N/A"]
TABLE = pd.DataFrame({"=gain": -0.5}, index=pd.Index(NAMES, name="study"))


def test_csv_has_no_formula(tmp_path):
    pg.save_table(TABLE, tmp_path / "t.csv")
    saved = pd.read_csv(tmp_path / "t.csv", keep_default_na=False)
    assert saved.study.tolist() == [f"'{name}" for name in NAMES[:5]] + NAMES[5:]
    assert saved["'=gain"].tolist() == [-0.5] * 8


def test_excel_stores_text_unchanged(tmp_path):
    pg.save_table(TABLE, tmp_path / "t.xlsx")
    sheet = load_workbook(tmp_path / "t.xlsx").active
    assert [(c.value, c.data_type) for c in sheet["A"][1:]] == [(n, "s") for n in NAMES]
    assert (sheet["B1"].data_type, sheet["B2"].value) == ("s", -0.5)


def test_html_is_escaped(tmp_path):
    pg.save_table(TABLE, tmp_path / "t.html")
    assert "&lt;b&gt;x" in (tmp_path / "t.html").read_text()
    with pytest.raises(ValueError, match=r"End it in \.csv"):
        pg.save_table(TABLE, tmp_path / "t.docx")


def test_an_index_of_years_is_saved(tmp_path):
    pg.save_table(pd.Series({2001: 0.1, 2002: 0.2}), tmp_path / "t.csv")
    assert pd.read_csv(tmp_path / "t.csv").iloc[:, 0].tolist() == [2001, 2002]


@pytest.mark.parametrize(
    ("text", "stored"),
    [
        ("a\x00\x0b\x1bb", "a␀␋␛b"),
        ("a\uffff\ufffe\ud800b", "a���b"),
        ("tab\tand\nline", "tab\tand\nline"),
        ("x" * 32_767, "x" * 32_767),
    ],
    ids=["control", "forbidden", "white", "longest"],
)
def test_excel_takes_any_text_in_cells_headings_and_index(tmp_path, text, stored):
    def column():
        return pd.Index([text], dtype=object)

    table = pd.DataFrame([[text]], index=column(), columns=column(), dtype=object)
    pg.save_table(table, tmp_path / "t.xlsx")
    sheet = load_workbook(tmp_path / "t.xlsx").active
    assert [sheet[cell].value for cell in ("A2", "B1", "B2")] == [stored] * 3


@pytest.mark.parametrize("text", ["x" * 32_768, "😀" * 16_384], ids=["x", "emoji"])
def test_excel_says_where_it_cut(tmp_path, text):
    table = pd.DataFrame({"t": [1.5, 2.5], "note": ["short", text]})
    with pytest.warns(pg.PowergainWarning, match=r"cut.*at B3.*\.csv"):
        pg.save_table(table, tmp_path / "t.xlsx")
    stored = load_workbook(tmp_path / "t.xlsx").active["B3"].value
    assert stored.endswith("…")
    assert text.startswith(stored[:-1])
    assert len(stored.encode("utf-16-le")) // 2 in (32_766, 32_767)
    pg.save_table(table, tmp_path / "t.csv")
    assert pd.read_csv(tmp_path / "t.csv").note[1] == text


def test_excel_keeps_numbers_dates_and_gaps(tmp_path):
    day = pd.Timestamp("2020-01-02")
    table = pd.DataFrame({"n": [1, 2], "day": [day, pd.NaT], "list": [["\x01"], None]})
    pg.save_table(table, tmp_path / "t.xlsx")
    rows = list(load_workbook(tmp_path / "t.xlsx").active.values)
    assert rows[1:] == [(1, day, r"['\x01']"), (2, None, None)]


def test_csv_tells_excel_its_encoding_and_leaves_signed_numbers_alone(tmp_path):
    pg.save_table(pd.DataFrame({"b": ["-1.5", "+2", "é"]}), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text("utf-8").split() == [
        "\ufeffb",
        "-1.5",
        "+2",
        "é",
    ]


def test_html_keeps_dollar_signs_from_mathjax(tmp_path):
    pg.save_table(TABLE, tmp_path / "t.html")
    assert "mathjax_ignore" in (tmp_path / "t.html").read_text("utf-8")
