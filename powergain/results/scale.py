"""What well-powered fields would gain, so that a reader can judge the size of a gain."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from ..core.power import conditional_gain, conditional_power
from ..inputs.arrays import Floats

WELL_POWERED = 0.8
_QUANTILES = (np.arange(2000) + 0.5) / 2000


def well_powered_gains(factor: float, cv: float) -> tuple[float, float]:
    """The gains of two fields whose mean power is 80%, the smaller first.

    In one the true effects are half-normal, so they vary a great deal. In the other they
    are normal with a standard deviation of 1. Neither is a bound.
    """
    half_normal, normal = ndtri(0.5 + _QUANTILES / 2), ndtri(_QUANTILES)
    fields = (lambda size: size * half_normal, lambda size: size + normal)
    low, high = sorted(_gain_at_target(field, factor, cv) for field in fields)
    return low, high


def _gain_at_target(
    effects: Callable[[float], Floats], factor: float, cv: float
) -> float:
    from scipy.optimize import brentq

    def shortfall(size: float) -> float:
        return WELL_POWERED - float(conditional_power(effects(size), cv=cv).mean())

    size = brentq(shortfall, 0, 10 * cv + 10) if shortfall(0) > 0 else 0
    return float(conditional_gain(effects(size), factor=factor, cv=cv).mean())
