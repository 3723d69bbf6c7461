"""Counting every study equally, however many tests it has."""

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.estimators.constrained.histogram import Histogram
from powergain.inputs.cautions import quiet
from powergain.inputs.sample import read_sample

HUNGRY, HOPELESS = pg.Literature(2.1), pg.Literature("null")


def uneven(studies=200):
    """Half the studies have 2 tests of real effects, and half have 30 tests of none."""
    sizes = np.repeat([2, 30], studies // 2)
    t = np.r_[HUNGRY.draw(studies), HOPELESS.draw(15 * studies, seed=1)]
    return pd.DataFrame({"t": t, "study": np.repeat(np.arange(studies), sizes)})


def test_each_way_of_counting_finds_its_own_gain():
    table = uneven()
    by_test = pg.estimate_constrained(table, publication_bias=False)
    by_study = pg.estimate_constrained(table, publication_bias=False, weights="cluster")
    assert by_test.low <= HUNGRY.gain() / 16 <= by_test.high < by_study.low
    assert by_study.low <= HUNGRY.gain() / 2 <= by_study.high
    significant = (table.t.abs() > 1.96).groupby(table.study).mean().mean()
    assert by_study.share_significant == pytest.approx(significant)
    assert (by_study.n, by_study.weights, by_test.weights) == (3200, "cluster", None)
    assert "every cluster counts equally" in repr(by_study)
    with pytest.raises(ValueError, match="same weights"):
        pg.compare(by_test, by_study)


def test_the_histogram_is_the_mean_of_the_studies_own_and_varies_as_that_does():
    table = uneven()
    histogram = Histogram(read_sample(table, None, "cluster"), 1.96)
    bins = histogram.grid.bins(table.t.abs().to_numpy())
    rows = pd.DataFrame(np.eye(len(histogram.observed))[bins])
    own = rows.groupby(table.study).mean().to_numpy()
    assert histogram.observed == pytest.approx(own.mean(axis=0))
    assert histogram.covariance == pytest.approx(np.cov(own.T, bias=True) / len(own))
    assert histogram.degrees == pytest.approx(len(own) - 1)


def test_studies_of_one_size_give_the_unweighted_answer():
    t, study = pg.Literature("bimodal").draw(600), np.arange(600) // 4
    plain, weighted = (
        pg.estimate_constrained(t, cluster=study, weights=each)
        for each in (None, "cluster")
    )
    assert weighted.ci() == pytest.approx(plain.ci(), abs=1e-4)


def test_the_t_curve_that_is_drawn_is_the_one_that_was_fitted():
    fit = pg.estimate_constrained(uneven(), weights="cluster")
    bars = fit.plot_t_curve().containers[0]
    areas = [bar.get_height() * bar.get_width() for bar in bars]
    observed = fit.t_curve().observed
    assert areas == pytest.approx(observed[:-1].tolist())
    assert observed[fit.t_curve().left >= 1.96].sum() == pytest.approx(
        fit.share_significant
    )


def test_one_huge_study_draws_a_caution_only_if_it_counts_for_more():
    t, study = pg.Literature("bimodal").draw(600), np.maximum(np.arange(600), 400)
    with quiet():
        plain = pg.estimate_constrained(t, cluster=study)
    assert "hold much of the sample" in plain.cautions[0]
    assert not pg.estimate_constrained(t, cluster=study, weights="cluster").cautions


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": "cluster", "cluster": False}, "have no studies"),
        ({"weights": "study"}, 'must be "cluster" or None'),
        ({"weights": np.ones(3200)}, 'must be "cluster" or None'),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(ValueError, match=message):
        pg.estimate_constrained(uneven(), **options)


def test_the_effective_size_is_kishs():
    sizes = np.repeat([2, 30], 100)
    histogram = Histogram(read_sample(uneven(), None, "cluster"), 1.96)
    assert histogram.n == round(len(sizes) ** 2 / np.sum(1 / sizes)) == 750


@pytest.mark.parametrize("tests", [1, 3])
@pytest.mark.parametrize("bounds", [False, True])
@pytest.mark.parametrize(
    ("weights", "copies"),
    [("cluster", [10]), ("cluster", [1, 7, 2, 20]), (None, [10])],
)
def test_copies_that_change_no_estimate_change_no_interval(
    weights, copies, tests, bounds
):
    t = pg.Literature(2.0).draw(100 * tests)
    table = pd.DataFrame({"t": t, "study": np.arange(len(t)) // tests})
    if bounds:
        table = table.assign(t=np.where(t < 1, np.nan, t), t_min=0.0, t_max=1.0)
    copied = table.loc[table.index.repeat(np.resize(copies, 100)[table.study])]
    with quiet():
        once, often = (
            pg.estimate_constrained(each, missing=0.1, weights=weights).ci()
            for each in (table, copied)
        )
    assert often == pytest.approx(once, abs=5e-4)


def test_copies_of_one_of_a_studys_tests_add_no_precision():
    table = pd.DataFrame({"t": HUNGRY.draw(200), "study": np.arange(200) // 2})
    copied = table.loc[table.index.repeat([1, 30] * 100)]
    assert 100 <= read_sample(copied, None, "cluster").effective_size < 110
