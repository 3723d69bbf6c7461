"""Testing whether two literatures have the same gain."""

from dataclasses import dataclass
from math import hypot, isnan, sqrt

import numpy as np
from scipy.special import ndtr

from ..core.variance import TWO_WAY_FALLBACK, Variance, contributions
from ..inputs import cautions
from ..inputs.clusters import Grouping, read_labels
from ..results.gain import NormalResult, normal_margin
from ..results.printing import Details, Report, points, with_error
from .spectral import Estimate


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison(Report):
    """The result of :func:`compare`.

    Attributes
    ----------
    difference, se : float
        The first gain minus the second, and its standard error.
    gains : tuple of float
        The two gains.
    factor : float
        The sample-size multiplier of both.
    shared : bool
        Whether clusters with the same label were treated as one study.
    n_shared : int
        The number of cluster labels (of the first kind) that occur in both.
    """

    difference: float
    se: float
    gains: tuple[float, float]
    factor: float
    shared: bool
    n_shared: int
    cautions: tuple[str, ...] = ()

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

    @property
    def sentence(self) -> str:
        """The finding, in words that need no statistics."""
        low, high = self.ci()
        p = "p < 0.001" if self.pvalue < 0.001 else f"p = {self.pvalue:.3f}"
        return (
            f"With every sample {self.factor:g} times as large, the first literature "
            f"would gain an estimated {100 * abs(self.difference):.1f} percentage points "
            f"{'less' if self.difference < 0 else 'more'} than the second (95% interval "
            f"for first minus second: {points(low, high)}; {p})."
        )

    def _details(self) -> Details:
        overlap = "treated as independent"
        if self.shared:
            overlap = f"{self.n_shared:,} clusters are in both, and are allowed for"
        elif self.n_shared:
            overlap += f"; {self.n_shared:,} labels are in both (see shared=True)"
        return [
            ("Gains", f"{self.gains[0]:.3f} and {self.gains[1]:.3f}"),
            ("Difference", with_error(self.difference, self.se)),
            ("Samples", overlap),
        ]


def compare(
    first: NormalResult, second: NormalResult, *, shared: bool = False
) -> Comparison:
    """Test whether two literatures have the same gain.

    Parameters
    ----------
    first, second : Estimate, ConditionalEstimate or ZCurveEstimate
        Two results with the same ``factor`` and ``cv``.
    shared : bool
        False treats the two samples as independent, as the paper does. True takes a
        cluster label that occurs in both to be one study, and allows for the covariance
        that it brings. Both results must then come from :func:`estimate`.

    Examples
    --------
    >>> import powergain as pg
    >>> hungry = pg.estimate(pg.Literature(2.4).draw(3000, seed=1))
    >>> hopeless = pg.estimate(pg.Literature("null").draw(3000, seed=2))
    >>> pg.compare(hungry, hopeless).pvalue < 0.001
    True
    """
    _check_comparable(first, second)
    n_shared = 0
    if first.clusters and second.clusters:
        n_shared = len(set(first.clusters[0].labels) & set(second.clusters[0].labels))

    se, notes = hypot(first.se, second.se), []
    if shared:
        if not (isinstance(first, Estimate) and isinstance(second, Estimate)) or not (
            len(first.clusters) == len(second.clusters) > 0
        ):
            raise ValueError(
                "shared=True matches studies by their cluster labels. Make both results "
                "with estimate(..., cluster=...), clustered in the same way."
            )
        # The difference is one sum over both samples, so it is clustered like any other.
        terms = np.r_[contributions(first.influence), -contributions(second.influence)]
        pooled = list(map(_pool, first.clusters, second.clusters))
        variance, fell_back = Variance(pooled).of_sum(terms)
        se = sqrt(variance)
        notes += [TWO_WAY_FALLBACK] if fell_back else []
        if not n_shared:
            notes.append(
                "shared=True, but no cluster label occurs in both results. If some "
                "studies are in both, spell their labels the same way."
            )
    return Comparison(
        difference=first.gain - second.gain,
        se=se,
        gains=(first.gain, second.gain),
        factor=first.factor,
        shared=shared,
        n_shared=n_shared,
        cautions=(
            *cautions.issue(notes),
            *cautions.carried({"First": first.cautions, "Second": second.cautions}),
        ),
    )


def _check_comparable(first: NormalResult, second: NormalResult) -> None:
    for name, fit in (("first", first), ("second", second)):
        if not isinstance(fit, NormalResult):
            raise TypeError(
                f"compare needs results with standard errors, but the {name} is of type "
                f"{type(fit).__name__}. Pass two results of estimate."
            )
        if isnan(fit.se):
            raise ValueError(
                f"The {name} result has no standard error, because its lower caliper "
                "window is empty. Fit it again with wider windows or more scores."
            )
    if (first.factor, first.cv) != (second.factor, second.cv):
        raise ValueError(
            f"The results answer different questions: factor {first.factor:g} with cv "
            f"{first.cv:g}, and factor {second.factor:g} with cv {second.cv:g}. Fit both "
            "with the same factor and cv."
        )


def _pool(first: Grouping, second: Grouping) -> Grouping:
    labels = [*first.labels[first.codes], *second.labels[second.codes]]
    return read_labels(labels, labels, "cluster")
