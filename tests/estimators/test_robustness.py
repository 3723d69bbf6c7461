import dataclasses
from math import ceil, floor

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.inputs.cautions import quiet
from powergain.wording.answer import grounds, models
from powergain.wording.benchmark import verdict
from tests import FIXTURES


@pytest.fixture(scope="module")
def result():
    scores = pd.read_csv(FIXTURES / "scores.csv")
    return pg.sensitivity(scores.t, cluster=scores.study, factor=1.5, benchmark=0.05)


@pytest.mark.parametrize(
    ("model", "options"),
    [
        ("No selection", {"publication_bias": False}),
        ("One step", {}),
        ("Steps at the stars", {"thresholds": (1.645, 1.96, 2.576)}),
        ("Rising, floor 0.5", {"publication_bias": "rising", "floor": 0.5}),
        ("Up to 10% hacked", {"hacked": 0.1}),
        ("Floor 0.2 and 25% hacked", {"publication_bias": "rising", "hacked": 0.25}),
        ("A third missing and 10% hacked", {"missing": 1 / 3, "hacked": 0.1}),
    ],
)
def test_a_row_is_what_the_estimator_gives(scores, result, model, options):
    fit = pg.estimate_constrained(scores.t, cluster=scores.study, factor=1.5, **options)
    row = result.to_frame().set_index("model").loc[model]
    expected = [fit.gain, fit.low, fit.high, fit.fit_pvalue, True]
    assert row.tolist() == pytest.approx(expected, nan_ok=True)


def test_the_spectral_answer_stands_beside_them(scores, result):
    fit = pg.estimate(scores.t, cluster=scores.study, factor=1.5)
    assert result.to_frame().iloc[0, :4].tolist() == ["Spectral", fit.gain, *fit.ci()]


def test_the_overturning_amounts_are_where_the_interval_first_reaches(scores, result):
    def low(**options):
        return pg.estimate_constrained(
            scores.t, cluster=scores.study, factor=1.5, **options
        ).low

    least, hacked = result.overturning_floor, result.overturning_hacked
    rising = {"publication_bias": "rising"}
    assert low(floor=least, **rising) <= 0.05 < low(floor=least + 0.01, **rising)
    assert low(hacked=hacked) <= 0.05 < low(hacked=hacked - 0.01)
    for part in (
        "above the benchmark of 5.0",
        f"floor of {least:g} or",
        f"of {hacked:.0%} or",
    ):
        assert part in verdict(result, 0.05)


def test_a_benchmark_that_nothing_reaches_and_one_that_is_reached_already():
    far = pg.sensitivity(pg.Literature({0: 0.7, 6: 0.3}).draw(2000), benchmark=0.178)
    assert np.isnan([far.overturning_floor, far.overturning_hacked]).all()
    assert "below the benchmark of 17.8. No rising selection" in far.sentence
    near = dataclasses.replace(far, benchmark=far.fits["One step"].gain)
    assert "cannot be told apart" in near.sentence


def test_the_conclusion_spans_the_models_that_fit_and_no_others(selected):
    table = selected.to_frame().iloc[1:]
    kept = table[table.fits]
    assert 0 < len(kept) < len(table)
    assert (selected.low, selected.high) == (kept.low.min(), kept.high.max())
    for name, text in models(selected)[1]:
        fit = selected.fits[name]
        assert ("rejected" in text) == fit.rejected
        outwards = f"{floor(1000 * fit.low) / 10} to {ceil(1000 * fit.high) / 10}"
        assert (outwards in text) != fit.rejected


@pytest.mark.slow
def test_when_nothing_fits_nothing_is_concluded():
    t = pg.Literature("bimodal").draw(5000)
    with pytest.warns(pg.PowergainWarning) as caught:
        result = pg.sensitivity(t[(np.abs(t) < 3.5) | (np.abs(t) > 4.2)])
    assert caught[-1].message.args[0].code == "no_model_fits"
    assert result.inconclusive_reason == "no_model_fits"
    assert np.isnan([result.low, result.high, *result.ci(0.9)]).all()
    assert not result.to_frame().fits.any()


