"""Wrong answers, worked out here as a student might. Each solution asserts its own check."""

import re
from math import factorial

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.special import eval_hermitenorm
from scipy.stats import norm

import powergain as pg
from powergain.inputs.cautions import quiet
from powergain.teaching import check
from powergain.teaching.exercises.marking import KEYS, RIGHT, Answer

power, rng = pg.conditional_power, np.random.default_rng(0)
T = np.abs(pg.Literature("bimodal", theta=0.5).draw(20_000, seed=1))
FIT = pg.estimate(T[:2000])
# Stand-ins for the real tables, with clusters that matter.
GROUP = np.arange(3000) // 30
LINKED = np.abs(
    pg.Literature("bimodal", correlation=0.8).draw(3000, cluster=GROUP, seed=2)
)
TABLE = pd.DataFrame({"t": LINKED, "article": GROUP, "method": GROUP % 4, "size": 80})
TABLE = TABLE.assign(site=GROUP, treatment=np.minimum(GROUP // 3, 24), se=0.1)
TABLE["effect"] = TABLE.t * TABLE.se
ROUNDED = TABLE.assign(effect=TABLE.effect.round(1), t=10 * TABLE.effect.round(1))
SIZED = TABLE.assign(question=GROUP % 4, size=20 + GROUP + 40 * (GROUP % 4))
REVIEWED = pd.DataFrame({"f_p_value_wwc": np.r_[np.zeros(10), 2 * norm.sf(T[:290])]})
RESULTS = {
    name: pd.DataFrame({("spectral", "gain"): [0.1], ("constrained", "gain"): [mean]})
    for name, mean in (("null", 0.01), ("large", 0.27))
}


def c_squared_coefficient(j, factor):
    m, limit = np.sqrt(2 - 1 / factor**2), 1.96 / factor
    today, larger = (
        quad(lambda x: eval_hermitenorm(j, x), -k, k)[0] for k in (1.96, limit / m)
    )
    return (today - m ** (j + 1) * larger) / factorial(j) ** 0.5


def library(t, **options):
    fit = pg.estimate(t, **options)
    return fit.gain, fit.se


def independent(t, S, width, study):
    return pg.estimate(t, tuning=pg.Tuning(cutoff=10, bandwidth=width)).se


def without_ns(terse):
    return [pg.estimate_constrained(T[(k <= T) | ~terse]).gain for k in (1.96, 1.5)]


def retuned():
    def chance(floor):
        return lambda t: floor + (1 - floor) * norm.cdf(t, 1.96, 0.7)

    return [pg.estimate(T, publication_bias=chance(x)).gain for x in (0.1, 0.2, 0.5, 1)]


def by_treatment():
    columns = {"se": TABLE.se, "treatment": TABLE.treatment, "size": TABLE["size"]}
    return pg.estimate_conditional(TABLE.effect, **columns).gain


def swapped_widths():
    field, order = pg.Literature("bimodal", theta=0.7), ("spectral", "constrained")
    return [pg.simulate(field, n=1000, reps=20, estimator=x).mean_width for x in order]


HALVES = pd.DataFrame({"t": T[:4000], "method": ["IV", "RDD"] * 2000})
HALVES["Setting"] = ["Lab", "Field"] * 2000


def separately(missing):
    halves = HALVES[::2], HALVES[1::2]
    return pg.compare(*(pg.estimate_constrained(x, missing=missing) for x in halves))


def in_the_other_order(missing):
    fits = (pg.estimate_constrained(HALVES[i::2], missing=missing) for i in (1, 0))
    return pg.compare(*fits, selection="same")


def one_step_widths():
    field, options = pg.Literature("bimodal", theta=0.7), {"estimator": "constrained"}
    return [pg.simulate(field, n=n, reps=20, **options).mean_width for n in (300, 3000)]


def toy(share, seen):
    return seen[2] - share, seen[2] + share


def unclustered_lows():
    return pg.sensitivity(TABLE.t).by_missing([0.1, 0.2, 0.3]).low


def unclustered_floor():
    return pg.sensitivity(TABLE.t, benchmark=0.05).overturning_floor


def unclustered_power():
    return pg.estimate_constrained(LINKED, publication_bias=False).power_ci(2)


def squared_gain(h, shares, factor):
    return (power(factor * h) - power(h)) @ shares


def scaled_noise(h, shares, n, factor):
    return factor**0.5 * (rng.choice(h, n, p=shares) + rng.normal(size=n))


TERSE, SEEN = rng.random(len(T)) < 0.6, np.array([0.3, 0.25, 0.2, 0.15, 0.1])
SMALL, UNLUCKY = T[:500], np.where(GROUP % 5, LINKED, 3)
# The exercise, the answer's name, the wrong answer, words of the reply, and what is given.
WRONG = [
    ("1.1", "predicted", lambda: power(2 * 2), "scaled by c", None),
    ("1.2", "true_gain", lambda: squared_gain, "scaled by c", None),
    ("1.3", "share_huge", lambda: 0.3, "nulls give", None),
    ("1.4", "factor", lambda: 1 / 0.8, "gave c where", None),
    ("2.1", "draw", lambda: scaled_noise, "scales the noise", None),
    (
        "2.2",
        "patched",
        lambda: power(range(4), cv=1.386) - power(range(4)),
        "subtract",
        None,
    ),
    (
        "2.3",
        "power_halved",
        lambda: pg.Literature("bimodal", cv=2.772).power(),
        "no fresh",
        None,
    ),
    ("2.4", "mean_se", lambda: (0.116 * 0.884) ** 0.5, "root of n", None),
    (
        "3.1",
        "normal_gain",
        lambda: lambda t: pg.Literature(norm(0, t.std())).gain(),
        "noise",
        None,
    ),
    ("3.2", "gain_gaps", lambda: [0, 0, 0, 0], "Not right", None),
    ("3.3", "blur_function", lambda: lambda f, h: f(h), "no blur", None),
    ("4.2", "coefficient", lambda: c_squared_coefficient, "Take its root", None),
    (
        "4.3",
        "totals",
        lambda: [pg.SingularSystem(2).weights(0)[0]] * 5,
        "bell φ",
        None,
    ),
    (
        "5.1",
        "default_cutoff",
        lambda: lambda n: int(np.log2(400 * n)),
        "cube root",
        None,
    ),
    ("5.2", "best", lambda: [16, 16, 16, 16], "Not right", None),
    ("5.4", "ratio", lambda: 1, "What else changes", SMALL),
    (
        "6.1",
        "power_today",
        lambda: lambda s, theta: s / (s + theta * (1 - s)),
        "1/θ",
        None,
    ),
    ("6.2", "gains", retuned, "another tuning", T),
    (
        "6.3",
        "repaired",
        lambda: pg.estimate(T, publication_bias=False).gain,
        "Not right",
        T,
    ),
    (
        "6.4",
        "weighted_mean",
        lambda: lambda t, S, theta: S.mean(),
        "publication bias",
        None,
    ),
    ("7.1", "exact", lambda: FIT.influence - FIT.gain, "by W too", FIT),
    (
        "7.2",
        "coverages",
        lambda: norm.cdf(1.96 - np.array([0.25, 0.5, 1, 2])),
        "either",
        None,
    ),
    (
        "7.3",
        "se_unlabelled",
        lambda: pg.estimate(np.repeat(FIT.scores, 5)).se,
        "tuning",
        FIT,
    ),
    ("7.4", "standard_error", lambda: independent, "as independent", None),
    ("8.1", "coverage", lambda: 0.68, "1.96 standard errors", None),
    (
        "8.2",
        "my_estimate",
        lambda: lambda t, s, f: library(t, factor=f),
        "as independent",
        None,
    ),
    ("8.3", "reported", lambda: 0.0, "the truth", None),
    ("8.4", "worst_biases", lambda: [0.011, 0.022, 0.033], "Not right", None),
    (
        "9.1",
        "gains",
        lambda: {k: pg.estimate(rows.t).gain for k, rows in TABLE.groupby("method")},
        "number of scores",
        TABLE,
    ),
    (
        "9.2",
        "independent",
        lambda: [
            library(LINKED, cluster=GROUP, tuning=pg.Tuning(cutoff=j))[1]
            for j in (17, 8)
        ],
        "are clustered",
        TABLE,
    ),
    ("9.3", "mean_gain", lambda: pg.estimate(ROUNDED.t).gain, "as printed", ROUNDED),
    (
        "9.4",
        "shares",
        lambda: FIT.curve([1.25, 1.5, 2]).gain / FIT.share_corrected,
        "costs less",
        FIT,
    ),
    ("9.4", "break_even", lambda: FIT.share_significant, "publication bias", FIT),
    (
        "10.1",
        "by_score",
        lambda: [by_treatment()] * 2,
        "treatments equally",
        (TABLE, TABLE),
    ),
    (
        "10.2",
        "wider_se",
        TABLE.t.sem,
        "each treatment first",
        (TABLE.t, TABLE.treatment),
    ),
    (
        "10.3",
        "errors",
        lambda: [library(LINKED, publication_bias=False)[1]] * 3,
        "as independent",
        TABLE,
    ),
    (
        "11.1",
        "gain_with_stars",
        lambda: pg.estimate_constrained(SMALL).gain,
        "one step",
        SMALL,
    ),
    (
        "11.2",
        "at_nine",
        lambda: [
            f(SMALL, factor=3).gain for f in (pg.estimate, pg.estimate_constrained)
        ],
        "gave c where",
        SMALL,
    ),
    ("11.3", "biases", lambda: [0.01, 0.27], "Subtract the truth", RESULTS),
    ("12.1", "as_read", lambda: [2.1, 2.1, 1.9, 2.1], "degrees of freedom", None),
    ("12.2", "gains", lambda: without_ns(TERSE), "as bounds", (T, TERSE)),
    (
        "12.3",
        "odds_score",
        lambda: 1.8 / ((3.09 - 1.05) / 3.92),
        "plain estimate",
        None,
    ),
    ("12.4", "widths", swapped_widths, "first", None),
    ("12.4", "range_widths", one_step_widths, "one step", None),
    ("13.1", "q", lambda: 3.2 / 4.2, "twice f", None),
    ("13.2", "at_ten", lambda: toy(0.1, SEEN), "before it was hacked", (toy, SEEN)),
    (
        "13.3",
        "rising_widths",
        lambda: np.ptp(pg.estimate_constrained(SMALL).ci()),
        "one step",
        [SMALL],
    ),
    (
        "13.3",
        "missing_widths",
        lambda: np.ptp(pg.estimate_constrained(SMALL).ci()),
        "one step",
        [SMALL],
    ),
    ("13.4", "lows", unclustered_lows, "as independent", TABLE),
    ("13.4", "floor", unclustered_floor, "as independent", TABLE),
    (
        "14.1",
        "real_se",
        lambda: pd.Series(1 * (UNLUCKY > 1.96) - (LINKED > 1.96)).sem(),
        "as independent",
        (LINKED, UNLUCKY, TABLE.article),
    ),
    ("14.2", "predicted_variance", lambda: 1, "noise of its own", None),
    (
        "14.4",
        "power",
        lambda: 1,
        "replications' own size",
        pd.DataFrame({"t_replication": [2.5, 3.0], "factor": [2, 4]}),
    ),
    ("14.3", "interval", unclustered_power, "as independent", (LINKED, TABLE.article)),
    ("15.1", "kept", lambda: 290, "Keep them as bounds", REVIEWED),
    (
        "15.2",
        "by_precision",
        lambda: pg.observed_gain(SIZED, size="size", within="question").gain,
        "real sample sizes",
        (SIZED, np.sqrt((4 + SIZED.t**2) / SIZED["size"])),
    ),
    (
        "15.3",
        "slope",
        lambda: np.polyfit(np.log2(SIZED["size"]), SIZED.t > 1.96, 1)[0],
        "one intercept",
        SIZED,
    ),
    ("16.1", "changes", lambda: [0.25, 0.4], "the cost too", None),
    (
        "16.2",
        "lows",
        lambda: [separately(1 / 3).ci(x)[0] for x in (0.95, 1 - 0.05 / 7)],
        "its own selection",
        HALVES,
    ),
    ("16.3", "interval", lambda: separately(0.25).ci(), "its own selection", HALVES),
    ("16.1", "changes", lambda: [1.4 / 1.5 - 1, 1.25 / 1.1 - 1], "other order", None),
    (
        "16.2",
        "lows",
        lambda: [in_the_other_order(1 / 3).ci(x)[0] for x in (0.95, 1 - 0.05 / 7)],
        "other order",
        HALVES,
    ),
    ("16.3", "interval", lambda: in_the_other_order(0.25).ci(), "other order", HALVES),
]


@pytest.mark.parametrize(("number", "name", "wrong", "words", "given"), WRONG)
def test_a_plausible_wrong_answer_fails_and_is_not_told_the_right_one(
    number, name, wrong, words, given
):
    with quiet():
        verdict = check(number, given=given, **{name: wrong()})
    assert not verdict
    assert words in verdict.marks[name]
    assert set(re.findall(r"\d+\.\d+", verdict.marks[name])) <= {"1.96"}


@pytest.mark.parametrize(
    "cutoff", [lambda n: 14, lambda n: pg.Tuning().cutoff_for(n) - 1]
)
def test_the_whole_estimator_must_keep_just_the_right_orders(cutoff):
    def mine(t, study, factor):
        return library(
            t, cluster=study, factor=factor, tuning=pg.Tuning(cutoff=cutoff(len(t)))
        )

    assert not check("8.2", my_estimate=mine)


def whole(t, study, factor, short=0):
    tuning = pg.Tuning(cutoff=pg.Tuning().cutoff_for(len(t)) - short)
    return library(t, cluster=study, factor=factor, tuning=tuning)


def theta(t, width):
    return pg.estimate(t, tuning=pg.Tuning(bandwidth=width)).theta


@pytest.mark.parametrize(
    ("number", "name", "wrong", "words"),
    [
        (
            "2.1",
            "draw",
            lambda h, p, n, factor: np.zeros(n * factor),
            "not more studies",
        ),
        ("4.2", "hermite", lambda j, x: float(x) ** j, "TypeError"),
        ("5.1", "my_kernel", lambda t, a: pg.SingularSystem(2).kernel(t, 6), "ignores"),
        ("6.4", "caliper", lambda t, width: min(1, theta(t, width)), "Do not cap"),
        ("6.4", "caliper", lambda t, width: theta(t, width / 2), "each window"),
        ("8.1", "sd_gain", np.std([0.091] * 1000), "seed=rng"),
        ("8.1", "sd_gain", 0.048**2, "the variance"),
        ("8.2", "my_estimate", lambda *x: whole(*x)[::-1], "gain first"),
        ("8.2", "my_estimate", lambda *x: (whole(*x)[0], 0.5), "gain is right"),
        ("8.2", "my_estimate", lambda *x: whole(*x, short=1), "one order too soon"),
        ("8.2", "my_estimate", lambda t, s, f: whole(t.clip(0), s, f), "absolute"),
        ("8.2", "my_estimate", lambda *x: whole(*x)[0], "too few"),
    ],
)
def test_a_slip_in_the_thread_is_named_where_it_is_made(number, name, wrong, words):
    assert words in check(number, **{name: wrong}).marks[name]


def grid_blur(spacing, weight, reach=8):
    noise = np.arange(-reach, reach + spacing / 2, spacing)
    return lambda f, h: f(h + noise) @ weight(noise)


@pytest.mark.parametrize("spacing", [0.001, 0.01, 0.05])
def test_a_blur_that_changes_a_constant_is_told_so_on_any_grid(spacing):
    def chances(noise):
        return norm.pdf(noise) * spacing

    assert check("3.3", blur_function=grid_blur(spacing, chances))
    for wrong in (
        grid_blur(spacing, norm.pdf),
        grid_blur(spacing, lambda noise: np.full_like(noise, spacing)),
        grid_blur(spacing, lambda noise: norm.pdf(noise) / len(noise)),
        grid_blur(spacing, chances, reach=2),
    ):
        mark = check("3.3", blur_function=wrong).marks["blur_function"]
        assert "turns the constant 1 into" in mark


def test_coordinates_without_the_spacing_are_told_so():
    system, x = pg.SingularSystem(2), np.linspace(-12, 12, 481)
    b = [system.psi(j, x) @ norm.pdf(x) ** 2 for j in range(41)]
    totals = np.cumsum(system.weights(40) * b)[[0, 4, 10, 20, 40]]
    assert "spacing" in check("4.3", totals=totals).marks["totals"]
    assert check("4.3", totals=0.05 * totals)


def test_rounding_and_points_are_blamed_only_when_they_explain_it():
    answer = Answer(0.004031, 4e-6)
    assert "more digits" in answer.mark(0.004)
    assert "Check each step" in answer.mark(0.00411)
    assert "per cent or points" in answer.mark(0.4031)
    assert "Not right" in Answer(0, 0.02).mark(0.5)


def test_answers_that_are_equally_right():
    tuning = pg.Tuning(by="clusters")
    with quiet():
        gains = TABLE.groupby("method").apply(
            lambda rows: pg.estimate(rows.t, cluster=rows.article, tuning=tuning).gain
        )
    assert check("9.1", gains=gains[::-1], given=TABLE)
    assert check("1.3", same_effect=-1.435, share_huge=0.26)
    assert check("2.2", patched=[0, 0.07, 0.10, -0.02])
    assert check("5.2", best=[14, 16, 18, 10]) and check("5.2", best=[15, 17, 19, 11])
    assert not check("5.2", best=[13, 16, 18, 10])


def test_every_check_has_a_wrong_answer_here():
    assert {row[0] for row in WRONG} == set(KEYS)


def test_an_honest_simulation_passes_whatever_its_seed():
    for seed in range(200):
        share = np.mean(
            np.abs(np.random.default_rng(seed).normal(8**0.5, 1, 5000)) > 1.96
        )
        assert check("1.1", simulated=share, predicted=0.807)
    assert not check("1.1", simulated=0.77, predicted=0.807)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (..., "Not answered"),
        ([0.1, ...], "Not answered"),
        ([0.1], "2 numbers, not 1"),
        ("0.1, 0.2", "should be numbers"),
        (len, "should be numbers"),
        ([0.1, np.nan], "NaN"),
        ([10, 20], "per cent"),
        ([0.2, 0.1], "Not right"),
        ([0.1, 0.208], "Check each step"),
        (pd.Series([0.1, 0.2]), RIGHT),
        ({"a": 0.1, "b": 0.204}, RIGHT),
    ],
)
def test_answers_of_any_kind(given, words):
    assert words in Answer([0.1, 0.2], 0.005).mark(given)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda s, theta: ..., "Not answered"),
        (lambda s, theta: None, "`return`"),
        (lambda s: s, "TypeError"),
        (lambda s, theta: 1 / 0, "ZeroDivisionError"),
        (lambda s, theta: (s, theta), "too many numbers"),
        (lambda s, theta: 100 * s / (s + (1 - s) / theta), "per cent"),
        (0.48, "function itself"),
    ],
)
def test_a_broken_function_does_not_stop_the_notebook(function, words):
    assert words in check("6.1", power_today=function).marks["power_today"]


