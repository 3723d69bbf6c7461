"""Confidence intervals by profile likelihood.

A value δ of a linear functional is accepted if

    min_{Δ = δ} L − min L  ≤  χ²_d(level) · (t_ν / z)² · κ.

Here κ is the design effect of clustering, ν is the effective number of clusters less 1, and
t_ν and z are the two-sided quantiles of Student's t and the normal. At an interior point of a
point-identified model d = 1, by Wilks' theorem. Where π lies on the boundary of the simplex,
or δ at an end of an identified set, the statistic is a mixture of chi-squareds with unknown
weights. So d is raised there, to values that were chosen by simulation and not derived.
"""

from collections.abc import Callable
from functools import cached_property
from math import exp, inf, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from ...inputs.arrays import Floats
from ...inputs.clusters import student
from .distortion import Distortion
from .grid import Quantity
from .histogram import Cells, Deviance, Distance, Loss
from .mixture import Fit, Mixture, SingleMixture

# The benchmark `accuracy` checks the first two. They bind where every effect is near 1.97,
# which gives the greatest gain, and where every effect is 0.
EDGE_DEGREES = 2.5  # d at the least or the greatest possible gain
EDGE_REACH = 1.0  # how far in that matters, in units of (greatest gain) / √n
# `missing` and `allowances` check these two. They bind where the true selection or hacking
# is as great as is allowed, which puts the gain at an end of the identified set.
RISING_DEGREES = 2.5
HACKED_DEGREES = 5.0
# The loss is not convex in w, so an end is checked from other starting points.
RESTARTS = np.array([0.7, 1.1, 1.6])  # where their step lies, in critical values
# A test ratio above this is too far from 1 for a restart to matter.
RESTART_BELOW = 1.3
TOLERANCE = 0.003  # A search ends where the test ratio is this close to 1.


class End(NamedTuple):
    """A value of some quantity, and the best fit that has it."""

    value: float
    fit: Fit


