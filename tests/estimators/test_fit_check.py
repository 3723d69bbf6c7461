"""The goodness-of-fit check: its digits, its seed and its shortcut."""

import numpy as np
import pytest

import powergain as pg
from powergain.estimators.constrained import fit_check
from powergain.formatting import simulated_p
from powergain.inputs.cautions import quiet


def pvalue(t, **options):
    with quiet():
        return pg.estimate_constrained(t, **options).fit_pvalue


def thinned(share):
    """A literature that has lost this share of its scores between 1 and 1.5."""
    t = np.abs(pg.Literature("bimodal").draw(3000))
    luck = np.random.default_rng(0).random(len(t))
    return t[(t < 1) | (t > 1.5) | (luck > share)]


def test_no_seed_changes_a_verdict_near_the_limit():
    shares = np.linspace(0.2, 0.5, 13)
    found = np.array([[pvalue(thinned(x), seed=s) for s in range(5)] for x in shares])
    near = (found[:, 0] > 0.002) & (found[:, 0] < 0.05)
    assert near.sum() >= 2
    assert (found[near] == found[near, :1]).all()
    assert found.min() < 0.002 < 0.1 < found.max()


@pytest.mark.parametrize("options", [{}, {"missing": 0.2, "hacked": 0.05}])
@pytest.mark.parametrize("clustered", [False, True])
def test_the_bound_that_spares_refits_changes_no_pvalue(
    monkeypatch, options, clustered
):
    t = thinned(0.36)
    options = options | {"cluster": np.arange(len(t)) // 20 if clustered else None}
    monkeypatch.setattr(fit_check, "LONG_RUN", (299, 20))
    quick = pvalue(t, **options)
    monkeypatch.setattr(
        fit_check, "_rough_misfits", lambda _, gaps, __: np.full(len(gaps), np.inf)
    )
    assert pvalue(t, **options) == quick


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1.0, "p > 0.1"),
        (10 / 14, "p > 0.1"),
        (20 / 120, "p > 0.1"),
        (20 / 170, "p ≈ 0.1"),
        (0.0685, "p ≈ 0.07"),
        (0.006, "p ≈ 0.006"),
        (0.0005, "p < 0.005"),
    ],
)
def test_a_pvalue_prints_only_the_digits_that_it_has(value, text):
    assert simulated_p(value) == text
