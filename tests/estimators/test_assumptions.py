"""What ``sensitivity`` says when the user states an assumption, and when it cannot say."""

import re

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.inputs.cautions import quiet
from powergain.inputs.heaps import find_heaps

HUNGRY = pg.Literature(2.0)
MIXED = {0: 0.5, 2: 0.2, 5: 0.3}


def codes(result):
    return [note.code for note in result.cautions]


def test_a_registry_turns_no_answer_into_one():
    t = HUNGRY.draw(500)
    assert pg.sensitivity(t).inconclusive
    answer = pg.sensitivity(t, missing=0.1)
    fit = pg.estimate_constrained(t, missing=0.1)
    assert (answer.inconclusive, answer.assumption_rejected) == (False, False)
    assert (answer.assumption.missing, answer.assumption.hacked) == (0.1, None)
    assert answer.headline == answer.ci() == answer.main_fit.ci() == fit.ci()
    assert answer.ci(0.8) == fit.ci(0.8) != fit.ci()
    assert (answer.n, answer.factor, answer.cv) == (500, 2, 1.96)
    assert answer.limit_fit is None
    assert answer.plot_missing().lines[0].get_xdata()[0] == 10


def test_the_limit_under_all_models_stands_beside_a_stated_assumption():
    t = pg.Literature(MIXED).draw(3000)
    usual, answer = pg.sensitivity(t), pg.sensitivity(t, missing=0, hacked=0.05)
    fit = pg.estimate_constrained(t, missing=0, hacked=0.05)
    assert (answer.low, answer.high) == fit.ci() == usual.fit_under(0, 0.05).ci()
    assert answer.high < answer.limit_fit.high == usual.high
    assert usual.headline == (usual.high,)


@pytest.mark.slow
def test_that_limit_is_no_narrower_than_a_very_wide_assumption():
    t = pg.Literature(MIXED, theta=0.5).draw(3000)
    answer = pg.sensitivity(t, missing=0.95, hacked=1)
    assert answer.limit_fit.high == answer.high > pg.sensitivity(t).high + 0.01


@pytest.mark.slow
def test_a_share_hacked_alone_leaves_selection_open():
    t = pg.Literature(MIXED, theta=0.5).draw(3000)
    answer, usual = pg.sensitivity(t, hacked=0), pg.sensitivity(t)
    assert (answer.assumption.missing, answer.assumption.hacked) == (None, 0)
    for name in ("One step", "Steps at the stars", "Rising, floor 0.1"):
        assert answer.low <= usual.fits[name].low < usual.fits[name].high <= answer.high
    assert answer.high < usual.high


def test_a_rejected_assumption_is_flagged_and_warned_of_and_changes_nothing_else():
    t = pg.Literature("fitted", theta=0.3).draw(3000, seed=0)
    with pytest.warns(pg.PowergainWarning):
        answer = pg.sensitivity(t, missing=0.1)
    usual = pg.sensitivity(t)
    assert (answer.assumption_rejected, usual.assumption_rejected) == (True, False)
    assert codes(answer) == ["assumption_rejected"]
    assert (answer.stated.missing, answer.assumption.missing) == (0.1, None)
    assert answer.ci() == usual.ci()
    assert answer.main_assumption == usual.main_assumption
    assert answer.details == usual.details


def test_a_table_of_results_says_which_are_rejected():
    t = pg.Literature("fitted", theta=0.3).draw(3000, seed=0)
    with quiet():
        fits = [pg.estimate_constrained(t, missing=share) for share in (0.1, 0.7)]
    assert pd.concat([fit.to_frame() for fit in fits]).rejected.tolist() == [
        True,
        False,
    ]
    assert codes(fits[0]) == ["poor_fit"]


def test_all_significant_is_an_answer_only_if_little_is_known_to_be_missing():
    answer = pg.sensitivity(pg.Literature(7).draw(300), missing=0)
    assert answer.high < 0.01
    assert not answer.inconclusive
    assert not answer.cautions


