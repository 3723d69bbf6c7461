"""The intervals that a class of twenty should expect from the coding project."""

from typing import Any

import numpy as np
import pandas as pd

import powergain as pg
from powergain.inputs.cautions import quiet
from powergain.simulation.distributions import EFFECTS

from .designs import run_all
from .publish import markdown, publish, span

ARTICLE = np.repeat(
    np.arange(20 * 10), 2
)  # ten articles a student, with two tests each
ANALYSES = (
    "Constrained, one step",
    "Spectral, one step",
    "Constrained, up to a third missing",
)


def run(seed: int, effects: str, reps: int) -> dict[str, Any]:
    field, rng = (
        pg.Literature(effects, theta=0.6, correlation=0.5),
        np.random.default_rng(seed),
    )
    widths = []
    for _ in range(reps):
        t = field.draw(len(ARTICLE), cluster=ARTICLE, seed=rng)
        with quiet():
            fits = (
                pg.estimate_constrained(t, cluster=ARTICLE),
                pg.estimate(t, cluster=ARTICLE),
                pg.estimate_constrained(t, cluster=ARTICLE, missing=1 / 3),
            )
        widths.append([100 * np.ptp(fit.ci()) for fit in fits])
    return {
        "effects": effects,
        **dict(zip(ANALYSES, np.nanmean(widths, axis=0), strict=True)),
    }


def main() -> None:
    results, repetitions = run_all(run, list(EFFECTS), reps=50)
    fitted = results.set_index("effects").loc["fitted"]
    rows = [(name, f"{fitted[name]:.0f}", span(results[name], 0)) for name in ANALYSES]
    columns = [
        "Analysis",
        "Effects like those of economics",
        "Over the paper's seven literatures",
    ]
    publish(
        "classroom", f"{markdown(pd.DataFrame(rows, columns=columns))}\n{repetitions}\n"
    )


if __name__ == "__main__":
    main()
