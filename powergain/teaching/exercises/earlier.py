"""The answers to exercises that the book has since changed, for notebooks already handed out."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...estimators.constrained.estimator import estimate_constrained
from ...estimators.robustness import sensitivity
from ...inputs.arrays import Floats
from ...simulation import Literature, simulate
from .marking import UNCLUSTERED, UNCORRECTED, Answer, Key, exercise, monte_carlo


@exercise("9.4", earlier="break_even")
def _funder(fit: Any) -> Key:
    def counts(today: float, tests: int = 50) -> list[float]:
        return [100 * today, tests * (today + fit.gain)]

    slips = {
        UNCORRECTED: counts(fit.share_significant),
        "The second plan has only 50 tests.": counts(fit.share_corrected, 100),
    }
    return {
        "expected": Answer(counts(fit.share_corrected), 0.5, slips),
        "break_even": Answer(
            fit.share_corrected,
            0.005,
            {
                "That is the new power, not the gain.": 2 * fit.share_corrected,
                UNCORRECTED: fit.share_significant,
            },
        ),
    }


@exercise("12.4", earlier="widths")
def _plan() -> Key:
    field = Literature("bimodal", theta=0.7)
    runs = [
        simulate(field, n=1000, reps=40, estimator=x)
        for x in ("constrained", "spectral")
    ]
    right = np.array([run.mean_width for run in runs])
    within = [
        monte_carlo(float(np.std(run.highs - run.lows)), 20, run.reps) for run in runs
    ]
    slips = {
        "Those are half the widths.": right / 2,
        "Give the constrained estimator's first.": right[::-1],
    }
    return {"widths": Answer(right, np.array(within), slips)}


@exercise("13.3", earlier="rising_widths")
def _more_data(samples: list[Floats]) -> Key:
    def widths(model: Any) -> Floats:
        fits = (estimate_constrained(t, publication_bias=model) for t in samples)
        return np.array([fit.high - fit.low for fit in fits])

    step, rising = widths(True), widths("rising")
    return {
        "step_widths": Answer(step, 0.002, {"Those are half the widths.": step / 2}),
        "rising_widths": Answer(rising, 0.002, {"Those are for one step.": step}),
    }


@exercise("13.4", earlier="floor")
def _claim(rcts: pd.DataFrame) -> Key:
    def floor(cluster: Any) -> float | None:
        return sensitivity(rcts.t, cluster=cluster, benchmark=0.05).overturning_floor

    slips = {
        "The table has only a few floors. Look at `overturning_floor`, and cluster.": 0.5,
        UNCLUSTERED: partial(floor, None),
    }
    return {"floor": Answer(floor(rcts.article), 0.015, slips)}
