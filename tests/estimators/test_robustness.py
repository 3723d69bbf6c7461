import dataclasses
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.estimators.robustness import wording
from powergain.inputs.cautions import quiet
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
    assert f"{100 * fit.low:.1f} to {100 * fit.high:.1f}" in result._repr_html_()


def test_the_spectral_answer_stands_beside_them(scores, result):
    fit = pg.estimate(scores.t, cluster=scores.study, factor=1.5)
    assert result.to_frame().iloc[0, :4].tolist() == ["Spectral", fit.gain, *fit.ci()]


def test_the_overturning_amounts_are_where_the_interval_first_reaches(scores, result):
    def low(**options):
        return pg.estimate_constrained(
            scores.t, cluster=scores.study, factor=1.5, **options
        ).low

    floor, hacked = result.overturning_floor, result.overturning_hacked
    rising = {"publication_bias": "rising"}
    assert low(floor=floor, **rising) <= 0.05 < low(floor=floor + 0.01, **rising)
    assert low(hacked=hacked) <= 0.05 < low(hacked=hacked - 0.01)
    for part in (
        "above the benchmark of 5.0",
        f"floor of {floor:g} or",
        f"of {hacked:.0%} or",
    ):
        assert part in result.sentence


def test_a_benchmark_that_nothing_reaches_and_one_that_is_reached_already(result):
    far = pg.sensitivity(pg.Literature({0: 0.7, 6: 0.3}).draw(2000), benchmark=0.178)
    assert np.isnan([far.overturning_floor, far.overturning_hacked]).all()
    assert "below the benchmark of 17.8. No rising selection" in far.sentence
    near = dataclasses.replace(result, benchmark=result.fits["One step"].gain)
    assert "cannot be told apart" in near.sentence


@pytest.mark.parametrize(("pvalue", "counts"), [(0.01, False), (0.015, True)])
def test_the_conclusion_spans_only_the_models_that_fit(result, pvalue, counts):
    step, wide = result.fits["One step"], result.fits["Up to 25% hacked"]
    fits = {"One step": step, "Wide": dataclasses.replace(wide, fit_pvalue=pvalue)}
    changed = dataclasses.replace(result, fits=fits)
    low, high = (wide if counts else step).ci()
    assert (changed.low, changed.high) == (low, high)
    assert ("rejected" in dict(changed.folded[1])["Wide"]) != counts


@pytest.mark.slow
def test_when_nothing_fits_nothing_is_concluded():
    t = pg.Literature("bimodal").draw(5000)
    with pytest.warns(pg.PowergainWarning) as caught:
        result = pg.sensitivity(t[(np.abs(t) < 3.5) | (np.abs(t) > 4.2)])
    assert "No model fits" in str(caught[-1].message)
    assert result.inconclusive
    assert "None of our models" in result.sentence
    assert not result.to_frame().fits.any()


@pytest.mark.slow
def test_it_carries_the_cautions_of_the_data_and_takes_any_critical_value(scores):
    with quiet():
        result = pg.sensitivity(scores.t[scores.t > 2], cv=2)
    assert sum("do not use" in note for note in result.cautions) == 1
    assert result.fits["Steps at the stars"].thresholds == (1.645, 2, 2.576)
    assert result.inconclusive
    assert "Every score is significant" in result.sentence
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
    assert "no selection, which is a rejected model" in result.sentence
    assert "at a floor of 1" not in result.sentence


@pytest.fixture(scope="module")
def selected():
    """Nearly three tenths of these results went unpublished, through one step."""
    return pg.sensitivity(pg.Literature({0: 0.5, 2: 0.2, 5: 0.3}, theta=0.5).draw(6000))


def test_it_leads_with_the_limit_and_then_states_three_conditions(selected):
    lead, lines, footnote = repr(selected).split("\n\n")
    assert not selected.inconclusive
    assert f"would make at most {100 * selected.high:.0f} more results" in lead
    third, hacked, step = (
        selected.fits[name]
        for name in ("A third missing", "A third missing and 10% hacked", "One step")
    )

    def ends(fit):
        return f"{100 * fit.low:.0f} to {100 * fit.high:.0f}"

    assert [" ".join(line.split()) for line in lines.splitlines()] == [
        f"If up to a third of the results went unpublished {ends(third)} more",
        f"If up to a third went unpublished, with some p-hacking {ends(hacked)} more",
        "If only significance decides what is published "
        f"about {100 * step.gain:.0f} ({ends(step)})",
    ]
    assert "a tenth of the insignificant" in " ".join(footnote.split())
    assert max(map(len, repr(selected).splitlines())) <= 80
    assert selected.main_fit is third


def test_a_condition_that_the_data_reject_gets_no_number_and_a_wider_one_follows():
    answer = pg.sensitivity(pg.Literature({0: 0.8, 5: 0.2}, theta=0.15).draw(20_000))
    (_, third), (wider, found), _ = answer.details
    assert third == "ruled out by the data"
    assert not answer.main_fit.rejected
    assert (wider, found) == wording.line(answer.main_fit)


@pytest.mark.slow
def test_a_heavily_selected_field_is_inconclusive_and_says_what_would_help():
    t = pg.Literature("bimodal", theta=0.05).draw(150)
    with quiet():
        answer = pg.sensitivity(t)
    assert answer.inconclusive
    assert repr(answer).startswith("Inconclusive")
    assert "registry" in answer.sentence
    assert answer.details == []


@pytest.mark.slow
def test_a_limit_from_nearly_all_significant_results_comes_with_a_warning():
    with quiet():
        strong = pg.sensitivity(pg.Literature(4).draw(2000))
        usual = pg.sensitivity(pg.Literature("bimodal").draw(2000))
    assert not strong.inconclusive
    assert "98% of these results are significant" in strong.sentence
    assert "of these results are significant" not in usual.sentence


@pytest.mark.parametrize(
    ("low", "high", "amount"),
    [(0.01, 0.12, "at most 12"), (0.08, 0.12, "8 to 12"), (0.08, 0.17, "at least 8")],
)
def test_the_lead_states_each_end_that_rules_something_out(result, low, high, amount):
    answer = SimpleNamespace(
        main_fit=result.main_fit, inconclusive=False, low=low, high=high
    )
    assert f"would make {amount} more" in wording.lead(answer)


def test_an_inconclusive_answer_may_state_conditions_but_no_single_estimate(result):
    assert result.inconclusive
    assert [found.endswith(" more") for _, found in result.details] == [True, True]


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
    assert grey[0].get_paths()[0].vertices[:, 0].min() == 0
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert labels == ["No p-hacking", "Up to 10% p-hacked", "Ruled out by the data"]


def test_the_grey_ends_where_the_pvalue_crosses_the_limit(selected, monkeypatch):
    table = pd.DataFrame(
        {"missing": [0, 0.2, 0.6], "low": 0.05, "high": 0.1, "fit_pvalue": 0.001}
    )
    table.loc[2, "fit_pvalue"] = 0.1
    monkeypatch.setattr(type(selected), "by_missing", lambda *_, **__: table)
    ax = selected.plot_missing()
    band = next(c for c in ax.collections if c.get_label() == "No p-hacking")
    assert band.get_paths()[0].vertices[:, 0].min() == pytest.approx(40)


def test_some_hacking_is_explained_only_if_it_is_mentioned(selected):
    honest, hacked, _ = selected.stated_fits
    for fit, explained in ((honest, False), (hacked, True)):
        notes = wording.small_print(SimpleNamespace(stated_fits=[fit]))
        assert (wording.SOME_HACKING in notes) == explained
