import numpy as np
import pytest
from scipy.stats import chi2

import powergain as pg
from powergain.inputs.cautions import quiet

# The delta method is first-order: it needs pooled effects far more precise than a site.
TREATMENT = np.repeat(np.arange(4), [200, 300, 400, 500])
TRUE = np.array([0.1, 0.25, -0.5, 0.6])[TREATMENT]
SE = np.random.default_rng(0).uniform(0.1, 0.3, 1400)


def test_conditional_gain_at_known_effects():
    gains = pg.conditional_gain(TRUE / SE, factor=3)
    options = {"se": SE, "treatment": TREATMENT, "factor": 3}
    by_treatment = np.mean([gains[k == TREATMENT].mean() for k in range(4)])
    assert pg.estimate_conditional(TRUE, **options).gain == pytest.approx(by_treatment)
    fit = pg.estimate_conditional(TRUE, average="scores", **options)
    assert fit.gain == pytest.approx(gains.mean())
    assert fit.curve([1, 3]).se.tolist() == pytest.approx([0, fit.se])


@pytest.mark.parametrize("size", [None, np.arange(1400) + 50])
@quiet()  # One sample in a hundred fails Cochran's test by chance.
def test_conditional_standard_error_matches_simulation(size):
    options, rng = (
        {"se": SE, "treatment": TREATMENT, "size": size},
        np.random.default_rng(0),
    )
    gains = [
        pg.estimate_conditional(rng.normal(TRUE, SE), **options).gain
        for _ in range(2000)
    ]
    fit = pg.estimate_conditional(TRUE, **options)
    assert fit.se == pytest.approx(np.std(gains), rel=0.05)  # 3 simulation errors
    assert fit.se < fit.se_worst_case <= 2 * fit.se


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"se": np.r_[0, SE[1:]]}, "se must be positive.*position 0"),
        ({"size": [1, 2]}, "size has the wrong length"),
        ({"treatment": np.r_[9, TREATMENT[1:]]}, "single result"),
        ({"average": "sites"}, "'treatments' or 'scores'"),
    ],
)
def test_conditional_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        pg.estimate_conditional(TRUE, **{"se": SE, "treatment": TREATMENT, **change})


def test_conditional_printout_and_infinite_effects():
    fit = pg.estimate_conditional(TRUE, se=SE, treatment=TREATMENT)
    assert f"standard error {100 * fit.se_worst_case:.2f} if correlated" in repr(fit)
    with pytest.raises(ValueError, match="infinite values: 1 of 1400"):
        pg.estimate_conditional(np.r_[np.inf, TRUE[1:]], se=SE, treatment=TREATMENT)


def bcg_trials():
    """Log risk ratios of the 13 trials of the BCG vaccine in Colditz et al. (1994)."""
    ill = np.array(
        [
            [4, 6, 3, 62, 33, 180, 8, 505, 29, 17, 186, 5, 27],
            [11, 29, 11, 248, 47, 372, 10, 499, 45, 65, 141, 3, 29],
        ]
    )
    well = np.array(
        [
            [119, 300, 228, 13536, 5036, 1361, 2537, 87886, 7470, 1699, 50448, 2493, 16886],
            [128, 274, 209, 12619, 5761, 1079, 619, 87892, 7232, 1600, 27197, 2338, 17825],
        ]
    )  # fmt: skip
    risks = ill / (ill + well)
    return np.log(risks[0] / risks[1]), np.sqrt(((1 - risks) / ill).sum(axis=0))


@pytest.mark.parametrize("size", [None, np.arange(13) + 50])
def test_heterogeneity_is_that_of_metafors_worked_example(size):
    """The README of metafor (github.com/wviechtb/metafor) gives Q(df = 12) = 152.2330.

    Its I² of 92.22% is from REML. Higgins and Thompson's, (Q − df) / Q, is 92.12%.
    """
    effect, se = bcg_trials()
    with pytest.warns(pg.PowergainWarning, match="Cochran's Q rejects"):
        fit = pg.estimate_conditional(effect, se=se, treatment=["BCG"] * 13, size=size)
    assert fit.cochran_q == pytest.approx(152.2330, abs=5e-5)
    assert fit.i_squared == pytest.approx(0.9212, abs=5e-5)
    assert fit.heterogeneity_pvalue == pytest.approx(
        chi2.sf(152.2330, 12), rel=1e-4, abs=0
    )
    assert [note.code for note in fit.cautions] == ["heterogeneity"]
    lines = dict(fit.details)
    assert lines["Heterogeneity"] == "Cochran's Q(12) = 152.2, p < 0.001; I² = 92%"
    assert lines["Results"] == "13 for 1 treatment"


def test_q_is_within_treatments():
    effect, se = bcg_trials()
    with quiet():
        fit = pg.estimate_conditional(
            np.r_[effect, effect + 5], se=np.r_[se, se], treatment=np.repeat([1, 2], 13)
        )
    assert fit.cochran_q == pytest.approx(2 * 152.2330, abs=1e-4)
    assert fit.i_squared == pytest.approx(0.9212, abs=5e-5)


@pytest.mark.parametrize(
    ("pvalue", "codes"), [(0.009, ["heterogeneity"]), (0.011, []), (1, [])]
)
def test_a_common_effect_is_rejected_at_one_per_cent(pvalue, codes):
    gap = np.sqrt(2 * chi2.isf(pvalue, 1))
    with quiet():
        fit = pg.estimate_conditional([1, 1 + gap], se=[1, 1], treatment=["a", "a"])
    assert fit.heterogeneity_pvalue == pytest.approx(pvalue)
    assert [note.code for note in fit.cautions] == codes
    assert (fit.i_squared == 0) == (pvalue == 1)
