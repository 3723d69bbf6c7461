"""The work to grade: each student's literature, and the class project's sheet."""

import re
import shutil
import sys

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.inputs.cautions import quiet
from tools import assignment, class_list, exam
from tools.notebooks import ROOT

SECRET = "seven purple herons"


def run(monkeypatch, folder, names, secret=SECRET):
    (path := folder.with_suffix(".txt")).write_text("\n".join(names), "utf-8")
    monkeypatch.setenv("SECRET", secret)
    monkeypatch.setattr(sys, "argv", ["", str(path), "--out", str(folder)])
    assignment.main()
    key = pd.read_csv(folder / "key.csv", index_col="student")
    return key, {
        name: (folder / "handout" / x).read_text() for name, x in key.file.items()
    }


def test_a_sheet_depends_on_the_secret_and_its_student_alone(
    tmp_path, monkeypatch, capsys
):
    key, sheets = run(monkeypatch, tmp_path / "a", ["one", "=../two"])
    assert list(key.index) == ["one", "'=../two"]
    assert len(set(sheets.values())) == key.true_gain.nunique() == 2
    assert run(monkeypatch, tmp_path / "b", ["ONE"])[1]["ONE"] == sheets["one"]
    other_key, other = run(monkeypatch, tmp_path / "c", ["one"], "7")
    assert other["one"] != sheets["one"]
    assert other_key.file["one"] != key.file["one"]
    printed = capsys.readouterr().out
    assert printed.count("this short") == 1

    written = [path.read_text() for path in (tmp_path / "a").rglob("*.*")]
    assert SECRET not in printed + "".join(written)
    assert (tmp_path / "a" / ".gitignore").read_text() == "*\n"
    assert {path.name for path in (tmp_path / "a" / "handout").iterdir()} == {
        *key.file,
        "task.md",
    }
    assert "\n6. Name the" in (tmp_path / "a" / "handout" / "task.md").read_text()
    with quiet():  # The task, as it is set.
        sheet = tmp_path / "a" / "handout" / key.file["one"]
        scores = pg.read_scores(sheet, bounds=True, deround=True)
        assert pg.estimate(scores).gain == pytest.approx(key.spectral["one"], abs=5e-4)
        answer = pg.sensitivity(scores)
        third = pg.estimate_constrained(scores, missing=1 / 3)
    rubric = (
        (ROOT / "book" / "assignment.md")
        .read_text("utf-8")
        .partition("### The rubric")[2]
    )
    assert set(re.findall(r"`(\w+)`", rubric)) <= set(key.columns)
    found = key.loc["one", ["range_high", "third_low", "rise_high"]].tolist()
    expected = [answer.high, third.low, third.relative_ci()[1]]
    assert found == pytest.approx(expected, abs=5e-4)


def test_the_key_knows_the_share_that_was_hidden():
    assert exam.missing_share({0: 1}, 0.5) == pytest.approx(0.475, abs=0.002)
    assert exam.missing_share({0: 1}, 1) == 0


def test_a_late_student_is_added_only_under_the_same_secret(tmp_path, monkeypatch):
    monkeypatch.setattr(exam, "solve", lambda path: {})
    key, sheets = run(monkeypatch, tmp_path / "a", ["one"])
    with pytest.raises(SystemExit, match="the same secret"):
        run(monkeypatch, tmp_path / "a", ["one", "Żółć 二"], "seven purple heorns")
    with pytest.raises(SystemExit, match="already has"):
        run(monkeypatch, tmp_path / "a", ["one"])
    same_key, same_sheets = run(monkeypatch, tmp_path / "a", ["one", "Żółć 二"])
    assert same_key.equals(key)
    assert same_sheets == sheets
    (late,) = pd.read_csv(tmp_path / "a" / "key-2.csv").file
    assert late.startswith("żółć-二-")
    assert (tmp_path / "a" / "handout" / late).exists()


def test_a_typed_secret_must_be_typed_twice_alike(monkeypatch):
    typed = iter([SECRET, SECRET, SECRET, "seven"])
    monkeypatch.setattr(assignment, "getpass", lambda prompt: next(typed))
    assert assignment.ask_secret() == SECRET
    with pytest.raises(ValueError, match="differ"):
        assignment.ask_secret()


