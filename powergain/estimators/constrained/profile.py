"""Inference for the fitted mixture: the gain's interval, and a check of the fit."""

from collections.abc import Sequence
from functools import cache
from math import exp, inf, sqrt

import numpy as np
from scipy.special import chdtri, ndtri, stdtrit

from ...core.variance import Variance
from ...inputs.arrays import Floats
from ...inputs.clusters import Grouping
from .mixture import Fit, Likelihood, Model, least_squares

# Near the least or the greatest possible gain, the loss of fit behaves like a chi-squared
# with more than one degree of freedom. These two numbers were set by simulation.
EDGE_DEGREES = 2.5  # the degrees of freedom at the very edge
EDGE_REACH = 1.0  # how far in that matters, in units of (greatest gain) / √n
FIT_DRAWS = 199


class Profile:
    """The best mixture for a sample, and how much worse the fit is at any other gain."""

    def __init__(
        self, model: Model, scores: Floats, clusters: Sequence[Grouping]
    ) -> None:
        bins, self._n = model.bins(scores), len(scores)
        self.model = model
        self.observed = np.bincount(bins, minlength=len(model.band)) / self._n
        self._likelihood = Likelihood(model, self.observed, self._n)
        self.best = self._likelihood.maximise()

        self._intervals: dict[tuple[float, float], tuple[float, float]] = {}
        self._covariance, self._degrees = None, inf
        if clusters:
            members = ((bins == i).astype(float) for i in range(len(self.observed)))
            self._covariance = Variance(clusters).covariance(members)
            # Clusters of uneven size carry the information of fewer even ones.
            even = min(
                self._n**2 / np.square(np.bincount(g.codes)).sum() for g in clusters
            )
            self._degrees = max(even - 1, 1)

    def gain(self, factor: float) -> float:
        """The best mixture's mean gain."""
        return float(self.model.gains(factor) @ self.best.shares)

    def interval(self, factor: float, level: float) -> tuple[float, float]:
        """The gains that a likelihood-ratio test does not reject."""
        if (factor, level) not in self._intervals:
            self._intervals[factor, level] = self._search(factor, level)
        return self._intervals[factor, level]

    def _search(self, factor: float, level: float) -> tuple[float, float]:
        gains = self.model.gains(factor)
        if not gains.any():
            return 0.0, 0.0
        # The grid's own error is added, since the true effects need not lie on it.
        slack = self.model.grid_error(factor)
        low, high = (self._end(gains, level, upper=upper) for upper in (False, True))
        return max(low - slack, 0.0), min(high + slack, 1.0)

    def _end(self, gains: Floats, level: float, *, upper: bool) -> float:
        from scipy.optimize import brentq

        ceiling, estimate = gains.max(), gains @ self.best.shares
        # The mixtures with the very least and greatest gain are too few to search among.
        limit = ceiling * (1 - 1e-4 if upper else 1e-4)
        if (estimate >= limit) == upper:
            return float(estimate) if upper else 0.0
        extreme = gains == ceiling if upper else gains <= 0
        extreme = extreme / extreme.sum()

        known = {float(estimate): self.best.shares, float(gains @ extreme): extreme}

        @cache
        def excess(gain: float) -> float:
            if gain == estimate:
                return -1.0
            # Start from the blend of the two nearest known mixtures that has this gain.
            below = max(each for each in known if each <= gain)
            above = min(each for each in known if each > gain)
            blend = (gain - below) / (above - below)
            start = (1 - blend) * known[below] + blend * known[above]
            held = self._likelihood.maximise(start, hold=gains - gain)
            known[gain] = held.shares
            return self._evidence(held, gain, ceiling, level) - 1

        inner, step = estimate, 2 * ceiling / sqrt(self._n) * (1 if upper else -1)
        while inner != limit:  # Stride outwards until a gain is rejected, then home in.
            outer = (
                min(estimate + step, limit) if upper else max(estimate + step, limit)
            )
            if excess(outer) > 0:
                return float(brentq(excess, inner, outer, xtol=abs(step) / 200))
            inner, step = outer, 2 * step
        return float(ceiling) if upper else 0.0

    def _evidence(self, held: Fit, gain: float, ceiling: float, level: float) -> float:
        """The evidence against a fit held at ``gain``. The test rejects above 1."""
        loss = max(held.deviance - self.best.deviance, 0)
        inflation = self._design_effect(np.log(self.best.expected / held.expected))

        reach = EDGE_REACH * ceiling * sqrt(inflation / self._n)
        closeness = exp(-min(gain, ceiling - gain) / reach)
        critical = sqrt(chdtri(1 + (EDGE_DEGREES - 1) * closeness, 1 - level))
        if self._covariance is not None:
            # Student's allowance for an estimated variance.
            critical *= stdtrit(self._degrees, 0.5 + level / 2) / ndtri(0.5 + level / 2)
        return sqrt(loss / inflation) / critical

    def _design_effect(self, contrast: Floats) -> float:
        """How much clustering inflates the variance of one contrast between the bins.

        The loss of fit is a sum over scores of this contrast, so it is inflated as much.
        """
        if self._covariance is None:
            return 1.0
        centred = contrast - self.observed @ contrast
        independent = self.observed @ centred**2 / self._n
        if independent < 1e-300:
            return 1.0
        return max(float(centred @ self._covariance @ centred / independent), 1.0)

    def fit_pvalue(self, rng: np.random.Generator) -> float:
        """How often a histogram drawn from the fitted model would fit as badly as ours.

        Drawing stops at the tenth worse fit (Besag and Clifford's sequential test), so
        only a doubtful fit costs all the draws.
        """
        expected, shares = self.best.expected, self.best.shares
        weights = 1 / np.sqrt(expected + 1 / self._n)
        matrix = self._likelihood.directions(self.best) * weights[:, None]
        # A third of the grid, with the effects in use, fits as well and much faster.
        spare = np.flatnonzero((shares < 1e-4) & (np.arange(len(shares)) % 3 > 0))
        matrix = np.delete(matrix, spare, axis=1)
        if self._covariance is None:
            draws = rng.multinomial(self._n, expected, FIT_DRAWS) / self._n
        else:
            draws = rng.multivariate_normal(expected, self._covariance, FIT_DRAWS)

        ours, worse = least_squares(matrix, self.observed * weights)[1], 0
        for count, draw in enumerate(draws, start=1):
            worse += least_squares(matrix, draw * weights)[1] >= ours - 1e-9
            if worse == 10:
                return worse / count
        return (worse + 1) / (FIT_DRAWS + 1)
