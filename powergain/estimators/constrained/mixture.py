"""Fitting a histogram of |t| as a selected mixture of true effects, with no share below 0.

The model for the share of scores in a bin is θ(bin) · Σ_k share_k · P(bin | effect k).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np
from scipy.special import ndtr, stdtr, xlogy

from ...core.selection import THETA_LIMITS
from ...inputs.arrays import Floats, Integers, frozen

BIN_WIDTH = 0.245
# Each effect comes with normal noise and with Student's t noise on 30 degrees of freedom.
# Without the second, a slightly heavy tail could only be explained by small real effects.
NOISES: tuple[Callable[[Floats], Floats], ...] = (ndtr, partial(stdtr, 30))


def _beyond(limit: Floats | float, h: Floats) -> Floats:
    """P(|h + noise| > limit). The effects fill the last axis, once for each noise."""
    return np.concatenate([cdf(h - limit) + cdf(-h - limit) for cdf in NOISES], axis=-1)


@dataclass(frozen=True, eq=False)
class Model:
    """The bins and the grid of effects for one critical value and set of thresholds."""

    cv: float
    edges: Floats  # from 0 to infinity; bins are closed on the right
    band: Integers  # for each bin, the number of thresholds below it
    effects: Floats
    chances: Floats  # P(bin | component), a component being an effect and a noise

    def bins(self, scores: Floats) -> Integers:
        """The bin of each absolute score."""
        return np.searchsorted(self.edges[1:], scores)

    def gains(self, factor: float, effects: Floats | None = None) -> Floats:
        """The gain of each component."""
        h = self.effects if effects is None else effects
        return _beyond(self.cv, np.sqrt(factor) * h) - _beyond(self.cv, h)

    def grid_error(self, factor: float) -> float:
        """How far the gain of an effect between grid points is from its neighbours'."""
        on_grid = self.gains(factor).reshape(len(NOISES), -1)
        between = self.gains(factor, (self.effects[1:] + self.effects[:-1]) / 2)
        return float(
            np.abs((on_grid[:, 1:] + on_grid[:, :-1]).ravel() / 2 - between).max()
        )


@lru_cache(maxsize=32)
def model(cv: float, thresholds: tuple[float, ...]) -> Model:
    """Bins of nearly equal width with an edge at every threshold, and effects to match."""
    marks = sorted({0, cv, *thresholds})
    marks.append(marks[-1] + 13 * BIN_WIDTH)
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
    band = np.searchsorted(thresholds, edges[:-1], side="right")
    return Model(cv, frozen(edges), band, effects, chances)


@dataclass(frozen=True, eq=False)
class Fit:
    """One mixture, with the selection that suits it best."""

    shares: Floats  # of the components, before selection; they add up to 1
    thetas: Floats  # each band's chance of publication, relative to the top band
    expected: Floats  # each bin's share of the published scores
    deviance: float  # twice the log-likelihood lost against a perfect fit


@dataclass(frozen=True, eq=False)
class Likelihood:
    """The multinomial likelihood of one histogram."""

    model: Model
    observed: Floats
    n: int

    def evaluate(self, shares: Floats) -> Fit:
        """Score a mixture. The best θ for it makes each band's total match the data."""
        band, shares = self.model.band, shares / shares.sum()
        unselected = self.model.chances @ shares + 1e-14
        ratios = np.bincount(band, self.observed) / np.bincount(band, unselected)
        thetas = np.clip(ratios / max(ratios[-1], 1e-14), *THETA_LIMITS)
        thetas[-1] = 1
        expected = thetas[band] * unselected
        expected /= expected.sum()
        deviance = 2 * self.n * xlogy(self.observed, self.observed / expected).sum()
        return Fit(shares, thetas, expected, deviance)

    def directions(self, fit: Fit) -> Floats:
        """How the histogram can move: by more of a component, or by a change in a θ."""
        band = self.model.band
        published = self.model.chances * fit.thetas[band, None]
        columns = [published / (published @ fit.shares).sum()]
        for i, theta in enumerate(fit.thetas[:-1]):
            part = (fit.expected * (band == i))[:, None]
            columns += [-part] if theta > THETA_LIMITS[0] else []
            columns += [part] if theta < THETA_LIMITS[1] else []
        return np.hstack(columns)

    def maximise(self, start: Floats | None = None, hold: Floats | None = None) -> Fit:
        """The most likely mixture, keeping ``hold @ shares`` at 0 if ``hold`` is given.

        This is Newton's method. Each step replaces the deviance by a parabola in each
        bin, and minimises that by non-negative least squares.
        """
        y, count = self.observed, self.model.chances.shape[1]
        fit = self.evaluate(np.ones(count) if start is None else start)
        for _ in range(100):
            p = fit.expected
            # An empty bin's deviance is a straight line, so lend it a slight curvature.
            curvature = np.where(y > 0, y / p**2, 0.1 / np.maximum(p, 1 / self.n))
            root = np.sqrt(curvature)
            matrix, target = (
                self.directions(fit) * root[:, None],
                p * root + (y / p - 1) / root,
            )
            if hold is not None:  # One heavily weighted row acts as a constraint.
                row = np.zeros(matrix.shape[1])
                row[:count] = 1e3 * hold / np.abs(hold).max()
                matrix, target = np.vstack([matrix, row]), np.append(target, 0)
            better = self._step(fit, least_squares(matrix, target)[0][:count])
            fit, improvement = better, fit.deviance - better.deviance
            if improvement < 1e-3:
                break
        return fit

    def _step(self, fit: Fit, proposal: Floats) -> Fit:
        """Move towards ``proposal``, halving the move until the fit improves."""
        for halvings in range(0 if proposal.any() else 1, 12):
            trial = self.evaluate(fit.shares + (proposal - fit.shares) / 2**halvings)
            if trial.deviance < fit.deviance:
                return trial
        return fit


def least_squares(matrix: Floats, target: Floats) -> tuple[Floats, float]:
    """The least-squares solution with no negative entry, and its residual's length."""
    from scipy.optimize import nnls  # Slow to import, so not at the top.

    return nnls(matrix, target, maxiter=10 * matrix.shape[1])
