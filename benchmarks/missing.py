"""Coverage and width when at most a third of the results is allowed to be missing."""

from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import powergain as pg
from powergain.inputs.arrays import Floats
from powergain.inputs.cautions import quiet

from .designs import DISTRIBUTIONS, Design, run_all
from .publish import markdown, publish, span

ALLOWED = 1 / 3
LEAST_CHANCE = 0.05
DESIGNS = ("500 scores", "5,000 scores", "15,000 scores", "145 clusters")
# How much of the loss falls on each score, from 1 for the worst hit down to 0.
SHAPES: dict[str, Callable[[Floats], Floats]] = {
    "nothing": np.zeros_like,
    "a step at 1.96": lambda t: np.where(t <= 1.96, 1.0, 0.0),
    "a ramp up to 3.2": lambda t: np.interp(t, [0, 3.2], [1, 0]),
}


class Case(NamedTuple):
    shape: str
    design: str
    effects: str


def selection(case: Case) -> tuple[Callable[[Floats], Floats], float]:
    """The chance of publication that hides all that is allowed, and the share it hides."""
    shape = SHAPES[case.shape]
    run = np.abs(pg.Literature(DISTRIBUTIONS[case.effects]).draw(10**6))
    exposed = float(shape(run).mean())
    depth = min(ALLOWED / exposed, 1 - LEAST_CHANCE) if exposed else 0
    return lambda t: 1 - depth * shape(t), depth * exposed


def run(seed: int, case: Case, reps: int) -> dict[str, Any]:
    chance, hidden = selection(case)
    design = Design(case.design, case.effects, theta=chance)
    truth, rng = design.literature.gain(), np.random.default_rng(seed)
    with quiet():
        fits = (
            pg.estimate_constrained(
                design.draw(rng), cluster=design.cluster, missing=ALLOWED
            )
            for _ in range(reps)
        )
        low, high, pvalue = np.transpose([(*fit.ci(), fit.fit_pvalue) for fit in fits])
    return case._asdict() | {
        "hidden": hidden,
        "coverage": np.mean((low <= truth) & (truth <= high)),
        "width": 100 * np.mean(high - low),
        "rejected": np.mean(pvalue <= 0.01),
    }


def summary(results: pd.DataFrame) -> pd.DataFrame:
    columns: dict[str, Any] = {
        "Share hidden": ("hidden", span),
        "Coverage": ("coverage", lambda values: span(values, 3)),
        "Mean width": ("width", lambda values: f"{values.mean():.1f}"),
        "Width by case": ("width", lambda values: span(values, 1)),
        "Wrongly rejected": ("rejected", lambda values: f"{values.mean():.1%}"),
    }
    table = results.groupby(["design", "shape"], sort=False).agg(**columns)
    return table.rename_axis(["Sample", "Results hidden by"]).reset_index()


def main() -> None:
    cases = product(DESIGNS, SHAPES, DISTRIBUTIONS)
    results, repetitions = run_all(
        run,
        [Case(shape, design, effects) for design, shape, effects in cases],
        reps=200,
    )
    publish("missing", f"{markdown(summary(results))}\n{repetitions}\n")


if __name__ == "__main__":
    main()
