"""The constrained estimator: this book's extension, not part of the paper."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from math import nan
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ...inputs import arguments, cautions
from ...inputs.arrays import Floats, frozen
from ...inputs.heaps import Figures, about_heaps
from ...inputs.messages import Caution
from ...inputs.sample import Sample, read_sample
from ...results.cautions import about_bands, poor_fit
from .answer import ConstrainedEstimate
from .distortion import FLOORS, Distortion
from .fit_check import DOUBTFUL, check_fit
from .grid import BIN_WIDTH
from .histogram import Histogram
from .nesting import Profiles

if TYPE_CHECKING:
    import pandas as pd

HIGHEST_THRESHOLD = 20.0
CLOSEST_THRESHOLDS = 0.05
USUAL_FLOOR = 0.2


def estimate_constrained(
    t: ArrayLike | pd.DataFrame,
    *,
    factor: float = 2.0,
    cluster: Any = None,
    cv: float = 1.96,
    publication_bias: bool | Literal["rising"] = True,
    thresholds: Sequence[float] | None = None,
    floor: float | None = None,
    missing: float | None = None,
    hacked: float = 0.0,
    weights: Literal["cluster"] | None = None,
    seed: int = 0,
) -> ConstrainedEstimate:
    """Estimate the gain, insisting that the true effects have a probability distribution.

    Parameters
    ----------
    t, factor, cluster, cv
        As in :func:`estimate`.
    publication_bias : bool or "rising"
        True lets the chance of publication step at each threshold. False assumes that
        every result was published. "rising" allows any chance that does not fall as ``|t|``
        grows, and that has levelled off by about 3.3 (p = .001).
    thresholds : sequence of float, optional
        Where it may step, such as ``(1.645, 1.96, 2.576)``. The default is ``cv`` alone.
    floor : float, optional
        With "rising", the least chance of publication, relative to that of a large score.
        The default is 0.2. ``missing`` asks a question that is easier to answer.
    missing : float, optional
        Allow for any chance of publication that does not fall as ``|t|`` grows, and that
        left at most this share of all results unpublished. A registry of studies can
        supply the figure. Results that were lost whatever their score do no harm, so
        counting them errs on the safe side.
    hacked : float
        Allow for up to this share of the insignificant results having been pushed over
        the line, before selection, to anywhere up to about 1.1 past ``cv``.
    weights : "cluster", optional
        Count every cluster equally, however many scores it has, so that the gain is that
        of a typical study. With two kinds of cluster, the first decides. By default every
        score counts once.
    seed : int
        The seed of the goodness-of-fit check. Nothing else is random. A p-value under 0.2
        is settled by one fixed run of draws, so no seed changes a verdict.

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

    A row that has only a range counts towards all the bins in it together. That assumes
    that authors were no vaguer at one place in the range than at another.

    Rising selection and hacking are *allowances*. Neither pins the gain down, so the
    result is a range. It contains the interval of each narrower allowance, so a larger
    ``missing`` never narrows it. If the data reject that share, the printout says so in
    place of a range. :func:`sensitivity` tries several allowances at once.

    Examples
    --------
    >>> import powergain as pg
    >>> t = pg.Literature("bimodal", theta=0.5).draw(500)
    >>> sharp, spectral = pg.estimate_constrained(t), pg.estimate(t)
    >>> sharp.high - sharp.low < spectral.high - spectral.low
    True
    >>> wary = pg.estimate_constrained(t, missing=1 / 3, hacked=0.1)
    >>> wary.low < sharp.low and wary.high > sharp.high
    True
    """
    sample = read_sample(t, cluster, weights)
    factor, cv = arguments.factor(factor), arguments.critical_value(cv)
    selection = _selection(publication_bias, thresholds, floor, missing, cv)
    distortion = replace(selection, hacked=arguments.share(hacked, "hacked"))
    profiles = Profiles(Histogram(sample, cv, distortion.thresholds))
    heaps = tuple(_about_heaps(sample, distortion, factor, cv))
    result = fit(sample, profiles, distortion, factor, seed, heaps)
    cautions.issue(note for note in result.cautions if note not in sample.inherited)
    return result


def fit(
    sample: Sample,
    profiles: Profiles,
    distortion: Distortion,
    factor: float,
    seed: int,
    heaps: Sequence[Caution] = (),
    enough: float = DOUBTFUL,
) -> ConstrainedEstimate:
    """The result for one model. Several can share ``profiles``, and nothing is warned."""
    grid, histogram = profiles.grid, profiles.histogram
    best = profiles[distortion].likeliest[1]
    gain, power, thetas = nan, nan, [nan] * len(distortion.thresholds)
    if distortion.point_identified:
        gain = grid.gain(factor).mean(best.shares)
        power = grid.power(1).mean(best.shares)
        bands = grid.bins(np.array(distortion.thresholds))
        thetas = (best.inverse_weights[-1] / best.inverse_weights[bands]).tolist()
    pvalue = check_fit(profiles, distortion, seed, enough)
    scores = frozen(histogram.fill(best.shares, best.expected))
    notes = [
        *sample.inherited,
        *heaps,
        *about_data(scores, sample, grid.cv, distortion),
    ]
    result = ConstrainedEstimate(
        gain=gain,
        factor=factor,
        cv=grid.cv,
        n=len(scores),
        theta=[*thetas, 1.0][0] if distortion.point_identified else nan,
        thetas=tuple(thetas),
        share_significant=float(np.average(scores > grid.cv, weights=sample.weights)),
        share_corrected=power,
        fit_pvalue=pvalue,
        **asdict(distortion),
        weights="cluster" if sample.by_cluster else None,
        clusters=sample.clusters,
        scores=scores,
        bounded=sample.bounded,
        source=sample.source,
        cautions=tuple(dict.fromkeys(notes)),
        _distortion=distortion,
        _profiles=profiles,
        _expected=best.expected,
    )
    if result.rejected:
        caution = poor_fit(result.model, pvalue, heaped=bool(heaps))
        return replace(result, cautions=(*result.cautions, caution))
    return result


def _selection(
    publication_bias: Any, thresholds: Any, floor: Any, missing: Any, cv: float
) -> Distortion:
    """The model of selection that the arguments ask for."""
    if publication_bias not in (True, False, "rising"):
        raise TypeError(
            'publication_bias must be "rising", True or False here. To give a known '
            "chance of publication, use estimate; to allow several steps, pass thresholds."
        )
    if missing is not None:
        if not publication_bias or thresholds is not None or floor is not None:
            raise ValueError(
                "missing is a whole model of selection, so it cannot go with thresholds, "
                "floor or publication_bias=False. Leave one of them out."
            )
        return with_missing(missing)
    rising = publication_bias == "rising"
    if thresholds is not None and (rising or not publication_bias):
        raise ValueError(
            f"thresholds says where selection happens, but publication_bias="
            f"{publication_bias!r} says that {'it may be anywhere' if rising else 'there is none'}."
            " Leave one of them out."
        )
    if rising:
        floor = arguments.share(USUAL_FLOOR if floor is None else floor, "floor")
        if floor < FLOORS[-1]:
            raise ValueError(
                f"floor must be at least {FLOORS[-1]}, not {floor:g}. Results that are "
                "never published could hide anything."
            )
    elif floor is not None:
        raise ValueError('floor is for publication_bias="rising". Pass that too.')
    steps = checked_thresholds(cv if thresholds is None else thresholds, cv)
    return Distortion(steps if publication_bias and not rising else (), floor)


def with_missing(share: Any) -> Distortion:
    """Rising selection that hid at most this share. If that is 0, there is no selection."""
    if arguments.share(share, "missing") == 1:
        raise ValueError(
            "missing must be under 1, since some results were published. For 1% pass 0.01."
        )
    return Distortion(missing=float(share) or None)


def checked_thresholds(given: Any, cv: float) -> tuple[float, ...]:
    """One threshold or several, in order."""
    values = arguments.numbers(
        [given] if isinstance(given, Real) else given, "thresholds"
    )
    steps = sorted({arguments.critical_value(value, "thresholds") for value in values})
    marks = sorted({cv, *steps})
    if marks[-1] > HIGHEST_THRESHOLD or np.any(np.diff(marks) < CLOSEST_THRESHOLDS):
        raise ValueError(
            f"cv and thresholds are {marks}. Keep them under {HIGHEST_THRESHOLD:g}, and "
            f"either equal or at least {CLOSEST_THRESHOLDS} apart: a narrower band holds "
            "too few scores."
        )
    return tuple(steps)


def about_data(
    scores: Floats, sample: Sample, cv: float, distortion: Distortion
) -> Iterator[Caution]:
    """What is amiss with a sample, however well the model fits it."""
    yield from cautions.about_sample(scores, sample, cv)
    steps = distortion.thresholds
    for step in [cv] if distortion.rises else steps:
        yield from cautions.about_rounding(scores[np.abs(scores - step) < BIN_WIDTH])
    yield from about_bands(scores, steps)


def _about_heaps(
    sample: Sample, distortion: Distortion, factor: float, cv: float
) -> Iterator[Caution]:
    """The cautions about heaps, with what each does to the answer under one model."""

    def figures(sample: Sample) -> Figures:
        profiles = Profiles(Histogram(sample, cv, distortion.thresholds))
        gain = profiles.grid.gain(factor)
        if distortion.point_identified:
            return {"the estimate": [gain.mean(profiles[distortion].best.shares)]}
        return {"the range": profiles.interval(distortion, gain, 0.95)}

    return about_heaps(sample, cv, figures)
