import numpy as np
import pytest

import powergain as pg


def with_caliper(below, above):
    """Scores whose windows hold these counts, so that θ̂ is their ratio."""
    parts = [(0, 1.75, 400), (1.8, 1.95, below), (1.97, 2.1, above), (2.2, 3.5, 100)]
    t = np.concatenate([np.linspace(*part) for part in parts])
    return pg.estimate(t, tuning=pg.Tuning(bandwidth=0.2))


@pytest.mark.parametrize(("below", "cautioned"), [(20, False), (26, False), (28, True)])
def test_a_correction_that_adds_over_a_quarter_is_printed_and_not_warned(
    below, cautioned
):
    fit = with_caliper(below, 20)  # A warning would fail the test.
    assert (fit.share_corrected > 1.25 * fit.share_significant) == cautioned
    assert ("theta_above_one" in [note.code for note in fit.cautions]) == cautioned


def test_a_known_chance_of_publication_is_not_blamed_on_the_t_curve():
    t = pg.Literature("bimodal").draw(500)
    fit = pg.estimate(t, publication_bias=lambda t: np.where(t > 1.96, 0.5, 1))
    assert fit.share_corrected > 1.25 * fit.share_significant
    assert {note.code for note in fit.cautions} <= {"large_bias"}
