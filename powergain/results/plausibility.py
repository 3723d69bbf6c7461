"""Estimates that no literature could have as its gain."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from ..core.power import conditional_gain

FAR_OUT = 0.05  # An estimate this far out is cautioned, however large its error.


@lru_cache(maxsize=256)
def _greatest_gain(factor: float, cv: float) -> float:
    return float(
        conditional_gain(np.linspace(0, cv + 1, 1001), factor=factor, cv=cv).max()
    )


def ceiling(factor: float, cv: float, power: float = 0.0) -> float:
    """The most that a literature could gain: as its best-placed study, or up to 100%."""
    return min(_greatest_gain(factor, cv), 1 - power)


def about_possibility(
    gain: float, se: float, most: float, power: float
) -> Iterator[str]:
    """An estimate outside the possible range by more than a little noise."""
    tolerance = se if se < FAR_OUT else FAR_OUT  # also where there is no standard error
    remedy = (
        "Chance or a wrong model has thrown it off. Use estimate_constrained, which gives "
        "only possible answers, and check it with sensitivity."
    )
    if gain < -tolerance - 1e-9:
        yield (
            f"The estimate of {100 * gain:.1f} points is impossible, since no gain is "
            "negative. Its interval is cut at 0, and so looks far more precise than it is. "
            + remedy
        )
    if gain > most + tolerance + 1e-9:
        yield (
            f"The estimate of {100 * gain:.1f} points is impossible: with {power:.0%} "
            f"significant today, this multiplier can add at most {100 * most:.1f}. "
            + remedy
        )
