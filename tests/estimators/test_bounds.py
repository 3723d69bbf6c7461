"""Tables, and rows that have only a range. The targets are measured by `make accuracy`."""

import io

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from benchmarks.bounds import HABITS, write_up
from powergain.estimators.constrained.histogram import Deviance, Histogram
from powergain.inputs.cautions import quiet
from powergain.inputs.sample import read_sample
from tests import codes

FIELD = pg.Literature("bimodal", theta=0.6)
BOTH = pytest.mark.parametrize("estimator", [pg.estimate, pg.estimate_constrained])


def table(exact, *ranges):
    """Exact scores, then (count, low, high) for each range."""
    rows = [(t, abs(t), abs(t)) for t in exact]
    rows += [(np.nan, low, high) for count, low, high in ranges for _ in range(count)]
    return pd.DataFrame(rows, columns=["t", "t_min", "t_max"])


def sheet(n, habit):
    rng = np.random.default_rng(0)
    t = FIELD.draw(n, seed=rng)
    cells = write_up(t, np.arange(n) // 5, habit, rng)
    with quiet():
        return t, pg.read_scores(cells, bounds=True, deround=True)


@pytest.fixture(scope="module")
def vague():
    return sheet(2000, "Stars")[1]


@BOTH
def test_a_table_brings_its_studies(scores, estimator):
    def same(a, b):
        return a.to_frame().equals(b.to_frame()) and a.n_clusters == b.n_clusters

    assert same(estimator(scores), estimator(scores.t, cluster=scores.study))
    assert same(estimator(scores, cluster=False), estimator(scores.t))
    assert estimator(scores, cluster=("study", "site")).n_clusters == (122, 25)
    with pytest.raises(ValueError, match="one column called 'lab'"):
        estimator(scores, cluster="lab")


def test_a_study_column_that_the_reader_was_told_to_ignore_stays_ignored(scores):
    read = pg.read_scores(scores, study=False)
    assert read.study.tolist() == scores.study.tolist()
    assert pg.estimate(read[:400]).n_clusters == ()


@pytest.mark.parametrize("habit", HABITS)
def test_bounds_lose_little_where_dropping_them_loses_much(habit):
    t, scores = sheet(40_000, habit)
    with quiet():
        exact, kept = pg.estimate_constrained(t), pg.estimate_constrained(scores)
        dropped = pg.estimate_constrained(scores.t.dropna())
        spectral = pg.estimate(scores)
    assert kept.gain == pytest.approx(exact.gain, abs=0.01)
    assert dropped.gain > exact.gain + 0.03
    assert kept.share_significant == pytest.approx(exact.share_significant, abs=0.001)
    assert kept.fit_pvalue > 0.01
    assert spectral.low < FIELD.gain() < spectral.high


def test_exact_values_just_past_p_001_do_not_speak_for_the_whole_tail():
    t = np.abs(pg.Literature({0: 0.5, 6: 0.3, 3: 0.2}).draw(20_000))
    # These authors write p = .001 down to .0005, and p < .001 for the rest.
    rows = table(t[t < 3.48], ((t >= 3.48).sum(), 3.2905, np.inf))
    gain = pg.estimate_constrained(t).gain
    assert pg.estimate_constrained(rows).gain == pytest.approx(gain, abs=0.005)


def test_the_loss_is_the_likelihood_of_each_rows_set_of_bins():
    rows = table(
        [0.1, 0.1, 1.0, 2.1],
        (3, 3.2905, np.inf),
        (2, 0, 1.959964),
        (1, 1.959964, 2.5758),
    )
    histogram = Histogram(read_sample(rows, None), 1.96)
    left, loss = histogram.grid.edges[:-1], Deviance(histogram)

    def log_likelihood(p):
        sets = [p[left > 3.29], p[left < 1.95], p[(left > 1.95) & (left < 2.57)]]
        exact = p[histogram.grid.bins(rows.t[:4])]
        return np.log(exact).sum() + np.log([s.sum() for s in sets]) @ [3, 2, 1]

    a, b = np.random.default_rng(0).dirichlet(np.ones(len(left)), 2)
    assert loss(a) - loss(b) == pytest.approx(
        2 * (log_likelihood(b) - log_likelihood(a))
    )


@BOTH
def test_p_below_five_percent_is_significant_and_ns_is_not(estimator):
    text = "result\n" + "p < .05\n" * 70 + "ns\n" * 30
    with pytest.warns(pg.PowergainWarning) as caught:
        fit = estimator(pg.read_scores(io.StringIO(text), bounds=True))
    assert fit.share_significant == 0.7
    assert caught
    assert "few_exact" in codes(fit)
    assert fit.high - fit.low > 0.15


@BOTH
@pytest.mark.parametrize("cv", [1.645, 1.96, 3])
def test_filled_scores_lie_in_their_ranges(scores, estimator, cv):
    ranges = [
        (40, 0, 0.999),
        (40, 4, np.inf),
        (9, 1.645, np.inf),
        (3, 2.3, 2.3),
        (2, 40, 50),
    ]
    rows = table(scores.t, *ranges)
    with quiet():
        fit = estimator(rows, cv=cv)
    assert fit.bounded.tolist() == rows.t.isna().tolist()
    assert (fit.scores[~fit.bounded] == scores.t.abs()).all()
    # A range's ends move by under an eighth of a bin, and all huge scores are alike.
    assert (fit.scores > np.minimum(rows.t_min, 4.8) - 0.04).all()
    assert (fit.scores < rows.t_max + 0.04).all()
    assert "94 rows" in repr(fit)


def test_the_spectral_error_is_widened_and_its_printout_says_so(vague):
    fit, sharp = pg.estimate(vague), pg.estimate_constrained(vague)
    as_if_exact = pg.estimate(fit.scores, cluster=vague.study)
    extra = (
        vague.t.isna().mean()
        * max(sharp.high - sharp.gain, sharp.gain - sharp.low)
        / 1.96
    )
    assert fit.gain == as_if_exact.gain
    assert fit.se == pytest.approx(np.hypot(as_if_exact.se, extra))
    assert fit.curve([1, 2]).se.tolist() == pytest.approx([0, fit.se])
    assert "filled in from the constrained fit; the error is widened" in repr(fit)


@BOTH
def test_plots_hatch_the_bounded_rows(vague, estimator):
    fit = estimator(vague)
    ax = fit.plot_t_curve()
    hatched = [bar for bar in ax.patches if bar.get_hatch()]
    area = sum(bar.get_width() * bar.get_height() for bar in hatched)
    shown = fit.bounded & (fit.scores <= ax.get_xlim()[1])
    assert area * fit.n == pytest.approx(shown.sum())
    assert any("bounds" in text.get_text() for text in ax.get_legend().get_texts())


@pytest.mark.slow
def test_any_subset_goes_all_the_way_with_the_readers_cautions(vague):
    part = vague[vague.study < 150].sample(frac=1, random_state=0)
    result = pg.sensitivity(part)
    fit, sharp = result.spectral, result.fits["One step"]
    assert (sharp.n, sharp.n_clusters) == (750, (150,))
    assert result.low <= FIELD.gain() <= result.high
    assert vague.reading.cautions
    assert result.cautions == fit.cautions == sharp.cautions == vague.reading.cautions
    text = pg.methods_paragraph(fit, constrained=sharp, reading=vague.reading)
    assert f"{part.t.isna().sum()} were reported only as a bound" in text


def test_the_user_is_told_how_far_the_other_meaning_moves_the_answer(vague):
    reading = vague.reading
    with quiet():
        gains = [pg.estimate_constrained(x).gain for x in (vague, reading.other_bounds)]
    assert reading.other_meaning == pytest.approx(gains)
    assert abs(gains[0] - gains[1]) > 0.003
    assert f"{100 * gains[0]:.1f} points as read, and {100 * gains[1]:.1f} if" in repr(
        reading
    )


def test_the_column_alone_says_what_to_pass(vague):
    with pytest.raises(ValueError, match="pass the whole table"):
        pg.estimate(vague.t)


@BOTH
def test_results_name_their_source_and_say_when_it_is_simulated(estimator):
    with quiet():
        scores = pg.read_scores(pg.datasets.simulated_sheet(), bounds=True)
    fit = estimator(scores[scores.Setting == "Lab"])
    for shown in (scores, scores.reading, fit, pg.compare(fit, fit)):
        assert "simulated_sheet.csv (SIMULATED" in repr(shown)


def test_a_shared_comparison_keeps_the_error_of_filling_in(vague):
    first = vague.study.isin(vague.study.unique()[::2])
    with quiet():
        fits = pg.estimate(vague[first]), pg.estimate(vague[~first])
    assert pg.compare(*fits, shared=True).se == pytest.approx(pg.compare(*fits).se)


def test_bounds_alone_do_not_reject_a_true_model():
    edges = [0, 1.96, 2.576, 3.291, np.inf]
    for seed in range(10):
        counts = np.histogram(np.abs(FIELD.draw(600, seed=seed)), edges)[0]
        with quiet():
            fit = pg.estimate_constrained(
                table([], *zip(counts, edges, edges[1:], strict=False))
            )
        assert fit.fit_pvalue > 0.05


@BOTH
def test_a_filter_that_loses_the_bounds_is_cautioned(vague, estimator):
    with quiet():
        for lost in (vague[vague.t.abs() < 20], vague.t.dropna()):
            assert "lost_bounds" in codes(estimator(lost))
        kept = estimator(vague[vague.t_min < 20])
    assert codes(kept) == codes(vague.reading)


@pytest.mark.parametrize(("low", "high"), [(1.965, 1.972), (1.95, 1.955), (1.96, 1.96)])
def test_a_very_narrow_range_stays_on_its_side_of_the_line(low, high):
    fit = pg.estimate_constrained(table(FIELD.draw(500), (10, low, high)))
    assert ((fit.scores[-10:] > 1.96) == (low > 1.96)).all()


def test_any_false_value_turns_the_correction_off_in_the_filling_too(vague):
    with quiet():
        gains = {
            pg.estimate(vague, publication_bias=x).gain for x in (False, np.False_, 0)
        }
    assert len(gains) == 1


def test_zcurve_takes_a_table_but_no_bounds(scores, vague):
    whole = pg.estimate_zcurve(scores, draws=3)
    assert whole.se == pg.estimate_zcurve(scores.t, cluster=scores.study, draws=3).se
    with pytest.raises(ValueError, match="only a bound"):
        pg.estimate_zcurve(vague)


def test_a_subsets_write_up_says_which_figures_are_the_whole_sheets(vague):
    with quiet():
        part, whole = pg.estimate(vague[::2]), pg.estimate(vague)
    texts = [pg.methods_paragraph(x, reading=vague.reading) for x in (part, whole)]
    assert "from doubling in the whole sheet from" in texts[0]
    assert "from doubling from" in texts[1]


def test_thousands_of_distinct_ranges_make_few_cells_and_still_fit():
    rng, field = np.random.default_rng(0), pg.Literature("bimodal")
    t = np.abs(field.draw(20_000))
    # Cuts that do not depend on the score, as the likelihood assumes.
    width, shift = rng.uniform(0.3, 1, len(t)), rng.random(len(t))
    low = (np.floor(t / width - shift) + shift) * width
    table = pd.DataFrame({"t": t, "t_min": low.clip(0), "t_max": low + width})
    table.loc[::2, "t"] = np.nan
    fit = pg.estimate_constrained(table, publication_bias=False)
    assert len(fit._profiles.histogram.observed) < 200
    assert not fit.rejected
    assert fit.low < field.gain() < fit.high
    exact = pg.estimate_constrained(t, publication_bias=False)
    assert exact.low < fit.gain < exact.high


@pytest.mark.parametrize("corrected", [True, False])
def test_bounds_are_filled_in_under_the_selection_that_was_asked_for(corrected):
    t = np.abs(pg.Literature("bimodal", theta=0.4).draw(3000))
    table = pd.DataFrame({"t": np.where(t < 2.5, np.nan, t), "t_min": 0, "t_max": 2.5})
    table.loc[::4, "t"] = t[::4]
    with quiet():
        spectral = pg.estimate(table, publication_bias=corrected)
        same, other = (
            pg.estimate_constrained(table, publication_bias=each).scores
            for each in (corrected, not corrected)
        )
    np.testing.assert_allclose(spectral.scores, same)
    assert not np.allclose(spectral.scores, other, atol=0.01)