def test_the_answer_by_study_is_the_weighted_estimators():
    t, study = pg.Literature(MIXED).draw(2000), np.arange(2000) ** 2 % 499
    answer = pg.sensitivity(t, cluster=study, weights="cluster")
    fit = pg.estimate_constrained(t, cluster=study, weights="cluster", missing=1 / 3)
    assert answer.main_fit.ci() == fit.ci()


@pytest.mark.parametrize(("studies", "too_few"), [(40, False), (1000, True)])
def test_too_few_significant_is_judged_by_the_studies_and_not_the_rows(
    studies, too_few
):
    """A true null's tests may all fail together, so 2% of 40 studies is no surprise."""
    t, study = insignificant(1960, 40), np.arange(2000) % studies
    with quiet():
        reason = pg.sensitivity(t, cluster=study, missing=0).inconclusive_reason
    assert (reason == "fewer_than_chance") == too_few


def insignificant(n, and_significant=0):
    t = np.abs(pg.Literature("bimodal").draw(4 * n))
    return np.r_[t[t < 1.96][:n], t[t > 1.96][:and_significant]]


def verdicts_only():
    low = np.resize([0, 1.96], 2000)
    return pd.DataFrame(
        {"t": np.nan, "t_min": low, "t_max": np.where(low, np.inf, 1.96)}
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scores", "options", "reason"),
    [
        (insignificant(500), {}, "fewer_than_chance"),
        (insignificant(500), {"missing": 0.1}, "fewer_than_chance"),
        (insignificant(997, 3), {}, "fewer_than_chance"),
        (pg.Literature(7).draw(300), {}, "all_significant"),
        (pg.Literature("bimodal", theta=0.05).draw(150), {}, "nearly_all_significant"),
        (HUNGRY.draw(30), {"missing": 0}, "few_scores"),
        (pg.Literature("bimodal").draw(60), {}, "imprecise"),
        (verdicts_only(), {}, "mostly_bounds"),
        (HUNGRY.draw(500), {"benchmark": 0.1}, "unknown_selection"),
        (HUNGRY.draw(500), {"missing": 0.9, "hacked": 0.5}, "wide_assumption"),
    ],
)
def test_an_inconclusive_answer_gives_its_real_reason_and_stops(
    scores, options, reason
):
    with quiet():
        answer = pg.sensitivity(scores, **options)
    assert answer.inconclusive
    assert answer.inconclusive_reason == reason
    assert answer.details == []
    for text in (repr(answer), answer._repr_html_(), pg.methods_paragraph(answer)):
        assert "inconclusive" in text.lower()
        assert not re.search(
            r"\d more|percentage points|plot_missing|benchmark|\bnan\b", text
        )


@pytest.mark.parametrize("estimator", [pg.estimate_constrained, pg.estimate])
def test_a_sample_with_no_significant_score_draws_a_caution(estimator):
    with quiet():
        assert "none_significant" in codes(estimator(insignificant(500)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "value", "cautioned"),
    [(2000, 5.5, False), (20_000, 5.5, True), (20_000, 0, True)],
)
def test_a_heap_draws_a_caution_if_it_moves_what_is_printed(n, value, cautioned):
    t = np.abs(pg.Literature(MIXED).draw(n))
    t[np.flatnonzero(t > value if value else t < 1.96)[: n // 60]] = value
    assert find_heaps(t, 1.96)[value] > 0.01
    with quiet():
        before, after = (
            pg.sensitivity(each, missing=0.1, hacked=0)
            for each in (t, pg.as_bounds(t, value))
        )
    moved = max(abs(before.low - after.low), abs(before.high - after.high))
    assert (moved >= 0.005) == cautioned
    assert ("heap" in codes(before)) == cautioned


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"missing": 10}, "missing must be from 0 to 1"),
        ({"missing": 1}, "missing must be under 1"),
        ({"hacked": "some"}, "single number"),
        ({"hacked": np.nan}, "hacked"),
    ],
)
def test_bad_assumptions(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pg.sensitivity(HUNGRY.draw(100), **options)
