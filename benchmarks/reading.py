"""How fast ``read_scores`` is, beside ``pandas.read_csv``: a part of ``make speed``."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import powergain as pg

ROWS = 10**6


def _least_time(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def reading(folder: Path) -> Iterator[tuple[str, str, str, bool]]:
    """For each kind of clean CSV: the work, what was measured, the target, whether met."""
    t = pg.Literature("fitted", theta=0.9).draw(ROWS)
    study = np.random.default_rng(0).integers(50_000, size=ROWS)
    written = [f"t({5 + s % 300}) = {x:.2f}" for s, x in zip(study, t, strict=True)]
    sheets: dict[str, dict[str, Any]] = {
        "rounded scores": {"t": t.round(2)},
        "unrounded scores": {"t": t},
        "estimates with errors": {
            "b": t.round(3),
            "se": (1 + study % 97 / 50).round(2),
        },
        "written t-tests": {"result": written},
    }
    path = folder / "rows.csv"
    for kind, columns in sheets.items():
        pd.DataFrame({"study": study}).assign(**columns).to_csv(path, index=False)
        floor = _least_time(partial(pd.read_csv, path), 5)
        ours = _least_time(partial(pg.read_scores, path), 3)
        measured = f"{ours:.1f} s, {ours / floor:.0f} times `pandas.read_csv`"
        yield f"Reading a million {kind}", measured, "20 times", ours <= 20 * floor
