"""The constrained estimator: this book's extension, not part of the paper."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ...inputs import arguments, cautions
from ...inputs.arrays import Floats
from ...inputs.clusters import read_clusters
from ...results.gain import TCurveResult
from ...results.printing import Details, sample_size, significant_today
from . import mixture
from .profile import Profile

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

POOR_FIT = 0.01
HIGHEST_THRESHOLD = 20.0


def estimate_constrained(
    t: ArrayLike,
    *,
    factor: float = 2.0,
    cluster: Any = None,
    cv: float = 1.96,
    publication_bias: bool = True,
    thresholds: Sequence[float] | None = None,
    seed: int = 0,
) -> ConstrainedEstimate:
    """Estimate the gain, insisting that the true effects have a probability distribution.

    Parameters
    ----------
    t, factor, cluster, cv
        As in :func:`estimate`.
    publication_bias : bool
        True lets the chance of publication step at each threshold. False assumes that
        every result was published.
    thresholds : sequence of float, optional
        Where it may step, such as ``(1.645, 1.96, 2.576)``. The default is ``cv`` alone.
    seed : int
        The seed of the goodness-of-fit check. Nothing else is random.

    Returns
    -------
    ConstrainedEstimate

    Warns
    -----
    PowergainWarning
        As :func:`estimate` does, except about the caliper's windows; and if the model
        fits poorly, or a band between thresholds is empty.

    Notes
    -----
    The histogram of absolute scores is fitted by maximum likelihood as a mixture over a
    fine grid of true effects, with no negative shares. The interval holds each gain that
    can be imposed at little loss of fit. It is usually less than half as wide as that of
    :func:`estimate`. Its coverage rests on simulation and not on a theorem, and it leans
    harder on the noise being normal (or Student's t with 30 or more degrees of freedom).

    Examples
    --------
    >>> import powergain as pg
    >>> t = pg.Literature("bimodal", theta=0.5).draw(500)
    >>> sharp, spectral = pg.estimate_constrained(t), pg.estimate(t)
    >>> sharp.high - sharp.low < spectral.high - spectral.low
    True
    """
    scores = arguments.scores(t)
    clusters = read_clusters(cluster, t)
    factor, cv = arguments.factor(factor), arguments.critical_value(cv)
    steps = _thresholds(thresholds, cv, publication_bias)
    rng = np.random.default_rng(seed)

    profile = Profile(mixture.model(cv, steps), scores, clusters)
    model, best = profile.model, profile.best
    fit_pvalue = profile.fit_pvalue(rng)
    unselected = best.expected / best.thetas[model.band]
    notes = [
        *cautions.about_scores(scores, cv),
        *cautions.about_clusters(clusters),
        *_about_fit(scores, steps, fit_pvalue),
    ]
    return ConstrainedEstimate(
        gain=profile.gain(factor),
        factor=factor,
        cv=cv,
        n=len(scores),
        theta=float(best.thetas[0]),
        thetas=tuple(best.thetas[:-1].tolist()),
        thresholds=steps,
        share_significant=float(np.mean(scores > cv)),
        share_corrected=float(
            unselected[model.edges[:-1] >= cv].sum() / unselected.sum()
        ),
        fit_pvalue=fit_pvalue,
        clusters=clusters,
        scores=scores,
        cautions=cautions.issue(notes),
        _profile=profile,
    )


def _thresholds(thresholds: Any, cv: float, publication_bias: Any) -> tuple[float, ...]:
    if publication_bias not in (True, False):
        raise TypeError(
            "publication_bias must be True or False here. To give a known weight "
            "function, use estimate; to allow several steps, pass thresholds."
        )
    if thresholds is not None and not publication_bias:
        raise ValueError(
            "thresholds says where selection happens, but publication_bias=False says "
            "that there is none. Leave one of them out."
        )
    given = cv if thresholds is None else thresholds
    values = arguments.numbers(
        [given] if isinstance(given, Real) else given, "thresholds"
    )
    steps = sorted({arguments.critical_value(value, "thresholds") for value in values})
    marks = sorted({cv, *steps})
    if marks[-1] > HIGHEST_THRESHOLD or np.any(np.diff(marks) < 0.05):
        raise ValueError(
            f"cv and thresholds are {marks}. Keep them under {HIGHEST_THRESHOLD:g}, and "
            "either equal or at least 0.05 apart: a narrower band holds too few scores."
        )
    return tuple(steps) if publication_bias else ()


def _about_fit(
    scores: Floats, steps: tuple[float, ...], pvalue: float
) -> Iterator[str]:
    for step in steps:
        yield from cautions.about_rounding(
            scores[np.abs(scores - step) < mixture.BIN_WIDTH]
        )
    counts = np.bincount(np.searchsorted(steps, scores), minlength=len(steps) + 1)
    ends = [0, *steps, np.inf]
    for band in np.flatnonzero(counts == 0):
        yield (
            f"No score lies between {ends[band]:g} and {ends[band + 1]:g}, so θ cannot be "
            "estimated there. Add scores, use fewer thresholds, or pass "
            "publication_bias=False."
        )
    if pvalue <= POOR_FIT:
        yield (
            f"The model fits the t-curve poorly (p = {pvalue:.3f}), so the interval may be "
            "too narrow. Look at plot_t_curve() for rounding, p-hacking or another "
            "threshold, check the clusters, and report estimate as well."
        )


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ConstrainedEstimate(TCurveResult):
    """The result of :func:`estimate_constrained`.

    It has no standard error, because its interval is not symmetric.

    Attributes
    ----------
    gain : float
        The rise in the share of significant results: 0.07 is 7 percentage points.
    theta : float
        The chance of publication below the lowest threshold, relative to that above the
        highest. It is 1 with no correction.
    thresholds, thetas : tuple of float
        The thresholds, and that relative chance in the band just below each.
    share_significant, share_corrected : float
        The share of significant scores as published, and with selection undone.
    fit_pvalue : float
        The goodness-of-fit check, by simulation. A small value (the least is 0.005)
        says that no distribution of effects explains the t-curve.
    n, n_clusters, factor, cv, scores, cautions
        As in :class:`Estimate`.
    """

    theta: float
    thetas: tuple[float, ...]
    thresholds: tuple[float, ...]
    share_significant: float
    share_corrected: float
    fit_pvalue: float
    _profile: Profile

    def ci(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval for the gain, as (low, high)."""
        return self._profile.interval(self.factor, arguments.level(level))

    def curve(self, factors: ArrayLike, *, level: float = 0.95) -> pd.DataFrame:
        """The gain at each of many factors, from this one fit.

        The columns are ``factor``, ``gain``, ``low`` and ``high``. The band is pointwise.
        """
        import pandas as pd

        profile, level = self._profile, arguments.level(level)
        rows = [
            (factor, profile.gain(factor), *profile.interval(factor, level))
            for factor in arguments.factors(factors)
        ]
        return pd.DataFrame(rows, columns=["factor", "gain", "low", "high"])

    def t_curve(self) -> pd.DataFrame:
        """Each bin of absolute scores, with its ``observed`` and ``fitted`` share."""
        import pandas as pd

        edges, fitted = self._profile.model.edges, self._profile.best.expected
        shares = {"observed": self._profile.observed, "fitted": fitted}
        return pd.DataFrame({"left": edges[:-1], "right": edges[1:], **shares})

    def plot_t_curve(self, *, ax: Axes | None = None) -> Axes:
        """Draw the histogram of absolute scores, with the fitted t-curve over it."""
        from ... import plots

        edges = self._profile.model.edges[:-1]
        ax = plots.t_curve(self.scores, self.cv, edges, ax=ax)
        plots.fitted(ax, edges, self._profile.best.expected[:-1])
        return ax

    def _details(self) -> Details:
        corrected = self.share_corrected if self.thresholds else None
        bands = zip(self.thetas, self.thresholds, strict=True)
        selection = ", ".join(f"{theta:.2f} up to {step:g}" for theta, step in bands)
        return [
            ("Gain", f"{self.gain:.3f}, by the constrained estimator"),
            ("Scores", sample_size(self.n, self.n_clusters)),
            significant_today(self.share_significant, corrected),
            ("Publication bias", f"θ = {selection}" if selection else "not corrected"),
            ("Goodness of fit", f"p = {self.fit_pvalue:.3f}"),
        ]
