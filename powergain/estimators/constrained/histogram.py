"""The histogram of a sample, and two measures of how far a model is from it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import xlogy

from ...core.variance import Variance
from ...inputs.arrays import Floats
from ...inputs.clusters import Grouping, degrees_of_freedom
from ...inputs.sample import Sample
from .coarsening import USUAL_LIMITS, Coarsening
from .grid import Grid, grid


@dataclass(eq=False)
class Cells(ABC):
    """The share of rows in each cell, and how much those shares vary between samples."""

    grid: Grid
    observed: Floats
    reporting: Floats  # P(cell | bin)
    n: int  # the effective number of rows
    clusters: Sequence[Grouping]
    degrees: float  # of freedom, of the covariance

    @abstractmethod
    def influences(self) -> Iterator[Floats]:
        """For each cell, every row's influence on its share."""

    @cached_property
    def covariance(self) -> Floats | None:
        """That of the shares, or None for independent scores."""
        if not self.clusters:
            return None
        return Variance(self.clusters).covariance(self.influences())

    def draws(self, expected: Floats, count: int, rng: np.random.Generator) -> Floats:
        """Cells that a sample like this one could give, if its bins had these chances."""
        cells = self.reporting @ expected
        if self.covariance is None:
            draws = rng.multinomial(self.n, cells, count) / self.n
        else:
            draws = rng.multivariate_normal(cells, self.covariance, count)
        return cells + (draws - cells) @ self.projection(cells).T

    def projection(self, cells: Floats) -> Floats:
        """Keeps the part of a change in the cells that a change in the bins could explain.

        The rest is a change in the habits of reporting, which are fitted to each sample.
        """
        if self.reporting.shape[0] == self.reporting.shape[1]:
            return self.reporting
        weights = 1 / np.sqrt(cells + 1 / self.n)
        return (
            self.reporting
            @ np.linalg.pinv(self.reporting * weights[:, None], 1e-6)
            * weights
        )


class Histogram(Cells):
    """One sample's cells: the bins, and then any ranges that ``coarsening`` finds."""

    def __init__(
        self,
        sample: Sample,
        cv: float,
        thresholds: tuple[float, ...] = (),
        *,
        ranged: bool = False,
    ) -> None:
        """``ranged`` asks for the bins that suit ranges, even if this sample has none."""
        bins = grid(
            cv, thresholds, USUAL_LIMITS if ranged or len(sample.ranges) else ()
        )
        coarsening = Coarsening(bins, sample)
        self.sample, self.fill, self._cells = sample, coarsening.fill, coarsening.cells
        super().__init__(
            bins,
            coarsening.observed,
            coarsening.reporting(),
            sample.effective_size,
            sample.clusters,
            degrees_of_freedom(sample.clusters, sample.weights),
        )

    def influences(self) -> Iterator[Floats]:
        weights = self.sample.weights
        for cell, share in enumerate(self.observed):
            yield weights * ((self._cells == cell) - share)

    def larger(
        self, times: float, expected: Floats, rng: np.random.Generator
    ) -> "Histogram":
        """A histogram that ``times`` as many clusters like these could give."""
        other = copy(self)
        other.n, other.degrees = round(times * self.n), times * (self.degrees + 1) - 1
        if self.covariance is not None:
            other.covariance = self.covariance / times
        cells = other.draws(expected, 1, rng)[0].clip(0)
        other.observed = cells / cells.sum()
        return other


class Deviance:
    """The multinomial deviance, L = 2n Σ y log(y / p), for point-identified models."""

    def __init__(self, histogram: Cells) -> None:
        self._histogram = histogram

    def __call__(self, expected: Floats) -> float:
        """The misfit of a model that expects these shares of the bins."""
        y, n = self._histogram.observed, self._histogram.n
        return 2 * n * xlogy(y, y / (self._histogram.reporting @ expected)).sum()

    def parabola(self, expected: Floats) -> tuple[Floats, Floats]:
        """L and y such that, near here, the misfit of p is n |L p − y|² plus a constant."""
        y, n = self._histogram.observed, self._histogram.n
        p = self._histogram.reporting @ expected
        # An empty bin's deviance is a straight line, so lend it a slight curvature.
        root = np.sqrt(np.where(y > 0, y / p**2, 0.1 / np.maximum(p, 1 / n)))
        return root[:, None] * self._histogram.reporting, p * root + (y / p - 1) / root

    def design_effect(self, best: Floats, other: Floats) -> float:
        """How much clustering inflates the difference in misfit between two models."""
        # The difference is a sum over scores of one contrast between the bins.
        histogram = self._histogram
        if histogram.covariance is None:
            return 1.0
        contrast = np.log((histogram.reporting @ best) / (histogram.reporting @ other))
        centred = contrast - histogram.observed @ contrast
        independent = histogram.observed @ centred**2 / histogram.n
        if independent < 1e-300:
            return 1.0
        return max(float(centred @ histogram.covariance @ centred / independent), 1.0)


class Distance:
    """The minimum-distance loss L = n r' Σ⁻¹ r, for partially identified models.

    The residual r = 2√(p + 3/8n) − 2√(y + 3/8n) is Anscombe's, and Σ is n times its
    cluster-robust covariance. With the clustering built in, all models share one scale.
    """

    def __init__(self, histogram: Cells) -> None:
        self._histogram = histogram
        self._roots = self._root(histogram.observed)

    def _root(self, shares: Floats) -> Floats:
        return 2 * np.sqrt(shares + 3 / 8 / self._histogram.n)

    @cached_property
    def _whitener(self) -> Floats:
        n, covariance = self._histogram.n, self._histogram.covariance
        if covariance is None:
            return np.eye(len(self._roots))
        slopes = (2 / self._roots)[:, None] * self._histogram.projection(
            self._histogram.observed
        )
        variances, axes = np.linalg.eigh(n * slopes @ covariance @ slopes.T)
        # No contrast is trusted to vary less than it would among independent scores.
        return axes.T / np.sqrt(variances.clip(1))[:, None]

    def __call__(self, expected: Floats) -> float:
        gaps = self._whitener @ (
            self._root(self._histogram.reporting @ expected) - self._roots
        )
        return float(self._histogram.n * gaps @ gaps)

    def parabola(self, expected: Floats) -> tuple[Floats, Floats]:
        roots = self._root(self._histogram.reporting @ expected)
        slopes = (self._whitener * (2 / roots)) @ self._histogram.reporting
        return slopes, slopes @ expected - self._whitener @ (roots - self._roots)

    def design_effect(self, best: Floats, other: Floats) -> float:
        # A fit exploits the chance errors in an estimated covariance, the more so the more
        # bins there are for each cluster.
        return 1 + len(self._histogram.grid.chances) / self._histogram.degrees


Loss = Deviance | Distance  # a measure of misfit, on the scale of a chi-squared
