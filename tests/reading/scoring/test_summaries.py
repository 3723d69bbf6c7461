"""read_scores: scores from correlations, counts and means."""

import numpy as np
import pytest
from scipy import stats

from tests.reading.helpers import read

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
    assert "two equal" in total.reading.notes[0]
