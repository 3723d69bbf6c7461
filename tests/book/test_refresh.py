"""What ``make refresh`` stores beside the notebooks."""

import nbformat
import numpy as np
import pytest

import powergain as pg
from powergain.teaching import curves, economics_scores
from tools import refresh
from tools.notebooks import CHAPTERS, execute, read


def test_the_headline_picture_is_the_chapters():
    pictures = [refresh.headline(read(path)) for path in CHAPTERS]
    assert list(filter(None, pictures)) == [refresh.HEADLINE.read_bytes()]


@pytest.mark.real_data
def test_the_histogram_counts_are_fresh():
    assert curves.COUNTS.read_text("utf-8") == refresh.economics_counts()
    assert curves.DRAWER.read_text("utf-8") == refresh.antidepressant_counts()
    assert curves.antidepressant_counts().sum().tolist() == [50, 23]


@pytest.mark.real_data
def test_the_counts_give_nearly_the_gain_of_the_scores_themselves():
    data = pg.datasets.methods_matter(seed=0)
    real = data.t[data.method == "RCT"], data.t[data.method != "RCT"]
    for binned, exact in zip(economics_scores().values(), real, strict=True):
        assert np.mean(binned > 1.96) == np.mean(exact > 1.96)
        gains = [pg.estimate(t, publication_bias=False).gain for t in (binned, exact)]
        assert gains[0] == pytest.approx(gains[1], abs=0.002)


def test_a_slow_machine_leaves_no_progress_bar_in_a_page(tmp_path):
    code = (
        "import powergain as pg\n"
        "from powergain.simulation import monte_carlo\n"
        "monte_carlo.QUIET_SECONDS = 0\n"
        "print(len(pg.simulate(pg.Literature(1), n=50, reps=10).gains))"
    )
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    outputs = execute(notebook, tmp_path).cells[0].outputs
    assert [(each.name, each.text) for each in outputs] == [("stdout", "10\n")]
