"""Piles of scores at one value: noticing them, sizing them, and taking them as bounds."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import powergain as pg
from powergain.formatting import points
from powergain.inputs.cautions import quiet
from powergain.inputs.heaps import find_heaps

FIELD = pg.Literature("fitted")
ESTIMATORS = [pg.estimate, pg.estimate_constrained]


def heaped(value, share, n=4000, seed=0):
    """Scores in which a share of those that the value could stand for were set to it."""
    rng = np.random.default_rng(seed)
    t = np.abs(FIELD.draw(n, seed=rng))
    could = t <= 1.96 if value < 1.95 else t > value
    return np.where(could & (rng.random(n) < share), value, t)


def heap_cautions(estimator, t, **options):
    with quiet():
        return [x for x in estimator(t, **options).cautions if "a heap at" in x]


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    ("value", "share", "cause"),
    [
        (0, 0.03, 'entered for "not significant"'),
        (3.29, 0.5, '"p < .001"'),
        (3.29, 1, '"p < .001"'),
        (stats.norm.isf(0.025), 0.1, '"p < .05"'),
        (0.67, 0.05, "placeholder"),
        (1, 0.2, "placeholder"),
    ],
)
@pytest.mark.parametrize("decimals", [2, 9])
def test_a_heap_is_named_and_sized(estimator, value, share, cause, decimals):
    t = heaped(value, share).round(decimals)
    (caution,) = heap_cautions(estimator, t)
    assert f"heap at {round(value, 2):g}:" in caution
    assert cause in caution
    assert "honest ties" in caution
    remedy = re.search(r"as_bounds\(scores, at=[\d.]+\)", caution)[0]
    mended = eval(remedy, {"as_bounds": pg.as_bounds, "scores": t})
    with quiet():
        before, after = estimator(t), estimator(mended)
    assert f"from {100 * before.gain:.1f} points to {100 * after.gain:.1f} " in caution
    assert not heap_cautions(estimator, mended)


@pytest.mark.parametrize(
    ("estimator", "value", "share"),
    [(pg.estimate, 0, 0.05), (pg.estimate_constrained, 3.29, 0.5)],
)
def test_the_remedy_brings_back_the_truth(estimator, value, share):
    t = heaped(value, share, n=100_000)
    with quiet():
        before, after = estimator(t), estimator(pg.as_bounds(t, value))
    assert not before.low <= FIELD.gain() <= before.high
    assert after.low <= FIELD.gain() <= after.high


def test_a_poor_fit_blames_the_heap_and_not_selection():
    with quiet():
        cautions = pg.estimate_constrained(heaped(3.29, 0.5)).cautions
    assert "poorly" in cautions[-1]
    assert "The heap may be the cause" in cautions[-1]


def from_p(t, decimals):
    return stats.norm.isf((2 * stats.norm.sf(t)).round(decimals) / 2)


def from_ratio(t, rng):
    se = rng.uniform(0.05, 0.4, len(t))
    return (t * se).round(2) / se.round(2)


@pytest.mark.parametrize("n", [60, 500, 4000, 100_000])
@pytest.mark.parametrize("effects", ["null", "fitted", "large", "cauchy"])
def test_ordinary_rounding_makes_no_heap(effects, n):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        t = np.abs(pg.Literature(effects, theta=0.5).draw(n, seed=rng))
        mixed = np.where(rng.random(n) < 0.3, t.round(1), t.round(2))
        forms = [t, t.round(2), t.round(1), mixed, from_p(t, 2), from_p(t, 3)]
        for form, scores in enumerate([*forms, from_ratio(t, rng)]):
            assert find_heaps(scores, 1.96) == {}, (seed, form)


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("cap", [5.5, 10, np.inf])
def test_a_heap_that_cannot_move_the_answer_draws_no_caution(estimator, cap):
    t = np.abs(FIELD.draw(4000))
    assert not heap_cautions(estimator, np.where(t > 5.5, cap, t))


def test_a_large_heap_is_passed_over_by_an_estimator_that_it_does_not_move():
    t = heaped(1, 0.05)
    assert find_heaps(t, 1.96)[1] > 0.02
    with quiet():
        before, after = map(pg.estimate_constrained, (t, pg.as_bounds(t, 1)))
    assert abs(before.gain - after.gain) < 0.005
    assert not heap_cautions(pg.estimate_constrained, t)
    assert heap_cautions(pg.estimate, t)


def test_two_heaps_side_by_side_are_both_found():
    t = np.r_[np.abs(FIELD.draw(4000)), [0] * 80, [0.1] * 100]
    assert list(find_heaps(t, 1.96)) == [0.1, 0]


def test_under_an_allowance_the_size_is_that_of_the_range():
    t = heaped(0, 0.05)
    (caution,) = heap_cautions(pg.estimate_constrained, t, missing=0.1)
    low, high = pg.estimate_constrained(pg.as_bounds(t, 0), missing=0.1).ci()
    assert f"points to {points(low, high).replace(' to ', '–')} points." in caution


def test_a_table_keeps_its_columns_its_bounds_and_its_account():
    sheet = pd.DataFrame(
        {"study": list("aabb"), "result": ["z = 0", "z = -1.5", "p < .001", "z = 3"]}
    )
    scores = pg.read_scores(sheet, bounds=True)
    table = pg.as_bounds(pg.as_bounds(scores, 0), -3, between=(2, 4))
    assert table.t.tolist() == pytest.approx(
        [np.nan, -1.5, np.nan, np.nan], nan_ok=True
    )
    assert table.t_min.tolist() == pytest.approx([0, 1.5, 3.29, 2], abs=0.001)
    assert table.t_max.tolist() == [1.96, 1.5, np.inf, 4]
    assert table.study.tolist() == list("aabb")
    assert (table.reading, table.attrs) == (scores.reading, scores.attrs)
    assert scores.t[0] == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"at": 0.5}, "No score has a size of 0.5"),
        ({"at": "0"}, "single number"),
        ({"at": 0, "between": (2, 1)}, "smaller first"),
        ({"at": 0, "between": (0, 1, 2)}, "two sizes"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pg.as_bounds([0, 1, 2], **options)


def test_a_heaps_share_is_its_excess_over_its_neighbours():
    even = np.repeat(np.arange(400) / 100, 20)
    t = np.r_[even, [1.23] * 200]
    assert find_heaps(t, 1.96) == pytest.approx({1.23: 200 / len(t)})


@pytest.mark.parametrize(
    ("at", "cv", "expected"),
    [
        (1.96, 2.576, (1.96, np.inf)),
        (2.58, 3.291, (2.58, np.inf)),
        (2.2, 2.576, (2.2, np.inf)),
        (1.645, 1.96, (1.645, np.inf)),
        (1.96, 1.645, (1.96, np.inf)),
        (1.96, 1.962, (1.962, np.inf)),
        (0, 2.576, (0, 2.576)),
        (0, 1.645, (0, 1.96)),
    ],
)
def test_a_bound_keeps_its_meaning_under_any_critical_value(at, cv, expected):
    row = pg.as_bounds([at, 5], at=at, cv=cv).iloc[0]
    assert (row.t_min, row.t_max) == expected
