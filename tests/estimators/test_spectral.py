import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import powergain as pg
from powergain.inputs.cautions import quiet
from tests import FIXTURES

EXPECTED = pd.read_csv(FIXTURES / "expected.csv")
NUMBERS = ("gain", "se", "theta", "theta_se")
near_the_ceiling = pytest.mark.filterwarnings("ignore:The estimate of .* is impossible")


def numbers(fit):
    return [getattr(fit, name) for name in NUMBERS]


def sample(seed):
    rng = np.random.default_rng(seed)
    study, site = rng.integers(80, size=900), rng.integers(40, size=900)
    return pg.Literature("large", theta=0.7).draw(900, seed=rng), study, site, rng


@pytest.mark.parametrize("row", list(EXPECTED.itertuples()), ids=lambda row: row.Index)
def test_matches_the_authors_r_code(scores, row):
    clusters = {
        "none": None,
        "study": scores.study,
        "study+site": (scores.study, scores.site),
    }
    fit = pg.estimate(
        scores.t,
        factor=row.factor,
        cv=row.cv,
        cluster=clusters[row.cluster],
        publication_bias=bool(row.publication_bias),
        tuning=pg.Tuning(C=row.C, D=row.D, sigma=row.sigma, by=row.by),
    )
    for name in (*NUMBERS, "cutoff", "bandwidth"):
        assert getattr(fit, name) == pytest.approx(getattr(row, name), abs=1e-12), name


@near_the_ceiling
@given(st.integers(0, 10**6))
def test_signs_do_not_matter(seed):
    t, study, _, rng = sample(seed)
    flipped = t * rng.choice([-1, 1], len(t))
    assert numbers(pg.estimate(flipped, cluster=study)) == numbers(
        pg.estimate(t, cluster=study)
    )


@near_the_ceiling
@given(st.integers(0, 10**6))
def test_order_does_not_matter(seed):
    t, study, site, rng = sample(seed)
    order = rng.permutation(len(t))
    shuffled = pg.estimate(t[order], cluster=(study[order], site[order]))
    assert numbers(shuffled) == pytest.approx(
        numbers(pg.estimate(t, cluster=(study, site)))
    )


RELABELLINGS = [
    lambda codes: codes * 10**12 - 5,
    lambda codes: codes + 0.5,
    lambda codes: codes.astype(np.uint8),
    lambda codes: codes.astype(np.int8),
    lambda codes: codes.astype("datetime64[D]"),
    lambda codes: [f"study {code}" for code in codes],
    lambda codes: tuple(codes.tolist()),
    lambda codes: [("Smith", code) for code in codes],
    lambda codes: pd.Series(codes.astype(str), dtype="category"),
    lambda codes: pd.Series(codes, dtype="Int64"),
]


@near_the_ceiling
@given(st.integers(0, 10**6), st.sampled_from(RELABELLINGS))
def test_cluster_names_do_not_matter(seed, relabel):
    t, study, _, rng = sample(seed)
    renamed = pg.estimate(t, cluster=relabel(rng.permutation(80)[study]))
    assert numbers(renamed) == pytest.approx(numbers(pg.estimate(t, cluster=study)))


def test_variance_equals_the_papers_double_sum(scores):
    fit = pg.estimate(scores.t, cluster=(scores.study, scores.site))
    study, site = np.asarray(scores.study), np.asarray(scores.site)
    linked = (study[:, None] == study) | (site[:, None] == site)
    centred = fit.influence - fit.influence.mean()
    assert fit.se**2 == pytest.approx(centred @ linked @ centred / fit.n**2)


@near_the_ceiling
@pytest.mark.filterwarnings("ignore:There is a heap")
def test_two_way_variance_that_is_not_positive_falls_back():
    # On a chessboard every row and every column has the same sum.
    row, column = np.divmod(np.arange(900), 30)
    t = np.where((row + column) % 2, 0.2, 2.5) + row / 1000
    options = {"publication_bias": False}
    with pytest.warns(pg.PowergainWarning, match="larger one-way"):
        fit = pg.estimate(t, cluster=(row, column), **options)
    assert fit.se == max(pg.estimate(t, cluster=c, **options).se for c in (row, column))
    with pytest.warns(pg.PowergainWarning, match="larger one-way"):
        assert fit.curve([2]).se[0] == pytest.approx(fit.se)


@pytest.mark.parametrize("sigma", [0.7, 1, 1.3])
def test_no_extra_sample_gives_exactly_no_gain(scores, sigma):
    cluster = (scores.study, scores.site)
    fit = pg.estimate(
        scores.t, factor=1, cluster=cluster, tuning=pg.Tuning(sigma=sigma)
    )
    assert (fit.gain, fit.se, fit.ci()) == (0, 0, (0, 0))
    assert fit.curve([1]).iloc[0].tolist() == [1, 0, 0, 0, 0]


@pytest.mark.parametrize("huge", [1e6, 1e308, np.inf, -np.inf])
def test_a_huge_score_is_simply_significant(scores, huge):
    fit, plain = pg.estimate([*scores.t, huge]), pg.estimate([*scores.t, 20])
    assert numbers(fit) == pytest.approx(numbers(plain), abs=1e-14)
    assert np.isfinite(fit.curve([2, 3])).all(axis=None)
    assert fit.plot()[0].patches


def test_a_score_at_the_critical_value_is_insignificant(scores):
    at, below = (pg.estimate([*scores.t, value]) for value in (1.96, 1.96 - 1e-12))
    assert at.n_below == below.n_below == pg.estimate(scores.t).n_below + 1
    assert numbers(at) == pytest.approx(numbers(below), abs=1e-10)


