import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import powergain as pg
from powergain.formatting import points
from powergain.inputs.cautions import quiet
from powergain.wording.comparisons import difference


def test_independent_samples(scores, fit):
    other = pg.estimate(pg.Literature("null").draw(2000))
    result = pg.compare(fit, other)
    z = (fit.gain - other.gain) / np.hypot(fit.se, other.se)
    assert result.pvalue == pytest.approx(2 * stats.norm.sf(abs(z)))
    truth = stats.norm(fit.gain - other.gain, np.hypot(fit.se, other.se))
    assert result.ci() == pytest.approx(truth.interval(0.95))
    assert result.ci(0.8) == pytest.approx(truth.interval(0.8))
    assert f"estimated {100 * truth.mean():.1f} percentage" in result.sentence
    assert f"{points(*truth.interval(0.95))}; p < 0.001" in result.sentence
    assert "p = 1.000" in pg.compare(fit, fit).sentence
    assert "more than the second" in result.sentence
    assert "less than the second" in pg.compare(other, fit).sentence


@pytest.mark.parametrize("two_way", [False, True])
def test_a_sample_does_not_differ_from_itself(scores, two_way):
    fit = pg.estimate(scores.t, cluster=(scores.study, scores.site)[: 1 + two_way])
    assert pg.compare(fit, fit, shared=True).se == pytest.approx(0, abs=1e-12)
    assert "122 labels are in both" in repr(pg.compare(fit, fit))


def test_shared_studies_give_the_true_spread_of_the_difference():
    literature = pg.Literature("bimodal", correlation=0.95)
    study, rng = np.repeat(np.arange(300), 4), np.random.default_rng(0)
    results = []
    for _ in range(400):
        t = literature.draw(1200, cluster=study, seed=rng)
        with quiet():  # Once in a long while, such close scores pass for a heap.
            a, b = (
                pg.estimate(t[i::2], cluster=study[i::2], publication_bias=False)
                for i in (0, 1)
            )
        results.append(
            (a.gain - b.gain, pg.compare(a, b, shared=True).se, pg.compare(a, b).se)
        )
    difference, shared, independent = np.transpose(results)
    assert shared.mean() == pytest.approx(
        difference.std(), rel=0.11
    )  # 3 simulation errors
    assert independent.mean() > 1.3 * difference.std()


@pytest.mark.parametrize("estimator", [pg.estimate, pg.estimate_constrained])
def test_sharing_nothing_is_independence_and_no_cause_for_alarm(scores, estimator):
    fit = estimator(scores.t, cluster=scores.study)
    other = estimator(scores.t * 1.1, cluster=scores.study + "b")
    result = pg.compare(fit, other, shared=True)
    assert result.ci() == pytest.approx(pg.compare(fit, other).ci())
    assert result.cautions == ()
    assert "no cluster label is in both" in repr(result)


def test_results_that_cannot_be_compared(scores, fit):
    with pytest.raises(ValueError, match="same factor and cv"):
        pg.compare(fit, pg.estimate(scores.t, factor=3))
    with pytest.raises(ValueError, match="cluster labels"):
        pg.compare(fit, pg.estimate(scores.t), shared=True)
    with pytest.raises(TypeError, match="second is of type float"):
        pg.compare(fit, 0.1)
    with pytest.warns(pg.PowergainWarning):
        empty = pg.estimate([0.1, 3] * 20)
    with pytest.raises(ValueError, match="first result has no standard error"):
        pg.compare(empty, fit)


def test_the_printout_keeps_first_and_second_apart(scores, fit):
    other = pg.estimate(scores.t * 1.1)
    assert f"{100 * fit.gain:.1f} and {100 * other.gain:.1f} points" in repr(
        pg.compare(fit, other)
    )


def test_critical_values_must_match(scores, fit):
    with pytest.raises(ValueError, match="same factor and cv"):
        pg.compare(fit, pg.estimate(scores.t, cv=1.645))


