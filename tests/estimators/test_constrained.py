"""Behaviour of the constrained estimator. Its targets are measured by `make accuracy`."""

import numpy as np
import pytest
from scipy import optimize, special, stats

import powergain as pg
from benchmarks import accuracy
from powergain.estimators.constrained.distortion import Distortion
from powergain.estimators.constrained.histogram import Histogram
from powergain.estimators.constrained.nesting import Profiles
from powergain.formatting import simulated_p
from powergain.inputs.cautions import quiet
from powergain.inputs.sample import read_sample


@pytest.mark.parametrize(("factor", "cv"), [(2, 1.96), (9, 1.96), (3, 1.645), (2, 4.0)])
def test_a_large_sample_recovers_the_truth(factor, cv):
    literature = pg.Literature({0.33: 0.3, 2.13: 0.4, 4.4: 0.3}, theta=0.4, cv=cv)
    with quiet():
        fit = pg.estimate_constrained(literature.draw(400_000), factor=factor, cv=cv)
    low, high = fit.ci(0.999)
    assert low < literature.gain(factor) < high < low + 0.02 * factor
    assert fit.theta == pytest.approx(0.4, abs=0.03)
    assert fit.share_corrected == pytest.approx(literature.power(), abs=0.015)


def test_selection_at_three_thresholds():
    literature = pg.Literature("bimodal", theta=accuracy.three_steps)
    t = literature.draw(200_000)
    with quiet():
        fit = pg.estimate_constrained(t, thresholds=(2.576, 1.645, 1.96))
    assert fit.thetas == pytest.approx((0.3, 0.5, 0.8), abs=0.04)
    assert fit.gain == pytest.approx(literature.gain(), abs=0.015)
    with pytest.warns(pg.PowergainWarning, match="fits the t-curve poorly"):
        pg.estimate_constrained(t)


def test_no_selection(scores):
    fit = pg.estimate_constrained(scores.t, publication_bias=False)
    assert (fit.theta, fit.thetas, fit.thresholds) == (1, (), ())
    assert "not corrected" in repr(fit)


def test_newton_reaches_the_maximum_that_em_reaches(scores):
    profile = Profiles(Histogram(read_sample(scores.t, None), 1.96))[Distortion()]
    observed, chances = profile.histogram.observed, profile.histogram.grid.chances
    shares = np.ones(chances.shape[1])
    for _ in range(20_000):
        shares *= (observed / (chances @ shares)) @ chances
    assert profile.best.loss <= profile.mixture.loss(chances @ shares) + 0.005


@pytest.mark.slow
def test_the_interval_ends_where_a_general_optimiser_says(scores):
    fit = pg.estimate_constrained(scores.t)
    slack = fit._profiles.grid.gain(2).slack
    assert slack > 0
    for end in (fit.low + slack, fit.high - slack):
        assert loss_at(fit, end) == pytest.approx(3.84, abs=0.1)


def loss_at(fit, gain):
    """How much worse the best mixture with this gain fits, by a general optimiser."""
    profile = fit._profiles[Distortion((1.96,))]
    grid, observed = profile.histogram.grid, profile.histogram.observed
    gains, band = grid.gain(2).values, (grid.edges[:-1] >= 1.96).astype(int)

    def deviance(shares):
        # The best θ makes the total on each side of the threshold match the data.
        unselected = grid.chances @ shares.clip(0) + 1e-14
        ratios = np.bincount(band, observed) / np.bincount(band, unselected)
        return (
            2
            * fit.n
            * special.xlogy(observed, observed / unselected / ratios[band]).sum()
        )

    held = optimize.minimize(
        lambda shares: deviance(shares) / 100,
        profile.best.shares,
        bounds=[(0, 1)] * len(gains),
        constraints=optimize.LinearConstraint(
            [gains, gains * 0 + 1], [gain, 1], [gain, 1]
        ),
        method="SLSQP",
        options={"ftol": 1e-9, "maxiter": 500},
    )
    return 100 * held.fun - profile.best.loss


