import tracemalloc
from functools import partial

import numpy as np
import pytest

import powergain as pg
from powergain.simulation import monte_carlo
from powergain.teaching import published

PAPER = published.simulations()


@pytest.mark.slow
@pytest.mark.parametrize(("noise", "n", "effects"), list(PAPER.index))
def test_the_papers_tables(noise, n, effects):
    run = pg.simulate(pg.Literature(effects, theta=0.9, noise=noise), n=n)
    # Both runs have 10,000 repetitions. The author's code resamples all of its own from
    # one pool of 500,000 scores, whose error is shared and does not average away.
    pool = 500_000
    errors = {
        "power": np.sqrt(0.25 / pool),
        "truth": np.sqrt(0.5 / pool),
        "mean": run.sd * np.sqrt(2 / run.reps + n / pool),
        "sd": run.sd * np.sqrt(1 / run.reps),
        "mean_se": run.sd * np.sqrt(1 / run.reps),
        "coverage": np.sqrt(2 * run.coverage * (1 - run.coverage) / run.reps),
    }
    for name, printed in PAPER.loc[noise, n, effects].items():
        assert abs(getattr(run, name) - printed) <= 0.005 + 3 * errors[name], name


@pytest.mark.parametrize("cluster", [None, np.arange(600) // 5])
@pytest.mark.parametrize("bias", [True, False, lambda t: np.where(t > 1.96, 1, 0.6)])
def test_a_repetition_is_what_estimate_returns(monkeypatch, cluster, bias):
    monkeypatch.setattr(monte_carlo, "BATCH", 600)
    literature, options = pg.Literature("large", theta=0.6), {"publication_bias": bias}
    run = pg.simulate(literature, n=600, reps=2, factor=3, cluster=cluster, **options)
    t = literature.draw(600, cluster=cluster)
    fit = pg.estimate(t, factor=3, cluster=cluster, **options)
    assert (run.gains[0], run.ses[0]) == pytest.approx((fit.gain, fit.se))


def test_clustered_errors_cover_and_independent_ones_do_not():
    literature = pg.Literature("bimodal", theta=0.9, correlation=0.9)
    options = {"n": 2000, "reps": 600, "cluster": np.arange(2000) // 20}
    assert pg.simulate(literature, **options).coverage > 0.92
    assert pg.simulate(literature, cluster_errors=False, **options).coverage < 0.8


def test_no_standard_error_counts_as_a_miss():
    run = pg.simulate(pg.Literature(8), n=50, reps=20)
    assert (run.n_without_se, run.coverage) == (20, 0)
    assert "20 (counted as misses)" in repr(run)


def test_seeded():
    a, b, c = (
        pg.simulate(pg.Literature(1), n=99, reps=9, seed=s).gains for s in (1, 1, 2)
    )
    assert (a == b).all()
    assert (a != c).all()


def test_memory_does_not_grow_with_the_repetitions():
    literature = pg.Literature("bimodal")
    tracemalloc.start()
    pg.simulate(literature, n=1000, reps=6000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1000 * 6000 * 8 / 4


def test_progress_shows_on_long_runs_only(monkeypatch, capsys):
    pg.simulate(pg.Literature(1), n=50, reps=10)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(monte_carlo, "QUIET_SECONDS", 0)
    pg.simulate(pg.Literature(1), n=50, reps=10, progress=False)
    assert capsys.readouterr().err == ""
    pg.simulate(pg.Literature(1), n=50, reps=10)
    assert "/10" in capsys.readouterr().err


def test_a_run_is_summed_up_for_the_question_that_was_asked(monkeypatch):
    monkeypatch.setattr(monte_carlo, "BATCH", 2000)
    literature = pg.Literature("uniform", theta=0.4, cv=1.645)
    run = pg.simulate(literature, n=2000, reps=5, factor=1.5)
    fit = pg.estimate(literature.draw(2000), factor=1.5, cv=1.645)
    assert (run.gains[0], run.thetas[0]) == pytest.approx((fit.gain, fit.theta))
    assert run.truth == literature.gain(1.5)
    bias = run.mean - run.truth
    assert run.rmse**2 == pytest.approx(bias**2 + run.gains.var())


@pytest.mark.parametrize(
    ("estimator", "options"),
    [
        ("constrained", {}),
        (pg.estimate_constrained, {"publication_bias": False}),
        (partial(pg.estimate_constrained, hacked=0.05), {"hacked": 0.05}),
    ],
)
def test_the_constrained_estimator_runs_on_the_same_samples(
    monkeypatch, estimator, options
):
    monkeypatch.setattr(monte_carlo, "BATCH", 600)
    literature, cluster = pg.Literature("uniform", cv=1.645), np.arange(600) // 5
    bias = options.get("publication_bias", True)
    shared = {"factor": 3, "cluster": cluster}
    run = pg.simulate(
        literature, n=600, reps=3, estimator=estimator, publication_bias=bias, **shared
    )
    t = literature.draw(600, cluster=cluster)
    fit = pg.estimate_constrained(t, cv=1.645, **shared, **options)
    assert (run.gains[0], run.lows[0], run.highs[0]) == pytest.approx(
        (fit.gain, *fit.ci()), nan_ok=True
    )
    assert run.mean_width == pytest.approx(np.mean(run.highs - run.lows))
    assert run.coverage == np.mean((run.lows < run.truth) & (run.truth < run.highs))
    assert "nan" not in repr(run)


@pytest.mark.parametrize(
    "options",
    [
        {"estimator": "zcurve"},
        {"estimator": pg.estimate_zcurve},
        {"estimator": "constrained", "tuning": pg.Tuning(D=0.1)},
    ],
)
def test_an_estimator_that_it_cannot_run(options):
    with pytest.raises(ValueError, match="estimator must be"):
        pg.simulate(pg.Literature(1), n=50, **options)


@pytest.mark.parametrize(
    "option", [{"factor": 4}, {"cv": 2.576}, {"cluster": [1, 2] * 50}]
)
def test_an_option_that_sets_the_truth_is_not_lost_in_a_partial(option):
    estimator = partial(pg.estimate_constrained, **option)
    with pytest.raises(ValueError, match="The truth depends on"):
        pg.simulate(pg.Literature("null"), n=100, reps=2, estimator=estimator)
