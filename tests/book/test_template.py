"""The template must run on any file with only its settings changed."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot as plt

import powergain as pg
from powergain.inputs.cautions import quiet
from tests import FIXTURES
from tests.export.test_report import words
from tests.reading import sheets
from tools.notebooks import ROOT, execute, read


def template(path, group="group"):
    notebook = read(ROOT / "book" / "template.ipynb")
    (settings,) = (
        c for c in notebook.cells if "parameters" in c.metadata.get("tags", [])
    )
    settings.source += f"\nFILE, GROUP = {str(path)!r}, {group!r}"
    return notebook


def run(notebook, variables, until=None):
    """Run the cells in this process, which is much quicker than starting a kernel."""
    with plt.rc_context():
        for cell in notebook.cells:
            if cell.cell_type == "code" and until not in variables:
                exec(cell.source, variables)
    return variables


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", sheets.FILES)
def test_every_format_and_form_gives_a_table_that_the_later_cells_take(tmp_path, name):
    scores = run(template(sheets.write(tmp_path, name)), {}, until="scores")["scores"]
    with quiet():
        sharp = pg.estimate_constrained(scores)
    assert (sharp.n, sharp.n_clusters, sharp.source) == (240, (40,), name)
    assert ("group" in scores) == (name != "no-header.csv")


def test_a_short_file_with_no_studies_or_groups():
    variables = run(template(FIXTURES / "reported.csv", None), {})
    assert variables["answers"].spectral.n == 23
    assert "There are only 23 scores" in variables["path"].read_text("utf-8")


def test_a_report_replaces_only_its_own_notebooks_on_the_same_rows(capsys, monkeypatch):
    rows = (FIXTURES / "reported.csv").read_text("utf-8").splitlines()
    runs = [("a", rows), ("a", rows[:-3]), ("copy", rows), ("a", rows)]
    for notebook, kept in runs:
        monkeypatch.setenv("JPY_SESSION_NAME", f"{notebook}.ipynb")
        Path("sheet.csv").write_text("\n".join(kept), "utf-8")
        run(template("sheet.csv", None), {})
    verbs = re.findall(r"(?m)^(\w+) powergain-output", capsys.readouterr().out)
    assert verbs == ["Wrote", "Wrote", "Wrote", "Replaced"]
    assert len(list(Path("powergain-output").glob("sheet.csv-*.html"))) == 3


def test_what_the_user_knows_reaches_the_answer_and_the_report():
    notebook = template(pg.datasets.simulated_sheet(), None)
    notebook.cells[4].source += '\nMISSING, HACKED, WEIGHTS = 0.2, 0.05, "cluster"'
    notebook.cells[4].source += '\nTITLE = "Sleep <b> memory"'
    variables = run(notebook, {})
    fit = variables["answers"].main_fit
    assert (fit.missing, fit.hacked, fit.weights) == (0.2, 0.05, "cluster")
    assert variables["answers"].sentence in words(variables["path"])
    assert "<h1>Sleep &lt;b&gt; memory" in variables["path"].read_text("utf-8")


def test_the_working_the_driving_studies_and_one_selection_reach_the_user(capsys):
    notebook = template(pg.datasets.simulated_sheet(), "Setting")
    notebook.cells[4].source += '\nMISSING, SELECTION = 0.2, "same"'
    variables = run(notebook, {})
    report, printed = words(variables["path"]), capsys.readouterr().out
    working = variables["scores"].reading.working
    assert len(working) > 3
    assert all(line in report for line in working)
    first = variables["answers"].spectral.leave_one_out().index[0]
    assert first in printed
    assert first in report
    assert "chance of publication in every group" in report
    assert "enlarge Lab first" in report


@pytest.mark.parametrize("unknown", [None, "NR", -99])
def test_a_sheet_with_sizes_is_compared_with_its_larger_studies(capsys, unknown):
    size = np.tile([50.0, 90.0], 150)
    z = np.random.default_rng(0).normal(0.25 * np.sqrt(size)).round(3)
    columns = {"study": range(300), "z": z, "People": size, "Topic": "sleep"}
    sheet = pd.DataFrame(columns)
    sheet = sheet.astype({"People": object})
    sheet.loc[0, "People"] = unknown
    sheet.to_csv("sized.csv", index=False)
    notebook = template("sized.csv", None)
    notebook.cells[4].source += '\nSIZE, QUESTION = "People", "Topic"'
    variables = run(notebook, {})
    found = np.abs(z) > 1.96
    assert variables["seen"].gain == pytest.approx(
        found[1::2].mean() - found[2::2].mean()
    )
    predicted = variables["predicted"].main_fit
    assert (predicted.n, predicted.factor) == (149, 1.8)
    left_out = capsys.readouterr().out.split("no SIZE or no QUESTION: ")[1].split()
    assert left_out[:4] == ["1", "study", "People", "Topic"]
    assert left_out[6].removesuffix(".0") == str(unknown or "NaN")

    alone = variables | {"QUESTION": None}
    exec(notebook.cells[-1].source, alone)
    assert alone["seen"].gain == variables["seen"].gain
    assert "share one question" in capsys.readouterr().out

    with pytest.raises(ValueError, match="Check SIZE, QUESTION and FACTOR"):
        exec(notebook.cells[-1].source, variables | {"QUESTION": "study"})


@pytest.mark.parametrize(
    "setting",
    [
        "GROUP = 'setting'",
        "MISSING = 10",
        "MISSING = '0.1'",
        "HACKED = -1",
        "SELECTION = 'same'",
        "SELECTION = 'one'",
        "WEIGHTS = 'study'",
        "WEIGHTS = 'cluster'; COLUMNS = {'study': False}",
        "FACTOR = 0.5",
        "TARGET = 80",
        "SIZE = 'people'",
        "QUESTION = 'Setting'",
        "QUESTION = 'topic'; SIZE = 'Year'",
        "TITLE = None",
        "COLUMNS = 't'",
    ],
)
def test_an_error_calls_a_setting_by_its_name_in_the_template(setting):
    notebook = template(pg.datasets.simulated_sheet(), None)
    notebook.cells[4].source += f"\n{setting}"
    with pytest.raises(ValueError, match=setting.split()[0]):
        run(notebook, variables := {})
    assert "answers" not in variables


def test_a_wrong_name_lists_the_sheets_and_leaves_no_earlier_one_to_analyse():
    for name in ("b.XLSX", "a.csv", "notes.ipynb"):
        Path(name).touch()
    variables = {"scores": "from an earlier run"}
    with pytest.raises(FileNotFoundError, match=r"'gone.csv'.* are: a.csv, b.XLSX.$"):
        run(template("gone.csv"), variables)
    assert variables["scores"] is None


def test_the_papers_table_and_curves_are_for_the_users_groups():
    variables = run(template(pg.datasets.simulated_sheet(), "Setting"), {})
    table, lines = variables["table"], variables["ax"].lines
    assert table.equals(pg.paper_table(variables["scores"], by="Setting"))
    assert [line.get_label() for line in lines] == ["Field", "Lab"]
    doubled = [f"{np.interp(2, *line.get_data()):.1f}" for line in lines]
    assert doubled == table.loc["Gain", "By scores"].tolist()
    saved = variables["path"].with_suffix(".tex").read_text("utf-8")
    assert " & ".join(table.loc["Gain"]) in saved


@pytest.mark.parametrize(
    ("fault", "impossible"),
    [
        ({"hacking": "tries", "hacked": 0.25}, True),
        ({"theta": lambda t: np.where(t > 1.645, 1, 0.5)}, False),
    ],
)
def test_it_says_when_the_papers_model_does_not_fit(fault, impossible, capsys):
    t = pg.Literature({0: 0.6, 2: 0.4}, **fault).draw(5000, seed=0)
    pd.DataFrame({"t": t}).to_csv("faulty.csv", index=False)
    variables = run(template("faulty.csv", None), {})
    assert variables["misfit"] in capsys.readouterr().out
    assert variables["answers"].spectral.out_of_range == impossible
    if impossible:
        assert variables["table"] is None
    else:
        assert variables["misfit"] in variables["table"].attrs["notes"][0]


def test_with_only_significant_scores_there_is_a_report_and_no_table(capsys):
    pd.DataFrame({"t": np.linspace(2, 6, 200)}).to_csv("all.csv", index=False)
    variables = run(template("all.csv", None), {})
    assert (variables["table"], variables["path"].exists()) == (None, True)
    assert "both significant and insignificant" in capsys.readouterr().out


def test_names_stay_text_in_a_real_kernel(tmp_path):
    path = tmp_path / "$5 & $6.csv"
    heading = sheets.NAMES[1]
    path.write_text(sheets.csv().replace("study", heading, 1), "utf-8")
    notebook = template(path)
    notebook.cells.insert(5, notebook.cells[4].copy())
    notebook.cells[5].update(source=f"COLUMNS = {{'study': {heading!r}}}", id="added")
    outputs = [
        o for cell in execute(notebook, tmp_path).cells for o in cell.get("outputs", [])
    ]
    pages = [
        out.data["text/html"] for out in outputs if "text/html" in out.get("data", {})
    ]
    assert sum("$5 &amp; $6.csv" in page for page in pages) == 3
    assert any("&lt;img src=x" in page for page in pages)
    for page in pages:
        assert "<img" not in page
        assert "$" not in page or "mathjax_ignore" in page
    assert list(tmp_path.glob("powergain-output/5-6.csv-*.html"))
