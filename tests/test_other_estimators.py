"""The conditional estimator, z-curve and de-rounding."""

import numpy as np
import pytest

import powergain as pg

# The delta method is first-order: it needs pooled effects far more precise than a site.
TREATMENT = np.repeat(np.arange(4), [200, 300, 400, 500])
TRUE = np.array([0.1, 0.25, -0.5, 0.6])[TREATMENT]
SE = np.random.default_rng(0).uniform(0.1, 0.3, 1400)


def test_conditional_gain_at_known_effects():
    gains = pg.conditional_gain(TRUE / SE, factor=3)
    options = {"se": SE, "treatment": TREATMENT, "factor": 3}
    by_treatment = np.mean([gains[k == TREATMENT].mean() for k in range(4)])
    assert pg.estimate_conditional(TRUE, **options).gain == pytest.approx(by_treatment)
    fit = pg.estimate_conditional(TRUE, average="scores", **options)
    assert fit.gain == pytest.approx(gains.mean())
    assert fit.curve([1, 3]).se.tolist() == pytest.approx([0, fit.se])


@pytest.mark.parametrize("size", [None, np.arange(1400) + 50])
def test_conditional_standard_error_matches_simulation(size):
    options, rng = (
        {"se": SE, "treatment": TREATMENT, "size": size},
        np.random.default_rng(0),
    )
    gains = [
        pg.estimate_conditional(rng.normal(TRUE, SE), **options).gain
        for _ in range(2000)
    ]
    fit = pg.estimate_conditional(TRUE, **options)
    assert fit.se == pytest.approx(np.std(gains), rel=0.05)  # 3 simulation errors
    assert fit.se < fit.se_worst_case <= 2 * fit.se


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"se": np.r_[0, SE[1:]]}, "se must be positive.*position 0"),
        ({"size": [1, 2]}, "size has the wrong length"),
        ({"treatment": np.r_[9, TREATMENT[1:]]}, "single result"),
        ({"average": "sites"}, "'treatments' or 'scores'"),
    ],
)
def test_conditional_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        pg.estimate_conditional(TRUE, **{"se": SE, "treatment": TREATMENT, **change})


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


def test_derounding_fills_the_rounding_interval_and_is_seeded():
    values, decimals = np.tile([0.1, 12.0], 5000), np.tile([2, 0], 5000)
    drawn = pg.deround(values, decimals=decimals, seed=3)
    assert (drawn[::2].min(), drawn[::2].max()) == pytest.approx(
        (0.095, 0.105), abs=2e-5
    )
    assert (drawn[1::2].min(), drawn[1::2].max()) == pytest.approx(
        (11.5, 12.5), abs=2e-3
    )
    assert (drawn == pg.deround(values, decimals=decimals, seed=3)).all()
    assert (drawn != pg.deround(values, decimals=decimals, seed=4)).all()
    with pytest.raises(ValueError, match="whole numbers"):
        pg.deround(values, decimals=0.01)
