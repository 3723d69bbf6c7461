"""The spectral interval that allows for bias, and the cautions about wild estimates."""

import dataclasses

import numpy as np
import pytest
from scipy import stats

import powergain as pg
from powergain.inputs.cautions import quiet
from powergain.results.cautions import about_possibility
from powergain.results.plausibility import ceiling
from powergain.wording.estimates import impossibility


@pytest.mark.parametrize(("factor", "cutoff"), [(1.1, 14), (3, 14), (4, 2), (9, 0)])
def test_the_margin_is_a_quantile_of_the_folded_normal(scores, factor, cutoff):
    tuning = pg.Tuning(cutoff=cutoff)
    with quiet():
        fit = pg.estimate(
            scores.t, factor=factor, publication_bias=False, tuning=tuning
        )
    margin = stats.foldnorm(fit.worst_bias / fit.se, scale=fit.se).ppf(0.9)
    expected = (max(fit.gain - margin, 0), fit.gain + margin)
    assert fit.ci(0.9, allow_for_bias=True) == pytest.approx(expected)
    row = fit.curve([1, factor], level=0.9, allow_for_bias=True)
    assert row[["low", "high"]].to_numpy().ravel() == pytest.approx((0, 0, *expected))


def test_the_calipers_part_is_the_effect_of_tilting_theta(scores, fit):
    gains = [
        pg.estimate(
            scores.t, publication_bias=lambda t, w=w: np.where(t > 1.96, 1, w)
        ).gain
        for w in fit.theta * np.exp(np.array([-1.96, 1.96]) * fit.bandwidth)
    ]
    bound = fit.worst_bias + np.abs(np.array(gains) - fit.gain).max()
    assert fit.curve([2], allow_for_bias=True).bias[0] == pytest.approx(bound)


def test_few_clusters_widen_it(scores):
    with quiet():
        fit = pg.estimate(
            scores.t[:590], cluster=np.arange(590) % 5, publication_bias=False
        )
    se = fit.se * stats.t.isf(0.025, 4) / stats.norm.isf(0.025) * np.sqrt(5 / 4)
    margin = stats.foldnorm(fit.worst_bias / se, scale=se).ppf(0.95)
    assert fit.ci(allow_for_bias=True)[1] == pytest.approx(fit.gain + margin)


def test_it_covers_true_nulls_where_the_plain_interval_fails():
    field, rng = pg.Literature("null"), np.random.default_rng(0)
    with quiet():
        fits = [pg.estimate(field.draw(20_000, seed=rng), factor=4) for _ in range(200)]
    plain, wider = (
        np.mean(
            [low == 0 < high for low, high in (f.ci(allow_for_bias=b) for f in fits)]
        )
        for b in (False, True)
    )
    assert plain < 0.7
    assert wider > 0.95 - 3 * np.sqrt(0.95 * 0.05 / 200)
    assert all("allow_for_bias=True" in repr(fit) for fit in fits)


def test_a_doubling_needs_no_caution(fit):
    assert fit.cautions == ()


def test_the_default_plot_outlines_the_wider_band(fit):
    ax = fit.plot()[1]
    upper = ax.collections[1].get_segments()[1]
    assert upper[:, 1] == pytest.approx(
        100 * fit.curve(upper[:, 0], allow_for_bias=True).high
    )
    assert ax.get_ylim()[1] >= upper[:, 1].max()
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [
        "Allowing for bias"
    ]


def test_an_estimate_above_what_any_literature_could_gain():
    t = np.tile([0.1, 1.7, 1.8, 2.0, 2.1], 40) + np.linspace(-0.035, 0.035, 200)
    with pytest.warns(
        pg.PowergainWarning, match=r"impossible: with 40% .* at most 29\.2"
    ):
        fit = pg.estimate(t, publication_bias=False)
    assert "no true gain exceeds 29.2 points" in fit.sentence
    assert fit.out_of_range
    assert not dataclasses.replace(fit, gain=0.29).out_of_range
    assert impossibility(dataclasses.replace(fit, gain=0.29)) == ""


@pytest.mark.parametrize(
    ("gain", "se", "power", "impossible"),
    [
        (0.773, 0.242, 0.45, True),
        (-0.115, 0.06, 0.45, True),
        (-0.06, np.nan, 0.45, True),
        (-0.02, 0.01, 0.05, True),
        (0.25, 0.04, 0.9, True),
        (-0.01, 0.03, 0.05, False),
        (0.30, 0.03, 0.5, False),
        (0.25, 0.04, 0.5, False),
    ],
)
def test_only_a_little_noise_is_forgiven(gain, se, power, impossible):
    notes = list(about_possibility(gain, se, ceiling(2, 1.96, power), power))
    assert len(notes) == impossible
