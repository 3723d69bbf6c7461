"""The one call for a user's own data."""

from __future__ import annotations

from math import nan
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ...inputs import arguments, cautions
from ...inputs.sample import read_sample
from ..constrained.estimator import about_data, about_heaps_under
from ..spectral import estimate
from .answer import Sensitivity
from .benchmark import overturning
from .models import A_THIRD, ONE_STEP, Fitter, named_models

if TYPE_CHECKING:
    import pandas as pd


def sensitivity(
    t: ArrayLike | pd.DataFrame,
    *,
    factor: float = 2.0,
    cluster: Any = None,
    cv: float = 1.96,
    benchmark: float | None = None,
    seed: int = 0,
) -> Sensitivity:
    """Find what can be said about the gain, whichever way results were selected or hacked.

    This is the call for your own data. It fits :func:`estimate_constrained` under many
    models, and leads with the limit that holds under all those that the data do not reject.

    Parameters
    ----------
    t, factor, cluster, cv, seed
        As in :func:`estimate_constrained`.
    benchmark : float, optional
        A gain that someone claims, such as 0.05. The result then says how much selection
        or hacking would put the comparison in doubt.

    Returns
    -------
    Sensitivity

    Warns
    -----
    PowergainWarning
        About the data, as :func:`estimate_constrained` does, and if no model fits.

    Examples
    --------
    >>> import powergain as pg
    >>> t = pg.Literature({0: 0.7, 5: 0.3}, theta=0.6).draw(3000)
    >>> answer = pg.sensitivity(t)
    >>> answer.inconclusive, answer.high < 0.05
    (False, True)
    """
    sample = read_sample(t, cluster)
    factor, cv = arguments.factor(factor), arguments.critical_value(cv)
    if benchmark is not None:
        benchmark = arguments.share(benchmark, "benchmark")
    fitter = Fitter(sample, factor, cv, seed)
    fits = {name: fitter(model) for name, model in named_models(cv).items()}
    with cautions.quiet():
        spectral = estimate(t, factor=factor, cluster=cluster, cv=cv)
    floor, hacked = (nan, nan) if benchmark is None else overturning(fitter, benchmark)

    # A model that fits poorly is left out of the answer, so it needs no caution.
    notes = [
        *about_heaps_under(sample, A_THIRD, factor, cv),
        *about_data(fits[ONE_STEP].scores, sample, cv, A_THIRD),
    ]
    if all(each.rejected for each in fits.values()):
        notes.append(
            "No model fits the t-curve, so no interval can be trusted. Look at the t-curve "
            "for rounding or a missing range of scores, and check the clusters."
        )
    return Sensitivity(
        fits=fits,
        spectral=spectral,
        benchmark=benchmark,
        overturning_floor=floor,
        overturning_hacked=hacked,
        source=sample.source,
        cautions=(*sample.inherited, *cautions.issue(notes)),
        _fitter=fitter,
    )
