import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import powergain as pg
from powergain.formatting import points
from powergain.inputs.cautions import quiet


def literature(seed=0, questions=20, studies=20, tests=2):
    rng = np.random.default_rng(seed)
    count = questions * studies
    study = np.repeat(np.arange(count), rng.geometric(1 / tests, count))
    size = rng.lognormal(4, 0.7, count)[study] * rng.uniform(0.7, 1.3, len(study))
    effect = rng.gamma(2, 0.12, questions)[study // studies]
    noise = rng.normal(size=count)[study] + rng.normal(size=len(study))
    columns = {"study": study, "question": study // studies, "size": size.round()}
    data = pd.DataFrame(columns).assign(h=effect * np.sqrt(size.round()))
    return data.assign(t=data.h + noise / np.sqrt(2))


def observe(data, **options):
    return pg.observed_gain(data, **{"size": "size", "within": "question"} | options)


def by_brute_force(data, least=1.5, most=8 / 3, cv=1.96):
    """The estimate and its standard error, from a table of every pair of tests."""
    size, study, question = (data[c].to_numpy() for c in ("size", "study", "question"))
    y, ratio = 1.0 * (data.t.abs() > cv).to_numpy(), size / size[:, None]
    pairs = (question == question[:, None]) & (study != study[:, None])
    pairs &= (ratio > least - 1e-9) & (ratio < most + 1e-9)
    matched = pairs.any(axis=1)
    shares = pairs[matched] / pairs[matched].sum(axis=1, keepdims=True) / matched.sum()
    gain = (shares * (y - y[matched, None])).sum()

    means = data.assign(y=y).groupby(["question", "study"]).y.mean().groupby("question")
    residual, count = y - means.mean()[question].to_numpy(), means.size()[question]
    terms = shares.sum(axis=0) * (residual - gain / 2)
    terms[matched] -= shares.sum(axis=1) * (residual[matched] + gain / 2)
    terms *= np.sqrt(count / np.maximum(count - 1, 1)).to_numpy()
    se = np.linalg.norm(pd.Series(terms).groupby(study).sum())
    return gain, se, np.exp((shares * np.log(ratio[matched])).sum()), matched


def assert_agrees(seen, expected):
    *numbers, matched = expected
    found = seen.gain, np.nan_to_num(seen.se), seen.mean_factor
    assert found == pytest.approx(numbers, abs=1e-9)
    assert (seen.matched == matched).all()


def test_an_example_worked_by_hand():
    data = pd.DataFrame(
        [
            (1.0, 20, "a", "sleep"),  # Its partners are the next two: 1/2 − 0.
            (2.5, 30, "b", "sleep"),  # Its one partner is the next: 0 − 1.
            (0.3, 50, "c", "sleep"),
            (3.0, 40, "a", "diet"),  # It has none, since the next is its own study's.
            (3.0, 80, "a", "diet"),
        ],
        columns=["t", "size", "study", "question"],
    )
    with pytest.warns(pg.PowergainWarning):
        seen = observe(data)
    assert (seen.gain, seen.share_significant) == (-0.25, 0.5)
    assert seen.matched.tolist() == [True, True, False, False, False]
    assert seen.mean_factor == pytest.approx(np.sqrt(np.sqrt(1.5 * 2.5) * 50 / 30))
    assert "25.0 percentage points lower" in seen.sentence
    assert seen.low < -0.25


@pytest.mark.parametrize(
    ("options", "window"),
    [
        ({}, (1.5, 8 / 3)),
        ({"cv": 2.576}, (1.5, 8 / 3)),
        ({"factor": 4}, (3, 16 / 3)),
        ({"factor": 2**0.5}, (1.5**0.5, (8 / 3) ** 0.5)),
    ],
)
def test_it_agrees_with_listing_every_pair(options, window):
    data = literature()
    expected = by_brute_force(data, *window, cv=options.get("cv", 1.96))
    assert_agrees(observe(data, **options), expected)


ROW = st.tuples(
    st.sampled_from([-3, 0.5, 1.96, 2]),
    st.sampled_from([3, 4, 6, 8, 9, 12, 16, 24]),
    st.integers(0, 5),
    st.integers(0, 2),
)


@given(st.lists(ROW, max_size=40))
def test_so_it_does_with_ties_and_studies_that_span_questions(rows):
    rows = [(1, 3, 0, 0), (3, 6, 1, 0), *rows]
    data = pd.DataFrame(rows, columns=["t", "size", "study", "question"])
    with quiet():
        assert_agrees(observe(data), by_brute_force(data))


def test_order_units_signs_and_the_way_of_passing_columns_change_nothing():
    data = literature()
    other = data.sample(frac=1, random_state=0)
    seen = pg.observed_gain(
        -other.t,
        size=list(other["size"] / 7),
        within=other.question.astype(str),
        cluster=other.study,
    )
    pd.testing.assert_frame_equal(seen.to_frame(), observe(data).to_frame())
    assert (seen.matched == observe(data).matched[other.index]).all()
    assert observe(data.set_index(["question", "study"])).se == observe(data).se


def test_without_clusters_each_score_is_its_own_study():
    data = literature()
    alone = data.assign(study=np.arange(len(data)))
    assert_agrees(observe(data, cluster=False), by_brute_force(alone))


def test_a_second_way_of_clustering_changes_only_the_interval():
    data = literature(questions=80, studies=8)
    one, two = observe(data), observe(data, cluster=("study", "question"))
    assert (two.gain, two.n_clusters) == (one.gain, (640, 80))
    assert two.se != one.se


def test_it_is_centred_and_covers_where_size_is_unrelated_to_the_effect():
    errors, covered = [], []
    for seed in range(200):
        data = literature(seed)
        with quiet():
            seen = observe(data)
        h = data.h[seen.matched]
        truth = pg.conditional_gain(h, factor=seen.mean_factor).mean()
        errors.append(seen.gain - truth)
        covered.append(seen.low <= truth <= seen.high)
    assert abs(np.mean(errors)) < 0.01
    assert np.mean(covered) >= 0.93


def test_the_error_counts_the_noise_of_a_partner_that_many_tests_share():
    # Each of 40 questions has one large study, which is the only partner of 50 small ones.
    question, size = np.repeat(np.arange(40), 51), np.tile([2] + [1] * 50, 40)
    t = np.random.default_rng(0).normal(1.4 * np.sqrt(size))
    seen = pg.observed_gain(t, size=size, within=question)
    large, small = pg.conditional_power([1.4 * np.sqrt(2), 1.4])
    exact = np.sqrt(large * (1 - large) / 40 + small * (1 - small) / 2000)
    assert seen.se == pytest.approx(exact, rel=0.1)
    assert seen.ci(0.9)[1] - seen.gain == pytest.approx(
        stats.t.ppf(0.95, 40.6) * seen.se, rel=1e-3
    )


def test_memory_is_linear_when_every_row_shares_one_question():
    data = literature(questions=1, studies=25_000)
    tracemalloc.start()
    observe(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 500 * len(data)


def test_a_bound_on_one_side_of_the_critical_value_is_as_good_as_a_score():
    data = literature()
    result = np.char.mod("z = %.4f", data.t.abs()).astype(object)
    result[::3] = np.where(data.t.abs() > 1.96, "p < .05", "p > .05")[::3]
    sheet = data[["study", "question", "size"]].assign(result=result)
    with quiet():
        scores = pg.read_scores(sheet, bounds=True)
    seen = observe(scores)
    assert seen.ci() == pytest.approx(observe(data).ci())
    assert f"{scores.t.isna().sum()} rows" in dict(seen.details)["Bounds"]


def test_the_interval_allows_for_either_side_of_a_bound_that_spans_it():
    data = literature()
    unknown = (data.t.abs() > 1.645) & (data.index % 3 == 0)
    scores = data.assign(t=data.t.mask(unknown), t_min=1.645, t_max=np.inf)
    with pytest.warns(pg.PowergainWarning, match="on both sides of 1.96"):
        seen = observe(scores)
    large = data["size"] > data["size"].median()
    for significant in (large, ~large):
        t = data.t.mask(unknown, 3 * significant)
        assert seen.low < by_brute_force(data.assign(t=t))[0] < seen.high
    assert seen.gain == pytest.approx(observe(data).gain, abs=0.03)


def test_each_end_moves_as_far_as_the_unknown_rows_could_take_it():
    """They are partners, and mostly significant, so they could do little but lower it."""
    size = np.tile([50, 100], 1000)
    t = np.random.default_rng(0).normal(0.4 * np.sqrt(size))
    data = pd.DataFrame({"t": t, "size": size, "question": np.arange(2000) // 100})
    unknown = (size == 100) & (t > 1.645) & (data.index % 5 == 0)
    with quiet():
        seen = observe(data.assign(t=data.t.mask(unknown), t_min=1.645, t_max=np.inf))
        least, most = (
            observe(data.assign(t=data.t.mask(unknown, value))).gain for value in (0, 3)
        )
    assert seen.gain - least > 5 * (most - seen.gain)
    assert least - seen.low == pytest.approx(seen.high - most)


def test_a_heap_on_the_critical_value_is_pointed_out():
    data = literature()
    data.loc[(data.t > 1.96) & (data["size"] > 90), "t"] = 1.96
    with pytest.warns(pg.PowergainWarning, match="heap at 1.96"):
        observe(data)


def test_a_comparison_that_rests_on_a_few_studies_says_so():
    size = np.r_[np.ones(300), 2, 2, 2]
    t = np.random.default_rng(0).normal(1.5 * np.sqrt(size))
    with pytest.warns(pg.PowergainWarning, match="count for about 3 "):
        pg.observed_gain(t, size=size, within=np.zeros(303))


def test_no_variation_gives_no_interval_and_not_one_of_no_width():
    size = np.tile([1, 2], 50)
    t = np.random.default_rng(0).uniform(size * 2 - 1.5, size * 2 - 0.5)
    seen = pg.observed_gain(t, size=size, within=np.arange(100) // 2)
    assert seen.gain == pytest.approx(1)
    assert np.isnan(seen.ci()).all()
    assert "no interval is available" in seen.sentence


def test_it_prints_like_other_results_and_survives_a_pickle():
    data = literature()
    seen = observe(data)
    text = " ".join(repr(seen).split())
    assert f"{100 * seen.gain:.1f} percentage points higher" in text
    assert points(*seen.ci()) in text
    assert f"{len(data)} in 400 clusters" in text
    assert "1.5 to 2.67 times as large" in text
    assert f"{seen.matched.sum()} scores" in seen._repr_html_()
    assert repr(pickle.loads(pickle.dumps(seen))) == repr(seen)
    assert not seen.matched.flags.writeable


DATA = literature()
FIRST = DATA.index == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"size": DATA["size"][1:]}, "size has the wrong length"),
        ({"within": DATA.question[1:]}, "within has the wrong length"),
        ({"cluster": DATA.study[1:]}, "cluster has the wrong length"),
        ({"size": DATA["size"].mask(FIRST)}, "size has missing values.*position 0"),
        ({"size": DATA["size"].mask(FIRST, 0)}, "size must be positive"),
        ({"size": DATA["size"].mask(FIRST, -5)}, "size must be positive"),
        ({"size": DATA["size"].mask(FIRST, np.inf)}, "size must be positive and fin"),
        ({"size": DATA["size"].astype(str)}, "size holds text"),
        ({"size": DATA.size}, r"Write data\['size'\]"),
        ({"size": "size"}, "size must be one column"),
        ({"t": DATA, "size": "n"}, "needs one column called 'n'"),
        ({"within": DATA.question.mask(FIRST)}, "within has missing labels"),
        ({"within": (DATA.question, DATA.study)}, "To group by several"),
        ({"within": None}, "within must hold one label for each score"),
        ({"t": DATA.t.mask(FIRST)}, "t has missing values"),
        ({"size": np.full(len(DATA), 50)}, "No test has a partner"),
        ({"within": DATA.study}, "No test has a partner"),
        ({"factor": 1e6}, "No test has a partner"),
        ({"cluster": np.zeros(len(DATA))}, "single cluster"),
        ({"factor": 1}, "factor must be more than 1"),
        ({"factor": 0.5}, "factor must be more than 1"),
        ({"factor": "2"}, "factor must be a single number"),
        ({"cv": 0.05}, "looks like a significance level"),
        ({"t": 2 * stats.norm.sf(DATA.t.abs())}, "If these are p-values"),
        ({"t": DATA.t.abs() + 2}, "Every score is significant"),
        ({"size": DATA["size"][::-1]}, "in a different order"),
        ({"size": DATA["size"].set_axis(DATA.index + 1)}, "t and size have different"),
        ({"cluster": DATA.study.set_axis(DATA.index + 1)}, "cluster have different"),
        (
            {"t": DATA.t.to_numpy(), "within": DATA.question[::-1]},
            "size and within have different indexes",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(change, message):
    columns = {"size": DATA["size"], "within": DATA.question, "cluster": DATA.study}
    with pytest.raises((ValueError, TypeError), match=message):
        pg.observed_gain(**{"t": DATA.t} | columns | change)


@pytest.mark.real_data
def test_it_agrees_with_listing_every_pair_of_a_real_field():
    data = pg.datasets.psychotherapy()
    assert_agrees(observe(data), by_brute_force(data))
