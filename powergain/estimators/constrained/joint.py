"""Two groups under one chance of publication w, which hides the same scores in both.

The two histograms are stacked, and group g has its own shares u_g of the effects:

    p_gb ∝ w_b Σ_k u_gk P_bk,    Σ_b w_b Σ_k u_gk P_bk ≥ (1 − missing_g) Σ_k u_gk.

That is one larger ``mixture``, and the loss is profiled along the difference between the
groups' functionals. The difference is not linear in u. So each Gauss–Newton step keeps to
its tangent plane, and each trial point is then moved back on to the constraint.
"""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ...inputs.arrays import Floats
from ...inputs.clusters import Grouping, degrees_of_freedom
from .distortion import Distortion
from .grid import Quantity
from .histogram import Cells, Histogram, Loss
from .mixture import Fit, Mixture
from .profile import RESTARTS, End, Profile

ANY_RISE = Distortion(missing=1.0)  # Each group adds its own limit to this.


def _blocks(first: Floats, second: Floats) -> Floats:
    from scipy.linalg import block_diag  # Slow to import, so not at the top.

    return np.asarray(block_diag(first, second))


class Stacked(Cells):
    """Two histograms end to end, each scaled by its share of the effective size.

    A study with rows in both groups is one cluster in their joint covariance.
    """

    def __init__(self, *parts: Histogram) -> None:
        ranged = any(len(part.sample.ranges) for part in parts)
        # Both need the same bins.
        one, other = self._parts = [
            Histogram(part.sample, part.grid.cv, ranged=True)
            if ranged and not len(part.sample.ranges)
            else part
            for part in parts
        ]
        n = one.n + other.n
        self.sizes = np.array([one.n, other.n]) / n
        observed = np.r_[self.sizes[0] * one.observed, self.sizes[1] * other.observed]
        reporting = _blocks(one.reporting, other.reporting)
        pooled = list(map(Grouping.pooled, one.clusters, other.clusters))
        # The pooled clusters must estimate a covariance for twice as many bins.
        weights = np.r_[one.sample.weights, other.sample.weights]
        degrees = min(
            one.degrees, other.degrees, degrees_of_freedom(pooled, weights) / 2
        )
        super().__init__(one.grid, observed, reporting, n, pooled, degrees)

    def influences(self) -> Iterator[Floats]:
        rows = np.array([len(part.sample.scores) for part in self._parts])
        groups, scales = np.repeat([0, 1], rows), self.sizes * rows.sum() / rows
        for group, part in enumerate(self._parts):
            for own in part.influences():
                influence = np.zeros(len(groups))
                influence[groups == group] = scales[group] * own
                yield influence

    def draws(self, expected: Floats, count: int, rng: np.random.Generator) -> Floats:
        if self.covariance is not None:
            return super().draws(expected, count, rng)
        parts = zip(self._parts, self.sizes, np.split(expected, 2), strict=True)
        return np.hstack([size * x.draws(p / size, count, rng) for x, size, p in parts])


@dataclass(frozen=True, eq=False)
class Difference(Quantity):
    """The first group's value of a functional, minus the second's."""

    @classmethod
    def of(cls, one: Quantity) -> "Difference":
        return cls(
            np.r_[one.values, -one.values], 2 * one.slack, np.tile(one.weights, 2)
        )

    def _counted(self, shares: Floats) -> Floats:
        counted = (self.weights * shares).reshape(2, -1)
        return counted / counted.sum(axis=1, keepdims=True)

    def mean(self, shares: Floats) -> float:
        return float(self.values @ self._counted(shares).ravel())

    def gradient(self, shares: Floats) -> Floats:
        values, weights = self.values.reshape(2, -1), self.weights.reshape(2, -1)
        means = (values * self._counted(shares)).sum(axis=1, keepdims=True)
        totals = (weights * shares.reshape(2, -1)).sum(axis=1, keepdims=True)
        return (weights * (values - means) / totals).ravel()

    def moved(self, shares: Floats, value: float) -> Floats:
        """The shares, blended with the two most different effects until they have a value."""
        values, now = self.values.reshape(2, -1), self.mean(shares)
        extreme = values.argmax(axis=1) if value > now else values.argmin(axis=1)
        target = np.eye(values.shape[1])[extreme]
        blend = np.clip((value - now) / (np.sum(values * target) - now or 1), 0, 1)
        counted = (1 - blend) * self._counted(shares) + blend * target
        return counted.ravel() / self.weights


