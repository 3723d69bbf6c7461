"""The figures that the page of theorems quotes."""

import numpy as np
import pytest

import powergain as pg
from tools.notebooks import ROOT


def scaled_variance(n):
    """What A5 needs to stay above zero, from equation (7.1) on the exact t-curve."""
    t, step = np.linspace(0, 12, 1_200_000, endpoint=False, retstep=True)
    t += step / 2
    cutoff, width = pg.Tuning().cutoff_for(n), pg.Tuning().bandwidth_for(n)
    # Bimodal effects plus noise: two normals with variance 2, without their signs.
    mass = sum(np.exp(-((t - centre) ** 2) / 4) for centre in (0, 0, 2.8, -2.8))
    small, near = t <= 1.96, np.abs(t - 1.96) <= width
    mass *= np.where(small, 0.9, 1)
    mass /= mass.sum()
    system = pg.SingularSystem(2)
    S, F = system.kernel(t, cutoff), mass @ small
    below, above = mass @ (near & small), mass @ (near & ~small)
    u = above / below
    mean_weight = 1 + (u - 1) * F
    Q = (mass @ (S * small) - F * mass @ S) / mean_weight**2
    X = near * np.where(small, -u, 1) / below
    m = S * np.where(small, u, 1) / mean_weight + Q * X
    return width * system.lam(cutoff) ** 2 * (mass @ (m - mass @ m) ** 2)


@pytest.mark.parametrize("n", [500, 10**6, 10**10])
def test_the_quantity_in_assumption_5_is_as_quoted(n):
    digit, power = f"{scaled_variance(n):.0e}".split("e")
    quoted = rf"${digit} \times 10^{{{int(power)}}}$ at {n:,}"
    assert quoted in (ROOT / "book" / "theorems.md").read_text("utf-8")
