"""The bins of |t|, the grid of true effects, and the chance of each bin for each effect."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np
from scipy.special import ndtr, stdtr

from ...inputs.arrays import Floats, Integers, frozen

BIN_WIDTH = 0.245
# Each effect comes with normal noise and with Student's t noise on 30 degrees of freedom.
# Without the second, a slightly heavy tail could only be explained by small real effects.
NOISES: tuple[Callable[[Floats], Floats], ...] = (ndtr, partial(stdtr, 30))


def _beyond(limit: Floats | float, h: Floats) -> Floats:
    """P(|h + noise| > limit). The effects fill the last axis, once for each noise."""
    return np.concatenate([cdf(h - limit) + cdf(-h - limit) for cdf in NOISES], axis=-1)


@dataclass(frozen=True, eq=False)
class Quantity:
    """A functional Σ π v c / Σ π c of the shares π, with values v and weights c."""

    values: Floats  # for each component
    slack: float  # how far an effect between grid points can be from its neighbours'
    weights: Floats  # how much each component counts, besides its share

    def mean(self, shares: Floats) -> float:
        """Its value for a mixture."""
        counted = self.weights * shares
        return float(self.values @ counted / counted.sum())

    @property
    def key(self) -> bytes:
        """What tells one quantity from another."""
        return self.values.tobytes()

    def __neg__(self) -> "Quantity":
        return replace(self, values=-self.values)


@dataclass(frozen=True, eq=False)
class Grid:
    """The bins and the effects for one critical value."""

    cv: float
    edges: Floats  # from 0 to infinity; bins are closed on the right
    effects: Floats
    chances: Floats  # P(bin | component), a component being an effect and a noise

    def bins(self, scores: Floats) -> Integers:
        """The bin of each absolute score."""
        return np.searchsorted(self.edges[1:], scores)

    def slices(self, marks: Floats, shares: Floats) -> Floats:
        """A mixture's chance of each interval between ``marks``, taking all noise as normal."""
        weights = shares.reshape(len(NOISES), -1).sum(axis=0)
        h, limit = self.effects[weights > 0], marks[:, None]
        return -np.diff((ndtr(h - limit) + ndtr(-h - limit)) @ weights[weights > 0])

    def power(self, factor: float) -> Quantity:
        """The share of significant results with samples ``factor`` times as large."""
        return self._quantity(lambda h: _beyond(self.cv, np.sqrt(factor) * h))

    def gain(self, factor: float) -> Quantity:
        """The rise in that share."""
        return self._quantity(
            lambda h: _beyond(self.cv, np.sqrt(factor) * h) - _beyond(self.cv, h)
        )

    def relative_gain(self, factor: float) -> Quantity:
        """The gain over today's power, which is a mean over the significant results."""
        ratio = self._quantity(
            lambda h: _beyond(self.cv, np.sqrt(factor) * h) / _beyond(self.cv, h) - 1
        )
        return replace(ratio, weights=self.power(1).values)

    def _quantity(self, function: Callable[[Floats], Floats]) -> Quantity:
        values = function(self.effects)
        rows = values.reshape(len(NOISES), -1)
        between = function((self.effects[1:] + self.effects[:-1]) / 2)
        error = (rows[:, 1:] + rows[:, :-1]).ravel() / 2 - between
        return Quantity(values, float(np.abs(error).max()), np.ones(len(values)))


@lru_cache(maxsize=32)
def grid(cv: float, thresholds: tuple[float, ...], limits: tuple[float, ...]) -> Grid:
    """Bins of nearly equal width, with edges at the thresholds and, if there is room, limits."""
    marks = sorted({0, cv, *thresholds})
    marks.append(marks[-1] + 13 * BIN_WIDTH)
    roomy = [
        x
        for x in limits
        if x < marks[-1] and np.abs(np.subtract(marks, x)).min() > 0.05
    ]
    marks = sorted(marks + roomy)
    pieces = [
        np.linspace(a, b, max(1, round((b - a) / BIN_WIDTH)), endpoint=False)
        for a, b in pairwise(marks)
    ]
    edges = np.concatenate([*pieces, [marks[-1], np.inf]])
    # Large multipliers turn on small effects, so the grid is finer there. Its last point
    # stands for all the effects that are certain to be found.
    top = marks[-1] + 2
    effects = np.r_[np.arange(0, 1, 0.05), np.arange(1, top, 0.1), top + 50]
    chances = -np.diff(_beyond(edges[:, None], effects), axis=0)
    return Grid(cv, frozen(edges), effects, chances)
