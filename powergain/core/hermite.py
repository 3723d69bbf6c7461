"""Hermite polynomials He_j, scaled to be orthonormal under the standard normal density.

Everything here uses recurrences. The textbook sum of factorials cancels badly, and
loses digits as the order grows.
"""

from collections.abc import Iterator
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from ..inputs.arrays import Floats
from .power import normal_density

# |He_j(x) φ(x)| < exp(-x²/4) at every order, so past this point it is 0 for all
# purposes. Stopping here keeps an infinite score from making ∞ · 0.
FAR = 30.0


def polynomials(x: ArrayLike, order: int) -> Floats:
    """He_0(x), ..., He_order(x), stacked along a new first axis.

    >>> polynomials(2.0, 2).round(3)  # 1, x and (x² - 1)/√2
    array([1.   , 2.   , 2.121])
    """
    x = np.asarray(x, dtype=float)
    rows = [np.zeros_like(x), np.ones_like(x)]
    for j in range(order):
        rows.append((x * rows[-1] - sqrt(j) * rows[-2]) / sqrt(j + 1))
    return np.array(rows[1:])


def integrals(limit: ArrayLike, scale: ArrayLike, order: int) -> Floats:
    """The integrals of He_j(t / scale) from -limit to limit, for j = 0, ..., order.

    The antiderivative of He_j is He_{j+1} / √(j + 1), and odd orders integrate to 0.
    The order runs along the last axis.
    """
    following = polynomials(np.divide(limit, scale), order + 1)[1:]
    areas = (2 * np.asarray(scale) * following).T / np.sqrt(np.arange(1, order + 2))
    areas[..., 1::2] = 0
    return areas


def even_functions(t: Floats, scale: float, order: int) -> Iterator[Floats]:
    """Yield He_j(t / scale) times the N(0, scale²) density, for j = 0, 2, ..., order.

    Two steps of the recurrence in :func:`polynomials` make one step in x², which skips
    the odd orders.
    """
    x = np.clip(t / scale, -FAR, FAR)
    square = x * x
    previous, current = np.zeros_like(x), normal_density(x) / scale
    yield current
    for j in range(0, order - 1, 2):
        following = (square - (2 * j + 1)) * current
        following -= sqrt(j * (j - 1)) * previous
        following *= 1 / sqrt((j + 1) * (j + 2))
        previous, current = current, following
        yield current


def even_series(t: ArrayLike, scale: float, coefficients: Floats) -> Floats:
    """Add up :func:`even_functions`, the one of order j times ``coefficients[j]``."""
    t = np.asarray(t, dtype=float)
    flat, total = t.ravel(), np.zeros(t.size)
    size = 16_384  # Blocks this small stay in the processor's cache.
    for start in range(0, t.size, size):
        block = slice(start, start + size)
        functions = even_functions(flat[block], scale, len(coefficients) - 1)
        for coefficient, function in zip(coefficients[::2], functions, strict=True):
            total[block] += coefficient * function
    return total.reshape(t.shape)
