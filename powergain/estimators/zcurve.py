"""The seven-mean mixture (z-curve) that the paper sets beside its own estimator."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from threading import Lock
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.power import conditional_gain, conditional_power, normal_density
from ..inputs import arguments, cautions
from ..inputs.arrays import Floats, frozen
from ..inputs.sample import read_sample
from ..results.gain import NormalResult

if TYPE_CHECKING:
    import pandas as pd

# Two threads that overlap would restore each other's warning filters.
_FILTERS = Lock()
MEANS = np.arange(7.0)
UPPER = 6.0
FEWEST_SCORES = 10


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ZCurveEstimate(NormalResult):
    """The result of :func:`estimate_zcurve`.

    Attributes
    ----------
    gain, se : float
        The mean gain of the fitted mixture, and its bootstrap standard error.
    weights : ndarray
        The shares of the fitted scores that come from true effects of 0, 1, ..., 6.
    n, n_fitted : int
        The number of scores in all, and between ``cv`` and 6.
    n_clusters : tuple of int
        The number of clusters; empty for independent scores.
    draws : int
        The number of bootstrap samples.
    """

    weights: Floats
    n_fitted: int
    draws: int
    _resampled: Floats
    _estimator = "z-curve"

    def _gains(self, factors: Floats) -> tuple[Floats, Floats]:
        gains = np.array(
            [conditional_gain(MEANS, factor=f, cv=self.cv) for f in factors]
        )
        return gains @ self.weights, (gains @ self._resampled.T).std(axis=1, ddof=1)


def estimate_zcurve(
    t: ArrayLike | pd.DataFrame,
    *,
    factor: float = 2.0,
    cluster: Any = None,
    cv: float = 1.96,
    draws: int = 200,
    seed: int = 0,
) -> ZCurveEstimate:
    """Compute the z-curve figure of the paper's table, for comparison.

    Parameters
    ----------
    t, factor, cv
        As in :func:`estimate`, except that no row may be a bound.
    cluster : array_like, optional
        One column of labels. The bootstrap resamples whole clusters.
    draws, seed : int
        The number of bootstrap samples, and their seed.

    Notes
    -----
    True effects are assumed to be 0, 1, ..., or 6. Their mixture is fitted by maximum
    likelihood to the scores between ``cv`` and 6. As in the paper's table, the gain is
    averaged with the weights *among those significant scores*, so its target is not
    quite that of :func:`estimate`.

    References
    ----------
    Bartoš, F. and Schimmack, U. (2022). Z-curve 2.0: Estimating replication rates and
    discovery rates. *Meta-Psychology*, 6.

    Examples
    --------
    >>> import powergain as pg
    >>> fit = pg.estimate_zcurve(pg.Literature(3).draw(2000), draws=20)
    >>> int(fit.weights.argmax())
    3
    """
    sample = read_sample(t, cluster)
    scores, clusters = sample.scores, sample.clusters
    if len(sample.ranges):
        raise ValueError(
            "z-curve needs a value in every row, but there is only a bound in "
            f"{len(sample.ranges):,}. Use estimate or estimate_constrained, which keep them."
        )
    factor, cv = arguments.factor(factor), arguments.critical_value(cv)
    draws = arguments.whole(draws, "draws", least=2)
    if len(clusters) == 2:
        raise ValueError(
            "The z-curve bootstrap takes one column of cluster labels, not two."
        )
    used = (scores > cv) & (scores <= UPPER)
    if used.sum() < FEWEST_SCORES:
        raise ValueError(
            f"z-curve needs at least {FEWEST_SCORES} scores between {cv:g} and {UPPER:g}, "
            f"and there are {used.sum()}. Add scores, or use estimate."
        )

    x = scores[used, None]
    inside = conditional_power(MEANS, cv=cv) - conditional_power(MEANS, cv=UPPER)
    densities = (normal_density(x - MEANS) + normal_density(x + MEANS)) / inside
    weights = _mixture_weights(densities, np.ones(len(x)))

    # Only clusters with a fitted score are resampled, so that no draw is empty.
    owners = clusters[0].codes[used] if clusters else np.arange(len(x))
    units, unit = np.unique(owners, return_inverse=True)
    if len(units) == 1:
        raise ValueError(
            "All the fitted scores are in a single cluster, so there is nothing to "
            "resample. Add studies, or leave cluster out if the scores are independent."
        )
    even = np.full(len(units), 1 / len(units))
    rng = np.random.default_rng(seed)
    copies = (rng.multinomial(len(units), even)[unit] for _ in range(draws))
    resampled = np.array([_mixture_weights(densities, each) for each in copies])

    gains = conditional_gain(MEANS, factor=factor, cv=cv)
    return ZCurveEstimate(
        gain=float(weights @ gains),
        se=float((resampled @ gains).std(ddof=1)),
        factor=factor,
        cv=cv,
        n=len(scores),
        weights=frozen(weights),
        n_fitted=len(x),
        clusters=clusters,
        draws=draws,
        source=sample.source,
        cautions=(
            *sample.inherited,
            *cautions.issue(
                [*cautions.about_changes(sample), *cautions.about_clusters(clusters)]
            ),
        ),
        _resampled=resampled,
    )


def _mixture_weights(densities: Floats, copies: np.ndarray) -> Floats:
    """Maximum-likelihood weights, when score i appears ``copies[i]`` times."""
    from scipy.optimize import minimize

    share = copies / copies.sum()

    def loss(weights: Floats) -> tuple[float, Floats]:
        # Adding the weights' sum makes them add up to 1 at the minimum, unconstrained.
        mixture = densities @ weights
        return weights.sum() - share @ np.log(mixture), 1 - (
            share / mixture
        ) @ densities

    start = np.full(len(MEANS), 1 / len(MEANS))
    bounds = [(1e-12, None)] * len(MEANS)
    with _FILTERS, warnings.catch_warnings():
        # Some versions of SciPy step past a bound by a last digit, clip it, and say so.
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        best = minimize(
            loss, start, jac=True, bounds=bounds, method="SLSQP", tol=1e-12
        ).x
    return best / best.sum()