class JointMixture(Mixture):
    """Two mixtures under one rising w, which hides at most ``missing`` of each."""

    def __init__(self, histogram: Stacked, missing: Floats, loss: Loss) -> None:
        self._chances, self._sizes = histogram.grid.chances, histogram.sizes
        self._missing, self._steps = missing, ANY_RISE.inverse_weights(histogram.grid)
        self._amounts_for = np.linalg.inv(self._steps)
        sources = _blocks(self._chances, self._chances)
        shapes = np.vstack([self._steps, self._steps])
        run = np.kron(np.diag(1 - missing), np.ones(self._chances.shape[1]))
        limits = np.hstack([run, -np.outer(self._sizes, np.ones(len(self._steps)))])
        super().__init__(sources, sources.shape[1], shapes, limits, loss)
        self._kept: tuple[Difference, float] | None = None

    def evaluate(self, amounts: Floats) -> Fit:
        shares = amounts[: self._count] + 1e-300
        if self._kept:
            shares = self._kept[0].moved(shares, self._kept[1])
        shares = shares.reshape(2, -1) / shares.reshape(2, -1).sum(
            axis=1, keepdims=True
        )
        run = np.maximum(shares @ self._chances.T, 1e-14)
        weights = self._steps @ amounts[self._split :]
        hidden = 1 - weights[-1] / weights
        allowed = self._missing / np.maximum(run @ hidden, 1e-300)
        chance = 1 - min(1, *allowed) * hidden
        scales = (self._sizes / (run @ chance))[:, None]
        shares = (shares * scales).ravel() / scales.sum()
        weights = 1 / chance / scales.sum()
        amounts = np.r_[shares, (self._amounts_for @ weights).clip(0)]
        expected = (run * chance * scales).ravel()
        return Fit(amounts, shares, np.tile(weights, 2), expected, self.loss(expected))

    def linearise(self, fit: Fit, hold: Floats | None = None) -> tuple[Floats, Floats]:
        """As for one group, with the difference's tangent and the groups' sizes held too."""
        tangent = self._kept[0].gradient(fit.shares) if self._kept else None
        matrix, rules = super().linearise(fit, tangent)
        first, second = matrix.reshape(2, len(self._steps), -1).sum(axis=1)
        return matrix, np.vstack(
            [rules, first / self._sizes[0] - second / self._sizes[1]]
        )

    def keeping(self, difference: Difference, value: float) -> "JointMixture":
        """The part of the parameter space in which the difference has this value."""
        part = copy(self)
        part._kept = difference, value  # noqa: SLF001
        return part


class JointProfile(Profile):
    """The best fit to both groups, and the differences that fit almost as well.

    If they were stacked in ``swapped`` order, intervals are for the second minus the first.
    """

    mixture: JointMixture

    def __init__(
        self, histogram: Stacked, missing: tuple[float, ...], *, swapped: bool = False
    ) -> None:
        self._stacked, self._missing = histogram, np.array(missing)
        self._swapped = swapped
        super().__init__(histogram, ANY_RISE if any(missing) else Distortion())

    def _mixture(self, loss: Callable[[Cells], Loss]) -> JointMixture:
        return JointMixture(self._stacked, self._missing, loss(self._stacked))

    def _restarts(self, quantity: Quantity) -> Floats:
        return RESTARTS

    def _held(
        self,
        start: Floats,
        quantity: Quantity,
        value: float,
        level: float,
        beyond: Fit | None = None,
    ) -> Fit:
        assert isinstance(quantity, Difference)
        limit = self._greatest_loss(quantity, level)
        return self.mixture.keeping(quantity, value).minimise(
            start, quantity.values, limit
        )

    @cached_property
    def _nested(self) -> list["JointProfile"]:
        """This model and that with no selection, whose interval it holds as in ``nesting``.

        Where w is flat its constraints bind, and this model's own test rejects too often.
        """
        return [self, JointProfile(self._stacked, (0, 0))]

    def interval(self, one: Quantity, level: float) -> tuple[float, float]:
        """The confidence interval for the difference in a functional."""
        if not np.ptp(one.values):
            return 0.0, 0.0
        difference = Difference.of(-one if self._swapped else one)
        low, high = (
            max(model.greatest(side, level).value for model in self._nested)
            for side in (-difference, difference)
        )
        return -low - difference.slack, high + difference.slack

    def clearance(self, one: Quantity) -> Callable[[float], float]:
        """A function of the level, which is positive if its interval leaves out 0."""
        side: Quantity = Difference.of(one)
        if side.mean(self.best.shares) > 0:
            side = -side
        ratios = [model.test_of_zero(side) for model in self._nested]
        return lambda level: min(ratio(level) for ratio in ratios) - 1

    def test_of_zero(self, side: Quantity) -> Callable[[float], float]:
        """The test ratio at each level, for the hypothesis that a difference is not negative."""
        value = max(-side.slack, side.mean(self.best.shares))
        starts = self.best, self.greatest(side, 0.95).fit
        fits = [self._held(start.amounts, side, value, 0.95) for start in starts]
        nearest = End(value, min(fits, key=lambda fit: fit.loss))
        return partial(self._test_ratio, self._restarted(nearest, side, 0.95), side)