def test_tuning_by_hand(scores, fit):
    same = pg.Tuning(C=9, D=9, cutoff=fit.cutoff, bandwidth=fit.bandwidth)
    assert numbers(pg.estimate(scores.t, cluster=scores.study, tuning=same)) == numbers(
        fit
    )
    other = pg.estimate(scores.t, tuning=pg.Tuning(cutoff=6, bandwidth=0.5))
    assert (other.cutoff, other.bandwidth) == (6, 0.5)
    assert "ε by hand, J by hand" in repr(other)


@pytest.mark.parametrize("bias", [True, False, lambda t: np.where(t > 1.5, 1, 0.4)])
@pytest.mark.parametrize("ways", [0, 1, 2])
def test_curve_equals_separate_fits(scores, bias, ways):
    cluster = [None, scores.study, (scores.study, scores.site)][ways]
    options = {"cluster": cluster, "publication_bias": bias}
    curve = pg.estimate(scores.t, **options).curve([1.5, 9, 3], level=0.9)
    assert list(curve) == ["factor", "gain", "se", "low", "high"]
    for row in curve.itertuples(index=False):
        one = pg.estimate(scores.t, factor=row.factor, **options)
        assert row == pytest.approx((one.factor, one.gain, one.se, *one.ci(0.9)))


def test_known_weights_agree_with_the_caliper_at_its_own_theta(scores, fit):
    known = pg.estimate(
        scores.t, publication_bias=lambda t: np.where(t > 1.96, 1, fit.theta)
    )
    assert known.gain == pytest.approx(fit.gain)
    assert known.share_corrected == pytest.approx(fit.share_corrected)


def test_influence_is_the_derivative_of_the_estimate(scores):
    t, tuning = scores.t.to_numpy(), pg.Tuning(cutoff=14, bandwidth=0.25)
    many = np.tile(t, 300)  # One more copy of a score is then a small step.
    with pytest.warns(pg.PowergainWarning, match="pile-up"):
        base = pg.estimate(many, tuning=tuning)
        steps = [
            pg.estimate([*many, x], tuning=tuning).gain - base.gain for x in t[:25]
        ]
    weight = np.where(np.abs(t[:25]) <= 1.96, 1 / base.theta, 1)
    weight /= 1 + (1 / base.theta - 1) * (1 - base.share_significant)
    # The paper's m(t) leaves out the small term that normalises the weights.
    exact = base.influence[:25] - base.gain * weight
    np.testing.assert_allclose(np.array(steps) * len(many), exact, atol=1e-3)


def test_both_shares_of_significant_scores():
    literature = pg.Literature("uniform", theta=0.4)
    fit = pg.estimate(literature.draw(400_000))
    power = literature.power()
    assert fit.share_significant == pytest.approx(
        power / (0.4 + 0.6 * power), abs=0.003
    )
    assert fit.share_corrected == pytest.approx(power, abs=0.02)


def test_interval_is_cut_at_zero_but_the_estimate_is_not():
    with pytest.warns(pg.PowergainWarning, match="impossible.*looks far more precise"):
        fit = pg.estimate(np.tile([0.8, 0.9, 3.5], 50), publication_bias=False)
    assert fit.gain + 2 * fit.se < 0
    assert fit.ci() == (0, 0)
    assert "cannot be negative" in fit.sentence


def test_result_is_immutable_and_detached_from_its_input(scores):
    t, study = scores.t.abs().to_numpy(copy=True), pd.factorize(scores.study)[0]
    fit = pg.estimate(t, cluster=study)
    before = fit.curve([3])
    t[:], study[:] = 0, 0
    pd.testing.assert_frame_equal(fit.curve([3]), before)
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(fit)).curve([3]), before)
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.gain = 1
    with pytest.raises(ValueError, match="read-only"):
        fit.influence[0] = 1


def test_estimating_loads_no_heavy_library():
    code = (
        "import sys, powergain as pg; print(pg.estimate([i / 100 for i in range(400)]));"
        "heavy = {'pandas', 'matplotlib', 'sympy', 'ipywidgets', 'pooch', 'scipy.stats'};"
        "sys.exit(sorted(heavy & set(sys.modules)) or None)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_names_that_load_pandas_are_listed_and_found_in_a_new_process():
    code = (
        "import powergain as pg; assert set(pg.__all__) <= set(dir(pg));"
        "assert pg.export.save_table is pg.save_table; from powergain import *;"
        "assert datasets.simulated_sheet().is_file() and callable(write_report)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_bias_bound_is_for_the_question_that_was_asked(scores):
    with quiet():
        fit = pg.estimate(scores.t, factor=5, cv=1.645, tuning=pg.Tuning(sigma=1.2))
    system = pg.SingularSystem(5, sigma=1.2, cv=1.645)
    assert fit.worst_bias == system.worst_bias(fit.cutoff)


def test_with_no_correction_power_is_the_raw_share(scores):
    fit = pg.estimate(scores.t, publication_bias=False)
    assert fit.share_corrected == pytest.approx((scores.t.abs() > 1.96).mean())


def test_known_weights_give_the_error_of_a_weighted_mean(scores):
    fit = pg.estimate(scores.t, publication_bias=lambda t: np.where(t > 1.96, 1, 0.2))
    kernel = pg.SingularSystem(2).kernel(fit.scores, fit.cutoff)
    weights = np.where(fit.scores > 1.96, 1, 5)
    spread = np.linalg.norm(weights * (kernel - fit.gain)) / weights.sum()
    assert fit.se == pytest.approx(spread, rel=1e-9)
