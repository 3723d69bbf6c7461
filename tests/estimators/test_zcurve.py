import numpy as np
import pytest

import powergain as pg


def test_zcurve_recovers_the_weights_among_significant_scores():
    fit = pg.estimate_zcurve(pg.Literature({2: 0.7, 5: 0.3}).draw(200_000), draws=2)
    inside = [0.7, 0.3] * (
        pg.conditional_power([2, 5]) - pg.conditional_power([2, 5], cv=6)
    )
    weights = inside / inside.sum()
    assert fit.weights[[2, 5]] == pytest.approx(weights, abs=0.04)
    assert fit.gain == pytest.approx(weights @ pg.conditional_gain([2, 5]), abs=0.01)


def test_zcurve_bootstrap_resamples_whole_clusters():
    t = pg.Literature("bimodal").draw(400)
    copied, label = np.repeat(t, 9), np.repeat(np.arange(400), 9)
    single = pg.estimate_zcurve(t, draws=60)
    clustered = pg.estimate_zcurve(copied, cluster=label, draws=60)
    assert (clustered.gain, clustered.se) == pytest.approx(
        (single.gain, single.se), abs=1e-4
    )
    assert pg.estimate_zcurve(copied, draws=60).se < 0.8 * single.se
    assert pg.estimate_zcurve(t, draws=60, seed=1).se != single.se
    assert single.curve([2]).se[0] == pytest.approx(single.se)


def test_zcurve_bad_input(scores):
    with pytest.raises(ValueError, match="at least 10 scores"):
        pg.estimate_zcurve([0.5, 1, 2.5])
    with pytest.raises(ValueError, match="not two"):
        pg.estimate_zcurve(scores.t, cluster=(scores.study, scores.site))


def test_zcurve_needs_clusters_among_the_scores_that_it_fits(scores):
    with pytest.warns(pg.PowergainWarning, match="only 5 clusters"):
        pg.estimate_zcurve(scores.t, cluster=scores.index % 5, draws=2)
    with pytest.raises(ValueError, match="fitted scores are in a single cluster"):
        pg.estimate_zcurve(scores.t, cluster=scores.t.abs() > 1)
