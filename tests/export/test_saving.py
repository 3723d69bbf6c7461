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
