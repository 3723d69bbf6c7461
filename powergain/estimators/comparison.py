"""Testing whether two literatures have the same gain."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from math import hypot, isnan, nan, sqrt
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import ndtr

from ..core.variance import Variance, contributions
from ..inputs import cautions
from ..inputs.clusters import Grouping, read_labels
from ..results.gain import IntervalResult, NormalResult, Result, normal_margin
from .constrained import ConstrainedEstimate
from .spectral import Estimate

if TYPE_CHECKING:
    import pandas as pd

# Constrained fits resolve p-values down to this many standard errors.
MOST_ERRORS = 4.0


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison(IntervalResult):
    """The result of :func:`compare`.

    Attributes
    ----------
    difference, se : float
        The first gain minus the second, and its standard error. Constrained fits have no
        standard error, and ranges no single difference: those are NaN.
    gains : tuple of float
        The two gains.
    fits : tuple
        The two results that were compared.
    factor, cv, n
        The multiplier and the critical value of both, and their number of scores together.
    shared : bool
        Whether clusters with the same label were treated as one study.
    n_shared : int
        The number of cluster labels that occur in both. With two-way clustering, they are
        those of the first kind that has any.
    """

    difference: float
    se: float
    gains: tuple[float, float]
    fits: tuple[Any, Any] = field(compare=False)
    shared: bool
    n_shared: int

    @property
    def pvalue(self) -> float:
        """The two-sided p-value for equal gains."""
        if self.se == 0:
            return float(abs(self.difference) < 1e-12)
        return float(2 * ndtr(-abs(self.difference) / self.se))

    def ci(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval for the difference, as (low, high)."""
        margin = float(normal_margin(self.se, level))
        return self.difference - margin, self.difference + margin

    def to_frame(self) -> pd.DataFrame:
        """The comparison's numbers as one row, ready to stack with ``pandas.concat``."""
        import pandas as pd

        row = {"factor": self.factor, "first": self.gains[0], "second": self.gains[1]}
        row |= {"difference": self.difference, "se": self.se}
        row |= dict(zip(("low", "high"), self.ci(), strict=True))
        return pd.DataFrame([row | {"pvalue": self.pvalue, "n_shared": self.n_shared}])


@dataclass(frozen=True, kw_only=True, repr=False)
class _IntervalComparison(Comparison):
    """A comparison of two fits that have intervals and no standard errors."""

    def ci(self, level: float = 0.95) -> tuple[float, float]:
        (low, high), (other_low, other_high) = (fit.ci(level) for fit in self.fits)
        if isnan(self.difference) or (self.shared and self.n_shared):
            # This is right however the two are linked.
            return low - other_high, high - other_low
        # Independent margins add in squares, each side by itself (Newcombe, 2013).
        first, second = self.gains
        return (
            self.difference - hypot(first - low, other_high - second),
            self.difference + hypot(high - first, second - other_low),
        )

    @cached_property
    def pvalue(self) -> float:
        from scipy.optimize import brentq

        def clearance(z: float) -> float:
            low, high = self.ci(1 - 2 * ndtr(-z))
            return max(low, -high)

        if clearance(0.01) <= 0:
            return 1.0
        z = (
            MOST_ERRORS
            if clearance(MOST_ERRORS) > 0
            else brentq(clearance, 0.01, MOST_ERRORS, xtol=1e-3)
        )
        return float(2 * ndtr(-z))


