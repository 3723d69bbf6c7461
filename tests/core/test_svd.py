import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

import powergain as pg
from powergain.core import hermite

NODES, WEIGHTS = special.roots_hermitenorm(120)
WEIGHTS = WEIGHTS / WEIGHTS.sum()
systems = st.builds(
    pg.SingularSystem, st.floats(1.01, 16), sigma=st.floats(0.6, 3), cv=st.floats(1, 3)
)


@given(systems)
def test_each_basis_is_orthonormal_under_its_weight(system):
    for basis, scale in zip(
        (system.chi, system.phi, system.psi), system.scales, strict=True
    ):
        values = np.array([basis(j, scale * NODES) for j in range(25)])
        np.testing.assert_allclose(
            (values * WEIGHTS) @ values.T, np.eye(25), atol=1e-10
        )


@given(systems, st.integers(0, 12), st.floats(-3, 3))
def test_each_blur_shrinks_its_basis_by_the_singular_value(system, j, x):
    first, second = np.sqrt([1 / system.factor, 1 - 1 / system.factor])
    once = system.chi(j, x + first * NODES) @ WEIGHTS
    twice = system.phi(j, x + second * NODES) @ WEIGHTS
    assert once == pytest.approx(system.eta(j) * system.phi(j, x), abs=1e-9)
    assert twice == pytest.approx(system.lam(j) * system.psi(j, x), abs=1e-9)


@given(systems, st.integers(0, 16))
def test_weights_equal_their_defining_integrals(system, j):
    limit = system.cv / np.sqrt(system.factor)
    today = integrate.fixed_quad(
        lambda t: system.psi(j, t), -system.cv, system.cv, n=20
    )[0]
    larger = integrate.fixed_quad(lambda t: system.phi(j, t), -limit, limit, n=20)[0]
    assert system.weights(j)[j] == pytest.approx(
        today - larger / system.lam(j), abs=1e-8
    )


def test_even_recurrence_keeps_its_digits_at_high_order():
    x = np.linspace(-9, 9, 37)
    expected = special.eval_hermitenorm(80, x) / np.sqrt(special.factorial(80))
    *_, last = hermite.even_functions(x, 1.0, 80)
    np.testing.assert_allclose(last, expected * stats.norm.pdf(x), atol=1e-13)


def test_kernel_is_the_weighted_sum_across_blocks():
    system, t = (
        pg.SingularSystem(3, sigma=1.3),
        np.linspace(-8, 8, 20_000).reshape(4, -1),
    )
    total = sum(a * system.psi(j, t) for j, a in enumerate(system.weights(15)))
    expected = total * stats.norm.pdf(t, scale=1.3)
    np.testing.assert_allclose(system.kernel(t, 15), expected, atol=1e-12)


@pytest.mark.parametrize("h", [0, 0.7, 2, 5])
def test_expected_kernel_is_the_mean_over_the_noise(h):
    system = pg.SingularSystem(2.5, sigma=1.2)
    mean = system.kernel(h + NODES, 14) @ WEIGHTS
    assert system.expected_kernel(h, 14) == pytest.approx(mean, abs=1e-10)


def test_worst_bias_is_attained_and_vanishes_with_the_cutoff():
    system, h = pg.SingularSystem(2), np.linspace(0, 8, 801)
    error = system.kernel(h[:, None] + NODES, 14) @ WEIGHTS - pg.conditional_gain(h)
    assert system.worst_bias(14) == pytest.approx(np.abs(error).max(), rel=1e-3)
    assert system.worst_bias(14) == pytest.approx(0.011, abs=0.0005)
    assert system.worst_bias(70) < 1e-5


def test_rate_has_its_known_limits():
    assert pg.SingularSystem(1).rate == pytest.approx(1)
    assert pg.SingularSystem(4, sigma=100).rate == pytest.approx(1 / 4, abs=1e-4)


def test_worst_bias_looks_at_effects_near_a_high_critical_value():
    system, h = pg.SingularSystem(1.2, cv=4), np.linspace(0, 12, 1201)
    error = system.expected_kernel(h, 6) - pg.conditional_gain(h, factor=1.2, cv=4)
    assert h[np.abs(error).argmax()] > 2
    assert system.worst_bias(6) == pytest.approx(np.abs(error).max(), rel=1e-3)
