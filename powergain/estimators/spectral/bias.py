"""How far the spectral estimate can be off, and an interval that allows for it."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

import numpy as np
from scipy.special import chndtrix, ndtri

from ...core.selection import KnownSelection
from ...core.svd import SingularSystem
from ...inputs import arguments
from ...inputs.arrays import Floats
from ...inputs.clusters import Grouping, degrees_of_freedom, student

cutoff_bias = lru_cache(maxsize=256)(SingularSystem.worst_bias)


def tilted(
    scores: Floats, theta: float, cv: float, width: float
) -> Iterator[KnownSelection]:
    """The two steps furthest from θ̂ that the t-curve's own slope could have disguised.

    The caliper takes the curve to be level across its windows. None falls faster there
    than that of true nulls, whose log has the slope −cv. We allow as steep a rise too.
    """
    for step in theta * np.exp([-cv * width, cv * width]):
        yield KnownSelection(scores, partial(_one_step, cv=cv, theta=step))


def _one_step(t: Floats, *, cv: float, theta: float) -> Floats:
    return np.where(t > cv, 1, theta)


def margin(
    se: Floats, bias: Floats, level: float, clusters: Sequence[Grouping]
) -> Floats:
    """The quantile of |N(bias, se²)|, as in Armstrong and Kolesár (2018)."""
    level = arguments.level(level)
    # A clustered variance is noisy, and too small by about one cluster's part.
    degrees = degrees_of_freedom(clusters)
    se = se * student(degrees, level) * np.sqrt(1 + 1 / degrees)
    near = bias < 5 * se  # Further out, the tail on the other side of 0 is nothing.
    ratio = np.divide(bias, se, out=np.zeros_like(se), where=near)
    return np.where(
        near, se * np.sqrt(chndtrix(level, 1, ratio**2)), bias + se * ndtri(level)
    )
