"""The intervals that a class of twenty should expect from the coding project."""

from typing import Any

import numpy as np
import pandas as pd

import powergain as pg
from powergain.inputs.cautions import quiet
from powergain.simulation.distributions import EFFECTS

from .designs import run_all
from .publish import markdown, publish, span

# Each of twenty students codes ten articles, with two tests each.
ARTICLE = np.repeat(np.arange(20 * 10), 2)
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
    widths, undecided = [], []
    for _ in range(reps):
        t = field.draw(len(ARTICLE), cluster=ARTICLE, seed=rng)
        with quiet():
            fits = (
                pg.estimate_constrained(t, cluster=ARTICLE),
                pg.estimate(t, cluster=ARTICLE),
                pg.estimate_constrained(t, cluster=ARTICLE, missing=1 / 3),
            )
            answers = [
                pg.sensitivity(t, cluster=ARTICLE, missing=x) for x in (None, 0.4)
            ]
        undecided.append([answer.inconclusive for answer in answers])
        widths.append([100 * np.ptp(fit.ci()) for fit in fits])
    return {
        "effects": effects,
        "undecided": np.mean(undecided, axis=0),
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
    unstated, stated = np.mean(results["undecided"].tolist(), axis=0)
    verdicts = (
        f"Over those literatures, `sensitivity` is inconclusive for {unstated:.0%} of the "
        f"classes with nothing stated, and for {stated:.0%} with `missing=0.4`, which is the "
        "most that this selection can hide."
    )
    table = markdown(pd.DataFrame(rows, columns=columns))
    publish("classroom", f"{table}\n{repetitions} {verdicts}\n")


if __name__ == "__main__":
    main()
