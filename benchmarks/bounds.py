"""Both estimators on sheets that give many results only as bounds, stars or "ns"."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

import powergain as pg
from powergain.inputs.arrays import Floats
from powergain.inputs.cautions import quiet

from .designs import DESIGNS, DISTRIBUTIONS, Design, run_all
from .publish import markdown, publish, span

VAGUE = 0.4
# What is written for .001 < p < .01, for .01 < p < .05, and for the rest.
HABITS = {"Stars": ("**", "*", "ns"), "Only p < .05": ("p < .05", "p < .05", "ns")}


def write_up(
    t: Floats, study: np.ndarray, habit: str, rng: np.random.Generator
) -> pd.DataFrame:
    """A coding sheet in which every p < .001 is a bound, and much of the rest is vague."""
    p = 2 * ndtr(-np.abs(t))
    vague = np.array(HABITS[habit])[np.searchsorted([0.01, 0.05], p)]
    result = np.where(
        rng.random(len(t)) < VAGUE, vague, np.char.mod("z = %.2f", np.abs(t))
    )
    return pd.DataFrame(
        {"study": study, "result": np.where(p < 0.001, "p < .001", result)}
    )


def run(seed: int, case: tuple[str, str, str], reps: int) -> dict[str, Any]:
    habit, size, effects = case
    design, rng = Design(size, effects, theta=0.6), np.random.default_rng(seed)
    # Independent scores come five to a paper, which is all that the reader has to go by.
    study = np.arange(design.n) // 5 if design.cluster is None else design.cluster
    cluster = False if design.cluster is None else "study"
    truth, records = design.literature.gain(), []
    for _ in range(reps):
        t = design.draw(rng)
        with quiet():
            scores = pg.read_scores(
                write_up(t, study, habit, rng),
                bounds=True,
                deround=True,
                seed=int(rng.integers(10**9)),
            )
            sharp = pg.estimate_constrained(scores, cluster=cluster)
            spectral = pg.estimate(scores, cluster=cluster)
            exact = pg.estimate_constrained(t).gain
        covered = (
            sharp.low <= truth <= sharp.high,
            abs(spectral.gain - truth) <= 1.96 * spectral.se,
        )
        records.append((100 * (sharp.gain - exact), *covered))
    means = zip(("shift", "sharp", "spectral"), np.mean(records, axis=0), strict=True)
    return {"habit": habit, "design": size, **dict(means)}


def main() -> None:
    results, repetitions = run_all(
        run, list(product(HABITS, DESIGNS, DISTRIBUTIONS)), reps=200
    )
    rows = [
        {
            "Habit": habit,
            "Design": design,
            "Shift": span(each["shift"], 1),
            "Constrained coverage": span(each.sharp, 3),
            "Spectral coverage": span(each.spectral, 3),
        }
        for (habit, design), each in results.groupby(["habit", "design"], sort=False)
    ]
    publish("bounds", f"{markdown(pd.DataFrame(rows))}\n{repetitions}\n")


if __name__ == "__main__":
    main()
