"""The spectral estimator with σ = 1 and σ = 2, and the test that the two agree."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import powergain as pg
from powergain.inputs.cautions import quiet

from .designs import DISTRIBUTIONS, Design, run_all
from .publish import markdown, publish, span

SIZES = ("200 scores", "500 scores", "2,000 scores", "5,000 scores", "145 clusters")
SIGMAS = (1, 2)


def run(seed: int, case: tuple[str, str], reps: int) -> dict[Any, Any]:
    design, rng = Design(*case, theta=0.6), np.random.default_rng(seed)
    truth, rows = design.literature.gain(), []
    # The test needs labels in order to see that both fits have the same scores.
    cluster = np.arange(design.n) if design.cluster is None else design.cluster
    for _ in range(reps):
        t, row, fits = design.draw(rng), {}, {}
        for sigma in SIGMAS:
            with quiet():
                fit = pg.estimate(t, cluster=cluster, tuning=pg.Tuning(sigma=sigma))
            fits[sigma], row[f"width {sigma}"] = fit, 392 * fit.se
            for name, allow in (("plain", False), ("wider", True)):
                low, high = fit.ci(allow_for_bias=allow)
                # An interval that lay wholly below 0 before it was cut is a miss.
                row[f"{name} {sigma}"] = low <= truth <= high and high > 0
        if not np.isnan(fit.se):
            gap = pg.compare(fits[2], fits[1], shared=True)
            row |= {"at 5%": gap.pvalue < 0.05, "at 0.1%": gap.pvalue < 0.001}
        rows.append(row)
    return {"design": case[0], **pd.DataFrame(rows).astype(float).mean()}


def main() -> None:
    results, repetitions = run_all(run, list(product(SIZES, DISTRIBUTIONS)), reps=1000)
    designs = list(results.groupby("design", sort=False))
    intervals = pd.DataFrame(
        {
            "Design": design,
            "σ": sigma,
            "Width": span(each[f"width {sigma}"], 1),
            "Coverage": span(each[f"plain {sigma}"]),
            "Coverage, allowing for bias": span(each[f"wider {sigma}"]),
        }
        for (design, each), sigma in product(designs, SIGMAS)
    )
    publish("sigma", f"{markdown(intervals)}\n{repetitions}\n")
    test = pd.DataFrame(
        {
            "Design": design,
            "p < 0.05": span(each["at 5%"]),
            "p < 0.001": span(each["at 0.1%"], 3),
        }
        for design, each in designs
    )
    publish("sigma-test", markdown(test))


if __name__ == "__main__":
    main()
