import numpy as np
import pytest

import powergain as pg
from powergain.inputs.cautions import about_windows, issue

T = np.linspace(0, 4, 400)
STUDY = np.arange(400) // 4


def cautions(t, **options):
    with pytest.warns(pg.PowergainWarning) as caught:
        fit = pg.estimate(t, **options)
    # The caution about the cutoff's bias is only printed.
    warned = [
        each for each in fit.cautions if not each.startswith("The cutoff could bias")
    ]
    assert warned == [str(warning.message) for warning in caught]
    assert {warning.filename for warning in caught} == {__file__}
    return fit, " ".join(fit.cautions)


def test_p_values():
    assert "look like p-values" in cautions(T / 4)[1]


def test_only_significant_results():
    assert "cannot be learned" in cautions(T + 2)[1]


def test_few_clusters():
    assert "only 5 clusters" in cautions(T, cluster=(STUDY, STUDY % 5))[1]


def test_pile_up_of_rounded_ratios():
    text = cautions([*T, *[0.06 / 0.03, 0.14 / 0.07, 2 + 4e-16] * 10])[1]
    assert "30 of the 82 scores" in text
    assert "De-round" in text


def test_thin_window():
    assert "thin" in cautions(T[::8])[1]


def test_empty_lower_window():
    fit, text = cautions(T[(T < 1.5) | (T > 1.96)])
    assert "lower caliper window" in text
    assert "publication_bias=False" in text
    assert fit.theta == 0.01
    assert np.isnan([fit.se, fit.theta_se, *fit.ci()]).all()
    assert "no interval" in fit.sentence


def test_empty_upper_window():
    fit, text = cautions(T[(T < 1.96) | (T > 2.5)])
    assert "upper caliper window" in text
    assert fit.theta == 100
    assert fit.se > 0
    assert np.isnan(fit.theta_se)


def test_both_windows_empty():
    fit, text = cautions(T[(T < 1.5) | (T > 2.5)])
    assert "both empty" in text
    assert fit.theta == 1
    assert np.isnan(fit.se)


def test_the_limits_are_twenty_clusters_and_ten_scores_in_a_window():
    assert "only 19 clusters" in cautions(T, cluster=STUDY % 19)[1]
    assert not pg.estimate(T, cluster=STUDY % 20).cautions
    assert not list(about_windows(10, 10, 1.96, 0.2))
    assert "thin" in next(about_windows(10, 9, 1.96, 0.2))


def test_a_caution_is_given_once():
    with pytest.warns(pg.PowergainWarning) as caught:
        assert issue(["a", "b", "a"]) == ("a", "b")
    assert len(caught) == 2


def test_one_dominant_cluster():
    t = pg.Literature("bimodal").draw(400)
    _, text = cautions(t, cluster=np.maximum(STUDY, 49))
    assert "the 51 count for about 4 of equal size" in text
