"""Three ways to push an insignificant score over the line.

Each takes true effects and first scores, and gives further scores: one row for each go.
"""

from collections.abc import Callable
from math import sqrt

import numpy as np
from numpy.random import Generator

from ..inputs.arrays import Floats


def _tries(h: Floats, t: Floats, rng: Generator) -> Floats:
    return h + 0.9 * (t - h) + sqrt(1 - 0.9**2) * rng.standard_normal((5, len(t)))


def _outcomes(h: Floats, t: Floats, rng: Generator) -> Floats:
    # Half of each outcome's noise variance is common. Draw that part given the first's.
    common = (t - h) / 2 + rng.standard_normal(len(t)) / 2
    return h + common + sqrt(0.5) * rng.standard_normal((2, len(t)))


def _stopping(h: Floats, t: Floats, rng: Generator) -> Floats:
    # A score times the root of its sample size is a running sum of the data.
    batches = 0.1 * h + sqrt(0.1) * rng.standard_normal((5, len(t)))
    sizes = 1 + 0.1 * np.arange(1, 6)
    return (t + batches.cumsum(axis=0)) / np.sqrt(sizes)[:, None]


HABITS: dict[str, Callable[[Floats, Floats, Generator], Floats]] = {
    "tries": _tries,
    "outcomes": _outcomes,
    "stopping": _stopping,
}


def hack(habit: str, h: Floats, t: Floats, cv: float, rng: Generator) -> Floats:
    """The first significant score that each author finds, or else the one they began with."""
    goes = np.vstack([t, HABITS[habit](h, t, rng)])
    return goes[(np.abs(goes) > cv).argmax(axis=0), np.arange(len(t))]
