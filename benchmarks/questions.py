"""The intervals for power, for the multiplier that reaches a target, and for a difference."""

from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd

import powergain as pg
from powergain.estimators.constrained.multiplier import LARGEST_FACTOR, first_factor
from powergain.inputs.cautions import quiet

from .designs import DESIGNS, DISTRIBUTIONS, Design, run_all
from .publish import markdown, publish, span

TARGET = 0.8
FORECASTS = 4  # samples for which the width with four times the studies is forecast
COLUMNS = {
    "today": "Power today",
    "larger": "Power at ×4",
    "multiplier": "Multiplier for 80%",
    "size": "Size of `compare`",
    "forecast": "Forecast width / actual",
}


def run(seed: int, case: tuple[str, str], reps: int) -> dict[str, Any]:
    size, effects = case
    count, unit = size.replace(",", "").split()
    designs = [Design(f"{k * int(count)} {unit}", effects, theta=0.6) for k in (1, 4)]
    field, rng = designs[0].literature, np.random.default_rng(seed)
    with quiet():
        fits, larger = (
            [pg.estimate_constrained(d.draw(rng), cluster=d.cluster) for _ in range(k)]
            for d, k in zip(designs, (reps, 3 * FORECASTS), strict=True)
        )

    def covered(factor: float, low: float, high: float) -> float:
        """The share of the intervals for power that meet the range from low to high."""
        ends = np.array([fit.power_ci(factor) for fit in fits])
        return float(np.mean((ends[:, 0] <= high) & (low <= ends[:, 1])))

    # factor_for holds the true multiplier just when power_ci there holds the target. If
    # the target is out of reach, it is right to leave that possibility open.
    needed = first_factor(field.power, TARGET)
    gaps = np.array([pg.compare(a, b).ci() for a, b in pairwise(fits)])
    forecast = np.mean([fit.expected_width(4, draws=3) for fit in fits[:FORECASTS]])
    return {
        "design": size,
        "today": covered(1, field.power(), field.power()),
        "larger": covered(4, field.power(4), field.power(4)),
        "multiplier": covered(
            min(needed, LARGEST_FACTOR), TARGET * (needed <= LARGEST_FACTOR), TARGET
        ),
        "size": np.mean((gaps[:, 0] > 0) | (gaps[:, 1] < 0)),
        "forecast": forecast / np.mean([fit.high - fit.low for fit in larger]),
    }


def main() -> None:
    results, repetitions = run_all(run, list(product(DESIGNS, DISTRIBUTIONS)), reps=200)
    rows = [
        {"Design": design}
        | {
            name: span(each[key], 2 if key == "forecast" else 3)
            for key, name in COLUMNS.items()
        }
        for design, each in results.groupby("design", sort=False)
    ]
    publish("questions", f"{markdown(pd.DataFrame(rows))}\n{repetitions}\n")


if __name__ == "__main__":
    main()
