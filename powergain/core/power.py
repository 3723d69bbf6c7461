"""The power of one two-sided test whose true effect is known."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from ..inputs import arguments
from ..inputs.arrays import Floats


def normal_density(x: ArrayLike) -> Floats:
    """The standard normal density, φ(x)."""
    return np.exp(-0.5 * np.square(x)) / np.sqrt(2 * np.pi)


def conditional_power(h: ArrayLike, *, factor: float = 1.0, cv: float = 1.96) -> Floats:
    """The chance that a study with true effect ``h`` is significant.

    Parameters
    ----------
    h : array_like
        True effects, in units of today's standard error.
    factor : float
        The sample-size multiplier, c². The default is today's sample.
    cv : float
        The critical value of the two-sided test.

    Examples
    --------
    >>> conditional_power([0, 2.8]).round(2)
    array([0.05, 0.8 ])
    """
    shifted = np.sqrt(arguments.positive(factor, "factor")) * np.asarray(h, dtype=float)
    cv = arguments.critical_value(cv)
    return ndtr(shifted - cv) + ndtr(-shifted - cv)


def conditional_gain(h: ArrayLike, *, factor: float = 2.0, cv: float = 1.96) -> Floats:
    """The power that a study with true effect ``h`` gains from a larger sample.

    The arguments are those of :func:`conditional_power`.

    Examples
    --------
    >>> conditional_gain([0, 2.8, 10]).round(3)
    array([0.   , 0.178, 0.   ])
    """
    larger = conditional_power(h, factor=arguments.factor(factor), cv=cv)
    return larger - conditional_power(h, cv=cv)