@pytest.mark.slow
def test_it_carries_the_cautions_of_the_data_and_takes_any_critical_value(scores):
    with quiet():
        result = pg.sensitivity(scores.t[scores.t > 2], cv=2)
    assert [note.code for note in result.cautions].count("all_significant") == 1
    assert result.fits["Steps at the stars"].thresholds == (1.645, 2, 2.576)
    assert result.inconclusive_reason == "all_significant"
    assert "nan" not in repr(result)


def test_the_picture_is_the_table(result):
    ax, table = result.plot(), result.to_frame()
    bars = np.array(ax.collections[0].get_segments())[:, :, 0]
    np.testing.assert_allclose(bars, 100 * table[["low", "high"]])
    assert [label.get_text() for label in ax.get_yticklabels()] == table.model.tolist()
    assert ax.lines[-1].get_xdata()[0] == 5


def test_a_benchmark_in_points_is_refused(scores):
    with pytest.raises(ValueError, match="benchmark must be from 0 to 1"):
        pg.sensitivity(scores.t, benchmark=17.8)


@pytest.mark.slow
def test_a_rejected_model_does_not_pass_for_a_floor_that_overturns():
    t = pg.Literature({0: 0.6, 2: 0.4}, theta=0.25).draw(3000, seed=1)
    unselected = pg.sensitivity(t).fits["No selection"]
    result = pg.sensitivity(t, benchmark=unselected.gain)
    assert unselected.fit_pvalue <= 0.01
    text = verdict(result, result.benchmark)
    assert result.overturning_floor == 1
    assert text.split(". ")[1].endswith("no selection, which is a rejected model")


@pytest.fixture(scope="module")
def selected():
    """Nearly three tenths of these results went unpublished, through one step."""
    return pg.sensitivity(pg.Literature({0: 0.5, 2: 0.2, 5: 0.3}, theta=0.5).draw(6000))


def test_it_leads_with_the_limit_and_then_states_three_conditions(selected):
    lead, lines, footnote = repr(selected).split("\n\n")
    assert not selected.inconclusive
    assert " ".join(lead.split()).startswith(
        f"With every sample doubled, at most {ceil(100 * selected.high)} more of every 100 "
        "tests that are run would be significant. That counts all tests, published or not, "
        "before any p-hacking, and supposes that effects and research habits stay as they are."
    )
    third, hacked, step = (
        selected.fits[name]
        for name in ("A third missing", "A third missing and 10% hacked", "One step")
    )

    def ends(fit):
        return f"{floor(100 * fit.low)} to {ceil(100 * fit.high)}"

    assert [" ".join(line.split()) for line in lines.splitlines()] == [
        f"If up to a third went unpublished, with no p-hacking {ends(third)} more",
        f"If up to a third went unpublished, with some p-hacking {ends(hacked)} more",
        "If only significance sways journals, with no p-hacking "
        f"about {100 * step.gain:.0f} ({ends(step)})",
    ]
    assert "a tenth of the insignificant" in " ".join(footnote.split())
    assert max(map(len, repr(selected).splitlines())) <= 80
    assert selected.main_fit is third


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_when_a_third_is_rejected_no_other_assumption_takes_its_place(seed):
    field = pg.Literature("slope", theta=0.25)
    answer = pg.sensitivity(field.draw(2000, seed=seed))
    assert answer.details[0][1] == "ruled out by the data"
    assert [(x.missing, x.hacked) for x in answer.other_fits[:2]] == [
        (1 / 3, 0),
        (1 / 3, 0.1),
    ]
    fit, kept = answer.main_fit, [f for f in answer.fits.values() if not f.rejected]
    assert fit.ci() == (answer.low, answer.high)
    assert (fit.model, fit.is_range, fit.rejected) == (
        "any model that fits",
        True,
        False,
    )
    for ask in (
        lambda each: each.power_ci(),
        lambda each: each.relative_ci(0.9),
        lambda each: each.factor_for(0.5)[1:],
    ):
        lows, highs = zip(*map(ask, kept), strict=True)
        assert ask(fit) == pytest.approx((min(lows), max(highs)), rel=0.01, abs=1e-3)
    assert fit.power_ci()[0] < field.power() < fit.power_ci()[1]


