"""Which of two literatures would gain more from larger samples."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import hypot, isnan, nan, sqrt
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from scipy.special import ndtr

from ..core.variance import Variance, contributions
from ..inputs import arguments, cautions
from ..inputs.arrays import Floats
from ..inputs.clusters import Grouping
from ..results.cautions import GROUP_REJECTED, SELECTION_REJECTED
from ..results.gain import IntervalResult, NormalResult, Result, normal_margin
from .constrained import ConstrainedEstimate
from .constrained.fit_check import POOR_FIT, bootstrap_pvalue
from .constrained.joint import JointProfile, Stacked
from .spectral import Estimate

if TYPE_CHECKING:
    import pandas as pd

# Constrained fits resolve p-values down to this many standard errors.
MOST_ERRORS = 4.0
Ends = tuple[float, float]


def sign(ends: Ends) -> int:
    """1 if an interval lies above 0, -1 if it lies below, and otherwise 0."""
    return int(ends[0] > 1e-12) - int(ends[1] < -1e-12)


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison(IntervalResult):
    """The result of :func:`compare`. Every interval is for the first minus the second.

    Attributes
    ----------
    difference, se : float
        The difference in gains, and its standard error. Constrained fits have no standard
        error, and ranges no single difference: those are NaN.
    gains, fits : tuple
        The two gains, and the two results that were compared.
    factor, cv, n
        The multiplier and the critical value of both, and their number of scores together.
    shared : bool
        Whether clusters with the same label were treated as one study.
    n_shared : int
        The number of cluster labels that occur in both. With two-way clustering, they are
        those of the first kind that has any.
    selection : "separate" or "same"
        What was assumed of the chance of publication.
    fit_pvalue : float
        The goodness of fit of a rejected group, or else of one selection if that was assumed.
    rejected_groups : tuple of str
        "first", "second" or both, if their scores reject their own models. The difference,
        every interval and the p-value are then NaN.
    """

    difference: float
    se: float
    gains: tuple[float, float]
    fits: tuple[Any, Any] = field(compare=False)
    shared: bool
    n_shared: int
    selection: str = "separate"
    fit_pvalue: float = field(default=nan, compare=False)
    rejected_groups: tuple[str, ...] = ()

    @property
    def rejected(self) -> bool:
        """Whether the scores reject either group's model, or one selection for both."""
        return self.fit_pvalue <= POOR_FIT

    @property
    def leader(self) -> str | None:
        """Which gains more, "first" or "second", or None if the 95% interval cannot tell."""
        return {1: "first", -1: "second"}.get(sign(self.ci()))

    @property
    def pvalue(self) -> float:
        """The two-sided p-value for equal gains."""
        if self.se == 0:
            return float(abs(self.difference) < 1e-12)
        return float(2 * ndtr(-abs(self.difference) / self.se))

    def ci(self, level: float = 0.95) -> Ends:
        """The confidence interval for the difference in gains, as (low, high)."""
        margin = float(normal_margin(self.se, level))
        return self.difference - margin, self.difference + margin

    def relative_ci(self, level: float = 0.95) -> Ends:
        """The interval for the difference in gain over today's power.

        For a doubling that is the break-even share of cost. For another multiplier, divide
        it by ``factor - 1``. The group with the higher share still repays enlarging at
        higher costs, but it is the gain that says where new money buys more results.
        """
        if self.rejected_groups:
            return nan, nan
        if not all(isinstance(fit, Estimate) for fit in self.fits):
            raise TypeError(
                "relative_ci needs today's power, which only estimate and "
                "estimate_constrained give. Compare two results of one of those."
            )
        if not all(fit.share_corrected for fit in self.fits):
            return nan, nan
        first, second = (fit.gain / fit.share_corrected for fit in self.fits)
        variance = _variance(self.fits, shared=self.shared, relative=True)[0]
        margin = float(normal_margin(sqrt(variance), level))
        return first - second - margin, first - second + margin

    def to_frame(self) -> pd.DataFrame:
        """The comparison's numbers as one row, ready to stack with ``pandas.concat``."""
        import pandas as pd

        row = {"factor": self.factor, "first": self.gains[0], "second": self.gains[1]}
        names = ("difference", "se", "low", "high", "pvalue", "n_shared", "rejected")
        row |= {name: getattr(self, name) for name in names}
        if self.selection == "same":
            row["fit_pvalue"] = self.fit_pvalue
        return pd.DataFrame([row])


