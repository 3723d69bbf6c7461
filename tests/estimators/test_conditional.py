import numpy as np
import pytest

import powergain as pg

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
