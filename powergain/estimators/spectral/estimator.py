"""The spectral estimator of the gain in power."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import hypot, nan, sqrt
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ...core.selection import Caliper, NoSelection, Selection, WeightFunction, windows
from ...core.steps import take_steps
from ...core.svd import SingularSystem
from ...core.tuning import Tuning
from ...core.variance import Variance
from ...inputs import arguments, cautions
from ...inputs.arrays import frozen
from ...inputs.clusters import Grouping
from ...inputs.heaps import about_heaps
from ...inputs.sample import Sample, read_sample
from ...results.cautions import about_bias, about_correction, about_possibility
from ...results.plausibility import ceiling
from .answer import Estimate
from .filling import Filling

if TYPE_CHECKING:
    import pandas as pd

PAPER_TUNING = Tuning()


def estimate(
    t: ArrayLike | pd.DataFrame,
    *,
    factor: float = 2.0,
    cluster: Any = None,
    cv: float = 1.96,
    publication_bias: bool | WeightFunction = True,
    tuning: Tuning = PAPER_TUNING,
) -> Estimate:
    """Estimate how many more results would be significant with larger samples.

    Parameters
    ----------
    t : array_like or DataFrame
        Published t-scores, significant or not. Signs are ignored. Or a table such as
        :func:`read_scores` gives, or some of its rows: a column ``t``; ``t_min`` and
        ``t_max`` for the rows where that is NaN; and ``study``, if there is one.
    factor : float
        The sample-size multiplier, c². 2 doubles every sample.
    cluster : array_like or tuple of two array_like, optional
        A label for each score, such as its study. Scores that share a label may be
        dependent. A tuple of two columns gives two-way clustering. With a table, the
        default is its ``study``; columns can be given by name, and False means none.
    cv : float
        The critical value. A score is significant when its size exceeds ``cv``.
    publication_bias : bool or callable
        True estimates θ, the relative chance that an insignificant score is published,
        and corrects for it. False makes no correction. A function of an array of
        absolute scores is taken as their known chance of publication.
    tuning : Tuning
        The rules for the cutoff J and the caliper's width ε.

    Returns
    -------
    Estimate

    Warns
    -----
    PowergainWarning
        If the values look like p-values, are all significant or are heaped at one
        value; if a caliper window is empty or thin; if there are few scores or clusters;
        or if the estimate is far from possible. If the cutoff's bias may be large beside
        the standard error, or θ̂ is so far above 1 that it raises the share significant by
        over a quarter, the result's ``cautions`` say so, with no warning.

    Notes
    -----
    The estimate is the mean of the kernel S(t), with each score weighted by one over
    its chance of publication. It assumes that a score is its true effect plus standard
    normal noise, and assumes nothing about the distribution of those effects.

    The kernel needs a score for every row. Rows that have only a range are filled in from
    the fit of :func:`estimate_constrained`, and the standard error is widened for that.
    That fit has one step, even if a function gives the chance of publication.

    References
    ----------
    Faridani, S. *Testing for Underpowered Literatures*. arXiv:2406.13122.

    Examples
    --------
    >>> import powergain as pg
    >>> literature = pg.Literature("bimodal", theta=0.5)
    >>> fit = pg.estimate(literature.draw(5000), factor=2)
    >>> print(f"{fit.gain:.2f} ± {fit.se:.2f}, against a truth of {literature.gain():.2f}")
    0.10 ± 0.03, against a truth of 0.12
    """
    sample = read_sample(t, cluster)
    factor, cv = arguments.factor(factor), arguments.critical_value(cv)

    def fit(sample: Sample) -> Estimate:
        return _fit(sample, factor, cv, publication_bias, tuning)

    result = fit(sample)
    heaps = about_heaps(sample, cv, lambda s: {"the estimate": [fit(s).gain]})
    notes = cautions.issue([*heaps, *result.cautions])
    # These are about the method and not the data, so they are printed and not warned.
    printed = list(about_bias(result.worst_bias, result.se))
    if result.n_above:
        shares = result.share_significant, result.share_corrected
        printed += about_correction(result.theta, *shares)
    return replace(result, cautions=(*sample.inherited, *notes, *printed))


def _fit(
    sample: Sample,
    factor: float,
    cv: float,
    publication_bias: bool | WeightFunction,
    tuning: Tuning,
) -> Estimate:
    """The result, with the cautions that the fit itself gives rise to. Nothing is warned."""
    scores, clusters, filling = sample.scores, sample.clusters, None
    if len(sample.ranges):
        filling = Filling(sample, cv, selected=bool(publication_bias))
        scores = filling.scores
    cutoff, bandwidth = smoothing(tuning, len(scores), clusters)
    system = SingularSystem(factor, sigma=tuning.sigma, cv=cv)
    variance = Variance(clusters)
    steps = take_steps(scores, system, cutoff, bandwidth, publication_bias, variance)
    gain, selection = float(steps.gain), steps.selection
    se = float(steps.se) if factor > 1 else 0.0
    if filling:
        se = hypot(se, filling.error(np.array([factor])).item())

    significant = scores > cv
    power = selection.power(significant)
    near = windows(scores, cv, bandwidth)[1:]
    below, above = (int(np.count_nonzero(window)) for window in near)
    theta, theta_se, fell_back = _theta(selection, variance)

    notes = list(cautions.about_sample(scores, sample, cv))
    if steps.fell_back or fell_back:
        notes.append(cautions.TWO_WAY_FALLBACK)
    if isinstance(selection, Caliper):
        notes += cautions.about_windows(below, above, cv, bandwidth)
        notes += cautions.about_rounding(scores[selection.below | selection.above])
    notes += about_possibility(gain, se, ceiling(factor, cv, power), power)

    return Estimate(
        gain=gain,
        se=se,
        factor=factor,
        cv=cv,
        n=len(scores),
        theta=theta,
        theta_se=theta_se,
        share_significant=int(np.count_nonzero(significant)) / len(scores),
        share_corrected=power,
        cutoff=cutoff,
        bandwidth=bandwidth,
        n_below=below,
        n_above=above,
        tuning=tuning,
        scores=scores,
        influence=frozen(steps.influence),
        bounded=sample.bounded,
        source=sample.source,
        cautions=tuple(notes),
        _system=system,
        _filling=filling,
        _index=sample.index,
        clusters=clusters,
        _selection=selection,
    )


def _theta(selection: Selection, variance: Variance) -> tuple[float, float, bool]:
    """θ̂, its standard error, and whether a two-way variance fell back."""
    if isinstance(selection, NoSelection):
        return 1.0, 0.0, False
    if not isinstance(selection, Caliper):
        return nan, nan, False
    theta = float(selection.theta)
    if not (selection.below.any() and selection.above.any()):
        return theta, nan, False
    of_inverse, fell_back = variance.of_mean(selection.inverse_influence())
    return theta, theta**2 * sqrt(of_inverse), fell_back


def smoothing(
    tuning: Tuning, n: int, clusters: Sequence[Grouping]
) -> tuple[int, float]:
    """The cutoff J and the width ε that ``tuning`` gives for a sample."""
    if not isinstance(tuning, Tuning):
        raise TypeError(
            f"tuning must be a Tuning, such as Tuning(D=0.1), not {tuning!r}."
        )
    if tuning.by == "clusters":
        if not clusters:
            raise ValueError(
                'Tuning(by="clusters") needs cluster labels. Pass cluster, or tune by '
                '"scores".'
            )
        n = len(clusters[0])
    return tuning.cutoff_for(n), tuning.bandwidth_for(n)