def compare(first: Result, second: Result, *, shared: bool = False) -> Comparison:
    """Test whether two literatures have the same gain.

    Parameters
    ----------
    first, second
        Two results with the same ``factor`` and ``cv``: both from
        :func:`estimate_constrained`, or both with standard errors.
    shared : bool
        False treats the two samples as independent, as the paper does. True takes a
        cluster label that occurs in both to be one study, and allows for that. For
        :func:`estimate` it uses the covariance that such studies bring. For
        :func:`estimate_constrained` it takes the worst case, which is wider.

    Examples
    --------
    >>> import powergain as pg
    >>> hungry = pg.estimate(pg.Literature(2.4).draw(3000, seed=1))
    >>> hopeless = pg.estimate(pg.Literature("null").draw(3000, seed=2))
    >>> pg.compare(hungry, hopeless).pvalue < 0.001
    True
    """
    _check_comparable(first, second)
    ways = zip(first.clusters, second.clusters, strict=False)
    overlaps = (len({*one.labels} & {*other.labels}) for one, other in ways)
    n_shared = next(filter(None, overlaps), 0)

    if shared and not (
        type(first) is type(second)
        and isinstance(first, Estimate | ConstrainedEstimate)
        and len(first.clusters) == len(second.clusters) > 0
    ):
        raise ValueError(
            "shared=True matches studies by their cluster labels. Make both results with "
            "estimate or with estimate_constrained, and cluster them in the same way."
        )
    notes = tuple(
        cautions.carried(
            {"In the first": first.cautions, "In the second": second.cautions}
        )
    )
    common: dict[str, Any] = {
        "difference": first.gain - second.gain,
        "gains": (first.gain, second.gain),
        "fits": (first, second),
        "factor": first.factor,
        "cv": first.cv,
        "n": first.n + second.n,
        "shared": shared,
        "source": " and ".join(
            filter(None, dict.fromkeys([first.source, second.source]))
        )
        or None,
        "n_shared": n_shared,
    }
    if isinstance(first, ConstrainedEstimate) and isinstance(
        second, ConstrainedEstimate
    ):
        return _IntervalComparison(**common, se=nan, cautions=notes)

    se = hypot(_standard_error(first, "first"), _standard_error(second, "second"))
    if shared and isinstance(first, Estimate) and isinstance(second, Estimate):
        # The difference is one sum over both samples, so it is clustered like any other.
        terms = np.r_[contributions(first.influence), -contributions(second.influence)]
        pooled = list(map(_pool, first.clusters, second.clusters))
        variance, fell_back = Variance(pooled).of_sum(terms)
        # Filling in bounds adds an error that the influence values do not carry.
        for fit in (fit for fit in (first, second) if fit.bounded.any()):
            variance += fit.se**2 - Variance(fit.clusters).of_mean(fit.influence)[0]
        se = sqrt(variance)
        notes += cautions.issue([cautions.TWO_WAY_FALLBACK] if fell_back else [])
    return Comparison(**common, se=se, cautions=notes)


def _standard_error(fit: Result, name: str) -> float:
    if not isinstance(fit, NormalResult):
        raise TypeError(
            f"The {name} result is constrained and the other is not, so they differ by "
            "more than their data. Use the same estimator for both."
        )
    if isnan(fit.se):
        raise ValueError(
            f"The {name} result has no standard error, because its lower caliper window "
            "is empty. Fit it again with wider windows or more scores."
        )
    return fit.se


def _check_comparable(first: Result, second: Result) -> None:
    for name, fit in (("first", first), ("second", second)):
        if not isinstance(fit, Result):
            raise TypeError(
                f"compare needs two estimates, but the {name} is of type "
                f"{type(fit).__name__}. Pass two results of estimate, or of "
                "estimate_constrained."
            )
    if (first.factor, first.cv) != (second.factor, second.cv):
        raise ValueError(
            f"The results answer different questions: factor {first.factor:g} with cv "
            f"{first.cv:g}, and factor {second.factor:g} with cv {second.cv:g}. Fit both "
            "with the same factor and cv."
        )
    if getattr(first, "weights", None) != getattr(second, "weights", None):
        raise ValueError(
            "One result counts every study equally and the other every test, so they "
            "answer different questions. Fit both with the same weights."
        )


def _pool(first: Grouping, second: Grouping) -> Grouping:
    labels = [*first.labels[first.codes], *second.labels[second.codes]]
    return read_labels(labels, labels, "cluster")