def test_the_limit_is_raised_near_the_least_gain():
    fit = pg.estimate_constrained(stats.halfnorm.ppf((np.arange(400) + 0.5) / 400))
    end = fit.high - fit._profiles.grid.gain(2).slack
    limit = stats.chi2.isf(0.05, 1 + 1.5 * np.exp(-end / (0.292 / np.sqrt(400))))
    assert limit > 3.84 + 0.2  # so the plain limit would fail the next line
    assert loss_at(fit, end) == pytest.approx(limit, abs=0.1)


def test_few_clusters_get_students_allowance(scores):
    # Six clusters with the same histogram inflate nothing, so only the allowance is left.
    t = np.tile(scores.t[:150], 6)
    with quiet():
        clustered = pg.estimate_constrained(t, cluster=np.arange(900) // 150)
        level = 1 - 2 * stats.norm.sf(stats.t.isf(0.025, 5))
        plain = pg.estimate_constrained(t)
    assert clustered.ci() == pytest.approx(plain.ci(level), abs=3e-4)
    assert clustered.high > plain.high + 0.005


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        accuracy.Case("500 scores", "point at 1.97", 1.0),
        accuracy.Case("145 clusters", "slope", 0.3),
        accuracy.Case("5,000 scores", "null", 0.9, noise="t30"),
    ],
    ids=lambda case: case.effects,
)
def test_it_covers_and_is_narrower_in_hard_cases(case):
    result = accuracy.run(0, case, reps=150)
    assert result["coverage"] > 0.95 - 3 * np.sqrt(0.95 * 0.05 / 150)
    # The width is a fraction of the spectral interval's.
    assert result["width"] < (0.75 if "clusters" in case.design else 0.55)


def test_copies_in_a_cluster_add_no_information(scores):
    single = pg.estimate_constrained(scores.t)
    copied, label = (
        np.repeat(scores.t.to_numpy(), 4),
        np.repeat(np.arange(len(scores)), 4),
    )
    clustered = pg.estimate_constrained(copied, cluster=label)
    assert clustered.ci() == pytest.approx(single.ci(), abs=0.001)
    assert pg.estimate_constrained(
        copied, cluster=(label, label)
    ).ci() == pytest.approx(clustered.ci())


def test_levels_nest_and_the_curve_matches_separate_fits(scores):
    fit = pg.estimate_constrained(scores.t, cluster=(scores.study, scores.site))
    ends = [
        fit.ci(0.99)[0],
        fit.low,
        fit.ci(0.5)[0],
        fit.gain,
        fit.ci(0.5)[1],
        fit.high,
    ]
    assert ends == sorted(set(ends))
    curve = fit.curve([1, 2, 4, 9])
    assert curve.iloc[0].tolist() == [1, 0, 0, 0]
    assert curve.gain.is_monotonic_increasing
    nine = pg.estimate_constrained(
        scores.t, factor=9, cluster=(scores.study, scores.site)
    )
    assert curve.iloc[3].tolist() == [9, nine.gain, *nine.ci()]


def test_reproducible_and_blind_to_sign_and_order(scores):
    a, b = (pg.estimate_constrained(t, seed=5) for t in (scores.t, -scores.t[::-1]))
    assert a.to_frame().equals(b.to_frame())
    assert (
        len({pg.estimate_constrained(scores.t, seed=s).fit_pvalue for s in range(4)})
        > 1
    )


def test_fitted_t_curve_and_plot(scores):
    fit = pg.estimate_constrained(scores.t)
    bins = fit.t_curve()
    assert (bins.observed.sum(), bins.fitted.sum()) == pytest.approx((1, 1))
    assert bins.fitted[bins.left >= 1.96].sum() == pytest.approx(fit.share_significant)
    left, right = fit.plot()
    assert left.get_legend().get_texts()[0].get_text() == "Fitted"
    assert right.lines[0].get_ydata()[0] == 0


