"""The gain among replications, where many sites measure the same few effects."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from ..core.power import conditional_gain, normal_density
from ..inputs import arguments, cautions, provenance
from ..inputs.arrays import Floats
from ..inputs.clusters import Grouping, read_labels
from ..results.cautions import about_heterogeneity
from ..results.gain import NormalResult


@dataclass(frozen=True, eq=False)
class _Pooling:
    """Replications pooled by treatment. Each array has one entry for each result."""

    treatments: Grouping
    se: Floats
    pooled: Floats  # the pooled effect of the result's treatment
    share: Floats  # the result's weight in that pooled effect
    weight: Floats  # the result's weight in the mean gain

    def gain_and_errors(self, factor: float, cv: float) -> tuple[float, Floats]:
        """The mean gain, and how far one standard error in each estimate moves it."""
        h, c = self.pooled / self.se, np.sqrt(factor)

        def power_slope(x: Floats) -> Floats:
            return normal_density(x - cv) - normal_density(x + cv)

        slope = self.weight * (c * power_slope(c * h) - power_slope(h)) / self.se
        # An estimate moves its pooled effect, and with it every site of its treatment.
        treatment_slope = self.treatments.sums(slope)[self.treatments.codes]
        gain = self.weight @ conditional_gain(h, factor=factor, cv=cv)
        return float(gain), treatment_slope * self.share * self.se


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ConditionalEstimate(NormalResult):
    """The result of :func:`estimate_conditional`.

    Attributes
    ----------
    gain, se : float
        The gain for these very treatments, and its standard error if all the estimates
        are independent.
    se_worst_case : float
        The standard error if the pooled effects of different treatments, which may
        share participants, are correlated in the least favourable way.
    n, n_treatments : int
        The number of results and of treatments.
    average : str
        What counted equally in the mean.
    cochran_q, heterogeneity_pvalue : float
        Cochran's Q within treatments, on ``n - n_treatments`` degrees of freedom, and its
        p-value. A small one rejects the assumption of one effect for each treatment.
    i_squared : float
        The share of the variation within treatments that chance does not explain.
    """

    se_worst_case: float
    n_treatments: int
    average: str
    cochran_q: float
    heterogeneity_pvalue: float
    i_squared: float
    _pooling: _Pooling
    _estimator = "conditional"

    def _gains(self, factors: Floats) -> tuple[Floats, Floats]:
        fits = [self._pooling.gain_and_errors(factor, self.cv) for factor in factors]
        gains, errors = zip(*fits, strict=True)
        return np.array(gains), np.linalg.norm(errors, axis=1)


def estimate_conditional(
    effect: ArrayLike,
    *,
    se: ArrayLike,
    treatment: Any,
    size: ArrayLike | None = None,
    factor: float = 2.0,
    cv: float = 1.96,
    average: Literal["treatments", "scores"] = "treatments",
) -> ConditionalEstimate:
    """Estimate the gain when every site of a treatment measures the same true effect.

    Parameters
    ----------
    effect, se : array_like
        Each site's estimate, with its sign, and its standard error.
    treatment : array_like
        Labels. Estimates with the same label are pooled into one effect.
    size : array_like, optional
        Sample sizes, which weight the pooling as in the paper. The default is 1/se².
    factor, cv : float
        As in :func:`estimate`.
    average : {"treatments", "scores"}
        What counts equally in the mean gain. The paper's figure uses treatments.

    Warns
    -----
    PowergainWarning
        If Cochran's Q rejects a common effect within treatments at the 1% level.

    Notes
    -----
    This is the estimator of the paper's online appendix, for sites that replicate one
    protocol. It does not suit a meta-analysis, whose effects nearly always vary, and a
    test that fails to show that does not show that they are equal. Each pooled effect goes
    into the power function, so it must be far more precise than any one site's estimate.
    The standard errors come from the delta method and allow for all the sites of a
    treatment sharing one pooled effect. The published ones do not, and are too small.

    Examples
    --------
    >>> fit = estimate_conditional([2.7, 2.9] * 20, se=[1] * 40, treatment=["a"] * 40)
    >>> round(fit.gain, 3), round(fit.se, 3)
    (0.178, 0.032)
    """
    estimates = arguments.numbers(effect, "effect")
    if not np.isfinite(estimates).all():
        places = arguments.where(~np.isfinite(estimates))
        raise ValueError(f"effect has infinite values: {places}. Drop those rows.")
    errors = arguments.positive_column(se, effect, "se")
    sizes = (
        errors**-2 if size is None else arguments.positive_column(size, effect, "size")
    )
    treatments = read_labels(treatment, effect, "treatment")
    factor, cv = arguments.factor(factor), arguments.critical_value(cv)
    arguments.choice(average, "average", ("treatments", "scores"))

    codes = treatments.codes
    counts = np.bincount(codes)[codes]
    if counts.min() == 1:
        raise ValueError(
            f"Some treatments have a single result: {arguments.where(counts == 1)}. A "
            "study's own estimate does not give its power. Drop them, or use estimate."
        )
    share = sizes / treatments.sums(sizes)[codes]
    weight = 1 / counts if average == "treatments" else np.ones(len(codes))
    pooled = treatments.sums(share * estimates)[codes]
    pooling = _Pooling(treatments, errors, pooled, share, weight / weight.sum())

    gain, moves = pooling.gain_and_errors(factor, cv)
    q, df = _cochran_q(estimates, errors, treatments), len(codes) - len(treatments)
    pvalue, i_squared = float(chdtrc(df, q)), 1 - df / max(q, df)
    return ConditionalEstimate(
        gain=gain,
        se=float(np.linalg.norm(moves)),
        se_worst_case=float(np.sqrt(treatments.sums(moves**2)).sum()),
        factor=factor,
        cv=cv,
        n=len(codes),
        n_treatments=len(treatments),
        average=average,
        cochran_q=q,
        heterogeneity_pvalue=pvalue,
        i_squared=i_squared,
        source=provenance.of(effect).source,
        cautions=cautions.issue(about_heterogeneity(pvalue, i_squared)),
        _pooling=pooling,
    )


def _cochran_q(estimates: Floats, errors: Floats, treatments: Grouping) -> float:
    """Q is chi-squared only about means weighted by precision, so ``size`` has no part."""
    precision = errors**-2
    means = treatments.sums(precision * estimates) / treatments.sums(precision)
    return float(precision @ (estimates - means[treatments.codes]) ** 2)
