"""How often each figure that ``sensitivity`` and the report print is right."""

from collections.abc import Iterator
from itertools import product
from math import ceil
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import powergain as pg
from powergain.estimators.constrained.multiplier import first_factor
from powergain.inputs.arrays import Floats
from powergain.inputs.cautions import quiet

from .designs import DISTRIBUTIONS, run_all, smooth
from .publish import markdown, publish

TRUTHS: dict[str, dict[str, Any]] = {
    **{f"θ = {theta:g}": {"theta": theta} for theta in (1, 0.5, 0.25, 0.1)},
    "Smooth selection": {"theta": smooth},
    "10% hacked": {"hacking": "tries", "hacked": 0.1},
    "25% hacked, θ = 0.5": {"hacking": "tries", "hacked": 0.25, "theta": 0.5},
}
EFFECTS = ("fitted", "bimodal", "slope", "large", "point at 0.73", "point at 1.97")
SIZES = (100, 500, 5000)
CLUSTER_SIZES = (1, 2, 4, 4, 9)  # These repeat, so a cluster has 4 scores on average.
TARGET = 0.8
LEAD, STATED, WEIGHTED = "The headline", "True shares stated", "By study"
ALL_MODELS, THIRD_TRUE, THIRD_FALSE = (
    "A third is rejected, so all models",
    "A third, and it is true",
    "A third, and it is false",
)
# A group of figures, one of them, and whether it is right.
Verdict = tuple[str, str, bool]


class Case(NamedTuple):
    truth: str
    n: int
    clustered: bool
    effects: str


class Field:
    """A simulated literature, and the truth about it."""

    def __init__(self, case: Case) -> None:
        effects, options = DISTRIBUTIONS[case.effects], TRUTHS[case.truth]
        self.literature = pg.Literature(
            effects, correlation=0.5 * case.clustered, **options
        )
        theta, self.hacked = options.get("theta", 1), options.get("hacked", 0)
        self.one_step = not callable(theta) and not self.hacked
        unselected = {name: options[name] for name in options.keys() - {"theta"}}
        run = np.abs(pg.Literature(effects, **unselected).draw(10**5))
        chances = theta(run) if callable(theta) else np.where(run > 1.96, 1, theta)
        self.missing = ceil(100 * (1 - chances.mean())) / 100
        self.gain, self.power = self.literature.gain(), self.literature.power()
        self.multiplier = first_factor(self.literature.power, TARGET)

    def allowed_by(self, fit: pg.ConstrainedEstimate) -> bool:
        """Whether the condition of a line is true."""
        if fit.missing is None:
            return self.one_step
        return self.missing <= fit.missing and self.hacked <= fit.hacked

    def covered_by(self, answer: pg.Sensitivity) -> bool:
        return answer.low <= self.gain <= answer.high

    def what_it_means(
        self, fit: pg.ConstrainedEstimate, group: str
    ) -> Iterator[Verdict]:
        figures = {
            "Gain": (self.gain, fit.ci()),
            "Power today": (self.power, fit.power_ci()),
            "Power after": (self.power + self.gain, fit.power_ci(2)),
            "Break-even share": (self.gain / self.power, fit.relative_ci()),
            "Multiplier": (self.multiplier, fit.factor_for(TARGET)[1:]),
        }
        for name, (truth, (low, high)) in figures.items():
            yield group, name, low <= truth <= high


def verdicts(field: Field, t: Floats, cluster: Any) -> Iterator[Verdict]:
    """Each figure that is printed for one sample, before it is rounded outwards."""
    answer = pg.sensitivity(t, cluster=cluster)
    yield "Inconclusive", LEAD, answer.inconclusive
    if not answer.inconclusive:
        yield "Lead", LEAD, field.covered_by(answer)
        for fit in answer.other_fits:
            if field.allowed_by(fit) and not fit.rejected:
                name = "A third, hacked" if fit.hacked else "A third"
                right = fit.low <= field.gain <= fit.high
                yield "Line", name if fit.missing else "One step", right
        fit, group = answer.main_fit, ALL_MODELS
        if fit.missing is not None:
            group = THIRD_TRUE if field.allowed_by(fit) else THIRD_FALSE
        yield from field.what_it_means(fit, group)

    told = pg.sensitivity(
        t, cluster=cluster, missing=field.missing, hacked=field.hacked
    )
    yield "Inconclusive", STATED, told.inconclusive
    if not told.inconclusive:
        yield "Lead", STATED, field.covered_by(told)
        if not told.assumption_rejected:
            yield from field.what_it_means(told.main_fit, STATED)
    if cluster is not None:
        weighted = pg.sensitivity(t, cluster=cluster, weights="cluster")
        if not weighted.inconclusive:
            yield "Lead", WEIGHTED, field.covered_by(weighted)


def run(seed: int, case: Case, reps: int) -> dict[str, Any]:
    field, rng = Field(case), np.random.default_rng(seed)
    sizes = np.resize(CLUSTER_SIZES, case.n // 4)
    cluster = np.repeat(np.arange(len(sizes)), sizes) if case.clustered else None
    found: list[Verdict] = []
    with quiet():
        for _ in range(reps):
            t = field.literature.draw(case.n, cluster=cluster, seed=rng)
            found += verdicts(field, t, cluster)
    sample = f"{case.n:,} scores" + ", clustered" * case.clustered
    return {"Truth": case.truth, "Sample": sample, "verdicts": found}


def coverage(right: pd.Series) -> str:
    return f"{right.mean():.3f} ({len(right):,})"


def table(rows: pd.DataFrame, index: str, summary: Any = coverage) -> pd.DataFrame:
    cells = rows.groupby([index, "figure"], sort=False)["right"].agg(summary)
    wide = cells.unstack(fill_value="none printed")
    return wide.loc[rows[index].unique(), rows["figure"].unique()]


def tables(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    rows = results.explode("verdicts", ignore_index=True)
    rows[["Condition", "figure", "right"]] = pd.DataFrame(rows["verdicts"].tolist())
    kinds = ("Lead", "Line", "Inconclusive")
    leads, lines, undecided = (rows[rows["Condition"] == kind] for kind in kinds)

    def both_ways(part: pd.DataFrame, summary: Any = coverage) -> pd.DataFrame:
        ways = [table(part, index, summary) for index in ("Truth", "Sample")]
        return pd.concat(ways).rename_axis("Cases")

    silent = both_ways(undecided, lambda each: f"{each.mean():.0%}")
    silent.columns = pd.Index(["Inconclusive", "Inconclusive when stated"])
    return {
        "answer": both_ways(leads)[[LEAD, STATED, WEIGHTED]].join(silent),
        "answer-lines": table(lines, "Sample"),
        "answer-meaning": table(rows[~rows["Condition"].isin(kinds)], "Condition"),
    }


def main() -> None:
    cases = list(map(Case._make, product(TRUTHS, SIZES, (False, True), EFFECTS)))
    results, repetitions = run_all(run, cases, reps=40)
    for name, found in tables(results).items():
        note = f"\n{repetitions}\n" * (name == "answer")
        publish(name, markdown(found.reset_index()) + note)


if __name__ == "__main__":
    main()
