"""Intervals from the loss of fit: how much worse is the best mixture with another gain?"""

from functools import cache, cached_property
from math import exp, inf, sqrt

import numpy as np
from scipy.special import chdtri

from ...inputs.arrays import Floats
from ...inputs.clusters import student
from .distortion import Distortion
from .grid import Quantity
from .histogram import Deviance, Distance, Histogram
from .mixture import Fit, Mixture

# Near the least or the greatest possible gain, the loss of fit behaves like a chi-squared
# with more than one degree of freedom. So it does at the ends of a range that the data
# cannot narrow. These four numbers were set by simulation.
EDGE_DEGREES = 2.5  # the degrees of freedom at the very edge
EDGE_REACH = 1.0  # how far in that matters, in units of (greatest gain) / √n
RISING_DEGREES = 2.5
HACKED_DEGREES = 5.0

Interval = tuple[float, float]


class Profile:
    """One model's best fit to a histogram, and the values that fit almost as well."""

    def __init__(self, histogram: Histogram, distortion: Distortion) -> None:
        self.histogram, self.distortion = histogram, distortion
        loss = (Deviance if distortion.pins_down else Distance)(histogram)
        self.mixture = Mixture(histogram.grid, distortion, loss)
        self.best = self.mixture.minimise()

    @cached_property
    def likeliest(self) -> tuple[Mixture, Fit]:
        """The fit by maximum likelihood, which is the one that is drawn and checked."""
        if self.distortion.pins_down:
            return self.mixture, self.best
        mixture = Mixture(
            self.histogram.grid, self.distortion, Deviance(self.histogram)
        )
        return mixture, mixture.minimise()

    @cached_property
    def _reference_fit(self) -> Fit:
        """The fit to come close to. Allowances of one level share it, so that they nest."""
        wider = self.distortion.rounded_up()
        if wider == self.distortion:
            return self.best
        return Profile(self.histogram, wider).best

    def widen(self, known: Interval, values: Floats, level: float) -> Interval:
        """Stretch an interval to hold each mean of ``values`` that a test does not reject."""
        if self._evidence(self.best, values, level) > 1:
            return known
        low = self._end(-values, -known[0], level)
        return -low, self._end(values, known[1], level)

    def _end(self, values: Floats, known: float, level: float) -> float:
        """The greatest mean that is not rejected, or ``known`` if that is greater."""
        from scipy.optimize import brentq

        ceiling, span = values.max(), np.ptp(values)
        estimate = float(values @ self.best.shares)
        # The mixtures with the very greatest mean are too few to search among.
        limit = ceiling - 1e-4 * span
        if max(estimate, known) >= limit:
            return float(ceiling)
        extreme = self.mixture.start(
            values == ceiling, self.mixture.selection(self.best)
        )
        fits = {estimate: self.best.amounts, float(ceiling): extreme}

        @cache
        def excess(mean: float) -> float:
            if mean == estimate:
                return self._evidence(self.best, values, level) - 1
            # Start from the blend of the two nearest known mixtures that has this mean.
            below = max(each for each in fits if each <= mean)
            above = min(each for each in fits if each > mean)
            blend = (mean - below) / (above - below)
            start = (1 - blend) * fits[below] + blend * fits[above]
            held = self.mixture.minimise(start, hold=values - mean)
            fits[mean] = held.amounts
            return self._evidence(held, values, level) - 1

        origin = inner = max(estimate, known)
        if excess(origin) > 0:
            return known
        step = 2 * span / sqrt(self.histogram.n)
        while inner != limit:  # Stride outwards until a mean is rejected, then home in.
            outer = min(origin + step, limit)
            if excess(outer) > 0:
                return float(brentq(excess, inner, outer, xtol=step / 200))
            inner, step = outer, 2 * step
        return float(ceiling)

    def _evidence(self, held: Fit, values: Floats, level: float) -> float:
        """The evidence against a fit. The test rejects above 1."""
        histogram, best = self.histogram, self._reference_fit
        loss = max(held.loss - best.loss, 0)
        inflation = self.mixture.loss.inflation(best.expected, held.expected)

        degrees = HACKED_DEGREES if self.distortion.hacked else RISING_DEGREES
        if self.distortion.pins_down:
            mean = values @ held.shares
            reach = EDGE_REACH * np.ptp(values) * sqrt(inflation / histogram.n)
            closeness = exp(-min(mean - values.min(), values.max() - mean) / reach)
            degrees = 1 + (EDGE_DEGREES - 1) * closeness
        critical = sqrt(chdtri(degrees, 1 - level)) * student(histogram.degrees, level)
        return sqrt(loss / inflation) / critical


class Profiles:
    """The models of one histogram, each fitted once, with intervals that nest."""

    def __init__(self, histogram: Histogram) -> None:
        self.histogram, self.grid = histogram, histogram.grid
        self._profiles: dict[Distortion, Profile] = {}
        self._intervals: dict[tuple[Distortion, bytes, float], Interval] = {}

    def __getitem__(self, distortion: Distortion) -> Profile:
        if distortion not in self._profiles:
            self._profiles[distortion] = Profile(self.histogram, distortion)
        return self._profiles[distortion]

    def interval(
        self, distortion: Distortion, quantity: Quantity, level: float
    ) -> Interval:
        """The confidence interval for a quantity under one model."""
        if not np.ptp(quantity.values):
            return float(quantity.values[0]), float(quantity.values[0])
        low, high = self._nested(distortion, quantity.values, level)
        # The grid's own error is added, since the true effects need not lie on it.
        return max(low - quantity.slack, 0.0), min(high + quantity.slack, 1.0)

    def _nested(self, distortion: Distortion, values: Floats, level: float) -> Interval:
        """Begin with the intervals of the narrower models, so that none sticks out."""
        key = (distortion, values.tobytes(), level)
        if key not in self._intervals:
            inside = distortion.narrower(self.grid.cv)
            ends = [self._nested(each, values, level) for each in inside]
            lows, highs = zip((inf, -inf), *ends, strict=True)
            known = min(lows), max(highs)
            self._intervals[key] = self[distortion].widen(known, values, level)
        return self._intervals[key]