class Profile:
    """One model's best fit to a histogram, and the values that fit almost as well."""

    def __init__(self, histogram: Cells, distortion: Distortion) -> None:
        self.histogram, self.distortion = histogram, distortion
        self.mixture = self._mixture(
            Deviance if distortion.point_identified else Distance
        )
        self.best = self.mixture.minimise()
        self._ends: dict[tuple[bytes, float], End] = {}
        self.pvalues: dict[int, float] = {}  # by seed, as fit_check finds them

    def _mixture(self, loss: Callable[[Cells], Loss]) -> Mixture:
        return SingleMixture(self.histogram.grid, self.distortion, loss(self.histogram))

    @cached_property
    def likeliest(self) -> tuple[Mixture, Fit]:
        """The fit by maximum likelihood, which is the one that is drawn and checked."""
        if self.distortion.point_identified:
            return self.mixture, self.best
        mixture = self._mixture(Deviance)
        return mixture, mixture.minimise()

    def greatest(self, quantity: Quantity, level: float) -> End:
        """The greatest value that a test does not reject."""
        key = quantity.key, level
        if key not in self._ends:
            end = self._search(self.best, quantity, level)
            other = self._restarted(end, quantity, level)
            if self._test_ratio(other, quantity, level) < 0.99 and other is not end.fit:
                end = self._search(other, quantity, level)
            self._ends[key] = end
        return self._ends[key]

    def beyond(self, known: float, quantity: Quantity, level: float) -> End:
        """The greatest value, or else a rejected fit at ``known``, which is less work."""
        searched = (quantity.key, level) in self._ends
        if not searched and quantity.mean(self.best.shares) < known:
            fit = self._held(self.best.amounts, quantity, known, level)
            if self.rejects(fit, quantity, level):
                fit = self._restarted(End(known, fit), quantity, level)
            if self.rejects(fit, quantity, level):
                return End(known, fit)
        return self.greatest(quantity, level)

    def rejects(self, fit: Fit, quantity: Quantity, level: float) -> bool:
        """Whether a fit is clearly worse than this model's test accepts."""
        return self._test_ratio(fit, quantity, level) > 1 + TOLERANCE

    def _restarted(self, end: End, quantity: Quantity, level: float) -> Fit:
        """The best fit at an end, from several starts."""
        if (
            self.distortion.missing is None
            or end.value >= quantity.values.max()
            or self._test_ratio(end.fit, quantity, level) > RESTART_BELOW
        ):
            return end.fit
        grid = self.histogram.grid
        fits = [
            self._held(self.mixture.start_at_step(step), quantity, end.value, level)
            for step in grid.bins(grid.cv * self._restarts(quantity))
        ]
        return min(end.fit, *fits, key=lambda fit: fit.loss)

    def _restarts(self, quantity: Quantity) -> Floats:
        """Local minima seldom matter at an upper end, which gets one new start."""
        return RESTARTS[1:2] if quantity.values.sum() > 0 else RESTARTS

    def _search(self, origin: Fit, quantity: Quantity, level: float) -> End:
        """Stride outwards from a fit until a value is rejected, and then home in."""
        from scipy.optimize import brentq

        ceiling, span = float(quantity.values.max()), np.ptp(quantity.values)
        start = inner = quantity.mean(origin.shares)
        fits = {start: origin}

        def excess(value: float) -> float:
            if value not in fits:
                inner = fits[max(each for each in fits if each < value)]
                outer = fits.get(
                    min((each for each in fits if each > value), default=inf)
                )
                fits[value] = self._held(inner.amounts, quantity, value, level, outer)
            found = self._test_ratio(fits[value], quantity, level) - 1
            return found if abs(found) > TOLERANCE else 0

        step = 2 * span / sqrt(self.histogram.n)
        if self.distortion.rises:
            step = max(step, span / 12)  # A range stays wide in any sample.
        # The mixtures with the very greatest value are too few to search among.
        limit = ceiling - 1e-4 * span
        while inner < limit:
            outer = min(start + step, limit)
            if excess(outer) > 0:
                end = float(brentq(excess, inner, outer, xtol=step / 200))
                return End(end, fits[end])
            inner, step = outer, 2 * step
        return End(ceiling, fits[inner])

    def _held(
        self,
        start: Floats,
        quantity: Quantity,
        value: float,
        level: float,
        beyond: Fit | None = None,
    ) -> Fit:
        """The best fit that has this value, found by starting near the amounts ``start``.

        They are blended with a fit ``beyond`` the value, or else with an extreme mixture.
        """
        hold = quantity.weights * (quantity.values - value)
        near = hold @ start[: len(hold)]
        if beyond is None or near * (hold @ beyond.shares) >= 0:
            extreme = quantity.values.argmax() if near < 0 else quantity.values.argmin()
            shares = quantity.values == quantity.values[extreme]
            other = self.mixture.start(shares, self.mixture.selection(start))
        else:
            other = beyond.amounts
        blend = np.clip(near / (near - hold @ other[: len(hold)]), 0, 1)
        limit = self._greatest_loss(quantity, level)
        return self.mixture.minimise(start + blend * (other - start), hold, limit)

    def _greatest_loss(self, quantity: Quantity, level: float) -> float | None:
        """The loss above which the test rejects, if that is the same for every fit."""
        if self.distortion.point_identified:
            return None
        return self.best.loss + self._critical_value(self.best, quantity, level)

    def _test_ratio(self, held: Fit, quantity: Quantity, level: float) -> float:
        """The root of the statistic over its critical value. The test rejects above 1."""
        loss = max(held.loss - self.best.loss, 0)
        return sqrt(loss / self._critical_value(held, quantity, level))

    def _critical_value(self, held: Fit, quantity: Quantity, level: float) -> float:
        """The greatest loss of fit that the test accepts."""
        histogram = self.histogram
        design_effect = self.mixture.loss.design_effect(
            self.best.expected, held.expected
        )

        degrees = HACKED_DEGREES if self.distortion.hacked else RISING_DEGREES
        if self.distortion.point_identified:
            mean, values = quantity.mean(held.shares), quantity.values
            reach = EDGE_REACH * np.ptp(values) * sqrt(design_effect / histogram.n)
            closeness = exp(-min(mean - values.min(), values.max() - mean) / reach)
            degrees = 1 + (EDGE_DEGREES - 1) * closeness
        wider = student(histogram.degrees, level) ** 2
        return float(chdtri(degrees, 1 - level)) * wider * design_effect
