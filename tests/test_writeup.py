import pandas as pd
import pytest
from openpyxl import load_workbook

import powergain as pg
from powergain.inputs.cautions import quiet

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


def test_paragraph_is_filled_in_from_the_results():
    with quiet():
        scores = pg.read_scores(pg.datasets.simulated_sheet(), deround=True, seed=7)
    fit = pg.estimate(scores.t, factor=3, cluster=scores.study)
    sharp = pg.estimate_constrained(scores.t, factor=3, cluster=scores.study)
    text = pg.methods_paragraph(fit, constrained=sharp, reading=scores.reading)
    for part in [
        f"{len(scores)} test statistics in {scores.study.nunique()} clusters",
        f"A further {len(scores.left_out)} could not",
        "seed 7",
        f"J = {fit.cutoff}",
        fit.sentence,
        f"{100 * sharp.low:.1f} to {100 * sharp.high:.1f}",
    ]:
        assert part in text
    with pytest.raises(ValueError, match="same scores"):
        pg.methods_paragraph(pg.estimate(scores.t), constrained=sharp)


def test_paragraph_carries_the_cautions(scores):
    with quiet():
        fit = pg.estimate(scores.t, cluster=scores.index % 4, publication_bias=False)
    text = pg.methods_paragraph(fit)
    assert "no correction" in text
    assert "[Resolve before use: There are only 4 clusters" in text


def test_an_index_of_years_is_saved(tmp_path):
    pg.save_table(pd.Series({2001: 0.1, 2002: 0.2}), tmp_path / "t.csv")
    assert pd.read_csv(tmp_path / "t.csv").iloc[:, 0].tolist() == [2001, 2002]


def test_likely_mistakes(fit, scores):
    with pytest.raises(TypeError, match="to_frame"):
        pg.save_table(fit, "never.csv")
    with pytest.raises(TypeError, match=r"scores\.reading"):
        pg.methods_paragraph(fit, reading=scores)
    with pytest.raises(TypeError, match="estimate_constrained"):
        pg.methods_paragraph(fit, constrained=fit)