def test_class_lists_as_excel_saves_them(tmp_path):
    table = pd.DataFrame({"Name": ["Peña", "Müller"], "ID": [20260001, 20260002]})
    table.to_excel(tmp_path / "a.xlsx", index=False)
    table.to_csv(tmp_path / "a.csv", index=False, encoding="cp1252")
    table.to_csv(tmp_path / "a.txt", index=False, encoding="utf-16", sep="\t")
    for path in tmp_path.iterdir():
        assert class_list.read(path, "name+ID") == ["Peña 20260001", "Müller 20260002"]


def test_a_sheet_holds_the_scores_of_its_literature(tmp_path):
    field, rng = pg.Literature({0: 0.4, 2.5: 0.6}), np.random.default_rng(0)
    sheet = pd.concat([exam.write_up(field, rng) for _ in range(6)], ignore_index=True)
    with quiet():
        scores = pg.read_scores(sheet, bounds=True, deround=True)
    assert len(scores.reading.left_out) == sheet.result.isin(exam.TYPOS).sum()
    assert np.mean(scores.t_min > 1.96) == pytest.approx(field.power(), abs=0.03)


@pytest.mark.parametrize(
    ("name", "text", "column", "expected"),
    [
        ("a.txt", "one, A\n\n二\n", None, ["one, A", "二"]),
        ("a.csv", "\ufeffStudent\none\ntwo", None, ["one", "two"]),
        ("a.csv", "one\ntwo", None, ["one", "two"]),
        ("a.csv", 'no;who\n1;"one; A"\n2;two', "who", ["one; A", "two"]),
        ("a.csv", "no,who\n1,one", None, "Which column"),
        ("a.csv", "no,who\n1,one\n2", "who", "has no name"),
        ("a.txt", "one  a\nOne A", None, "twice"),
        ("a.csv", "Full name\none", None, ["one"]),
        ("a.csv", "Student,ID\nPoints Possible,\none,1", "student", ["one"]),
        (
            "a.csv",
            "Student,ID,Quiz\n,,Manual Posting\none,1,\nTest Student,2,",
            "ID",
            ["1"],
        ),
        ("a.csv", "First,Last\nA,one\nB,one", "First + Last", ["A one", "B one"]),
        ("a.txt", "Name\tID\none\t1", None, "Which column"),
        ("a.csv", "Name\none, A", "Name", "more cells"),
        ("a.txt", "\n", None, "is empty"),
        ("a.txt", "name\n", None, "no students"),
        ("a.xlsx", "", None, "Save the class list"),
    ],
)
def test_class_lists(tmp_path, name, text, column, expected):
    (tmp_path / name).write_text(text, "utf-8")
    if isinstance(expected, list):
        assert class_list.read(tmp_path / name, column) == expected
    else:
        with pytest.raises(ValueError, match=expected):
            class_list.read(tmp_path / name, column)


def test_the_blank_sheet_takes_each_form_in_the_protocol_with_no_arguments(tmp_path):
    path = shutil.copy(ROOT / "book" / "coding-sheet.csv", tmp_path)
    protocol = (ROOT / "book" / "protocol.md").read_text("utf-8")
    columns, forms = (
        re.findall("`(.*?)`", table) for table in re.findall(r"(?:\|.*\n)+", protocol)
    )
    assert list(pd.read_csv(path).columns) == columns
    rows = [(f"10.1000/{i // 2}", "AB", "Table 2", x, "") for i, x in enumerate(forms)]
    pd.DataFrame(rows).to_csv(path, mode="a", header=False, index=False)
    with quiet():
        exact, all_rows = pg.read_scores(path), pg.read_scores(path, bounds=True)
    assert list(exact.t.round(2)) == [
        2.01,
        1.74,
        2.5,
        2.27,
        2.31,
        1.2,
        5,
        2.45,
        2.13,
        2.14,
    ]
    assert list(all_rows.study) == [row[0] for row in rows]
