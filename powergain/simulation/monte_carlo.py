"""Running the estimator on many simulated literatures at once."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ..core.selection import Caliper, WeightFunction
from ..core.steps import take_steps
from ..core.svd import SingularSystem
from ..core.tuning import Tuning
from ..core.variance import Variance
from ..estimators.constrained import estimate_constrained
from ..estimators.spectral.estimator import PAPER_TUNING, estimate, smoothing
from ..inputs import arguments, cautions
from ..inputs.arrays import Floats, frozen
from ..inputs.clusters import read_clusters
from ..results.gain import normal_margin
from ..results.printing import Details, Report
from .literature import Literature

if TYPE_CHECKING:
    import pandas as pd

BATCH = 2**16  # Scores held at once, however many repetitions there are.
QUIET_SECONDS = 5.0
ESTIMATORS: dict[str, Callable[..., Any]] = {
    "spectral": estimate,
    "constrained": estimate_constrained,
}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Simulation(Report):
    """The result of :func:`simulate`.

    Attributes
    ----------
    gains, ses, thetas : ndarray
        Each repetition's estimate, standard error and θ̂; NaN where there is none.
    lows, highs : ndarray
        The ends of each 95% interval. As in the paper, a spectral one is not cut at 0
        here, since that would flatter true nulls.
    truth, power : float
        The literature's true gain, and its true power today.
    n, cutoff, bandwidth
        The number of published scores in a repetition, and the J and ε that were used
        (None for the constrained estimator).
    """

    gains: Floats
    ses: Floats
    thetas: Floats
    lows: Floats
    highs: Floats
    truth: float
    power: float
    n: int
    cutoff: int | None
    bandwidth: float | None

    @property
    def reps(self) -> int:
        """The number of repetitions."""
        return len(self.gains)

    @property
    def mean(self) -> float:
        """The mean estimate."""
        return float(self.gains.mean())

    @property
    def sd(self) -> float:
        """The standard deviation of the estimates."""
        return float(self.gains.std(ddof=1))

    @property
    def rmse(self) -> float:
        """The root mean squared error."""
        return float(np.sqrt(np.mean((self.gains - self.truth) ** 2)))

    @property
    def n_without_se(self) -> int:
        """The number of repetitions whose lower caliper window was empty."""
        return int(np.isnan(self.lows).sum())

    @property
    def mean_se(self) -> float:
        """The root of the mean estimated variance, where there is one."""
        if np.isnan(self.ses).all():
            return np.nan
        return float(np.sqrt(np.nanmean(self.ses**2)))

    @property
    def coverage(self) -> float:
        """The share of 95% intervals that hold the truth. No interval counts as a miss."""
        return float(np.mean((self.lows <= self.truth) & (self.truth <= self.highs)))

    @property
    def mean_width(self) -> float:
        """The mean width of the 95% intervals, where there is one."""
        widths = (self.highs - self.lows)[~np.isnan(self.lows)]
        return float(widths.mean()) if len(widths) else np.nan

    @property
    def sentence(self) -> str:
        """The finding in words."""
        mean = f"the mean estimate was {100 * self.mean:z.1f} and "
        return (
            f"In {self.reps:,} literatures of {self.n:,} scores with a true gain of "
            f"{100 * self.truth:z.1f} points, {'' if np.isnan(self.mean) else mean}"
            f"{self.coverage:.1%} of the 95% intervals held the truth."
        )

    def to_frame(self) -> pd.DataFrame:
        """One row, with the columns of the paper's simulation tables."""
        import pandas as pd

        names = ["n", "power", "truth", "mean", "sd", "mean_se", "coverage"]
        return pd.DataFrame([{name: getattr(self, name) for name in names}])

    def _details(self) -> Details:
        rows = [("Power today", f"{self.power:.1%}")]
        if not np.isnan(self.mean):
            rows.append(
                (
                    "Spread of estimates",
                    f"SD {100 * self.sd:.1f} points, RMSE {100 * self.rmse:.1f}",
                )
            )
        if self.cutoff is None:
            return [*rows, ("Mean width", f"{100 * self.mean_width:.1f} points")]
        return [
            *rows,
            ("Mean standard error", f"{100 * self.mean_se:.1f} points"),
            ("Without an interval", f"{self.n_without_se:,} (counted as misses)"),
            ("Tuning", f"J = {self.cutoff}, ε = {self.bandwidth:.3f}"),
        ]


