"""Identities that SymPy must prove before a notebook may go on."""

from typing import Any


def verify(left: Any, right: Any) -> None:
    """Raise ``AssertionError`` unless SymPy can simplify ``left - right`` to 0.

    >>> import sympy as sp
    >>> x = sp.Symbol("x")
    >>> verify((x + 1) ** 2, x**2 + 2 * x + 1)
    >>> verify((x + 1) ** 2, x**2 + 1)
    Traceback (most recent call last):
    AssertionError: Not an identity: the two sides differ by 2*x
    """
    import sympy as sp

    # Clearing denominators settles most identities, and is far quicker than simplify.
    if sp.expand(sp.numer(sp.together(left - right))) == 0:
        return
    difference = sp.simplify(left - right)
    if difference != 0:
        raise AssertionError(f"Not an identity: the two sides differ by {difference}")
