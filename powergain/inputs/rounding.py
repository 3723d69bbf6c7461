"""Undoing the rounding in published tables, and that of single precision."""

import numpy as np
from numpy.typing import ArrayLike

from . import arguments
from .arrays import Floats, Integers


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


@np.errstate(all="ignore")
def from_single(values: Floats, *, written: bool) -> tuple[Integers, Floats]:
    """The places of short decimals that passed through single precision, and their values.

    Stata exports 2.1 as 2.09999990463257, which cannot be chance. In a ``written`` file it
    may be 2.0999999, which could be unless nearly all the long numbers are like it.
    """
    single = values.astype(np.float32).astype(float)
    mantissas = values / 10 ** np.floor(np.log10(np.abs(values)))
    ends = [np.abs(mantissas.round(d) - mantissas) < 1e-14 for d in range(6, 13)]
    last_digit = np.select(ends, list(10.0 ** -np.arange(6, 13)), 1e-13)
    is_long = ~ends[0] & np.isfinite(mantissas)
    is_single = np.abs(mantissas * (1 - single / values)) < 0.6 * last_digit
    is_export = written and is_single[is_long].sum() > 0.9 * is_long.sum()
    places = np.flatnonzero(is_long & is_single & (is_export | (last_digit < 5e-13)))
    typed = arguments.as_decimals(single[places])
    is_short = typed != single[places]
    return places[is_short], typed[is_short]