def simulate(
    literature: Literature,
    *,
    n: int,
    reps: int = 10_000,
    estimator: Callable[..., Any] | Literal["spectral", "constrained"] = estimate,
    factor: float = 2.0,
    cluster: Any = None,
    cluster_errors: bool = True,
    publication_bias: bool | WeightFunction | Literal["rising"] = True,
    tuning: Tuning = PAPER_TUNING,
    seed: int | np.random.Generator = 0,
    progress: bool = True,
) -> Simulation:
    """Draw many samples from a literature, and run an estimator on each.

    Parameters
    ----------
    literature : Literature
        The truth: effects, noise, selection and the critical value.
    n, reps : int
        Published scores in each sample, and the number of samples.
    estimator
        :func:`estimate` or :func:`estimate_constrained`, or the name "spectral" or
        "constrained". The constrained estimator takes its other options by
        ``functools.partial``. It is hundreds of times slower, so give it a few hundred
        repetitions.
    factor, publication_bias, tuning
        As in that estimator. Only the spectral one has a tuning.
    cluster : array_like, optional
        One label for each of the ``n`` scores: see :meth:`Literature.draw`.
    cluster_errors : bool
        False computes the standard errors as if clustered scores were independent.
    seed : int or numpy.random.Generator
        The same seed gives the same samples, whatever the estimator's settings.
    progress : bool
        Show a progress bar once a run has taken five seconds.

    Examples
    --------
    >>> run = simulate(Literature("bimodal", theta=0.9), n=500, reps=2000)
    >>> round(run.truth, 2), round(run.mean, 2), round(run.sd, 2)
    (0.12, 0.12, 0.05)
    """
    from tqdm import tqdm

    if not isinstance(literature, Literature):
        raise TypeError(
            "simulate takes a Literature, as in simulate(Literature('bimodal'), n=500), "
            f"not {literature!r:.60}."
        )
    n, reps = arguments.whole(n, "n", least=2), arguments.whole(reps, "reps", least=2)
    clusters = read_clusters(cluster, range(n))
    if len(clusters) == 2:
        raise ValueError("simulate takes one column of cluster labels, not two.")
    if isinstance(estimator, str):
        arguments.choice(estimator, "estimator", tuple(ESTIMATORS))
        estimator = ESTIMATORS[estimator]
    run: Callable[[Floats], Floats]
    cutoff = bandwidth = None
    if estimator is estimate:
        cutoff, bandwidth = smoothing(tuning, n, clusters)
        run = partial(
            _all_at_once,
            system=SingularSystem(factor, sigma=tuning.sigma, cv=literature.cv),
            cutoff=cutoff,
            bandwidth=bandwidth,
            publication_bias=publication_bias,
            variance=Variance(clusters if cluster_errors else ()),
        )
    elif (
        getattr(estimator, "func", estimator) is estimate_constrained
        and tuning == PAPER_TUNING
    ):
        given = {"factor": factor, "cluster": cluster, "cv": literature.cv}
        for name, value in getattr(estimator, "keywords", {}).items():
            if name in given and not np.array_equal(value, given[name]):
                place = "the Literature" if name == "cv" else "simulate"
                raise ValueError(f"The truth depends on {name}, so pass it to {place}.")
        options = (
            {} if publication_bias is True else {"publication_bias": publication_bias}
        )
        labels = cluster if cluster_errors else None
        fit = partial(
            estimator, factor=factor, cluster=labels, cv=literature.cv, **options
        )
        run = partial(_one_by_one, fit)
    else:
        raise ValueError(
            "estimator must be estimate, or estimate_constrained (which takes no tuning). "
            "For any other, loop over literature.draw."
        )

    # Once glibc has freed a block this large, it keeps each batch's memory for the next
    # and does not ask the system for it afresh, which takes a quarter of the time.
    np.empty(16 * BATCH)
    rng, step, found = np.random.default_rng(seed), max(1, BATCH // n), []
    # Passing disable=False would override tqdm's own switch, TQDM_DISABLE.
    hidden = {} if progress else {"disable": True}
    with tqdm(total=reps, delay=QUIET_SECONDS, leave=False, **hidden) as bar:
        for start in range(0, reps, step):
            size = min(step, reps - start)
            found.append(run(np.abs(literature.draw_many(rng, size, n, *clusters))))
            bar.update(size)
    gains, ses, thetas, lows, highs = frozen(np.hstack(found))
    return Simulation(
        gains=gains,
        ses=ses,
        thetas=thetas,
        lows=lows,
        highs=highs,
        truth=literature.gain(factor),
        power=literature.power(),
        n=n,
        cutoff=cutoff,
        bandwidth=bandwidth,
    )


def _all_at_once(samples: Floats, **settings: Any) -> Floats:
    """The steps of ``estimate``, with a column of results for each sample."""
    gains, ses, _, selection, _ = take_steps(samples, **settings)
    thetas = selection.theta if isinstance(selection, Caliper) else np.nan * gains
    margins = normal_margin(ses, 0.95)
    return np.array([gains, ses, thetas, gains - margins, gains + margins])


def _one_by_one(fit: Callable[..., Any], samples: Floats) -> Floats:
    with cautions.quiet():
        return np.transpose(
            [(f.gain, np.nan, f.theta, *f.ci()) for f in map(fit, samples)]
        )
