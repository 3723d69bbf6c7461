"""The one call for a user's own data."""

from __future__ import annotations

from dataclasses import replace
from math import nan
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import ArrayLike

from ...inputs import arguments, cautions
from ...inputs.heaps import Figures, about_heaps
from ...inputs.sample import Sample, read_sample
from ...results.cautions import ASSUMPTION_REJECTED, NO_MODEL_FITS
from ..constrained.estimator import about_data
from ..spectral import estimate
from .answer import Sensitivity
from .fitter import Fitter
from .models import A_THIRD, Assumption

if TYPE_CHECKING:
    import pandas as pd


def sensitivity(
    t: ArrayLike | pd.DataFrame,
    *,
    factor: float = 2.0,
    cluster: Any = None,
    cv: float = 1.96,
    missing: float | None = None,
    hacked: float | None = None,
    weights: Literal["cluster"] | None = None,
    benchmark: float | None = None,
    seed: int = 0,
) -> Sensitivity:
    """Find what can be said about the gain, whichever way results were selected or hacked.

    This is the call for your own data. It fits :func:`estimate_constrained` under many
    models, and leads with the limit that holds under all those that the data do not reject.
    If you state an assumption, it leads with that instead, and the limit follows.

    The gain is for all the tests that were run, published or not, before any hacking, if
    effects and research habits stay as they are.

    Parameters
    ----------
    t, factor, cluster, cv, weights, seed
        As in :func:`estimate_constrained`.
    missing : float, optional
        The greatest share of all results that may have gone unpublished, such as 0.1. It
        should rest on evidence from outside the scores, such as a registry.
    hacked : float, optional
        The greatest share of the insignificant results that may have been p-hacked. If
        you state only ``missing`` this is 0, and the answer says so. If you state only
        this, every model of selection is tried with it. An assumption that the data
        reject is reported first, with a caution and ``assumption_rejected``, and the
        answer is then the usual one.
    benchmark : float, optional
        A gain that someone claims, such as 0.05. The result then says how much selection
        or hacking would put the comparison in doubt.

    Returns
    -------
    Sensitivity

    Warns
    -----
    PowergainWarning
        About the data, as :func:`estimate_constrained` does, and if your assumption or
        every model is rejected.

    Examples
    --------
    >>> import powergain as pg
    >>> t = pg.Literature({0: 0.7, 5: 0.3}, theta=0.6).draw(3000)
    >>> answer = pg.sensitivity(t)
    >>> answer.inconclusive, answer.high < 0.05
    (False, True)
    >>> registered = pg.sensitivity(pg.Literature(2.0).draw(500), missing=0.1)
    >>> registered.low > 0.15
    True
    """
    sample = read_sample(t, cluster, weights)
    factor, cv = arguments.factor(factor), arguments.critical_value(cv)
    stated = Assumption.checked(missing, hacked)
    fitter, overturning = Fitter(sample, factor, cv, seed), (nan, nan)
    if benchmark is not None:
        benchmark = arguments.share(benchmark, "benchmark")
        overturning = fitter.overturning(benchmark)
    with cautions.quiet():
        spectral = estimate(t, factor=factor, cluster=cluster, cv=cv)
    answer = Sensitivity(
        factor=factor,
        cv=cv,
        n=len(sample.scores),
        source=sample.source,
        spectral=spectral,
        stated=stated,
        benchmark=benchmark,
        overturning_floor=overturning[0],
        overturning_hacked=overturning[1],
        _fitter=fitter,
    )

    def printed(version: Sample) -> Figures:
        other = refitted(answer, version)
        figures = {"the answer": other.headline}
        for fit in other.other_fits:
            figures[f"the range with {fit.model}"] = () if fit.rejected else fit.ci()
        return figures

    # A model that fits poorly is left out of the answer, so it needs no caution.
    fit = fitter.under(answer.assumption)
    notes = [ASSUMPTION_REJECTED] if answer.assumption_rejected else []
    notes += about_heaps(sample, cv, printed)
    notes += about_data(fit.scores, sample, cv, *A_THIRD.models(cv))
    if fit.rejected:
        notes.append(NO_MODEL_FITS)
    if answer.assumption.missing is not None:  # Little is known to have been left out.
        notes = [note for note in notes if note.code != "all_significant"]
    return replace(answer, cautions=(*sample.inherited, *cautions.issue(notes)))


def refitted(answer: Sensitivity, sample: Sample) -> Sensitivity:
    """The ranges for another version of an answer's sample. Nothing else is redone."""
    old = answer._fitter  # noqa: SLF001
    if sample is old.sample:
        return answer
    return replace(answer, _fitter=Fitter(sample, old.factor, old.cv, old.seed))
