import numpy as np
import pytest
from scipy import stats

import powergain as pg

LOOKS = 1 + 0.1 * np.arange(6)


@pytest.mark.parametrize(
    "effects", [stats.expon(scale=2), lambda rng, size: rng.exponential(2, size)]
)
def test_a_users_own_distribution(effects):
    literature = pg.Literature(effects)
    truth = stats.expon(scale=2).expect(pg.conditional_gain)
    assert literature.gain() == pytest.approx(truth, abs=5e-4)
    significant = np.abs(literature.draw(200_000)) > 1.96
    assert significant.mean() == pytest.approx(literature.power(), abs=0.004)


def test_lognormal_noise_is_the_mean_of_185_lognormals():
    means = np.random.default_rng(0).lognormal(size=(30_000, 185)).mean(axis=1)
    direct = (means - np.exp(0.5)) / np.sqrt(np.e * (np.e - 1) / 185)
    drawn = pg.Literature(0, noise="lognormal").draw(100_000)
    assert stats.ks_2samp(direct, drawn).pvalue > 0.001


def test_clustered_scores_are_dependent_but_keep_their_distribution():
    literature = pg.Literature("bimodal", theta=0.3, correlation=0.5)
    pairs = literature.draw(100_000, cluster=np.arange(100_000) // 2).reshape(-1, 2)
    assert np.corrcoef(pairs.T)[0, 1] > 0.7
    assert stats.ks_2samp(pairs[:, 1], literature.draw(50_000, seed=1)).pvalue > 0.001


@pytest.mark.parametrize(
    ("effects", "options", "message"),
    [
        ("gamma", {}, "'null' or 'cauchy'"),
        ([0, 1], {}, "a dict of these"),
        ({0: 0.5, 1: 0.2}, {}, "add up to 1"),
        (lambda rng, size: 1.0, {}, "must return `size`"),
        (1, {"theta": 2}, "theta is a chance"),
        (1, {"theta": lambda t: t + 1}, "from 0 to 1"),
        (1, {"theta": lambda t: 0 * t}, "Almost nothing"),
        (1, {"hacking": "fraud"}, "'tries' or 'outcomes'"),
        (1, {"hacking": "tries", "hacked": 25}, "For 25% pass 0.25"),
        (1, {"hacking": "tries", "noise": "t30"}, "normal noise"),
        (1, {"hacked": 0.1}, "needs a way of hacking"),
        (1, {"correlation": 0.5, "noise": "t30"}, "Only normal noise"),
    ],
)
def test_impossible_literatures(effects, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pg.Literature(effects, **options).draw(100)


def test_the_parts_of_a_mixture_come_in_no_order():
    large = pg.Literature({0: 0.5, 50: 0.5}).draw(2000) > 25
    assert 0.4 < large[:1000].mean() < 0.6


@pytest.mark.parametrize("hacking", ["tries", "outcomes", "stopping"])
@pytest.mark.parametrize("cluster", [None, np.arange(200_000) // 2], ids=["", "pairs"])
def test_hacking_pushes_the_stated_share_over_the_line(hacking, cluster):
    honest = pg.Literature(1.5)
    hacked = pg.Literature(1.5, hacking=hacking, hacked=0.2, correlation=0.5)
    t = np.abs(hacked.draw(200_000, cluster=cluster))
    assert hacked.share_hacked == 0.2
    assert np.mean(t <= 1.96) == pytest.approx(0.8 * (1 - honest.power()), abs=0.005)
    assert hacked.gain() == honest.gain()


@pytest.mark.parametrize(
    ("hacking", "correlations"),
    [
        ("tries", np.outer(*[[1] + [0.9] * 5] * 2)),
        ("outcomes", np.full((3, 3), 0.5)),
        (
            "stopping",
            np.sqrt(np.minimum.outer(LOOKS, LOOKS) / np.maximum.outer(LOOKS, LOOKS)),
        ),
    ],
)
def test_each_habit_succeeds_as_often_as_its_correlations_imply(hacking, correlations):
    np.fill_diagonal(correlations, 1)
    means = np.sqrt(LOOKS) if hacking == "stopping" else np.ones(len(correlations))
    goes = np.random.default_rng(0).multivariate_normal(means, correlations, 200_000)
    failed = np.abs(goes) <= 1.96
    rate = 1 - failed.all(axis=1).sum() / failed[:, 0].sum()
    field = pg.Literature(1, hacking=hacking, hacked=1)
    assert field.share_hacked == pytest.approx(rate, abs=0.006)  # 3 simulation errors
