import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.datasets import downloads
from powergain.formatting import outwards
from tools.notebooks import ROOT

pytestmark = pytest.mark.real_data


@pytest.mark.parametrize(
    ("tuning", "expected"),
    [
        (pg.Tuning(), (0.00540411030, 0.04224494219, 12 / 13, 0.59549092)),
        (pg.Tuning(C=1, D=0.15), (0.04824080597, 0.02470782382, 6 / 5, 1.04766407)),
        (pg.Tuning(by="clusters"), (0.03253976273, 0.02555799780, 31 / 30, 0.31639950)),
        (
            pg.Tuning(C=1, D=0.15, by="clusters"),
            (0.05765742943, 0.03474296221, 6 / 7, 0.49487166),
        ),
    ],
)
def test_many_labs_table(tuning, expected):
    data = pg.datasets.many_labs()
    with pytest.warns(pg.PowergainWarning):
        fit = pg.estimate(data.t, cluster=(data.site, data.treatment), tuning=tuning)
    assert (fit.gain, fit.se, fit.theta) == pytest.approx(expected[:3], abs=1e-9)
    assert round(fit.theta_se, 8) == expected[3]  # The reference has eight decimals.


def test_many_labs_samples():
    paper, everything = pg.datasets.many_labs(), pg.datasets.many_labs(sample="all")
    assert (len(paper), paper.site.nunique(), paper.treatment.nunique()) == (
        385,
        36,
        11,
    )
    extra = everything.iloc[385:]
    assert (len(extra), extra.site.iloc[0], extra.site.iloc[-1]) == (
        10,
        "tamuon",
        "wpi",
    )


def test_many_labs_conditional_estimate():
    data = pg.datasets.many_labs()
    options = {"se": data.se, "treatment": data.treatment, "size": data["size"]}
    with pytest.warns(pg.PowergainWarning, match="Cochran's Q rejects"):
        fit = pg.estimate_conditional(data.effect, **options)
        by_score = pg.estimate_conditional(data.effect, average="scores", **options)
    assert (fit.gain, fit.se, fit.se_worst_case) == pytest.approx(
        (0.0778, 0.0031, 0.0075), abs=5e-5
    )
    assert by_score.gain == pytest.approx(0.0751, abs=5e-5)


@pytest.mark.parametrize(
    ("rct", "by", "counts", "gain", "se", "spread"),
    [
        (True, "scores", (7569, 145), 0.073, 0.030, 0.005),
        (False, "scores", (14171, 559), 0.180, 0.023, 0.006),
        (True, "clusters", (7569, 145), 0.103, 0.011, 0.001),
        (False, "clusters", (14171, 559), 0.170, 0.013, 0.002),
    ],
)
def test_methods_matter_is_within_its_derounding_spread(
    rct, by, counts, gain, se, spread
):
    fits = []
    for seed in range(50):
        data = pg.datasets.methods_matter(seed=seed)
        data = data[(data.method == "RCT") == rct]
        fits.append(pg.estimate(data.t, cluster=data.article, tuning=pg.Tuning(by=by)))
    assert (fits[0].n, *fits[0].n_clusters) == counts
    assert np.mean([fit.gain for fit in fits]) == pytest.approx(gain, abs=spread)
    assert np.mean([fit.se for fit in fits]) == pytest.approx(se, abs=0.001)
    assert np.std([fit.gain for fit in fits]) == pytest.approx(spread, abs=0.001)


def test_methods_matter_as_printed_has_a_pile_up():
    data = pg.datasets.methods_matter(deround=False).query("method != 'RCT'")
    with pytest.warns(pg.PowergainWarning, match="pile-up"):
        fit = pg.estimate(data.t, cluster=data.article)
    # Four of these are 1.96 in single precision, and so are not significant.
    assert (data.t == np.float32(1.96)).sum() == (fit.scores == 1.96).sum() == 4
    assert (round(fit.gain, 3), round(fit.theta, 2)) == (0.221, 0.68)


