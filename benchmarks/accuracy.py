"""The constrained estimator against the spectral one: ``make accuracy``."""

import argparse
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from tqdm import tqdm

import powergain as pg
from powergain.inputs.arrays import Floats
from powergain.inputs.cautions import quiet
from powergain.simulation.distributions import EFFECTS

from .publish import markdown, publish

DISTRIBUTIONS: dict[str, Any] = {name: name for name in EFFECTS} | {
    "point at 0.73": 0.73,
    "point at 1.97": 1.97,
    "points at 0 and 3.13": {0: 0.6, 3.13: 0.4},
    "skewed (gamma)": stats.gamma(1.5, scale=1.2),
    "heavy tail (Pareto)": stats.lomax(1.5, scale=2),
}
# The largest RMSE ratio, the largest width ratio and the least coverage that we accept.
TARGETS = {
    "50 scores": (0.7, 0.75, 0.92),
    "500 scores": (0.5, 0.55, 0.93),
    "5,000 scores": (0.5, 0.55, 0.93),
    "145 clusters": (0.7, 0.75, 0.93),
}
THREE = (1.645, 1.96, 2.576)


@dataclass(frozen=True)
class Case:
    design: str  # a number of scores or of clusters
    effects: str
    theta: Any = 0.6
    twist: str = ""  # what is unusual about it, if anything
    noise: Any = "normal"
    options: dict[str, Any] = field(default_factory=dict)


def three_steps(t: Floats) -> Floats:
    return np.array([0.3, 0.5, 0.8, 1])[np.searchsorted(THREE, t)]


def smooth(t: Floats) -> Floats:
    return 0.2 + 0.8 * stats.norm.cdf(t, 1.96, 0.7)


def cases() -> Iterator[Case]:
    for design in TARGETS:
        for effects in DISTRIBUTIONS:
            yield from (Case(design, effects, theta) for theta in (0.3, 0.6, 1.0))
    for effects in ("null", "bimodal", "large"):
        other = partial(Case, "500 scores", effects)
        yield other(twist="Multiplier of 9", options={"factor": 9})
        yield other(twist="Critical value 1.645", options={"cv": 1.645})
        yield other(1.0, "No selection", options={"publication_bias": False})
        yield other(three_steps, "Three thresholds", options={"thresholds": THREE})
        for design in ("500 scores", "5,000 scores"):
            yield Case(design, effects, 0.9, "t(30) noise", "t30")
            yield Case(design, effects, 0.9, "t(10) noise", stats.t(10))
            yield Case(design, effects, 0.9, "Log-normal noise", "lognormal")
            yield Case(design, effects, 1.0, "p-hacking")
            yield Case(design, effects, smooth, "Smooth selection")
        for design in ("10 clusters", "25 clusters"):
            yield Case(design, effects, twist="Few clusters")


def cluster_labels(count: int) -> np.ndarray:
    """Clusters of 30 scores on average, as uneven as the articles of economics trials."""
    sizes = stats.lognorm(0.76, scale=22.5).ppf((np.arange(count) + 0.5) / count)
    return np.repeat(np.arange(count), sizes.round().astype(int))


def p_hack(t: Floats, rng: np.random.Generator) -> Floats:
    """Half of those who miss significance make five nearby tries, and keep a success."""
    willing, original = rng.random(len(t)) < 0.5, t
    for _ in range(5):
        retry = original + rng.normal(0, 0.45, len(t))
        t = np.where(willing & (np.abs(t) <= 1.96) & (np.abs(retry) > 1.96), retry, t)
    return t


def run(seed: int, case: Case, reps: int) -> dict[str, Any]:
    """Both estimators on the same samples. The seed is the case's place in the list."""
    count, unit = case.design.replace(",", "").split()
    cluster = cluster_labels(int(count)) if unit == "clusters" else None
    n = int(count) if cluster is None else len(cluster)
    literature = pg.Literature(
        DISTRIBUTIONS[case.effects],
        theta=case.theta,
        noise=case.noise,
        correlation=0 if cluster is None else 0.5,
        cv=case.options.get("cv", 1.96),
    )
    truth, rng = (
        literature.gain(case.options.get("factor", 2)),
        np.random.default_rng(seed),
    )
    shared = {k: v for k, v in case.options.items() if k != "thresholds"}
    records = []
    for _ in range(reps):
        t = literature.draw(n, cluster=cluster, seed=rng)
        t = p_hack(t, rng) if case.twist == "p-hacking" else t
        with quiet():
            new = pg.estimate_constrained(t, cluster=cluster, **case.options)
            old = pg.estimate(t, cluster=cluster, **shared)
        records.append(
            (new.gain - truth, *new.ci(), new.fit_pvalue, old.gain - truth, old.se)
        )
    error, low, high, pvalue, old_error, old_se = np.transpose(records)
    return vars(case) | {
        "rmse": np.sqrt(np.mean(error**2) / np.mean(old_error**2)),
        "width": np.mean(high - low) / np.nanmean(2 * 1.96 * old_se),
        "coverage": np.mean((low <= truth) & (truth <= high)),
        "spectral": np.mean(np.abs(old_error) <= 1.96 * old_se),
        "flagged": np.mean(pvalue <= 0.05),
    }


def span(values: pd.Series, digits: int = 2) -> str:
    return f"{values.min():.{digits}f} to {values.max():.{digits}f}"


def summary(results: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for design, (rmse, width, coverage) in TARGETS.items():
        each = results[results.design == design]
        met = (each.rmse <= rmse) & (each.width <= width) & (each.coverage >= coverage)
        rows.append(
            {
                "Design": design,
                "RMSE ratio": f"{span(each.rmse)} (≤ {rmse})",
                "Width ratio": f"{span(each.width)} (≤ {width})",
                "Coverage": f"{span(each.coverage, 3)} (≥ {coverage})",
                "Cases on target": f"{met.sum()} of {len(each)}",
            }
        )
    return pd.DataFrame(rows)


def detail(results: pd.DataFrame, first: dict[str, str]) -> pd.DataFrame:
    shown = results.assign(
        rmse=results.rmse.map("{:.2f}".format),
        width=results.width.map("{:.2f}".format),
        coverage=results.coverage.map("{:.3f}".format),
        spectral=results.spectral.map("{:.3f}".format),
        flagged=results.flagged.map("{:.0%}".format),
    )
    names = first | {"design": "Design", "effects": "Effects", "rmse": "RMSE ratio"}
    names |= {"width": "Width ratio", "coverage": "Coverage"}
    names |= {"spectral": "Spectral coverage", "flagged": "Fit rejected"}
    return shown[list(names)].rename(columns=names)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--reps", type=int, default=1000, help="repetitions of each case"
    )
    reps, todo = parser.parse_args().reps, list(cases())
    with ProcessPoolExecutor() as pool:
        jobs = pool.map(partial(run, reps=reps), range(len(todo)), todo)
        results = pd.DataFrame(list(tqdm(jobs, total=len(todo))))
    plain, twisted = results[results.twist == ""], results[results.twist != ""]
    assumed = twisted.options.map(bool)
    twisted = twisted.sort_values(["twist", "design"], kind="stable")
    publish(
        "accuracy", f"{markdown(summary(plain))}\nEach case has {reps:,} repetitions.\n"
    )
    publish("accuracy-cases", markdown(detail(plain, {"theta": "θ"})))
    for name, rows in (("options", assumed), ("failures", ~assumed)):
        chosen = twisted[rows.loc[twisted.index]]
        publish(f"accuracy-{name}", markdown(detail(chosen, {"twist": "Case"})))


if __name__ == "__main__":
    main()
