"""One student's simulated literature: its sheet, and its row of the answer key."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import powergain as pg
from powergain.estimators.robustness import ONE_STEP, STARS
from powergain.inputs.cautions import quiet

TYPOS = ("see appendix", "t = 2..31", "p = 1.4")


def invent(rng: np.random.Generator) -> tuple[pg.Literature, dict[str, Any]]:
    """A literature with nulls, middling and large effects, and one of four faults."""
    shares = rng.dirichlet([2, 2, 1])
    effects = {
        0: shares[0],
        stats.norm(rng.uniform(0.8, 2.8), 0.6): shares[1],
        stats.norm(rng.uniform(4, 6), 1): shares[2],
    }
    floor, hacked = round(rng.uniform(0.3, 0.7), 2), round(rng.uniform(0.08, 0.2), 2)
    faults: dict[str, dict[str, Any]] = {
        "one step": {"theta": floor},
        "steps at the stars": {
            "theta": lambda t: np.linspace(floor, 1, 4)[np.searchsorted(STARS, t)]
        },
        "smooth selection": {
            "theta": lambda t: floor + (1 - floor) * stats.norm.cdf(t, 1.6, 0.6)
        },
        "hacking": {"hacking": "tries", "hacked": hacked},
    }
    fault = list(faults)[rng.integers(len(faults))]
    field = pg.Literature(effects, correlation=0.3, **faults[fault])
    return field, {
        "fault": fault,
        "true_missing": missing_share(effects, faults[fault].get("theta", 1)),
        "true_hacked": field.share_hacked if field.hacking else 0,
        "true_gain": field.gain(),
        "true_power": field.power(),
    }


def missing_share(effects: dict[Any, float], theta: Any) -> float:
    """The share of all results that this chance of publication hides."""
    run = np.abs(pg.Literature(effects).draw(10**5))
    chance = theta(run) if callable(theta) else np.where(run > 1.96, 1, theta)
    return 1 - float(chance.mean())


def write_up(field: pg.Literature, rng: np.random.Generator) -> pd.DataFrame:
    """Its results as a coder would type them, with bounds and a few unreadable rows."""
    articles = rng.integers(350, 450)
    study = np.repeat(np.arange(articles), rng.integers(1, 7, articles))
    z = np.abs(field.draw(len(study), cluster=study, seed=rng))
    df, style = (
        rng.integers(20, 200, articles)[study],
        rng.integers(3, size=articles)[study],
    )
    p = 2 * stats.norm.sf(z)
    forms = [
        [f"z = {each:.2f}" for each in z],
        [
            f"t({n}) = {each:.2f}"
            for n, each in zip(df, stats.t.isf(p / 2, df), strict=True)
        ],
        ["p < .001" if each < 0.001 else f"p = {each:.3f}" for each in p],
    ]
    results = np.array(forms, dtype=object)[style, np.arange(len(z))]
    spoilt = rng.choice(len(z), rng.integers(2, 8), replace=False)
    results[spoilt] = rng.choice(TYPOS, len(spoilt))
    return pd.DataFrame(
        {"study": [f"Simulated {k + 1}" for k in study], "result": results}
    )


def solve(path: Path) -> dict[str, Any]:
    """What a student who follows the task should find."""
    with quiet():
        scores = pg.read_scores(path, bounds=True, deround=True)
        answer = pg.sensitivity(scores)
    step, third = answer.fits[ONE_STEP], answer.fits["A third missing"]
    shares = answer.by_missing().query("fit_pvalue > 0.01").missing
    intervals = {
        "range": (answer.low, answer.high),
        "third": third.ci(),
        "power": third.power_ci(),
        "rise": third.relative_ci(),
        "one_step": step.ci(),
        "spectral": answer.spectral.ci(),
    }
    found: dict[str, Any] = {
        "scores": step.n,
        "studies": step.n_clusters[0],
        "left_out": len(scores.reading.left_out),
        "inconclusive": answer.inconclusive,
        "third_rejected": third.rejected,
        "least_missing": shares.min(),
        "one_step": step.gain,
        "one_step_rejected": step.rejected,
        "spectral": answer.spectral.gain,
    }
    for name, (low, high) in intervals.items():
        found |= {f"{name}_low": low, f"{name}_high": high}
    return found


def set_for(seed: int, path: Path) -> dict[str, Any]:
    """Write a sheet to ``path``, and return the truth and the answers."""
    rng = np.random.default_rng(seed)
    field, truth = invent(rng)
    write_up(field, rng).to_csv(path, index=False)
    return solve(path) | truth
