"""Undoing the rounding in published tables."""

import numpy as np
from numpy.typing import ArrayLike

from . import arguments
from .arrays import Floats


def deround(
    values: ArrayLike, *, decimals: ArrayLike, seed: int | np.random.Generator = 0
) -> Floats:
    """Replace each rounded number by a random one that rounds to it.

    An estimate of 0.04 with a standard error of 0.02 gives t = 2 exactly, though the
    true ratio may be anything from 1.4 to 3. Many such scores make a false spike just
    above 1.96, which looks like publication bias.

    Parameters
    ----------
    values : array_like
        Numbers as they were printed.
    decimals : int or array_like
        How many decimals each was printed with. Count them in the text: 0.10 has two,
        but a stored number has lost its last zero.
    seed : int or numpy.random.Generator
        To de-round estimates and their standard errors, pass one generator to both
        calls. The same integer would give both the same noise.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> estimate = deround([0.04, 0.04], decimals=2, seed=rng)
    >>> se = deround([0.02, 0.02], decimals=2, seed=rng)
    >>> (estimate / se).round(2)
    array([2.68, 2.49])
    """
    numbers = arguments.numbers(values, "values")
    digits = arguments.numbers(np.atleast_1d(decimals), "decimals")
    if np.ndim(decimals):
        arguments.aligned(decimals, values, "decimals")
    bad = ~np.isfinite(digits) | (digits != np.round(digits))
    if bad.any():
        raise ValueError(
            f"decimals must be whole numbers, but some are not: {arguments.where(bad)}. "
            "Pass the count of digits after the point, such as 2 for 0.10."
        )
    noise = np.random.default_rng(seed).uniform(-0.5, 0.5, len(numbers))
    return numbers + noise * 10.0**-digits
