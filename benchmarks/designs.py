"""What the accuracy benchmarks share: true effects, sample designs, and a way to run them."""

import argparse
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from tqdm import tqdm

import powergain as pg
from powergain.inputs.arrays import Floats
from powergain.simulation.distributions import EFFECTS

DISTRIBUTIONS: dict[str, Any] = {name: name for name in EFFECTS} | {
    "point at 0.73": 0.73,
    "point at 1.97": 1.97,
    "points at 0 and 3.13": {0: 0.6, 3.13: 0.4},
    "skewed (gamma)": stats.gamma(1.5, scale=1.2),
    "heavy tail (Pareto)": stats.lomax(1.5, scale=2),
}
DESIGNS = ("500 scores", "5,000 scores", "145 clusters")


def smooth(t: Floats) -> Floats:
    return 0.2 + 0.8 * stats.norm.cdf(t, 1.96, 0.7)


def cluster_labels(count: int) -> np.ndarray:
    """Clusters of 30 scores on average, as uneven as the articles of economics trials."""
    sizes = stats.lognorm(0.76, scale=22.5).ppf((np.arange(count) + 0.5) / count)
    return np.repeat(np.arange(count), sizes.round().astype(int))


class Design:
    """Samples of a stated size, such as "500 scores" or "145 clusters", from one truth."""

    def __init__(self, size: str, effects: str, **truth: Any) -> None:
        count, unit = size.replace(",", "").split()
        self.cluster = cluster_labels(int(count)) if unit == "clusters" else None
        self.n = int(count) if self.cluster is None else len(self.cluster)
        shared = 0 if self.cluster is None else 0.5
        self.literature = pg.Literature(
            DISTRIBUTIONS[effects], correlation=shared, **truth
        )

    def draw(self, rng: np.random.Generator) -> Floats:
        return self.literature.draw(self.n, cluster=self.cluster, seed=rng)


def run_all(
    run: Callable[..., Any], cases: Sequence[Any], reps: int
) -> tuple[pd.DataFrame, str]:
    """Call ``run(seed, case, reps)`` on every core. A case's seed is its place in the list.

    Returns a row for each case, and a sentence that says how many repetitions it had.
    """
    parser = argparse.ArgumentParser()
    parser.add_argument(
        "--reps", type=int, default=reps, help="repetitions of each case"
    )
    reps = parser.parse_args().reps
    with ProcessPoolExecutor() as pool:
        jobs = pool.map(partial(run, reps=reps), range(len(cases)), cases)
        results = pd.DataFrame(list(tqdm(jobs, total=len(cases))))
    return results, f"Each case has {reps:,} repetitions."
