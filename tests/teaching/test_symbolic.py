import pytest
import sympy as sp

from powergain.teaching import symbolic, verify

x = sp.Symbol("x")


@pytest.fixture
def shown(monkeypatch):
    found = []
    monkeypatch.setattr(symbolic, "get_ipython", object)
    monkeypatch.setattr(symbolic, "display", lambda maths: found.append(maths.data))
    return found


def test_it_shows_what_it_proved(shown):
    verify(sp.Derivative(x**2, x), 2 * x)
    verify((x + 1) ** 2, x**2 + 2 * x + 1, r"\eta_2")
    verify(x, x, show=False)
    assert shown == [
        r"\frac{d}{d x} x^{2} = 2 x \quad \checkmark",
        r"\eta_2 = x^{2} + 2 x + 1 \quad \checkmark",
    ]


@pytest.mark.parametrize("left", [sp.sqrt(x**2), sp.Integral(x, x), x + 1e-9])
def test_it_shows_nothing_that_is_false(shown, left):
    with pytest.raises(AssertionError, match="Not an identity"):
        verify(left, x)
    assert shown == []
