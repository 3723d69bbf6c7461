"""How fast powergain is, beside a plain baseline: ``make speed``."""

import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from playwright.sync_api import sync_playwright

import powergain as pg
from powergain.inputs.cautions import quiet
from powergain.simulation.distributions import EFFECTS
from powergain.teaching import playground
from tools import lab
from tools.browser import chromium
from tools.notebooks import ROOT

from . import baseline
from .publish import machine, markdown, publish
from .reading import long_files, many_bounds, ragged_files

Row = tuple[str, str]  # the work, and what was measured
FIELD = pg.Literature("fitted", theta=0.9)


def seconds(work: Callable[[], object], repeats: int) -> float:
    """The median time. Quick work first gets a run to warm up."""
    times = []
    for _ in range(repeats + (repeats > 3)):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times[-repeats:])


def sample(n: int, clusters: int) -> tuple[np.ndarray, np.ndarray]:
    return FIELD.draw(n), np.random.default_rng(0).integers(clusters, size=n)


def one_fit() -> Iterator[Row]:
    data = pg.datasets.methods_matter().query("method != 'RCT'")
    t, titles, codes = data.t.to_numpy(), data.article, data.article.factorize()[0]
    fit = pg.estimate(t, cluster=titles)
    np.testing.assert_allclose(
        baseline.estimate(t, codes), (fit.gain, fit.se), rtol=1e-7
    )
    for kind, labels in (("integer", codes), ("text", titles)):
        plain = seconds(partial(baseline.estimate, t, np.asarray(labels)), 3)
        ours = seconds(partial(pg.estimate, t, cluster=labels), 201)
        work = f"14,171 scores in 559 clusters, {kind} labels"
        measured = (
            f"{1000 * ours:.1f} ms, {plain / ours:,.0f} times the baseline's speed"
        )
        yield work, measured
    one = seconds(lambda: pg.estimate(t, cluster=codes), 201)
    ratio = seconds(lambda: fit.curve(np.linspace(1, 4, 50)), 201) / one
    yield "Its curve of 50 factors", f"{ratio:.1f} times one fit"


def large_fits() -> Iterator[Row]:
    t, codes = sample(10**6, 50_000)
    one_pass = seconds(lambda: np.exp(-t * t / 2), 21)
    million = seconds(lambda: pg.estimate(t, cluster=codes), 21)
    measured = f"{1000 * million:.0f} ms, {million / one_pass:.0f} times one pass"
    yield "A million clustered scores", measured

    t, codes = sample(10**7, 500_000)
    ten = seconds(lambda: pg.estimate(t, cluster=codes), 3)
    # The cutoff grows with n, and these arrays no longer fit in any cache.
    measured = f"{ten:.1f} s, {ten / million / 10:.1f} times as long a score"
    yield "Ten million", measured
    tracemalloc.start()
    pg.estimate(t, cluster=codes)
    peak = tracemalloc.get_traced_memory()[1] / t.nbytes
    tracemalloc.stop()
    yield "Its peak memory", f"{peak:.1f} times the scores"


def constrained_fits() -> Iterator[Row]:
    def with_interval(t: ArrayLike, cluster: object = None) -> tuple[float, float]:
        return pg.estimate_constrained(t, cluster=cluster).ci()

    samples = [pg.Literature(name, theta=0.6).draw(5000) for name in EFFECTS]
    worst = max(seconds(partial(with_interval, t), 11) for t in samples)
    work = "Constrained fit and interval, 5,000 scores (slowest of seven literatures)"
    yield work, f"{1000 * worst:.0f} ms"
    data = pg.datasets.methods_matter().query("method != 'RCT'")
    real = seconds(partial(with_interval, data.t, data.article), 11)
    yield (
        "The same, clustered, for the economics non-RCTs",
        f"{1000 * real:.0f} ms",
    )


def two_groups() -> Iterator[Row]:
    data = pg.datasets.methods_matter()
    groups = [rows for _, rows in data.groupby(data.method == "RCT")]

    def printed() -> str:
        fits = (
            pg.estimate_constrained(x, cluster="article", missing=1 / 3) for x in groups
        )
        return repr(pg.compare(*fits, selection="same"))

    work = "Fitting the trials and the other designs, and comparing them under one selection"
    yield work, f"{seconds(printed, 5):.1f} s"


def report(folder: Path) -> Iterator[Row]:
    data = pg.datasets.methods_matter().sample(15_000, random_state=0)
    took = seconds(
        lambda: pg.write_report(
            data, folder / "report.html", by="method", cluster="article"
        ),
        1,
    )
    yield (
        "`write_report`, 15,000 economics scores in four groups",
        f"{took:.1f} s",
    )


def first_table() -> Iterator[Row]:
    fields = [pg.Literature(name, theta=0.9) for name in EFFECTS]
    total = seconds(lambda: [pg.simulate(f, n=n) for f in fields for n in (50, 500)], 3)
    yield "The paper's first simulation table", f"{total:.1f} s"


def start_up() -> Iterator[Row]:
    code = "import time; t = time.time(); import powergain; print(time.time() - t)"
    took = median(
        float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(7)
    )
    yield "`import powergain`", f"{took:.2f} s"


def slider_move(folder: Path) -> Iterator[Row]:
    shutil.copy(ROOT / "book" / "01-question.ipynb", folder)
    with lab.serve(folder) as address, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium()).new_page()
        lab.run_all(page, address.format("01-question.ipynb"))
        slider = page.locator(".widget-slider")
        slider.scroll_into_view_if_needed()
        took = median(lab.move(slider) or np.inf for _ in range(5))
    yield "A slider move in JupyterLab", f"{1000 * took:.0f} ms"


def playground_redraw() -> Iterator[Row]:
    """From a key press on a bar to the new layout, with the most scores and terms."""
    timed = """bar => {
        const start = performance.now();
        bar.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowUp", bubbles: true}));
        document.body.getBoundingClientRect();
        return performance.now() - start;
    }"""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium()).new_page()
        page.set_content(playground.page())
        for dial in ("n", "cutoff"):
            page.locator(f"[name={dial}]").press("End")
        tally = page.locator("[data-shows=tally]")
        before = tally.inner_text()
        empty_bar = page.locator(".bar").nth(1)
        took = median(empty_bar.evaluate(timed) for _ in range(15))
        assert tally.inner_text() != before
    yield "A playground redraw, 20,000 scores", f"{took:.0f} ms"


def main() -> None:
    with tempfile.TemporaryDirectory() as name, quiet():
        # First, because a child process starts from its parent's peak of memory.
        bounds = list(many_bounds(Path(name)))
        rows = [
            *one_fit(),
            *large_fits(),
            *first_table(),
            *constrained_fits(),
            *two_groups(),
        ]
        rows += [
            *report(Path(name)),
            *long_files(Path(name)),
            *ragged_files(Path(name)),
            *bounds,
            *start_up(),
            *slider_move(Path(name)),
            *playground_redraw(),
        ]
    table = pd.DataFrame(rows, columns=["Work", "Measured"])
    publish("speed", f"{markdown(table)}\nMeasured on {machine()}.\n")


if __name__ == "__main__":
    main()
