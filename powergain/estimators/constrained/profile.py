"""Profile-likelihood intervals: how much worse is the best mixture with another gain?"""

from functools import cached_property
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
RESTARTS = np.array([0.7, 1.1, 1.6])  # Other places for a step, in critical values.
HOPELESS = 1.3  # No other start would bring evidence this strong down to 1.

Interval = tuple[float, float]


class Profile:
    """One model's best fit to a histogram, and the values that fit almost as well."""

    def __init__(self, histogram: Histogram, distortion: Distortion) -> None:
        self.histogram, self.distortion = histogram, distortion
        loss = (Deviance if distortion.pins_down else Distance)(histogram)
        self.mixture = Mixture(histogram.grid, distortion, loss)
        self.best = self.mixture.minimise()
        self.pvalues: dict[int, float] = {}  # by seed, as fit_check finds them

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

    def widen(self, known: Interval, quantity: Quantity, level: float) -> Interval:
        """Stretch an interval to hold each value that a test does not reject."""
        if self._evidence(self.best, quantity, level) > 1:
            return known
        low = self._end(-quantity, -known[0], level)
        return -low, self._end(quantity, known[1], level)

    def _end(self, quantity: Quantity, known: float, level: float) -> float:
        """The greatest value that is not rejected, or ``known`` if that is greater."""
        end, evidence = self._search(self.best, quantity, known, level)
        if self.distortion.missing is None or evidence > HOPELESS:
            return end
        # The missing results could lie below any score, and the search keeps to one
        # such place. So try others at the end that it found, and go on from the best.
        fits = [
            self._held(self.mixture.start_at_step(step), quantity, end)
            for step in self.histogram.grid.bins(self.histogram.grid.cv * RESTARTS)
        ]
        other = min(fits, key=lambda fit: fit.loss)
        if self._evidence(other, quantity, level) > 0.99:
            return end
        return self._search(other, quantity, end, level)[0]

    def _search(
        self, origin: Fit, quantity: Quantity, known: float, level: float
    ) -> tuple[float, float]:
        """Stride outwards from a fit until a value is rejected, and then home in.

        Returns the end, and the evidence against going further.
        """
        from scipy.optimize import brentq

        ceiling, span = float(quantity.values.max()), np.ptp(quantity.values)
        first = quantity.mean(origin.shares)
        # The mixtures with the very greatest value are too few to search among.
        limit = ceiling - 1e-4 * span
        if max(first, known) >= limit:
            return ceiling, inf
        fits = {first: origin}

        def excess(value: float) -> float:
            if value not in fits:
                inner = fits[max(each for each in fits if each < value)]
                outer = fits.get(
                    min((each for each in fits if each > value), default=inf)
                )
                fits[value] = self._held(inner.amounts, quantity, value, outer)
            return self._evidence(fits[value], quantity, level) - 1

        start = inner = max(first, known)
        if excess(start) > 0:
            return known, excess(start) + 1
        step = 2 * span / sqrt(self.histogram.n)
        if self.distortion.rises:
            step = max(step, span / 12)  # A range stays wide in any sample.
        while inner != limit:
            outer = min(start + step, limit)
            if excess(outer) > 0:
                return float(brentq(excess, inner, outer, xtol=step / 200)), 1.0
            inner, step = outer, 2 * step
        return ceiling, inf

    def _held(
        self, start: Floats, quantity: Quantity, value: float, beyond: Fit | None = None
    ) -> Fit:
        """The best fit that has this value, found by starting near the amounts ``start``.

        They are blended with a fit ``beyond`` the value, or else with an extreme mixture.
        """
        hold = quantity.weights * (quantity.values - value)
        near = hold @ start[: len(hold)]
        if beyond is None:
            extreme = quantity.values.argmax() if near < 0 else quantity.values.argmin()
            shares = quantity.values == quantity.values[extreme]
            other = self.mixture.start(shares, self.mixture.selection(start))
        else:
            other = beyond.amounts
        blend = np.clip(near / (near - hold @ other[: len(hold)]), 0, 1)
        return self.mixture.minimise(start + blend * (other - start), hold)

    def _evidence(self, held: Fit, quantity: Quantity, level: float) -> float:
        """The evidence against a fit. The test rejects above 1."""
        histogram, best = self.histogram, self._reference_fit
        loss = max(held.loss - best.loss, 0)
        inflation = self.mixture.loss.inflation(best.expected, held.expected)

        degrees = HACKED_DEGREES if self.distortion.hacked else RISING_DEGREES
        if self.distortion.pins_down:
            mean, values = quantity.mean(held.shares), quantity.values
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
        low, high = self._nested(distortion, quantity, level)
        # The grid's own error is added, since the true effects need not lie on it.
        most = max(1.0, float(quantity.values.max()))
        return max(low - quantity.slack, 0.0), min(high + quantity.slack, most)

    def _nested(
        self, distortion: Distortion, quantity: Quantity, level: float
    ) -> Interval:
        """Begin with the intervals of the narrower models, so that none sticks out."""
        key = (distortion, quantity.values.tobytes(), level)
        if key not in self._intervals:
            inside = distortion.narrower(self.grid.cv)
            ends = [self._nested(each, quantity, level) for each in inside]
            lows, highs = zip((inf, -inf), *ends, strict=True)
            known = min(lows), max(highs)
            self._intervals[key] = self[distortion].widen(known, quantity, level)
        return self._intervals[key]
