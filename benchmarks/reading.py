"""How fast sheets are read and analysed: a part of ``make speed``."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import powergain as pg

ROWS, BOUNDS = 10**6, 50_000
FIELD = pg.Literature("fitted", theta=0.9)
# It runs in a process of its own, so that the peak of memory is its own too.
ANALYSIS = """
import resource, sys, time, warnings, powergain as pg
warnings.simplefilter("ignore")
start = time.perf_counter()
repr(pg.sensitivity(pg.read_scores(sys.argv[1], bounds=True)))
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def _least_time(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def long_files(folder: Path) -> Iterator[tuple[str, str]]:
    """Each kind of clean CSV, beside ``pandas.read_csv``."""
    t = FIELD.draw(ROWS)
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
        yield f"Reading a million {kind}", measured


def ragged_files(folder: Path) -> Iterator[tuple[str, str]]:
    """Excel can fill one row with commas as far as its last column."""
    path = folder / "ragged.csv"
    for count in (1000, 15_000):
        rows = [f"Study {i // 3},{t:.2f},a" for i, t in enumerate(FIELD.draw(count))]
        times = []
        for commas in (0, 16_381):
            rows[count // 2] += "," * commas
            path.write_text("\n".join(["study,t,group", *rows]))
            times.append(_least_time(partial(pg.read_scores, path), 5))
        plain, ragged = (f"{1000 * each:.0f} ms" for each in times)
        work = f"Reading {count:,} rows, one with 16,381 trailing commas"
        yield work, f"{ragged}, against {plain} without them"


def many_bounds(folder: Path) -> Iterator[tuple[str, str]]:
    """Clustered sheets in which hardly any two rows have the same bound."""
    rng, t = np.random.default_rng(0), np.abs(FIELD.draw(BOUNDS))
    low, high = t * rng.random(BOUNDS), t + rng.exponential(0.5, BOUNDS)
    p_high, p_low = 2 * stats.norm.sf([low, np.minimum(high, 30)])
    sheets = {
        "bounds": [f"p < {each:.8g}" for each in p_high],
        "ranges": [
            f"{a:.8g} < p < {b:.8g}" for a, b in zip(p_low, p_high, strict=True)
        ],
    }
    path = folder / "bounds.csv"
    for kind, results in sheets.items():
        study = rng.integers(2000, size=BOUNDS)
        pd.DataFrame({"study": study, "result": results}).to_csv(path, index=False)
        output = subprocess.check_output([sys.executable, "-c", ANALYSIS, path])
        seconds, kilobytes = map(float, output.split())
        work = f"{BOUNDS:,} distinct {kind} in clusters, from the file to `sensitivity`"
        yield work, f"{seconds:.0f} s and {kilobytes / 1e6:.1f} GB"
