"""The singular value decomposition of the blur, and the kernel that it leads to."""

from dataclasses import KW_ONLY, dataclass
from math import log, sqrt

import numpy as np
from numpy.typing import ArrayLike

from ..inputs import arguments
from ..inputs.arrays import Floats
from . import hermite
from .power import conditional_gain

MAX_CUTOFF = 2000
# The kernel's terms must cancel down to a gain between 0 and 1. Past this size they
# take half of a float's digits with them.
MAX_WEIGHT = 1e8


def kernel_weights(factor: ArrayLike, sigma: float, cv: float, cutoff: int) -> Floats:
    """The coefficients a_0, ..., a_J, along the last axis, for one factor or for many."""
    cutoff = arguments.whole(cutoff, "cutoff", least=0)
    if cutoff > MAX_CUTOFF:
        raise ValueError(
            f"The cutoff J = {cutoff} is numerically unsafe: the limit is {MAX_CUTOFF}. "
            "Lower the cutoff or sigma, or raise D."
        )
    factor = np.asarray(factor, dtype=float)
    middle = np.sqrt(sigma**2 + (1 - 1 / factor))
    with np.errstate(all="ignore"):
        lam = np.power.outer(sigma / middle, np.arange(cutoff + 1))
        today = hermite.integrals(cv, sigma, cutoff)
        weights = today - hermite.integrals(cv / np.sqrt(factor), middle, cutoff) / lam
    if not np.all(np.abs(weights) < MAX_WEIGHT * sigma):
        raise ValueError(
            f"The cutoff J = {cutoff} with sigma = {sigma:g} is numerically unsafe: the "
            "kernel's coefficients are so large that rounding error would swamp the gain. "
            "Lower the cutoff (or raise D), or bring sigma closer to 1."
        )
    return weights


@dataclass(frozen=True)
class SingularSystem:
    """Singular values and singular functions of the two halves of the blur.

    The first half adds noise of variance 1/c² and turns χ_j into η_j φ_j. The second
    adds the rest of the noise and turns φ_j into λ_j ψ_j.

    Parameters
    ----------
    factor : float
        The sample-size multiplier, c².
    sigma : float
        σ_T, the standard deviation of the reference density for t-curves.
    cv : float
        The critical value of the two-sided test.

    Examples
    --------
    >>> system = SingularSystem(factor=2)
    >>> system.eta([0, 2, 4])
    array([1.    , 0.75  , 0.5625])
    >>> round(system.worst_bias(14), 3)
    0.011
    """

    factor: float = 2.0
    _: KW_ONLY
    sigma: float = 1.0
    cv: float = 1.96

    def __post_init__(self) -> None:
        arguments.factor(self.factor)
        arguments.positive(self.sigma, "sigma")
        arguments.critical_value(self.cv)

    @property
    def scales(self) -> tuple[float, float, float]:
        """Standard deviations of the reference densities for H, for T_c/c and for T."""
        middle = sqrt(self.sigma**2 + (1 - 1 / self.factor))
        return sqrt(self.sigma**2 + 1), middle, self.sigma

    @property
    def rate(self) -> float:
        """The rate q. The error falls as n^(-q/2), or as n^(-q/3) with the caliper."""
        wide, middle, narrow = self.scales
        return log(wide / middle) / log(wide / narrow)

    def eta(self, j: ArrayLike) -> Floats:
        """η_j, the singular values of the first half of the blur."""
        return np.power(self.scales[1] / self.scales[0], j)

    def lam(self, j: ArrayLike) -> Floats:
        """λ_j, the singular values of the second half of the blur."""
        return np.power(self.scales[2] / self.scales[1], j)

    def chi(self, j: int, h: ArrayLike) -> Floats:
        """χ_j(h), a basis polynomial for distributions of true effects."""
        return _polynomial(j, h, self.scales[0])

    def phi(self, j: int, x: ArrayLike) -> Floats:
        """φ_j(x), a basis polynomial for half-blurred distributions."""
        return _polynomial(j, x, self.scales[1])

    def psi(self, j: int, t: ArrayLike) -> Floats:
        """ψ_j(t), a basis polynomial for t-curves."""
        return _polynomial(j, t, self.scales[2])

    def weights(self, cutoff: int) -> Floats:
        """The coefficients a_0, ..., a_J, which turn the t-curve's coordinates into the gain."""
        return kernel_weights(self.factor, self.sigma, self.cv, cutoff)

    def kernel(self, t: ArrayLike, cutoff: int) -> Floats:
        """S(t), the function whose mean over the scores estimates the gain."""
        return hermite.even_series(t, self.sigma, self.weights(cutoff))

    def expected_kernel(self, h: ArrayLike, cutoff: int) -> Floats:
        """E[S(h + Z)], the gain that the kernel credits to a true effect ``h``."""
        j = np.arange(cutoff + 1)
        blurred = self.weights(cutoff) * self.eta(j) * self.lam(j)
        return hermite.even_series(h, self.scales[0], blurred)

    def worst_bias(self, cutoff: int) -> float:
        """The largest bias that the cutoff can cause, whatever the true effects are."""
        # Both curves have died away ten widths past the critical value.
        h = np.linspace(0, self.cv + 10 * self.scales[0], 8001)
        truth = conditional_gain(h, factor=self.factor, cv=self.cv)
        return float(np.abs(self.expected_kernel(h, cutoff) - truth).max())


def _polynomial(j: int, x: ArrayLike, scale: float) -> Floats:
    return hermite.polynomials(np.divide(x, scale), arguments.whole(j, "j", least=0))[
        -1
    ]