@pytest.mark.slow
def test_a_limit_from_nearly_all_significant_results_comes_with_a_warning():
    with quiet():
        strong = pg.sensitivity(pg.Literature(4).draw(2000))
        usual = pg.sensitivity(pg.Literature("bimodal").draw(2000))
    assert not strong.inconclusive
    assert "98% of these results are significant" in strong.sentence
    assert len(grounds(strong)) == len(grounds(usual)) + 1


def test_hacking_across_the_marginal_line_has_a_model(selected):
    fit = selected.fits["25% hacked, across 1.645 too"]
    moves = fit._distortion.moves(fit._profiles.grid)
    edges = fit._profiles.grid.edges
    arrivals, departures = edges[moves.argmax(axis=0)], edges[moves.argmin(axis=0)]
    assert ((arrivals == 1.645) & (departures < 1.645)).any()
    assert fit.low <= selected.fits["Steps at the stars"].low


def test_the_table_by_share_is_what_the_estimator_gives(scores, result):
    table = result.by_missing([0.15, 0.5], hacked=0.05)
    assert list(table) == ["missing", "low", "high", "fit_pvalue"]
    fit = pg.estimate_constrained(scores, factor=1.5, missing=0.15, hacked=0.05)
    assert table.iloc[0].tolist() == pytest.approx([0.15, *fit.ci(), fit.fit_pvalue])
    with pytest.raises(ValueError, match="from 0 to 1"):
        result.by_missing([10, 20])


def test_the_picture_greys_the_shares_that_are_rejected(selected):
    table, ax = selected.by_missing(), selected.plot_missing()
    fits = table[table.fit_pvalue > 0.01]
    assert 0 < len(fits) < len(table)
    band = next(c for c in ax.collections if c.get_label() == "No p-hacking")
    x, y = np.concatenate([path.vertices for path in band.get_paths()]).T
    rejected = table[table.fit_pvalue <= 0.01]
    assert 100 * rejected.missing.max() < x.min() < 100 * fits.missing.min()
    assert (y.min(), y.max()) == pytest.approx(
        (100 * fits.low.min(), 100 * fits.high.max())
    )
    grey = [c for c in ax.collections if c.get_gid() == "rejected"]
    across, heights = grey[0].get_paths()[0].vertices.T
    assert (across.min(), across.max()) == (0, x.min())
    assert heights.max() < 0
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert labels == [
        "No p-hacking",
        "Up to 10% p-hacked",
        "Ruled out if there was no p-hacking",
        "Limit under all the models",
    ]


def test_the_grey_ends_where_the_pvalue_crosses_the_limit(selected, monkeypatch):
    table = pd.DataFrame(
        {"missing": [0, 0.2, 0.6], "low": 0.05, "high": 0.1, "fit_pvalue": 0.001}
    )
    table.loc[2, "fit_pvalue"] = 0.1
    monkeypatch.setattr(type(selected), "by_missing", lambda *_, **__: table)
    ax = selected.plot_missing()
    band = next(c for c in ax.collections if c.get_label() == "No p-hacking")
    assert band.get_paths()[0].vertices[:, 0].min() == pytest.approx(40)


def test_the_paler_band_is_the_one_with_hacking(selected):
    ax = selected.plot_missing()
    band = next(c for c in ax.collections if c.get_label() == "Up to 10% p-hacked")
    x, y = np.concatenate([path.vertices for path in band.get_paths()]).T
    hacked, honest = (selected.by_missing(1 / 3, hacked=h).iloc[0] for h in (0.1, 0))
    assert hacked.high > honest.high + 0.005
    drawn = y[np.isclose(x, 100 / 3)]
    assert (drawn.min(), drawn.max()) == (100 * hacked.low, 100 * hacked.high)


def test_the_picture_draws_the_limit_even_where_no_band_reaches_it(selected):
    ax = selected.plot_missing()
    (line,) = (c for c in ax.collections if c.get_label().startswith("Limit"))
    assert [ends[0, 1] for ends in line.get_segments()] == [100 * selected.high]
    assert selected.high > selected.by_missing(hacked=0.1).high.max()
    assert 100 * selected.high < ax.get_ylim()[1]