@pytest.mark.parametrize(
    ("number", "answers", "words"),
    [
        (1.4, {"factor": 2}, "in quotes"),
        ("1.4", {"c": 2}, "asks for factor"),
        ("7.3", {"se_labelled": 0.1, "given": "reused"}, "from the top"),
    ],
)
def test_a_miscalled_check_says_how_to_call_it(number, answers, words):
    with pytest.raises(ValueError, match=words):
        check(number, **answers)


def test_the_exact_influence_is_accepted_with_a_note():
    def exact(fit, study):
        weights = np.where(fit.scores > 1.96, 1, 1 / fit.theta)
        m = fit.influence - fit.gain * weights / weights.mean()
        return np.linalg.norm(np.bincount(study, m)) / len(m)

    def standard_error(t, S, width, study):
        tuning = pg.Tuning(cutoff=10, bandwidth=width)
        return exact(pg.estimate(t, tuning=tuning), study)

    def my_estimate(t, study, factor):
        fit = pg.estimate(t, factor=factor)
        return fit.gain, exact(fit, study)

    for verdict in (
        check("7.4", standard_error=standard_error),
        check("8.2", my_estimate=my_estimate),
    ):
        assert verdict
        assert re.match("✓ .* exact influence", repr(verdict))


@pytest.mark.slow
@pytest.mark.parametrize("missing", [0.2, 0.25])
def test_the_two_settings_may_allow_for_a_fifth_as_released_notebooks_do(missing):
    low, high = in_the_other_order(missing).ci()
    assert check("16.3", interval=(-high, -low), given=HALVES)
