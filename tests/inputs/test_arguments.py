import numpy as np
import pandas as pd
import pytest

import powergain as pg

T = np.linspace(0, 4, 400)
STUDY = np.arange(400) // 4


@pytest.mark.parametrize(
    ("t", "message"),
    [
        ([], "t is empty"),
        ([2.0], "single score"),
        ([1, np.nan, 2, np.nan], r"NaN\): 2 of 4, at positions 1, 3"),
        ([1, None, 2], "1 of 3, at position 1"),
        (pd.Series([1, pd.NA, 2]), "1 of 3, at position 1"),
        (pd.Series([1, pd.NA, 2], dtype="Float64"), "1 of 3, at position 1"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), "1 of 3, at position 1"),
        ([1.2, "2.5*", 3], r"text, such as '2.5\*': 1 of 3, at position 1"),
        (pd.Series(["1.2", "2.5"]), "text.*read_scores"),
        ("scores.csv", "one column of numbers.*read_scores"),
        (np.c_[T, STUDY], r"shape \(400, 2\)"),
        (pd.DataFrame({"z": T}), "one column called 't'.*read_scores"),
        (pd.DataFrame({"t": [1, np.nan]}), "1 of 2, at position 1"),
        (pd.DataFrame({"t": [1, None], "t_min": 2}), "one column called 't_max'"),
        (pd.DataFrame({"t": [1, None], "t_min": 2, "t_max": 1}), "neither.*position 1"),
        (pd.DataFrame({"t": [1, None], "t_min": -1, "t_max": 1}), "neither a score"),
        (pd.DataFrame({"t": [1, None], "t_min": 2, "t_max": None}), "neither a score"),
        ([[1, 2], [3]], "one column of numbers"),
        (T > 2, "bool values"),
        (T + 1j, "complex128 values"),
        (None, "one column of numbers"),
    ],
)
def test_unusable_scores(t, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pg.estimate(t)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cluster": STUDY[:-1]}, "399 labels for 400 scores"),
        ({"cluster": (STUDY, STUDY[:3])}, "3 labels for 400 scores"),
        ({"cluster": ["a"] * 400}, "single cluster"),
        ({"cluster": (STUDY, [7] * 400)}, "single cluster"),
        ({"cluster": "study"}, r"Pass the column itself"),
        ({"cluster": [STUDY, STUDY]}, "tuple of two"),
        ({"cluster": np.c_[STUDY, STUDY]}, "tuple of two"),
        ({"cluster": (STUDY,) * 3}, "3 sets of labels"),
        ({"factor": 0.5}, "factor must be at least 1"),
        ({"factor": np.inf}, "factor must be a finite"),
        ({"factor": np.nan}, "factor must be a finite"),
        ({"factor": [2, 3]}, "factor must be a single number"),
        ({"cv": -1}, "cv must be positive"),
        ({"cv": 0.05}, "significance level"),
        ({"publication_bias": "no"}, "True .* False"),
        ({"publication_bias": lambda t: t > 1.96}, "positive and finite"),
        ({"publication_bias": lambda t: 1 if t > 2 else 0.5}, "take an array"),
        ({"tuning": {"C": 1}}, "must be a Tuning"),
        ({"tuning": pg.Tuning(by="clusters")}, "needs cluster labels"),
        ({"tuning": pg.Tuning(D=50)}, "negative cutoff"),
        ({"tuning": pg.Tuning(C=20)}, "reach past 0"),
        ({"tuning": pg.Tuning(cutoff=150)}, "numerically unsafe"),
        ({"tuning": pg.Tuning(cutoff=10**9)}, "numerically unsafe"),
        ({"tuning": pg.Tuning(D=1e-300)}, "numerically unsafe"),
        ({"tuning": pg.Tuning(sigma=0.02, cutoff=400)}, "numerically unsafe"),
    ],
)
def test_unusable_options(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pg.estimate(T, **options)


@pytest.mark.parametrize("gap", [None, np.nan, pd.NA, pd.NaT, "", " "])
@pytest.mark.parametrize("kind", [list, pd.Series])
def test_missing_labels(gap, kind):
    labels = [f"s{i}" for i in STUDY]
    labels[7] = gap
    with pytest.raises(ValueError, match="missing labels: 1 of 400, at position 7"):
        pg.estimate(T, cluster=kind(labels))


def test_missing_numeric_labels():
    with pytest.raises(ValueError, match="missing labels: 4 of 400, at positions 8, 9"):
        pg.estimate(T, cluster=np.where(STUDY == 2, np.nan, STUDY))


def test_columns_sorted_apart_are_not_paired_by_position(scores):
    with pytest.raises(ValueError, match="different order"):
        pg.estimate(scores.t.sort_values(), cluster=scores.study)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"C": 0}, "C must be positive"),
        ({"D": -1}, "D must be positive"),
        ({"sigma": 1e-9}, "numerically unsafe"),
        ({"by": "studies"}, "'scores' or 'clusters'"),
        ({"cutoff": 2.5}, "whole number"),
        ({"cutoff": -1}, "at least 0"),
        ({"bandwidth": 0}, "bandwidth must be positive"),
    ],
)
def test_impossible_tuning(options, message):
    with pytest.raises(ValueError, match=message):
        pg.Tuning(**options)


def test_bad_arguments_to_a_result(fit):
    with pytest.raises(ValueError, match=r"pass 0\.95"):
        fit.ci(95)
    with pytest.raises(ValueError, match="at least 1"):
        fit.curve([2, 0.5])
