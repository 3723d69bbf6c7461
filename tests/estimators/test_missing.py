"""Selection of any rising shape that left at most some share of results unpublished."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.estimators.constrained.distortion import Distortion
from powergain.estimators.constrained.histogram import Histogram
from powergain.estimators.constrained.nesting import Profiles
from powergain.estimators.constrained.profile import Profile
from powergain.formatting import points
from powergain.inputs.sample import read_sample

SHARES = (0, 0.05, 0.1, 0.27, 1 / 3, 0.35, 0.6, 0.95)


def vague(table):
    """The scores past 3.29 given only as "p < .001"."""
    size = table.t.abs()
    far = size > 3.29
    return table.assign(
        t=size.mask(far), t_min=size.mask(far, 3.29), t_max=size.mask(far, np.inf)
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("prepare", "options"),
    [
        (lambda table: table.t, {}),
        (lambda table: table, {"factor": 3.5}),
        (vague, {"hacked": 0.1, "factor": 1.3}),
    ],
)
def test_a_larger_share_never_gives_a_narrower_interval(scores, prepare, options):
    ends = [
        pg.estimate_constrained(prepare(scores), missing=share, **options).ci()
        for share in SHARES
    ]
    # The search for an end stops within about a hundredth of a point.
    for (low, high), (lower, higher) in pairwise(ends):
        assert lower <= low + 2e-4
        assert higher >= high - 2e-4
    assert np.ptp(ends[-1]) > np.ptp(ends[0]) + 0.02


def test_with_nothing_missing_there_is_no_selection(scores):
    none = pg.estimate_constrained(scores, publication_bias=False)
    assert pg.estimate_constrained(scores, missing=0).ci() == none.ci()


def test_the_fit_hides_no_more_than_is_allowed():
    t = pg.Literature("bimodal", theta=0.3).draw(3000)
    with pytest.warns(pg.PowergainWarning, match="fits the t-curve poorly"):
        fit = pg.estimate_constrained(t, missing=0.1)
    best = fit._profiles[Distortion(missing=0.1)].best
    weights = best.inverse_weights / best.inverse_weights[-1]
    assert np.all(np.diff(weights) <= 1e-9)
    assert 1 - 1 / (best.expected @ weights) == pytest.approx(0.1, abs=1e-3)


@pytest.mark.parametrize(
    "chance",
    [
        lambda t: np.interp(t, [0, 3.2], [0.45, 1]),
        lambda t: np.where(t < 0.8, 0.3, 1),
        lambda t: np.where(t < 2.6, 0.6, 1),
    ],
)
def test_the_range_holds_the_truth_where_one_step_does_not(chance):
    field = pg.Literature("bimodal", theta=chance)
    run = np.abs(pg.Literature("bimodal").draw(200_000))
    assert 1 - chance(run).mean() < 1 / 3
    t = field.draw(100_000)
    fit = pg.estimate_constrained(t, missing=1 / 3)
    assert fit.low <= field.gain() <= fit.high
    assert fit.high - fit.low < 0.13
    assert np.isnan(fit.gain)
    low, high = fit.relative_ci()
    assert low <= field.gain() / field.power() <= high


def test_a_rejected_share_is_a_finding_and_not_a_narrow_interval():
    t = pg.Literature("bimodal", theta=0.2).draw(5000)
    with pytest.warns(pg.PowergainWarning, match="up to a tenth unpublished"):
        fit = pg.estimate_constrained(t, missing=0.1)
    assert fit.rejected
    assert "so no range is given" in fit.sentence
    assert points(*fit.ci()) not in repr(fit)
    assert not pg.estimate_constrained(t, missing=0.5).rejected


def test_the_relative_gain_is_the_gain_over_power():
    field = pg.Literature(1.5)
    fit = pg.estimate_constrained(pd.Series(field.draw(20_000)), publication_bias=False)
    low, high = fit.relative_ci()
    assert low < fit.gain / fit.share_corrected < high < low + 0.08
    assert low < field.gain() / field.power() < high


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"missing": 33}, "from 0 to 1"),
        ({"missing": 1}, "under 1"),
        ({"missing": 0.2, "floor": 0.2}, "Leave one of them out"),
        ({"missing": 0.2, "thresholds": [1.96]}, "Leave one of them out"),
        ({"missing": 0.2, "publication_bias": False}, "Leave one of them out"),
    ],
)
def test_bad_requests(scores, options, message):
    with pytest.raises(ValueError, match=message):
        pg.estimate_constrained(scores, **options)


def test_other_places_for_the_missing_results_are_tried(monkeypatch):
    """A search from the best fit alone stops short, where another start still fits."""
    samples = [
        pg.Literature(effects, theta=0.6).draw(n)
        for effects in ("bimodal", "uniform", "fitted")
        for n in (100, 500)
    ]

    def lows():
        fits = (pg.estimate_constrained(t, missing=1 / 3) for t in samples)
        return np.array([fit.relative_ci()[0] for fit in fits])

    restarted = lows()
    monkeypatch.setattr(Profile, "_restarted", lambda self, end, *_: end.fit)
    gained = lows() - restarted
    assert gained.min() > -1e-9
    assert gained.max() > 0.002


@pytest.mark.parametrize("effects", ["null", "bimodal", "large"])
def test_the_searches_that_are_skipped_would_have_found_nothing(effects):
    t = pg.Literature(effects, theta=0.7).draw(800)
    quick, full = (Profiles(Histogram(read_sample(t, None), 1.96)) for _ in range(2))
    models, gain = [Distortion(missing=1 / 3, hacked=0.1)], full.grid.gain(2)
    for model in models:
        models += [each for each in model.narrower(1.96) if each not in models]
    low = min(-full[model].greatest(-gain, 0.95).value for model in models)
    high = max(full[model].greatest(gain, 0.95).value for model in models)
    assert quick.interval(models[0], gain, 0.95) == pytest.approx(
        (max(low - gain.slack, 0), high + gain.slack), abs=2e-4
    )


@pytest.mark.slow
def test_a_share_between_the_standard_levels_covers_when_it_is_only_just_true():
    field = pg.Literature(0.73, theta=0.1)
    share = 0.9 * (1 - field.power()) + 0.005
    fits = [
        pg.estimate_constrained(field.draw(5000, seed=seed), missing=share)
        for seed in range(10)
    ]
    assert sum(fit.low <= field.gain() <= fit.high for fit in fits) >= 9
    assert sum(fit.power_ci()[0] <= field.power() for fit in fits) >= 9
