"""The constrained estimator against the spectral one: ``make accuracy``."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import powergain as pg
from powergain.estimators.robustness import STARS
from powergain.inputs.arrays import Floats
from powergain.inputs.cautions import quiet

from .designs import DISTRIBUTIONS, Design, run_all, smooth
from .publish import markdown, publish, span

DESIGNS = ("50 scores", "500 scores", "5,000 scores", "145 clusters")


@dataclass(frozen=True)
class Case:
    design: str  # a number of scores or of clusters
    effects: str
    theta: Any = 0.6
    twist: str = ""  # what is unusual about it, if anything
    noise: Any = "normal"
    options: dict[str, Any] = field(default_factory=dict)


def three_steps(t: Floats) -> Floats:
    return np.array([0.3, 0.5, 0.8, 1])[np.searchsorted(STARS, t)]


def cases() -> Iterator[Case]:
    for design in DESIGNS:
        for effects in DISTRIBUTIONS:
            yield from (Case(design, effects, theta) for theta in (0.3, 0.6, 1.0))
    for effects in ("null", "bimodal", "large"):
        other = partial(Case, "500 scores", effects)
        yield other(twist="Multiplier of 9", options={"factor": 9})
        yield other(twist="Critical value 1.645", options={"cv": 1.645})
        yield other(1.0, "No selection", options={"publication_bias": False})
        yield other(three_steps, "Three thresholds", options={"thresholds": STARS})
        for design in ("500 scores", "5,000 scores"):
            yield Case(design, effects, 0.9, "t(30) noise", "t30")
            yield Case(design, effects, 0.9, "t(10) noise", stats.t(10))
            yield Case(design, effects, 0.9, "Log-normal noise", "lognormal")
            yield Case(design, effects, 1.0, "p-hacking")
            yield Case(design, effects, smooth, "Smooth selection")
        for design in ("10 clusters", "25 clusters"):
            yield Case(design, effects, twist="Few clusters")


def p_hack(t: Floats, rng: np.random.Generator) -> Floats:
    """Half of those who miss significance make five nearby tries, and keep a success."""
    willing, original = rng.random(len(t)) < 0.5, t
    for _ in range(5):
        retry = original + rng.normal(0, 0.45, len(t))
        t = np.where(willing & (np.abs(t) <= 1.96) & (np.abs(retry) > 1.96), retry, t)
    return t


def run(seed: int, case: Case, reps: int) -> dict[str, Any]:
    """Both estimators on the same samples."""
    cv = case.options.get("cv", 1.96)
    design = Design(
        case.design, case.effects, theta=case.theta, noise=case.noise, cv=cv
    )
    truth = design.literature.gain(case.options.get("factor", 2))
    cluster, rng = design.cluster, np.random.default_rng(seed)
    shared = {k: v for k, v in case.options.items() if k != "thresholds"}
    records = []
    for _ in range(reps):
        t = design.draw(rng)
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


def summary(results: pd.DataFrame) -> pd.DataFrame:
    rows = [
        (design, span(each.rmse), span(each.width), span(each.coverage, 3))
        for design, each in results.groupby("design", sort=False)
    ]
    return pd.DataFrame(
        rows, columns=["Design", "RMSE ratio", "Width ratio", "Coverage"]
    )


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
    results, repetitions = run_all(run, list(cases()), reps=1000)
    plain, twisted = results[results.twist == ""], results[results.twist != ""]
    assumed = twisted.options.map(bool)
    twisted = twisted.sort_values(["twist", "design"], kind="stable")
    publish("accuracy", f"{markdown(summary(plain))}\n{repetitions}\n")
    publish("accuracy-cases", markdown(detail(plain, {"theta": "θ"})))
    for name, rows in (("options", assumed), ("failures", ~assumed)):
        chosen = twisted[rows.loc[twisted.index]]
        publish(f"accuracy-{name}", markdown(detail(chosen, {"twist": "Case"})))


if __name__ == "__main__":
    main()
