"""The template must run on any file with only its settings changed."""

import pandas as pd
import pytest
from matplotlib import pyplot as plt

from tests.reading import sheets
from tools.notebooks import ROOT, execute, read


def template(path, group="group"):
    notebook = read(ROOT / "book" / "template.ipynb")
    (settings,) = (
        c for c in notebook.cells if "parameters" in c.metadata.get("tags", [])
    )
    settings.source += f"\nFILE, GROUP = {str(path)!r}, {group!r}"
    return notebook


def run(notebook):
    """Run the cells in this process, which is much quicker than starting a kernel."""
    variables = {}
    with plt.rc_context():
        for cell in notebook.cells:
            if cell.cell_type == "code":
                exec(cell.source, variables)
    return variables


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", sheets.FILES)
def test_every_format_and_form(tmp_path, name):
    variables = run(template(sheets.write(tmp_path, name)))
    assert (variables["fit"].n, variables["sharp"].n_clusters) == (240, (40,))
    saved = pd.read_csv("powergain-output/gains.csv")
    assert len(saved) == (2 if name == "no-header.csv" else 8)
    assert (tmp_path / "powergain-output" / "gain-curve.png").stat().st_size > 10_000


@pytest.mark.parametrize("group", [None, "Setting"])
def test_a_short_file_with_no_studies_or_groups(tmp_path, group):
    variables = run(template(ROOT / "tests" / "fixtures" / "reported.csv", group))
    assert variables["fit"].n == 18
    assert len(pd.read_csv("powergain-output/left-out.csv")) == 9


def test_names_stay_text_in_a_real_kernel(tmp_path):
    path = tmp_path / "hostile.csv"
    path.write_text(
        sheets.csv() + "".join(f'"{name}",x,ns\n' for name in sheets.NAMES), "utf-8"
    )
    notebook = execute(template(path), tmp_path)
    outputs = [out for cell in notebook.cells for out in cell.get("outputs", [])]
    pages = [
        out.data["text/html"] for out in outputs if "text/html" in out.get("data", {})
    ]
    assert sum("&lt;img src=x" in page for page in pages) == 2
    for page in pages:
        assert "<img" not in page
        assert "$" not in page or "mathjax_ignore" in page
    assert "'=1+1" in pd.read_csv("powergain-output/left-out.csv").study.tolist()