def test_methods_matter_is_seeded_and_safe_to_edit():
    first = pg.datasets.methods_matter(seed=5)
    t, first["t"] = first.t.copy(), 0.0
    assert pg.datasets.methods_matter(seed=5).t.equals(t)
    assert not pg.datasets.methods_matter(seed=6).t.equals(t)


def test_the_loaders_signs_are_as_documented():
    assert (pg.datasets.methods_matter().t >= 0).all()
    labs = pg.datasets.many_labs()
    ratios = (labs.effect / labs.se / labs.t).dropna()
    assert ratios.median() == pytest.approx(1, abs=0.01)


def test_upworthy_pairs_arms_at_random_and_uses_none_twice():
    data = pg.datasets.upworthy()
    assert (len(data), data.test.nunique()) == (8632, 3824)
    assert list(data) == ["test", "views1", "clicks1", "views2", "clicks2"]
    assert (data.clicks1 > data.clicks2).mean() == pytest.approx(
        (data.clicks1 < data.clicks2).mean(), abs=0.03
    )
    views = pd.read_csv(downloads.fetch(downloads.UPWORTHY_VIEWS), index_col=0)
    views = views.loc[data.test.unique()]
    even = (views > 0).sum(axis=1) % 2 == 0
    used = (data.views1 + data.views2).groupby(data.test).sum()
    assert (used[views.index[even]] == views[even].sum(axis=1)).all()
    assert data.equals(pg.datasets.upworthy(seed=0))
    assert not data.equals(pg.datasets.upworthy(seed=1))


def test_the_antidepressants_are_the_fdas_73_trials():
    data = pg.datasets.antidepressants()
    assert list(data) == ["t", "published"]
    counts = pd.crosstab(data.t.abs() > 1.96, data.published)
    assert counts.to_numpy().tolist() == [[22, 13], [1, 37]]


def test_the_replications_and_what_sensitivity_says_of_their_originals():
    data = pg.datasets.replications()
    assert list(data) == ["project", "t_original", "t_replication", "factor"]
    assert data.project.value_counts().tolist() == [73, 31, 21, 18]
    significant = (data[["t_original", "t_replication"]].abs() > 1.96).mean()
    assert significant.round(2).tolist() == [0.92, 0.5]
    assert data.factor.median().round(1) == 1.6
    answer = pg.sensitivity(data.t_original)
    assert answer.inconclusive
    assert answer.details == []


def test_the_figures_that_are_quoted_in_prose_are_those_of_the_trials():
    data = pg.datasets.methods_matter()
    trials = pg.sensitivity(data.query("method == 'RCT'"), cluster="article")
    low, high = outwards(*trials.main_fit.ci())
    limit = f"at most {outwards(0, trials.high)[1]:.0f}"
    assert f"gain {low:.0f} to {high:.0f}" in (ROOT / "README.md").read_text("utf-8")
    for name in ("README.md", "book/index.ipynb", "book/slides/lecture.html"):
        assert limit in (ROOT / name).read_text("utf-8").lower()
    under, over = outwards(*trials.main_fit.relative_ci())
    for name in ("what-to-believe.ipynb", "slides/lecture.html"):
        text = (ROOT / "book" / name).read_text("utf-8")
        assert f"under {under:.0f}%" in text
        assert f"over {over:.0f}%" in text


def test_restoring_repairs_the_article_that_drives_the_variance_and_no_other():
    filed, restored = (pg.datasets.methods_matter(restored=x) for x in (False, True))
    fits = [
        pg.estimate(data.query("method == 'RCT'"), cluster="article")
        for data in (filed, restored)
    ]
    before, after = (fit.leave_one_out() for fit in fits)
    article = filed.article == before.index[0]
    assert (filed.effect == filed.se)[article].sum() == 60
    assert (filed.t != restored.t)[article].all()
    assert restored.effect[article].isna().all()
    assert filed[~article].equals(restored[~article])
    assert before.variance_share.iloc[0] == pytest.approx(0.31, abs=0.005)
    assert after.variance_share.max() < 0.1
    assert fits[1].se == pytest.approx(0.026, abs=5e-4)
