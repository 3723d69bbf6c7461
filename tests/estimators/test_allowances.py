"""Rising selection and hacking. Their targets are measured by `make accuracy`."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

import powergain as pg
from powergain.estimators.constrained.distortion import Distortion
from powergain.estimators.constrained.histogram import Histogram
from powergain.estimators.constrained.nesting import Profiles
from powergain.formatting import points
from powergain.inputs.cautions import quiet
from powergain.inputs.sample import read_sample

RISING = {"publication_bias": "rising"}


def smooth(t):
    return 0.2 + 0.8 * stats.norm.cdf(t, 1.96, 0.7)


def fit(t, **options):
    with quiet():
        return pg.estimate_constrained(t, **options)


@pytest.mark.parametrize(
    ("truth", "allowance"),
    [
        ({"theta": smooth}, RISING),
        ({"theta": smooth}, RISING | {"factor": 5}),
        ({"hacking": "tries"}, {"hacked": 0.25}),
        ({"hacking": "stopping", "theta": 0.5}, {"hacked": 0.25}),
        ({"hacking": "tries", "theta": smooth}, RISING | {"hacked": 0.25}),
    ],
)
def test_an_allowance_finds_the_truth_that_one_step_misses(truth, allowance):
    field = pg.Literature("bimodal", **truth)
    t, factor = field.draw(100_000), allowance.get("factor", 2)
    step, wary = fit(t, factor=factor), fit(t, **allowance)
    assert not step.low <= field.gain(factor) <= step.high
    assert wary.low <= field.gain(factor) <= wary.high
    assert wary.fit_pvalue > 0.01


def test_an_allowance_that_is_too_small_is_rejected_and_points_on():
    t = pg.Literature("null", theta=smooth).draw(50_000)
    with pytest.warns(pg.PowergainWarning, match="from 0.8.*poorly.*sensitivity"):
        pg.estimate_constrained(t, floor=0.8, **RISING)


def test_an_allowance_does_not_throw_everything_away():
    t = pg.Literature({0: 0.8, 5: 0.2}).draw(5000)
    assert fit(t, hacked=0.25, **RISING).high < 0.04


@pytest.mark.slow
@pytest.mark.parametrize("clustered", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_a_wider_allowance_holds_the_narrower_interval(seed, clustered):
    field = pg.Literature("fitted", theta=smooth, hacking="tries", correlation=0.5)
    cluster = np.arange(3000) // 25 if clustered else None
    t = field.draw(3000, cluster=cluster, seed=seed)
    floors = [RISING | {"floor": f} for f in (1, 0.77, 0.6, 0.5, 0.49, 0.2, 0.03)]
    shares = [{"hacked": share} for share in (0, 0.001, 0.04, 0.11, 0.2, 0.25, 1)]
    both = RISING | {"floor": 0.6, "hacked": 0.11}
    chains = [[{"publication_bias": False}, floors[0]], [{}, *floors], shares]
    for chain in [*chains, [floors[2], both], [shares[3], both]]:
        ends = [fit(t, cluster=cluster, **options).ci() for options in chain]
        for (low, high), (lower, higher) in pairwise(ends):
            # The search stops within a fiftieth of a point.
            assert lower <= low + 2e-4
            assert higher >= high - 2e-4


@pytest.mark.parametrize(
    "distortion",
    [Distortion((), 0.2), Distortion((1.96,), None, 0.1), Distortion((), 0.5, 0.05)],
    ids=str,
)
def test_no_other_start_gets_past_the_ends(scores, distortion):
    profiles = Profiles(Histogram(read_sample(scores.t, None), 1.96))
    model, gain = profiles[distortion], profiles.grid.gain(2)
    gains = gain.values
    limit = stats.chi2.isf(0.05, 5 if distortion.hacked else 2.5)
    rng, shapes = (
        np.random.default_rng(0),
        len(model.mixture.selection(model.best.amounts)),
    )
    for end in (-model.greatest(-gain, 0.95).value, model.greatest(gain, 0.95).value):
        losses = []
        for shares in rng.dirichlet(np.full(len(gains), 0.1), 8):
            other = (gains > 0.25) if end > gains @ shares else (gains == 0)
            other = other / other.sum()
            blend = (end - gains @ shares) / (gains @ (other - shares))
            start = model.mixture.start(
                shares + blend * (other - shares), rng.random(shapes)
            )
            losses.append(model.mixture.minimise(start, hold=gains - end).loss)
        assert min(losses) - model.best.loss == pytest.approx(limit, abs=0.15)


def test_a_fit_keeps_within_its_allowance():
    t = pg.Literature(
        "large", theta=lambda t: smooth(t) ** 2, hacking="tries", hacked=0.5
    )
    profiles = Profiles(Histogram(read_sample(t.draw(50_000), None), 1.96))
    best, grid = profiles[Distortion((), 0.5, 0.1)].best, profiles.grid
    chance = best.inverse_weights[-1] / best.inverse_weights
    assert chance[0] == pytest.approx(0.5)
    assert (np.diff(chance) > -1e-12).all()
    assert chance[grid.edges[:-1] > 3.3] == pytest.approx(1)
    honest, left = grid.chances @ best.shares, grid.edges[:-1]
    moved = best.expected * best.inverse_weights - honest
    assert -moved[left < 1.96].sum() == pytest.approx(
        0.1 * honest[left < 1.96].sum(), rel=1e-3
    )
    assert np.abs(moved[left > 3.1]).max() < 1e-12


def test_copies_in_a_cluster_do_not_narrow_the_range(scores):
    single = fit(scores.t, **RISING)
    copied, label = np.repeat(scores.t.to_numpy(), 9), np.repeat(scores.index, 9)
    assert fit(copied, cluster=label, **RISING).ci() == pytest.approx(
        single.ci(), abs=0.005
    )
    assert fit(copied, **RISING).high < single.high - 0.01


@pytest.mark.parametrize("options", [RISING, {"hacked": 0.1}])
def test_a_range_is_never_passed_off_as_an_estimate(scores, options):
    wary = pg.estimate_constrained(scores.t, **options)
    assert wary.is_range
    assert np.isnan([wary.gain, wary.theta, wary.share_corrected, *wary.thetas]).all()
    assert f"rise by {points(*wary.ci())} per" in wary.sentence
    assert "nan" not in repr(wary)
    assert wary.curve([1, 2]).gain.isna().all()
    assert wary.curve([1, 2]).high.tolist() == [0, wary.high]
    assert not np.isfinite(wary.plot_curve([1, 2]).lines[0].get_ydata()).any()


@pytest.mark.parametrize(
    "t", [[0, 0], [np.inf] * 9, [1.96] * 50, [0.1, 50], [0.5] * 999 + [3]]
)
@pytest.mark.parametrize("cv", [1.0, 1.96, 5])
def test_degenerate_samples_give_an_ordered_range(t, cv):
    wary = fit(t, cv=cv, hacked=0.05, floor=0.5, **RISING)
    assert 0 <= wary.low <= wary.high < 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"floor": 0.2}, 'is for publication_bias="rising"'),
        (RISING | {"floor": 0}, "at least 0.01"),
        (RISING | {"floor": 20}, "from 0 to 1"),
        (RISING | {"thresholds": [1.96]}, "may be anywhere"),
        ({"hacked": 25}, "For 25% pass 0.25"),
        ({"hacked": True}, "single number"),
        ({"publication_bias": "smooth"}, '"rising", True or False'),
    ],
)
def test_bad_allowances(scores, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pg.estimate_constrained(scores.t, **options)


def test_a_handful_of_scores_is_cautioned():
    with pytest.warns(pg.PowergainWarning, match="only 4 scores"):
        pg.estimate_constrained([0.5, 1.2, 2.2, 3.1])


@pytest.mark.real_data
def test_a_model_is_not_rejected_while_a_narrower_one_fits():
    data = pg.datasets.methods_matter().query("method != 'RCT'")
    narrow, wide = (
        fit(data.t, cluster=data.article, hacked=h, **RISING) for h in (0, 0.25)
    )
    assert min(narrow.fit_pvalue, wide.fit_pvalue) > 0.05


@pytest.mark.parametrize("floor", [0.5, 1])
def test_a_step_below_the_floor_does_not_vouch_for_the_fit(floor):
    t = pg.Literature("bimodal", theta=0.15).draw(3000)
    assert fit(t).fit_pvalue > 0.05
    assert fit(t, floor=floor, **RISING).fit_pvalue <= 0.01
