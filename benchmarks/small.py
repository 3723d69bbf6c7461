"""What a small literature can expect of ``sensitivity``. The table stands in Chapter 12."""

from itertools import product
from typing import Any

import nbformat
import numpy as np

import powergain as pg
from powergain.inputs.cautions import quiet
from powergain.simulation.distributions import EFFECTS
from tools.notebooks import ROOT, read

from .designs import run_all
from .publish import markdown

CHAPTER = ROOT / "book" / "12-your-data.ipynb"
# The numbers of studies and of results
SIZES = ((20, 60), (20, 400), (50, 150), (60, 60), (150, 150), (400, 400), (2000, 2000))
STATED = {"Nothing stated": None, "A third missing": 1 / 3, "A tenth missing": 0.1}


def run(seed: int, case: tuple[tuple[int, int], str], reps: int) -> dict[str, Any]:
    ((studies, n), effects), rng = case, np.random.default_rng(seed)
    cluster = np.arange(n) % studies if studies < n else None
    field = pg.Literature(effects, correlation=0 if cluster is None else 0.5)
    samples = [field.draw(n, cluster=cluster, seed=rng) for _ in range(reps)]
    row: dict[str, Any] = {"Studies": studies, "Results": n}
    for name, missing in STATED.items():
        with quiet():
            answers = [
                pg.sensitivity(t, cluster=cluster, missing=missing) for t in samples
            ]
        row[name] = np.mean([answer.inconclusive for answer in answers])
        row[f"{name} width"] = np.nanmean([x.high - x.low for x in answers])
    return row


def main() -> None:
    results = run_all(run, list(product(SIZES, EFFECTS)), reps=20)[0]
    means = results.groupby(["Studies", "Results"]).mean()
    table = means.index.to_frame().map("{:,}".format)
    for name in STATED:
        widths = (100 * means[f"{name} width"]).map(" ({:.0f})".format)
        table[name] = means[name].map("{:.0%}".format) + widths
    notebook = read(CHAPTER)
    (cell,) = (c for c in notebook.cells if "benchmark" in c.metadata.get("tags", []))
    cell.source = markdown(table).strip()
    nbformat.write(notebook, CHAPTER)
    print(cell.source)


if __name__ == "__main__":
    main()
