"""Running the estimator on many simulated literatures at once."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.selection import Caliper, WeightFunction, selection_model
from ..core.svd import SingularSystem
from ..core.tuning import Tuning
from ..core.variance import Variance
from ..estimators.spectral.estimator import PAPER_TUNING, smoothing
from ..inputs import arguments
from ..inputs.arrays import Floats, frozen
from ..inputs.clusters import read_clusters
from ..results.gain import normal_margin
from ..results.printing import Details, Report
from .literature import Literature

if TYPE_CHECKING:
    import pandas as pd

BATCH = 2**16  # Scores held at once, however many repetitions there are.
QUIET_SECONDS = 5.0


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Simulation(Report):
    """The result of :func:`simulate`.

    Attributes
    ----------
    gains, ses, thetas : ndarray
        Each repetition's estimate, standard error and θ̂ (NaN without the caliper).
    truth, power : float
        The literature's true gain, and its true power today.
    n, cutoff, bandwidth
        The number of published scores in a repetition, and the J and ε that were used.
    """

    gains: Floats
    ses: Floats
    thetas: Floats
    truth: float
    power: float
    n: int
    cutoff: int
    bandwidth: float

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
        return int(np.isnan(self.ses).sum())

    @property
    def mean_se(self) -> float:
        """The root of the mean estimated variance, where there is one."""
        if self.n_without_se == self.reps:
            return np.nan
        return float(np.sqrt(np.nanmean(self.ses**2)))

    @property
    def coverage(self) -> float:
        """The share of 95% intervals that hold the truth. No interval counts as a miss."""
        # As in the paper, intervals are not cut at 0 here: that would flatter true nulls.
        return float(
            np.mean(np.abs(self.gains - self.truth) <= normal_margin(self.ses, 0.95))
        )

    @property
    def sentence(self) -> str:
        """The finding in words."""
        return (
            f"In {self.reps:,} literatures of {self.n:,} scores with a true gain of "
            f"{self.truth:.3f}, the mean estimate was {self.mean:.3f} and "
            f"{self.coverage:.1%} of the 95% intervals held the truth."
        )

    def to_frame(self) -> pd.DataFrame:
        """One row, with the columns of the paper's simulation tables."""
        import pandas as pd

        names = ["n", "power", "truth", "mean", "sd", "mean_se", "coverage"]
        return pd.DataFrame([{name: getattr(self, name) for name in names}])

    def _details(self) -> Details:
        return [
            ("Power today", f"{self.power:.3f}"),
            ("Spread of estimates", f"SD {self.sd:.3f}, RMSE {self.rmse:.3f}"),
            ("Mean standard error", f"{self.mean_se:.3f}"),
            ("Without an interval", f"{self.n_without_se:,} (counted as misses)"),
            ("Smoothing", f"J = {self.cutoff}, ε = {self.bandwidth:.3f}"),
        ]


def simulate(
    literature: Literature,
    *,
    n: int,
    reps: int = 10_000,
    factor: float = 2.0,
    cluster: Any = None,
    cluster_errors: bool = True,
    publication_bias: bool | WeightFunction = True,
    tuning: Tuning = PAPER_TUNING,
    seed: int | np.random.Generator = 0,
    progress: bool = True,
) -> Simulation:
    """Draw many samples from a literature, and run :func:`estimate` on each.

    Parameters
    ----------
    literature : Literature
        The truth: effects, noise, selection and the critical value.
    n, reps : int
        Published scores in each sample, and the number of samples.
    factor, publication_bias, tuning
        As in :func:`estimate`.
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
    cutoff, bandwidth = smoothing(tuning, n, clusters)
    system = SingularSystem(factor, sigma=tuning.sigma, cv=literature.cv)
    variance = Variance(clusters if cluster_errors else ())
    rng = np.random.default_rng(seed)

    gains, variances, thetas = np.full((3, reps), np.nan)
    step = max(1, BATCH // n)
    with tqdm(
        total=reps, delay=QUIET_SECONDS, leave=False, disable=not progress
    ) as bar:
        for start in range(0, reps, step):
            size = min(step, reps - start)
            rows = slice(start, start + size)
            scores = np.abs(literature.draw_many(rng, size, n, *clusters))
            selection = selection_model(
                publication_bias, scores, literature.cv, bandwidth
            )
            gains[rows], influence = selection.average(system.kernel(scores, cutoff))
            variances[rows] = variance.of_mean(influence)[0]
            if isinstance(selection, Caliper):
                thetas[rows] = selection.theta
            bar.update(size)

    return Simulation(
        gains=frozen(gains),
        ses=frozen(np.sqrt(variances)),
        thetas=frozen(thetas),
        truth=literature.gain(factor),
        power=literature.power(),
        n=n,
        cutoff=cutoff,
        bandwidth=bandwidth,
    )