@dataclass(frozen=True, kw_only=True, repr=False)
class _IntervalComparison(Comparison):
    """A comparison of two constrained fits, which have intervals and no standard errors."""

    _joint: JointProfile | None = None  # the fit under one selection, if it is used

    def ci(self, level: float = 0.95) -> Ends:
        if self._joint:
            gain = self._joint.histogram.grid.gain(self.factor)
            return self._joint.interval(gain, arguments.level(level))
        return self._subtracted([fit.ci(level) for fit in self.fits], list(self.gains))

    def relative_ci(self, level: float = 0.95) -> Ends:
        if self._joint:
            ratio = self._joint.histogram.grid.relative_gain(self.factor)
            return self._joint.interval(ratio, arguments.level(level))
        ratios = [fit.gain / fit.share_corrected for fit in self.fits]
        return self._subtracted([fit.relative_ci(level) for fit in self.fits], ratios)

    def _subtracted(self, intervals: list[Ends], estimates: list[float]) -> Ends:
        ((low, high), (other_low, other_high)), (first, second) = intervals, estimates
        if isnan(self.difference) or (self.shared and self.n_shared):
            # This is right however the two are linked.
            return low - other_high, high - other_low
        # Independent margins add in squares, each side by itself (Newcombe, 2013).
        return (
            first - second - hypot(first - low, other_high - second),
            first - second + hypot(high - first, second - other_low),
        )

    @cached_property
    def pvalue(self) -> float:
        from scipy.optimize import brentq

        def clearance(level: float, /) -> float:
            low, high = self.ci(level)
            return max(low, -high)

        if self._joint and self.factor > 1:
            gain = self._joint.histogram.grid.gain(self.factor)
            clearance = self._joint.clearance(gain)

        def excess(z: float) -> float:
            return clearance(1 - 2 * ndtr(-z))

        if excess(0.01) <= 0:
            return 1.0
        z = MOST_ERRORS
        if excess(z) <= 0:
            z = brentq(excess, 0.01, MOST_ERRORS, xtol=1e-3)
        # Both searches stop at a tolerance, so the interval settles a close call at 5%.
        z = max(z, 1.96) if self.leader else min(z, 1.9599)
        return float(2 * ndtr(-z))


def compare(
    first: Result,
    second: Result,
    *,
    shared: bool = False,
    selection: Literal["separate", "same"] = "separate",
) -> Comparison:
    """Find which of two literatures would gain more from larger samples.

    If their studies cost alike, new money buys more significant results in that one.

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
    selection : {"separate", "same"}
        "separate" lets each group have its own chance of publication. "same" is your
        assumption that a score of a given size had one chance in both, which narrows the
        intervals a great deal. Both results must then be from :func:`estimate_constrained`
        with ``missing`` and no hacking. Studies in both groups are always allowed for.

    Warns
    -----
    PowergainWarning
        If the result is ``rejected``. If a group's scores reject its own model, there is
        no interval and no ``leader``. If they reject only one selection for both, the
        intervals are the separate ones. A difference in selection often goes unnoticed
        and passes for a difference in gain, so defend "same" on other grounds.

    Examples
    --------
    >>> import powergain as pg
    >>> hungry = pg.estimate(pg.Literature(2.4).draw(3000, seed=1))
    >>> hopeless = pg.estimate(pg.Literature("null").draw(3000, seed=2))
    >>> pg.compare(hungry, hopeless).leader
    'first'
    """
    fits = {"first": first, "second": second}
    _check_comparable(first, second)
    arguments.choice(selection, "selection", ("separate", "same"))
    if selection == "same":
        _check_allowances(first, second)
    if shared and not (
        type(first) is type(second)
        and isinstance(first, Estimate | ConstrainedEstimate)
        and len(first.clusters) == len(second.clusters) > 0
    ):
        raise ValueError(
            "shared=True matches studies by their cluster labels. Make both results with "
            "estimate or with estimate_constrained, and cluster them in the same way."
        )
    ways = zip(first.clusters, second.clusters, strict=False)
    overlaps = (len(one) + len(other) - len(one.pooled(other)) for one, other in ways)
    sources = dict.fromkeys(filter(None, [first.source, second.source]))
    own = {"In the first": first.cautions, "In the second": second.cautions}
    common: dict[str, Any] = {
        "difference": first.gain - second.gain,
        "gains": (first.gain, second.gain),
        "fits": (first, second),
        "factor": first.factor,
        "cv": first.cv,
        "n": first.n + second.n,
        "shared": shared or (selection == "same" and bool(first.clusters)),
        "n_shared": next(filter(None, overlaps), 0),
        "selection": selection,
        "source": " and ".join(sources) or None,
    }
    constrained = all(isinstance(x, ConstrainedEstimate) for x in fits.values())
    if not constrained:
        _check_standard_errors(first, second)
    pvalues = {name: getattr(fit, "fit_pvalue", nan) for name, fit in fits.items()}
    if poor := {name: p for name, p in pvalues.items() if p <= POOR_FIT}:
        common |= {"difference": nan, "rejected_groups": tuple(poor)}
        gap = Comparison(**common, se=nan, fit_pvalue=min(poor.values()))
        notes = [GROUP_REJECTED]
    elif constrained:
        joint, pvalue = None, nan
        if selection == "same":
            joint, pvalue = _fit_jointly(first, second)
        gap = _IntervalComparison(**common, se=nan, fit_pvalue=pvalue, _joint=joint)
        notes = [SELECTION_REJECTED] if gap.rejected else []
    else:
        variance, fell_back = _variance((first, second), shared=shared, relative=False)
        gap = Comparison(**common, se=sqrt(variance))
        notes = [cautions.TWO_WAY_FALLBACK] if fell_back else []
    return replace(gap, cautions=(*cautions.carried(own), *cautions.issue(notes)))


