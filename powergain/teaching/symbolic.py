"""Identities that SymPy must prove before a notebook may go on."""

from typing import Any

from IPython import get_ipython
from IPython.display import Math, display


def verify(
    left: Any, right: Any, name: str | None = None, *, show: bool = True
) -> None:
    """Raise ``AssertionError`` unless SymPy can simplify ``left - right`` to 0.

    In a notebook it then displays the identity. Either side may hold an unevaluated
    ``Derivative``, ``Integral`` or ``Limit``, which is shown as it is and then worked out.

    Parameters
    ----------
    left, right
        The two sides.
    name : str, optional
        LaTeX to show in place of the left side, when that has been worked out already.
    show : bool
        False displays nothing, for checks in a loop.

    Examples
    --------
    >>> import sympy as sp
    >>> x = sp.Symbol("x")
    >>> verify(sp.Derivative(x**2, x), 2 * x)
    >>> verify((x + 1) ** 2, x**2 + 1)
    Traceback (most recent call last):
    AssertionError: Not an identity: the two sides differ by 2*x
    """
    import sympy as sp

    gap = sp.sympify(left - right).doit()
    # Clearing denominators settles most identities, and is far quicker than simplify.
    if sp.expand(sp.numer(sp.together(gap))) != 0 and (gap := sp.simplify(gap)) != 0:
        raise AssertionError(f"Not an identity: the two sides differ by {gap}")
    if show and get_ipython():
        display(Math(rf"{name or sp.latex(left)} = {sp.latex(right)} \quad \checkmark"))