def test_a_two_way_variance_that_falls_back_is_reported():
    row, column = np.divmod(np.arange(900), 30)
    t = np.where((row + column) % 2, 0.2, 2.5) + row / 1000
    options = {"cluster": (row, column), "publication_bias": False}
    with quiet():
        result = pg.compare(
            pg.estimate(t, **options), pg.estimate(0 * t + 9, **options), shared=True
        )
    assert any(note.startswith("The two-way") for note in result.cautions)


def test_a_comparison_carries_the_cautions_of_its_inputs(scores, fit):
    with quiet():
        useless = pg.estimate(scores.t[scores.t > 2], publication_bias=False)
    result = pg.compare(fit, useless)
    assert [f"In the second: {note}" for note in useless.cautions] == list(
        result.cautions
    )
    assert "do not use this estimate" in " ".join(repr(result).split())
    assert pg.compare(useless, useless).cautions == useless.cautions


@pytest.fixture(scope="module")
def samples():
    return [
        pg.Literature(e).draw(800, seed=i) for i, e in enumerate(["uniform", "cauchy"])
    ]


def test_two_constrained_fits(samples):
    a, b = map(pg.estimate_constrained, samples)
    result = pg.compare(a, b)
    low, high = result.ci()
    assert result.difference == a.gain - b.gain
    assert result.difference - low == pytest.approx(
        np.hypot(a.gain - a.low, b.high - b.gain)
    )
    assert high - result.difference == pytest.approx(
        np.hypot(a.high - a.gain, b.gain - b.low)
    )
    assert 0.0001 < result.pvalue < 0.5
    assert result.ci(1 - result.pvalue)[0] == pytest.approx(0, abs=2e-4)
    assert pg.compare(b, a).pvalue == pytest.approx(result.pvalue, rel=0.01)
    assert pg.compare(a, a).pvalue == 1
    row = result.to_frame().iloc[0]
    assert row[["first", "second", "low", "high"]].tolist() == [
        a.gain,
        b.gain,
        low,
        high,
    ]
    assert "nan" not in repr(result)
    with pytest.raises(TypeError, match="same estimator for both"):
        pg.compare(pg.estimate(samples[0]), b)


