"""The package in threads and in other processes."""

import pickle
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context
from threading import Event

import matplotlib
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import powergain as pg
from powergain.inputs.cautions import quiet

FEW = np.linspace(0, 4, 30)  # These draw a warning.


def test_quiet_in_one_thread_does_not_silence_another():
    inside, done = Event(), Event()

    def wait():
        with quiet():
            inside.set()
            done.wait(10)

    with ThreadPoolExecutor() as pool:
        pool.submit(wait)
        inside.wait(10)
        with pytest.raises(pg.PowergainWarning):  # The tests make it an error.
            pg.estimate(FEW)
        done.set()


@pytest.mark.slow
def test_overlapping_reports_are_alike_and_change_no_setting(tmp_path):
    table = pd.DataFrame({"t": FEW + 2})
    filters, settings = list(warnings.filters), dict(matplotlib.rcParams)
    with ThreadPoolExecutor() as pool:
        paths = [tmp_path / f"{i}.html" for i in range(3)]
        pages = {
            path.read_text("utf-8")
            for path in pool.map(partial(pg.write_report, table), paths)
        }
    assert len(pages) == 1
    assert (warnings.filters, dict(matplotlib.rcParams)) == (filters, settings)
    with pytest.raises(pg.PowergainWarning):
        pg.estimate(FEW)


@pytest.mark.parametrize(
    "field",
    [
        pg.Literature("bimodal", theta=0.5, correlation=0.3),
        pg.Literature({0: 0.5, stats.gamma(2): 0.5}, hacking="tries", hacked=0.1),
        pg.Literature(2, noise="lognormal", theta=stats.norm(1).cdf),
    ],
)
def test_a_literature_survives_pickling(field):
    back = pickle.loads(pickle.dumps(field))
    assert back.gain() == field.gain()
    np.testing.assert_array_equal(back.draw(50), field.draw(50))


@pytest.mark.slow
def test_simulate_runs_in_a_process_pool():
    run, field = partial(pg.simulate, n=200, reps=5), pg.Literature("bimodal")
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert pool.submit(run, field).result().mean == run(field).mean


@pytest.mark.slow
@pytest.mark.parametrize(
    "make",
    [
        pg.estimate,
        pg.sensitivity,
        partial(pg.estimate_constrained, missing=0.3),
        lambda x: pg.estimate_zcurve(x.t.dropna(), draws=3),
        lambda x: pg.compare(*[pg.estimate_constrained(x)] * 2),
        lambda x: x.reading,
    ],
)
def test_every_result_can_come_back_from_one(make):
    with quiet():
        result = make(pg.read_scores(pg.datasets.simulated_sheet(), bounds=True))
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
