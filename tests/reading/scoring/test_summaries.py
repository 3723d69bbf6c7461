"""read_scores: scores from correlations, counts and means."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import powergain as pg
from powergain.inputs.cautions import quiet
from tests.reading.helpers import codes, read

COUNTS, MEANS = tuple("abcd"), tuple("abcdef")


def test_a_correlation_has_the_p_value_of_pearsons_test():
    x, y = np.random.default_rng(0).normal(size=(2, 25))
    test = stats.pearsonr(x, y)
    scores = read(f"x,k,df\n{test.statistic},25,3\n1.2,25,\n.3,2,\n.3,,", r="x", n="k")
    assert 2 * stats.norm.sf(scores.t.abs()).item() == pytest.approx(test.pvalue)
    assert scores.left_out.line.tolist() == [3, 4, 5]


def test_counts_give_the_log_odds_ratio_over_its_error():
    rows = [
        "10,100,20,100",
        "0,10,5,10",
        "0,9,0,9",
        "9,9,9,9",
        "11,10,1,10",
        ".1,9,.2,9",
        ",9,1,9",
    ]
    scores = read("a,b,c,d\n" + "\n".join(rows), counts=COUNTS, deround=True)
    tables = np.array([[10, 90, 20, 80], [0.5, 10.5, 5.5, 5.5]])
    expected = np.log(tables) @ [1, -1, -1, 1] / np.sqrt((1 / tables).sum(axis=1))
    assert scores.t.tolist() == pytest.approx(expected)
    words = ["no events"] * 2 + ["impossible"] * 2 + ["missing"]
    assert all(map(str.startswith, scores.left_out.reason, words))


def test_means_give_the_pooled_t_test():
    sheet = "a;b;c;d;e;f\n10,5;2,0;8;9,0;3,0;14\n1;0;9;2;0;9\n1;-1;9;2;1;9\n1;1;1;2;1;1"
    scores = read(sheet, means=MEANS)
    p = stats.ttest_ind_from_stats(10.5, 2, 8, 9, 3, 14).pvalue
    assert scores.t.tolist() == pytest.approx([stats.norm.isf(p / 2)])
    assert (scores.reading.n_converted, len(scores.left_out)) == (1, 3)


def test_derounded_means_spread_as_their_digits_allow():
    scores = read(
        "a,b,c,d,e,f\n" + "1.5,1.0,900,1.4,1.0,900\n" * 2000, means=MEANS, deround=True
    )
    m1, m2, s1, s2 = np.random.default_rng(0).uniform(-0.05, 0.05, (4, 2000))
    t = stats.ttest_ind_from_stats(
        1.5 + m1, 1 + s1, 900, 1.4 + m2, 1 + s2, 900
    ).statistic
    assert scores.t.std() == pytest.approx(t.std(), rel=0.05)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"r": "a"}, "r= needs n="),
        ({"counts": ("a", "b")}, r"four columns \(events1"),
        ({"t": "a", "n": "b"}, "n= goes with r="),
        ({"d": "a"}, "d= needs n="),
        ({"r": "a", "n": ("b", "d")}, "Two sample sizes go with d="),
        ({"means": "a"}, "six columns"),
        ({"counts": tuple("abcx")}, "counts='x' does not pick out"),
    ],
)
def test_wrong_keywords(options, message):
    with pytest.raises(ValueError, match=message):
        read("a,b,c,d\n.5,20,3,20", **options)


def test_cohens_d_gives_the_pooled_t_test():
    p = stats.ttest_ind_from_stats(1.6, 2, 8, 0, 2, 14).pvalue
    scores = read("x,a,b\n-.8,8,14\n.8,0,14\n.8,,14", d="x", n=("a", "b"))
    assert scores.t.tolist() == pytest.approx([-stats.norm.isf(p / 2)])
    assert len(scores.left_out) == 2
    total = read("x,N\n.8,22", d="x", n="N")
    assert total.t[0] == read("x,a,b\n.8,11,11", d="x", n=("a", "b")).t[0]
    assert "shared equally" in total.reading.formulas[0]


def trials(lowest, highest, size=2000):
    """Honest trials with arms of about 45, whose control risks lie in a range."""
    rng = np.random.default_rng(0)
    n = 10 + rng.poisson(rng.gamma(3, 12, size))
    risk = rng.uniform(lowest, highest, size)
    odds = risk / (1 - risk) * np.exp(rng.normal(0, 0.6, size))
    treated, control = rng.binomial(n, [odds / (1 + odds), risk])
    sheet = pd.DataFrame({"ai": treated, "n1i": n, "ci": control, "n2i": n})
    return sheet.to_csv(index=False)


@pytest.mark.parametrize(
    ("risks", "is_sparse"),
    [((0.01, 0.15), True), ((0.85, 0.99), True), ((0.2, 0.5), False)],
)
def test_only_sparse_counts_get_a_caution(risks, is_sparse):
    assert ("sparse_counts" in codes(read(trials(*risks)))) == is_sparse


def test_leaving_sparse_counts_out_ends_the_false_sign_of_selection():
    every, rest = (read(trials(0.01, 0.15), min_events=k) for k in (0, 15))
    assert codes(rest) == ["left_out"]
    assert (rest.ai + rest.ci).min() == 15
    with quiet():
        fits = [
            pg.estimate_constrained(s, publication_bias=False) for s in (every, rest)
        ]
    assert [fit.rejected for fit in fits] == [True, False]


@pytest.mark.parametrize("row", ["0,50,0,50,ns", "50,50,50,50,>.05", "1,50,2,50,.56"])
def test_a_sparse_table_is_left_out_whatever_its_p_value_says(row):
    sheet = f"ai,n1i,ci,n2i,p\n10,100,20,90,.02\n{row}"
    options = {"counts": ("ai", "n1i", "ci", "n2i"), "p": "p", "bounds": True}
    assert len(read(sheet, **options)) == 2
    assert read(sheet, min_events=15, **options).left_out.line.tolist() == [3]


def test_min_events_keeps_a_row_that_has_means_in_place_of_counts():
    sheet = "ai,n1i,ci,n2i,m1,s1,m2,s2\n10,100,20,90,,,,\n0,30,0,31,6.1,2.2,5.6,1.6"
    scores = read(
        f"{sheet}\n1,50,2,50,,,,",
        counts=("ai", "n1i", "ci", "n2i"),
        means=("m1", "s1", "n1i", "m2", "s2", "n2i"),
        min_events=15,
    )
    assert scores.t.round(2).tolist() == [-2.26, 1.01]


def test_min_events_needs_counts():
    with pytest.raises(ValueError, match="counts="):
        read("t\n2.1\n0.3", min_events=15)
