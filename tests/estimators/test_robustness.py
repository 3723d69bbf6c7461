import dataclasses

import numpy as np
import pandas as pd
import pytest

import powergain as pg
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
    ],
)
def test_a_row_is_what_the_estimator_gives(scores, result, model, options):
    fit = pg.estimate_constrained(scores.t, cluster=scores.study, factor=1.5, **options)
    row = result.to_frame().set_index("model").loc[model]
    expected = [fit.gain, fit.low, fit.high, fit.fit_pvalue, True]
    assert row.tolist() == pytest.approx(expected, nan_ok=True)
    assert f"{100 * fit.low:.1f} to {100 * fit.high:.1f}" in repr(result)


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
    assert f"({1 + counts} of 2)" in changed.sentence
    assert f"by {100 * low:.1f} to {100 * high:.1f} percentage" in changed.sentence
    assert ("REJECTED" in repr(changed)) != counts


def test_when_nothing_fits_nothing_is_concluded():
    t = pg.Literature("bimodal").draw(5000)
    with pytest.warns(pg.PowergainWarning) as caught:
        result = pg.sensitivity(t[(np.abs(t) < 3.5) | (np.abs(t) > 4.2)])
    assert "No model fits" in str(caught[-1].message)
    assert "no conclusion holds" in result.sentence
    assert not result.to_frame().fits.any()


def test_it_carries_the_cautions_of_the_data_and_takes_any_critical_value(scores):
    with quiet():
        result = pg.sensitivity(scores.t[scores.t > 2], cv=2)
    assert sum("do not use" in note for note in result.cautions) == 1
    assert result.fits["Steps at the stars"].thresholds == (1.645, 2, 2.576)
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


def test_a_rejected_model_does_not_pass_for_a_floor_that_overturns():
    t = pg.Literature({0: 0.6, 2: 0.4}, theta=0.25).draw(3000, seed=1)
    unselected = pg.sensitivity(t).fits["No selection"]
    result = pg.sensitivity(t, benchmark=unselected.gain)
    assert unselected.fit_pvalue <= 0.01
    assert "no selection, which is a rejected model" in result.sentence
    assert "at a floor of 1" not in result.sentence
