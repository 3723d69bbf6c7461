"""Coverage of the spectral interval, plain and allowing for bias, at many multipliers."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import powergain as pg
from powergain.inputs.cautions import quiet

from .designs import DISTRIBUTIONS, Design, run_all
from .publish import markdown, publish

FACTORS = (1.2, 1.5, 2, 3, 4, 6, 9)
SIZES = ("500 scores", "2,000 scores", "20,000 scores", "145 clusters")


def run(seed: int, case: tuple[str, str], reps: int) -> dict[Any, Any]:
    design, rng = Design(*case, theta=0.6), np.random.default_rng(seed)
    truth = np.array([design.literature.gain(factor) for factor in FACTORS])
    covered = {False: np.zeros(len(FACTORS)), True: np.zeros(len(FACTORS))}
    for _ in range(reps):
        with quiet():
            fit = pg.estimate(design.draw(rng), cluster=design.cluster)
        for allow, count in covered.items():
            curve = fit.curve(FACTORS, allow_for_bias=allow)
            low, high = curve["low"].to_numpy(), curve["high"].to_numpy()
            # An interval that lay wholly below 0 before it was cut is a miss.
            count += (low <= truth) & (truth <= high) & (high > 0)
    return {
        "design": case[0],
        "plain": covered[False] / reps,
        "wider": covered[True] / reps,
    }


def main() -> None:
    results, repetitions = run_all(run, list(product(SIZES, DISTRIBUTIONS)), reps=1000)
    rows = []
    for design, each in results.groupby("design", sort=False):
        for column, name in (("plain", "Plain"), ("wider", "Allowing for bias")):
            least = np.min(each[column].tolist(), axis=0)
            rows.append([design, name, *(f"{value:.3f}" for value in least)])
    table = pd.DataFrame(
        rows, columns=["Design", "Interval", *(f"×{f}" for f in FACTORS)]
    )
    publish("bias", f"{markdown(table)}\n{repetitions}\n")


if __name__ == "__main__":
    main()
