import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.inputs.cautions import quiet

RNG = np.random.default_rng(0)
DATA = pd.DataFrame(
    {
        "t": pg.Literature("bimodal", theta=0.6).draw(900, seed=RNG),
        "study": [f"paper {i}" for i in RNG.integers(40, size=900)],
        "site": RNG.integers(30, size=900),
    }
)


def refit(fit, t, **options):
    fixed = pg.Tuning(
        sigma=fit.tuning.sigma, cutoff=fit.cutoff, bandwidth=fit.bandwidth
    )
    with quiet():
        return pg.estimate(t, tuning=fixed, **options).gain


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"publication_bias": False},
        {"publication_bias": lambda t: np.minimum(0.3 + t / 4, 1)},
        {"factor": 1.5, "cv": 1.645},
    ],
)
def test_each_row_is_the_estimate_refitted_without_that_study(options):
    with quiet():
        fit = pg.estimate(DATA, tuning=pg.Tuning(sigma=0.9), **options)
    table = fit.leave_one_out()
    assert table.scores.to_dict() == DATA.study.value_counts().to_dict()
    for study, gain in table.gain.items():
        rest = DATA.t[DATA.study != study]
        assert gain == pytest.approx(refit(fit, rest, **options), abs=1e-12)


def test_the_shares_split_the_squared_standard_error_and_come_largest_first():
    fit = pg.estimate(DATA)
    table = fit.leave_one_out()
    errors = pd.Series(fit.influence - fit.influence.mean()).groupby(DATA.study).sum()
    parts = (errors[table.index] / fit.n) ** 2
    np.testing.assert_allclose(table.variance_share * fit.se**2, parts)
    assert table.variance_share.is_monotonic_decreasing


def test_a_miscoded_study_comes_first():
    spoilt = DATA.assign(t=DATA.t.mask(DATA.study == "paper 7", 1.0))
    with quiet():
        assert pg.estimate(spoilt).leave_one_out().index[0] == "paper 7"


def test_a_window_that_one_study_fills_is_emptied_as_in_a_refit():
    near = DATA.t.abs().between(1.6, 1.96)
    data = DATA.assign(study=DATA.study.mask(near, "window"))
    with quiet():
        fit = pg.estimate(data)
    without = fit.leave_one_out().gain["window"]
    assert without == pytest.approx(refit(fit, data.t[~near]), abs=1e-12)


def test_with_no_clusters_each_score_is_a_row_under_its_own_index():
    t = DATA.t[300:]
    fit = pg.estimate(t)
    table = fit.leave_one_out()
    assert sorted(table.index) == list(t.index)
    assert (table.scores == 1).all()
    for row in table.index[:5]:
        assert table.gain[row] == pytest.approx(refit(fit, t.drop(row)), abs=1e-12)
    by_position = pg.estimate(t.to_numpy()).leave_one_out()
    assert list(by_position.index + 300) == list(table.index)


def test_of_two_kinds_of_cluster_the_first_gives_the_rows():
    both = pg.estimate(DATA, cluster=("site", "study")).leave_one_out()
    pd.testing.assert_frame_equal(
        both, pg.estimate(DATA, cluster="site").leave_one_out()
    )


def test_with_no_variance_there_are_gains_but_no_shares():
    table = pg.estimate(DATA, factor=1).leave_one_out()
    assert (table.gain == 0).all()
    assert table.variance_share.isna().all()