@pytest.mark.parametrize("options", [{"hacked": 0.1}, {"cluster": np.arange(800) // 4}])
def test_ranges_and_shared_studies_get_the_worst_case(samples, options):
    a, b = (pg.estimate_constrained(t, **options) for t in samples)
    result = pg.compare(a, b, shared="cluster" in options)
    assert result.ci() == (a.low - b.high, a.high - b.low)
    assert np.isnan(result.difference) == ("cannot tell which" in result.sentence)
    assert "nan" not in repr(result)


@pytest.mark.parametrize("estimator", [pg.estimate, pg.estimate_constrained])
def test_shared_labels_count_in_either_way_of_clustering(estimator):
    t, rows = pg.Literature("bimodal").draw(2400), np.arange(2400)
    ways, results = (rows // 8, rows % 60), []
    for order in (ways, ways[::-1]):
        halves = (rows < 1200, rows >= 1200)
        fits = (estimator(t[h], cluster=tuple(x[h] for x in order)) for h in halves)
        results.append(pg.compare(*fits, shared=True))
    assert [each.n_shared for each in results] == [60, 60]
    assert results[0].ci() == pytest.approx(results[1].ci(), abs=1e-4)


@pytest.mark.parametrize("shared", [False, True])
def test_shared_studies_count_in_the_interval_for_the_break_even_share(scores, shared):
    fit = pg.estimate(scores.t, cluster=scores.study)
    low, high = pg.compare(fit, fit, shared=shared).relative_ci()
    assert (high - low < 1e-9) == shared


@pytest.mark.parametrize("spread", [0, 0.5])
def test_a_caution_about_a_common_effect_reaches_the_comparison(fit, spread):
    rng = np.random.default_rng(0)
    effect = rng.normal(rng.normal(0.4, spread, 60), 0.2)
    with quiet():
        pooled = pg.estimate_conditional(
            effect, se=np.full(60, 0.2), treatment=["a"] * 60
        )
        gap = pg.compare(fit, pooled)
    assert gap.difference == fit.gain - pooled.gain
    assert len(pooled.cautions) == bool(spread)
    assert [x.code for x in gap.cautions] == [x.code for x in pooled.cautions]


def test_rounding_error_makes_no_leader(scores):
    fits = (pg.estimate(x.t, cluster=x.study) for x in (scores, scores[::-1]))
    assert pg.compare(*fits, shared=True).leader is None


@pytest.mark.parametrize("end", [0.0004, 0.000004, 0, -0.0004])
@pytest.mark.parametrize("side", [1, -1])
def test_the_printed_interval_and_p_value_agree_with_the_verdict(fit, end, side):
    margin = 0.06 * stats.norm.ppf(0.975)
    gap = replace(pg.compare(fit, fit), difference=side * (margin + end), se=0.06)
    assert gap.leader == ({1: "first", -1: "second"}[side] if end > 0 else None)
    low, high, sign, p = re.search(
        r"(\S+) to (\S+); p (.) (\S+)\)", gap.sentence
    ).groups()
    assert float(low) <= 100 * gap.low + 1e-9 < 100 * gap.high <= float(high) + 2e-9
    assert (float(low) > 0 or float(high) < 0) == (end > 0)
    assert end == 0 or (float(p) < 0.05 or sign == "<") == (end > 0)


@pytest.mark.parametrize(
    ("ends", "printed"),
    [
        ((0.0004, 0.115), "0.04 to 11.50"),
        ((-0.115, -0.004), "-11.5 to -0.4"),
        ((-0.0004, 0.115), "-1 to 12"),
        ((0.1, 0.295), "10 to 29.2"),
    ],
)
def test_whole_points_get_decimals_only_at_need(ends, printed):
    assert difference(ends, 0, 29.2) == printed


DAYS = pd.Series(pd.date_range("2020-01-01", periods=40).repeat(15))
AS_STORED = {
    "ns": DAYS.astype("datetime64[ns]"),
    "us": DAYS.astype("datetime64[us]"),
    "days": DAYS.to_numpy().astype("datetime64[D]"),
    "dates": DAYS.dt.date,
    "timestamps": list(DAYS),
    "scalars": list(DAYS.to_numpy().astype("datetime64[ns]")),
    "categories": DAYS.astype("datetime64[ns]").astype("category"),
}


@pytest.mark.parametrize("form", AS_STORED)
def test_dates_name_the_same_clusters_however_they_are_stored(form):
    t = pg.Literature("bimodal").draw(600)
    one, other = (pg.estimate(t, cluster=AS_STORED[x]) for x in (form, "us"))
    assert sorted(map(str, pd.to_datetime(one.leave_one_out().index).date)) == [
        str(day.date()) for day in DAYS[::15]
    ]
    result = pg.compare(one, other, shared=True)
    assert (result.n_shared, result.se) == (40, pytest.approx(0, abs=1e-12))
    assert one.leave_one_out().index.inferred_type in ("datetime64", "date")


def test_durations_match_too_and_a_missing_date_is_refused():
    t, waits = pg.Literature("bimodal").draw(600), DAYS - DAYS[0]
    fits = [pg.estimate(t, cluster=waits.dt.as_unit(unit)) for unit in ("ns", "s")]
    assert pg.compare(*fits).n_shared == 40
    assert fits[0].leave_one_out().index.max() == pd.Timedelta(days=39)
    with pytest.raises(ValueError, match="missing labels"):
        pg.estimate(t, cluster=DAYS.mask(DAYS.index == 7))
