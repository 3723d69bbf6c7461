"""Comparing two groups under one selection: coverage, width, and what a false assumption costs."""

from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

import powergain as pg
from powergain.inputs.arrays import Floats
from powergain.inputs.cautions import quiet

from .designs import run_all
from .publish import markdown, publish, span

Effects = dict[float, float]
MISSING, SIZES = 1 / 3, (500, 5000, 50_000)
GAP, NO_GAP = "A gap of 5.6", "No gap"
PAIRS: dict[str, tuple[Effects, Effects]] = {
    GAP: ({0: 0.4, 1.8: 0.4, 4: 0.2}, {0: 0.55, 1.8: 0.2, 4: 0.25}),
    NO_GAP: ({0: 0.4, 1.8: 0.4, 4: 0.2}, {0: 0.4, 1.8: 0.4, 4: 0.2}),
    # The step hides 32% of the first of these, which is nearly all that is allowed. With
    # little or no selection, their difference lies at an end of the identified set.
    "Unlike shapes": ({0: 0.5, 2: 0.5}, {0.73: 0.5, 3.13: 0.5}),
}
CHANCES: dict[str, Callable[[Floats], Floats]] = {
    "none": np.ones_like,
    "a slight step": lambda t: np.where(t > 1.96, 1, 0.85),
    "a step": lambda t: np.where(t > 1.96, 1, 0.55),
    "smooth": lambda t: 0.6 + 0.4 * ndtr((t - 1.8) / 0.7),
}
CLUSTER_SIZES = (1, 2, 4, 4, 9)


class Case(NamedTuple):
    n: int
    clustered: bool
    pair: str
    first: str  # each group's selection
    second: str


def draw(case: Case, rng: np.random.Generator) -> list[pd.DataFrame]:
    """Both groups. A study's tests share a rank among the effects, and half their noise.

    With clusters, a third of each group's studies have tests in the other group too.
    """
    tables, total = [], 4 * case.n
    rank, luck = rng.random(total), rng.normal(size=total)
    groups = zip(PAIRS[case.pair], (case.first, case.second), strict=True)
    for group, (effects, selection) in enumerate(groups):
        study = np.arange(2 * case.n)
        if case.clustered:
            study = np.repeat(study, np.resize(CLUSTER_SIZES, len(study)))[: len(study)]
        study = 2 * study + group * ((study % 3 > 0) | (not case.clustered))
        places = np.searchsorted(np.cumsum(list(effects.values())), rank[study])
        noise = np.sqrt(0.5) * (luck[study] + rng.normal(size=len(study)))
        t = np.abs(np.array(list(effects))[places] + noise)
        printed = rng.random(len(t)) < CHANCES[selection](t)
        table = pd.DataFrame({"t": t, "study": study})[printed].head(case.n)
        tables.append(table if case.clustered else table[["t"]])
    return tables


def run(seed: int, case: Case, reps: int) -> dict[str, Any]:
    one, other = map(pg.Literature, PAIRS[case.pair])
    gain = one.gain() - other.gain()
    share = one.gain() / one.power() - other.gain() / other.power()
    rng, rows = np.random.default_rng(seed), []
    with quiet():
        for _ in range(reps):
            fits = [
                pg.estimate_constrained(x, missing=MISSING) for x in draw(case, rng)
            ]
            gap, (low, high) = (
                pg.compare(*fits, selection="same"),
                pg.compare(*fits).ci(),
            )
            row: dict[str, float] = {
                "found": gap.leader is not None,
                "rejected": gap.rejected,
            }
            if not gap.rejected_groups:  # Otherwise there is no interval to judge.
                least, most = gap.relative_ci()
                row |= {
                    "gain": gap.low <= gain <= gap.high,
                    "share": least <= share <= most,
                    "width": 100 * (gap.high - gap.low),
                    "separate": 100 * (high - low),
                    "covers apart": low <= gain <= high,
                }
            rows.append(row)
    sample = f"{case.n:,}, clustered" if case.clustered else f"{case.n:,}"
    means = {str(k): x for k, x in pd.DataFrame(rows, dtype=float).mean().items()}
    return case._asdict() | {"sample": sample} | means


def when_true(results: pd.DataFrame) -> pd.DataFrame:
    columns: dict[str, Any] = {
        "Coverage, gain": ("gain", span),
        "Coverage, break-even share": ("share", span),
        "Width": ("width", lambda values: f"{values.mean():.1f}"),
        "Width if separate": ("separate", lambda values: f"{values.mean():.1f}"),
        "Wrongly rejected": ("rejected", lambda values: f"{values.mean():.1%}"),
    }
    table = results.groupby("sample", sort=False).agg(**columns)
    found = results[results.pair == GAP].groupby("sample").found
    table["Finds the gap"] = found.agg(span)
    return table.rename_axis("Scores in each group").reset_index()


def when_false(results: pd.DataFrame) -> pd.DataFrame:
    shown = {
        "first": "The first group's selection",
        "sample": "Scores in each group",
        "gain": "Coverage, gain",
        "share": "Coverage, break-even share",
        "covers apart": "Coverage if separate",
        "rejected": "Rejected",
    }
    table = results[list(shown)].rename(columns=shown)
    return table.map(lambda cell: f"{cell:.2f}" if isinstance(cell, float) else cell)


def main() -> None:
    true = product(SIZES, (False, True), PAIRS, CHANCES)
    false = product(("smooth", "a step"), SIZES)
    cases = [Case(n, clustered, pair, w, w) for n, clustered, pair, w in true]
    cases += [Case(n, False, NO_GAP, w, "none") for w, n in false]
    results, repetitions = run_all(run, cases, reps=100)
    same = results["first"] == results["second"]
    publish("groups", f"{markdown(when_true(results[same]))}\n{repetitions}\n")
    publish("groups-differ", markdown(when_false(results[~same])))


if __name__ == "__main__":
    main()