@pytest.mark.parametrize(
    "t",
    [
        [0, 0],
        [np.inf] * 9,
        [1.96] * 50,
        [0.1, 50],
        np.linspace(2, 5, 99),
        [0.5] * 999 + [3],
    ],
)
def test_degenerate_samples_give_an_ordered_interval(t):
    with quiet():
        fit = pg.estimate_constrained(t)
    assert 0 <= fit.low <= fit.gain <= fit.high < 0.3


def test_shares_the_checks_and_cautions_of_estimate(scores):
    with pytest.raises(ValueError, match="NaN"):
        pg.estimate_constrained([1, np.nan])
    with pytest.raises(ValueError, match="single cluster"):
        pg.estimate_constrained(scores.t, cluster=[1] * len(scores))
    with pytest.warns(pg.PowergainWarning) as caught:
        pg.estimate_constrained(scores.t[scores.t > 2])
    text = " ".join(str(warning.message) for warning in caught)
    assert "Every score is significant" in text
    assert "No score lies between 0 and 1.96" in text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"thresholds": [0.05]}, "significance level"),
        ({"thresholds": [1.95]}, "0.05 apart"),
        ({"thresholds": []}, "empty"),
        ({"thresholds": [1.96], "publication_bias": False}, "Leave one"),
        ({"publication_bias": abs}, "True or False here"),
        ({"cv": 1e9}, "under 20"),
    ],
)
def test_bad_options(scores, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pg.estimate_constrained(scores.t, **options)


def test_the_more_uneven_way_of_clustering_sets_students_allowance(scores):
    # Every cluster has the same histogram. Sizes of 1, 1, 1 and 3 count as 3 even ones.
    t, block = np.tile(scores.t[:150], 6), np.arange(900) // 150
    with quiet():
        fit = pg.estimate_constrained(t, cluster=(block, np.minimum(block, 3)))
        plain = pg.estimate_constrained(t)
    level = 1 - 2 * stats.norm.sf(stats.t.isf(0.025, 2))
    assert fit.ci() == pytest.approx(plain.ci(level), abs=5e-4)
    assert "only 4 clusters" in " ".join(fit.cautions)


def test_slightly_heavy_tails_do_not_pass_for_effects():
    t = stats.t.ppf((np.arange(50_000) + 0.5) / 50_000, 30)
    assert pg.estimate_constrained(t).gain < 0.001


def test_a_pile_up_at_a_threshold_is_pointed_out(scores):
    with quiet():
        fit = pg.estimate_constrained([*scores.t, *[2.0] * 30])
    assert "equal 2. Such a pile-up" in " ".join(fit.cautions)


def test_the_printout_has_the_fits_numbers(scores):
    fit = pg.estimate_constrained(scores.t)
    for part in [
        f"θ = {fit.theta:.2f} up to 1.96",
        f"{fit.share_significant:.1%} as published, {fit.share_corrected:.1%} after",
        simulated_p(fit.fit_pvalue),
    ]:
        assert part in repr(fit)


def test_the_curve_takes_a_level(scores):
    fit = pg.estimate_constrained(scores.t)
    assert tuple(fit.curve([2], level=0.8).loc[0, ["low", "high"]]) == fit.ci(0.8)


def test_the_fitted_outline_is_the_fitted_density(scores):
    fit = pg.estimate_constrained(scores.t)
    bins, outline = fit.t_curve()[:-1], fit.plot_t_curve().patches[-1].get_data()
    np.testing.assert_allclose(outline.values, bins.fitted / (bins.right - bins.left))


def test_if_the_solver_gives_up_another_takes_over_or_the_error_is_clear(
    scores, monkeypatch
):
    def give_up(*arguments, **options):
        raise RuntimeError("Maximum number of iterations reached.")

    expected = pg.estimate_constrained(scores).ci()
    monkeypatch.setattr("scipy.optimize.nnls", give_up)
    assert pg.estimate_constrained(scores).ci() == pytest.approx(expected, abs=5e-4)
    monkeypatch.setattr("powergain.estimators.constrained.mixture.MOST_PIVOTS", 1)
    with pytest.raises(ValueError, match="did not converge"):
        pg.estimate_constrained(scores)
