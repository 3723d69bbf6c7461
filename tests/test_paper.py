"""The small module agrees with ``estimate`` and the author's code, and stands alone."""

import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain import paper
from powergain.inputs.cautions import quiet
from tests import FIXTURES

# The module has σ = 1, the caliper, and at most one kind of cluster.
FROM_R = pd.read_csv(FIXTURES / "expected.csv").query(
    "sigma == 1 and publication_bias == 1 and cluster != 'study+site'"
)
T = pg.Literature("bimodal", theta=0.6).draw(600, seed=0)
S, ARTICLE = paper.kernel(T, 10), np.arange(600) // 6
CALIPERED = {
    "caliper": lambda t: paper.caliper(t, 0.3),
    "corrected_gain": lambda t: paper.corrected_gain(t, S, 0.3),
    "standard_error": lambda t: paper.standard_error(t, S, 0.3, ARTICLE),
    "power_gain": lambda t: np.hstack(paper.power_gain(t, ARTICLE)),
}
CALLS = CALIPERED | {
    "shortcut": paper.shortcut,
    "plug_in": paper.plug_in,
    "kernel": lambda t: paper.kernel(t, 10),
}


@pytest.mark.parametrize("row", list(FROM_R.itertuples()), ids=lambda row: row.Index)
def test_it_matches_the_authors_r_code(scores, row):
    t, width, cv = scores.t, row.bandwidth, row.cv
    cluster = scores.study if row.cluster == "study" else range(len(t))
    values = paper.kernel(t, row.cutoff, row.factor, cv)
    ours = (
        paper.caliper(t, width, cv),
        paper.corrected_gain(t, values, width, cv),
        paper.standard_error(t, values, width, cluster, cv),
    )
    assert ours == pytest.approx((row.theta, row.gain, row.se), abs=1e-11)
    if (row.C, row.D, row.by) == (2, 0.05, "scores"):
        whole = paper.power_gain(t, cluster, row.factor, cv)
        assert whole[:2] == pytest.approx((row.gain, row.se), abs=1e-11)


@pytest.mark.parametrize(
    ("effects", "n", "options"),
    [
        ("bimodal", 2000, {}),
        ("null", 300, {"factor": 1.5}),
        ("cauchy", 20_000, {"factor": 3, "cv": 1.645}),
    ],
)
def test_it_agrees_with_estimate(effects, n, options):
    article = [f"Article {i // 7}" for i in range(n)]
    t = pg.Literature(effects, theta=0.6, correlation=0.5).draw(n, cluster=article)
    t = [*t[:-2], np.inf, -1.96]
    gain, se, interval = paper.power_gain(t, article, **options)
    with quiet():
        fit = pg.estimate(t, cluster=article, **options)
    assert [gain, se, *interval] == pytest.approx([fit.gain, fit.se, *fit.ci()])


def test_its_parts_are_those_of_the_package():
    system, x = pg.SingularSystem(3, cv=1.5), np.linspace(-6, 6, 25)
    ours = [paper.coefficient(j, np.sqrt(3), 1.5) for j in range(25)]
    np.testing.assert_allclose(ours, system.weights(24), atol=1e-9)
    np.testing.assert_allclose(paper.hermite(7, x), system.psi(7, x))
    for n in range(2, 100_000, 97):
        assert paper.default_cutoff(n) == pg.Tuning().cutoff_for(n)


def test_the_two_wrong_estimates():
    assert paper.shortcut([0.1, 1.39, -1.96, 2.5]) == 0.5
    assert paper.shortcut([0.6, 0.4, 2], factor=4, cv=1) == pytest.approx(1 / 3)
    plugged = pg.conditional_gain(T, factor=3, cv=1.645).mean()
    assert paper.plug_in(T, 3, 1.645) == pytest.approx(plugged)


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("kind", [np.array, list, pd.Series])
def test_signs_are_ignored(name, kind):
    signs = np.random.default_rng(0).choice([-1, 1], len(T))
    np.testing.assert_array_equal(CALLS[name](kind(signs * T)), CALLS[name](abs(T)))


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize(
    "t",
    [[np.nan, *T[1:]], [*T[1:], None], pd.Series([None, *T[1:]], dtype="Float64"), []],
    ids=["nan", "None", "NA", "empty"],
)
def test_missing_scores_are_refused(name, t):
    with pytest.raises(ValueError, match=r"missing.*pg\.estimate"):
        CALLS[name](t)


@pytest.mark.parametrize("name", CALIPERED)
@pytest.mark.parametrize(("low", "high"), [(1.5, 1.96), (1.96, 2.5), (1.5, 2.5)])
def test_an_empty_window_is_refused(name, low, high):
    with pytest.raises(ValueError, match=r"window is empty.*pg\.estimate"):
        CALLS[name](np.where((abs(T) > low) & (abs(T) <= high), 0.5, T))


@pytest.mark.parametrize(
    "article",
    [None, ["A", "B"], ["A"] * 600, np.r_[np.nan, ARTICLE[1:]]],
    ids=["none", "short", "one", "missing"],
)
def test_unusable_clusters_are_refused(article):
    with pytest.raises(ValueError, match=r"independent scores, pass range\(len\(t\)\)"):
        paper.power_gain(T, article)


def test_it_is_short_and_each_function_says_where_it_is_taught():
    assert len(Path(paper.__file__).read_text("utf-8").splitlines()) <= 160
    own = [
        value
        for value in vars(paper).values()
        if inspect.isfunction(value) and value.__module__ == paper.__name__
    ]
    chapters = [int(re.search(r"Chapter (\d)", each.__doc__)[1]) for each in own]
    assert chapters == sorted(chapters)
    assert set(chapters) == {2, 4, 5, 6, 7}
    assert all(re.search(r"\(\d\.\d\)", each.__doc__) for each in own)


@pytest.mark.slow
def test_a_copy_works_with_only_numpy_and_scipy(tmp_path):
    shutil.copy(paper.__file__, tmp_path)
    np.save(tmp_path / "t.npy", T)
    code = (
        "import sys; sys.modules.update(powergain=None, pandas=None, matplotlib=None);"
        "import numpy, paper; print(paper.power_gain(numpy.load('t.npy'), range(600))[0])"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path)
    assert float(printed) == pytest.approx(pg.estimate(T).gain)
