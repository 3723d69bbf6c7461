"""Coverage and width under the allowances for rising selection and for hacking."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

import powergain as pg
from powergain.inputs.cautions import quiet

from .designs import DESIGNS, DISTRIBUTIONS, Design, run_all, smooth
from .publish import markdown, publish, span

RISING, HACKED, BOTH = "Rising, floor 0.2", "Hacked 0.25", "Both"
ALLOWANCES: dict[str, dict[str, Any]] = {
    RISING: {"publication_bias": "rising", "floor": 0.2},
    HACKED: {"hacked": 0.25},
    BOTH: {"publication_bias": "rising", "floor": 0.2, "hacked": 0.25},
}
TRUTHS: dict[str, dict[str, Any]] = {
    "no selection": {},
    "a step of 0.5": {"theta": 0.5},
    "an S-curve from 0.2": {"theta": smooth},
    "a straight rise from 0.3": {"theta": lambda t: np.interp(t, [0, 3.2], [0.3, 1])},
    "a rise with 1 − p, from 0.2": {"theta": lambda t: 1 - 1.6 * stats.norm.sf(t)},
    "nearby tries": {"hacking": "tries"},
    "several outcomes": {"hacking": "outcomes"},
    "optional stopping": {"hacking": "stopping"},
    "an S-curve from 0.2, and nearby tries": {"theta": smooth, "hacking": "tries"},
    "an S-curve from 0.05": {
        "theta": lambda t: 0.05 + 0.95 * stats.norm.cdf(t, 1.96, 0.7)
    },
    "a rise from 0.2 that goes on to 6": {
        "theta": lambda t: np.interp(t, [0, 6], [0.2, 1])
    },
    "a dip to 0.4 around 1.5": {
        "theta": lambda t: 1 - 0.6 * np.exp(-4 * (t - 1.5) ** 2)
    },
    "nearby tries, up to 50%": {"hacking": "tries", "hacked": 0.5},
}
_NAMES = list(TRUTHS)
INSIDE = {RISING: _NAMES[:5], HACKED: _NAMES[:2] + _NAMES[5:8]}
OUTSIDE = {RISING: [*_NAMES[9:12], "nearby tries"], HACKED: [_NAMES[12], _NAMES[2]]}
FEW = ("null", "bimodal", "large")


class Case(NamedTuple):
    allowance: str
    truth: str
    design: str
    effects: str


def cases() -> list[Case]:
    found = []
    for allowance, truths in INSIDE.items():
        found += list(product([allowance], truths, DESIGNS, DISTRIBUTIONS))
    for allowance, truths in (OUTSIDE | {BOTH: [_NAMES[8]]}).items():
        found += list(product([allowance], truths, DESIGNS[:2], FEW))
    return [Case(*each) for each in found]


def run(seed: int, case: Case, reps: int) -> dict[str, Any]:
    design = Design(case.design, case.effects, **TRUTHS[case.truth])
    truth, rng = design.literature.gain(), np.random.default_rng(seed)
    options = {"cluster": design.cluster, **ALLOWANCES[case.allowance]}
    with quiet():
        fits = (
            pg.estimate_constrained(design.draw(rng), **options) for _ in range(reps)
        )
        low, high, pvalue = np.transpose([(*fit.ci(), fit.fit_pvalue) for fit in fits])
    return case._asdict() | {
        "coverage": np.mean((low <= truth) & (truth <= high)),
        "width": 100 * np.mean(high - low),
        "flagged": np.mean(pvalue <= 0.05),
    }


def summary(results: pd.DataFrame) -> pd.DataFrame:
    rows = [
        (
            *names,
            span(each.coverage, 3),
            f"{each.width.mean():.1f}",
            span(each.width, 1),
        )
        for names, each in results.groupby(["allowance", "design"], sort=False)
    ]
    columns = ["Allowance", "Design", "Coverage", "Mean width", "Width by case"]
    return pd.DataFrame(rows, columns=columns)


def by_truth(results: pd.DataFrame) -> pd.DataFrame:
    groups = results.groupby(["allowance", "truth", "design"], sort=False)
    table = groups.agg(
        Coverage=("coverage", lambda values: span(values, 3)),
        Width=("width", lambda values: span(values, 1)),
    )
    return table.reset_index().rename(columns=str.capitalize)


def by_effects(results: pd.DataFrame) -> pd.DataFrame:
    cell = "{0.coverage:.2f} ({0.flagged:.0%})".format
    cells = results.assign(cell=list(map(cell, results.itertuples())))
    groups = cells.groupby(["allowance", "truth", "design", "effects"], sort=False)
    table = groups.cell.first().unstack(sort=False)
    return table.reset_index().rename(columns=str.capitalize)


def main() -> None:
    results, repetitions = run_all(run, cases(), reps=100)
    held = [
        row.truth in INSIDE.get(str(row.allowance), []) for row in results.itertuples()
    ]
    inside, others = results[held], results[np.logical_not(held)]
    publish("allowances", f"{markdown(summary(inside))}\n{repetitions}\n")
    publish("allowances-truths", markdown(by_truth(inside)))
    publish("allowances-outside", markdown(by_effects(others)))


if __name__ == "__main__":
    main()
