"""A program tests a caution by its code, so the codes are published and stay."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.inputs import provenance
from powergain.inputs.cautions import quiet
from tests import FIXTURES
from tests.estimators.test_observed import literature, observe
from tests.promises import promised, record

API = (Path(__file__).parents[2] / "book" / "api.md").read_text("utf-8")
TABLE = re.findall(r"(?m)^\| `(\w+)` \| (.+?) \|", API.partition("## Cautions")[2])
T = np.abs(pg.Literature("bimodal").draw(600))
ROW = np.arange(600)


def sheet():
    results = np.where(T > 3.3, "p < .001", np.char.mod("z = %.3f", T))
    return pg.read_scores(pd.DataFrame({"result": results}), bounds=True)


def without(low, high, t=T):
    return t[(t < low) | (t > high)]


def selected(theta, n=5000, seed=0):
    return pg.Literature("bimodal", theta=theta).draw(n, seed=seed)


def two_way():
    row, column = np.divmod(np.arange(900), 30)
    t = np.where((row + column) % 2, 0.2, 2.5) + row / 1000
    return pg.estimate(t, cluster=(row, column), publication_bias=False)


def compared(theta, n, missing):
    groups = selected(theta, n), selected(1, n, seed=1)
    fits = (pg.estimate_constrained(t, missing=missing) for t in groups)
    return pg.compare(*fits, selection="same")


def straddling():
    data = literature()
    unknown = data.index % 9 == 0
    return observe(data.assign(t=data.t.mask(unknown), t_min=1.645, t_max=np.inf))


MAKERS = {
    "all_significant": lambda: pg.estimate(T[T > 1.96]),
    "none_significant": lambda: pg.estimate(T[T < 1.96]),
    "p_values": lambda: pg.estimate(ROW / 600),
    "few_scores": lambda: pg.estimate(T[:49]),
    "few_exact": lambda: pg.estimate(sheet().query("t_min > 3.29 or t_min < 0.1")),
    "few_clusters": lambda: pg.estimate(T, cluster=ROW % 19),
    "uneven_clusters": lambda: pg.estimate(T, cluster=np.minimum(ROW, 40)),
    "unclustered": lambda: pg.estimate(pd.DataFrame({"t": T, "article": ROW // 3})),
    "two_way_fallback": two_way,
    "heap": lambda: pg.estimate(np.r_[T, np.zeros(100)]),
    "rounded": lambda: pg.estimate(np.r_[T, np.full(40, 2)]),
    "lost_bounds": lambda: pg.estimate(sheet().dropna(subset="t")),
    "bounds_filled": lambda: pg.estimate(sheet().fillna({"t": 4})),
    "record_lost": lambda: pg.estimate(pd.DataFrame(sheet())),
    "rows_added": lambda: pg.estimate(sheet().assign(t=T + 0.0001)),
    "rows_repeated": lambda: pg.estimate(pd.concat([sheet(), sheet()])),
    "thin_window": lambda: pg.estimate(np.r_[without(1.5, 1.96), 1.9]),
    "empty_window": lambda: pg.estimate(without(1.5, 1.96)),
    "impossible": lambda: pg.estimate(ROW / 1000, publication_bias=False),
    "large_bias": lambda: pg.estimate(T, tuning=pg.Tuning(cutoff=2)),
    "theta_above_one": lambda: pg.estimate(np.r_[T, np.linspace(1.8, 1.95, 60)]),
    "poor_fit": lambda: pg.estimate_constrained(selected(0.2), missing=0),
    "empty_band": lambda: pg.estimate_constrained(T, thresholds=[1.96, 19]),
    "assumption_rejected": lambda: pg.sensitivity(selected(0.2), missing=0),
    "no_model_fits": lambda: pg.sensitivity(without(3.5, 4.2, np.abs(selected(1)))),
    "group_rejected": lambda: compared(0.2, 5000, missing=0.1),
    "selection_rejected": lambda: compared(0.4, 20_000, missing=0.5),
    "heterogeneity": lambda: pg.estimate_conditional(
        [0, 1], se=[0.1, 0.1], treatment=["a", "a"]
    ),
    "few_partners": lambda: observe(literature(questions=1, studies=8)),
    "unknown_significance": straddling,
    "stored": lambda: provenance.of(
        pd.read_pickle(FIXTURES / "releases" / "5e51890" / "bounds.pkl")
    ),
}


def test_the_table_lists_each_code_of_the_source_once():
    assert sorted(code for code, _ in TABLE) == sorted(record.codes())


def test_a_released_code_stays():
    assert len(promised("codes")) > 60
    assert set(promised("codes")) - record.codes() == set()


@pytest.mark.parametrize(
    "code", [code for code, source in TABLE if not source.startswith("Reader")]
)
def test_each_code_beyond_the_readers_is_produced(code):
    with quiet():
        assert code in [note.code for note in MAKERS[code]().cautions]