def _fit_jointly(*fits: Any) -> tuple[JointProfile | None, float]:
    """The fit under one selection, unless it is rejected or adds nothing, and its p-value."""
    if not any(fit.missing for fit in fits):
        return None, min(fit.fit_pvalue for fit in fits)
    groups = [(fit._profiles.histogram, fit.missing or 0.0) for fit in fits]  # noqa: SLF001
    # The check's draws depend on the groups' order, so the caller's must not set it.
    ranks = [(x.n, x.observed.tolist(), x.degrees, missing) for x, missing in groups]
    swapped = ranks[0] < ranks[1]
    parts, missing = zip(*(groups[::-1] if swapped else groups), strict=True)
    joint = JointProfile(Stacked(*parts), missing, swapped=swapped)
    pvalue = bootstrap_pvalue(joint, seed=0)
    return (joint if pvalue > POOR_FIT else None), pvalue


def _variance(
    fits: tuple[Any, Any], *, shared: bool, relative: bool
) -> tuple[float, bool]:
    """The variance of a difference, by the delta method, and whether it fell back."""
    if not (shared or relative):
        return fits[0].se ** 2 + fits[1].se ** 2, False
    terms: list[Floats] = []
    filling = 0.0  # Filled-in bounds add an error that the influence values lack.
    for side, fit in zip((1, -1), fits, strict=True):
        influence = fit._relative_influence if relative else fit.influence  # noqa: SLF001
        terms.append(side * contributions(influence))
        if fit.bounded.any():
            extra = fit.se**2 - Variance(fit.clusters).of_mean(fit.influence)[0]
            filling += extra / (fit.share_corrected if relative else 1) ** 2
    if not shared:
        own = (
            Variance(fit.clusters).of_sum(x)[0]
            for fit, x in zip(fits, terms, strict=True)
        )
        return float(sum(own) + filling), False
    # The difference is one sum over both samples, so it is clustered like any other.
    pooled = list(map(Grouping.pooled, fits[0].clusters, fits[1].clusters))
    variance, fell_back = Variance(pooled).of_sum(np.concatenate(terms))
    return float(variance + filling), fell_back


def _check_standard_errors(first: Result, second: Result) -> None:
    for name, fit in (("first", first), ("second", second)):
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


def _check_allowances(first: Result, second: Result) -> None:
    for name, fit in (("first", first), ("second", second)):
        if not (
            isinstance(fit, ConstrainedEstimate)
            and not fit.hacked
            and (fit.missing is not None or not (fit.is_range or fit.thresholds))
        ):
            found = getattr(fit, "model", "another estimator")
            raise ValueError(
                f'selection="same" needs missing= and no hacking, but the {name} result is '
                f"for {found}. Fit both groups with estimate_constrained(..., missing=...), "
                "or leave selection out."
            )
    if len(first.clusters) != len(second.clusters):
        raise ValueError(
            'selection="same" fits the two groups together, so cluster them in the same way.'
        )


def _check_comparable(first: Result, second: Result) -> None:
    for name, fit in (("first", first), ("second", second)):
        if not isinstance(fit, Result):
            raise TypeError(
                f"compare needs two estimates, but the {name} is of type "
                f"{type(fit).__name__}. Pass two results of estimate, or of "
                "estimate_constrained, such as the main_fit of sensitivity."
            )
    if (first.factor, first.cv) != (second.factor, second.cv):
        raise ValueError(
            f"The results answer different questions: factor {first.factor:g} with cv "
            f"{first.cv:g}, and factor {second.factor:g} with cv {second.cv:g}. Fit both "
            "with the same factor and cv."
        )
    by_cluster = [
        isinstance(x, ConstrainedEstimate) and bool(x.weights) for x in (first, second)
    ]
    if by_cluster[0] != by_cluster[1]:
        raise ValueError(
            "One result counts every study equally and the other every test, so they "
            "answer different questions. Fit both with the same weights."
        )
