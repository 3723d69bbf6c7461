"""The answers for Chapters 11 to 16."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ...estimators.comparison import Comparison, compare
from ...estimators.constrained.estimator import estimate_constrained
from ...estimators.observed import observed_gain
from ...estimators.robustness import STARS, sensitivity
from ...estimators.spectral.estimator import estimate
from ...inputs.arrays import Floats
from ...reading import read_scores
from ...simulation.literature import Literature
from ...simulation.monte_carlo import simulate
from .marking import C_ONLY, UNCLUSTERED, Answer, Key, by_label, exercise, monte_carlo

SEPARATE = 'That lets each group have its own selection. Pass selection="same".'
OTHER_ORDER = "That has the two groups in the other order."


@exercise("11.1")
def _three_thresholds(t: Floats) -> Key:
    def gain(*thresholds: float) -> float:
        return estimate_constrained(t, thresholds=thresholds).gain

    slips = {"That is the fit with one step, at 1.96.": partial(gain, 1.96)}
    return {"gain_with_stars": Answer(gain(*STARS), 0.001, slips)}


@exercise("11.2")
def _far_out(t: Floats) -> Key:
    def gains(factor: float) -> list[float]:
        return [
            estimate(t, factor=factor).gain,
            estimate_constrained(t, factor=factor).gain,
        ]

    right = gains(9)
    slips = {
        C_ONLY: partial(gains, 3),
        "Give the spectral estimate first.": right[::-1],
    }
    return {"at_nine": Answer(right, 0.002, slips)}


@exercise("11.3")
def _price(results: dict[str, pd.DataFrame]) -> Key:
    def means(method: str) -> Floats:
        return np.array(
            [results[name][method, "gain"].mean() for name in ("null", "large")]
        )

    truth = np.array([0, Literature("large").gain()])
    slips = {
        "Those are the mean estimates. Subtract the truth.": means("constrained"),
        "A bias is the mean estimate minus the truth.": truth - means("constrained"),
        "Those are the spectral estimator's.": means("spectral") - truth,
    }
    return {"biases": Answer(means("constrained") - truth, 2e-4, slips)}


@exercise("12.1")
def _four_ways() -> Key:
    converted, from_p = stats.norm.isf([stats.t.sf(2.1, 12), 0.058 / 2])
    slips = {
        "The first two have degrees of freedom, which must be used.": [
            2.1,
            2.1,
            from_p,
            2.1,
        ],
        "The p-value is two-sided.": [converted, converted, stats.norm.isf(0.058), 2.1],
    }
    return {"as_read": Answer([converted, converted, from_p, 2.1], 0.01, slips)}


@exercise("12.2")
def _who_writes_ns(given: tuple[Floats, np.ndarray]) -> Key:
    t, terse = given

    def gains(keep: bool, **options: Any) -> list[float]:
        found = []
        for limit in (1.96, 1.5):
            exact = np.where((t < limit) & terse, np.nan, t)
            table = pd.DataFrame({"t": exact, "t_min": 0, "t_max": 1.96})
            found.append(
                estimate_constrained(
                    table if keep else table.t.dropna(), **options
                ).gain
            )
        return found

    slips = {
        'That drops the "ns" rows. Keep them as bounds.': partial(gains, False),
        "Use the default model, as an analyst would.": partial(
            gains, True, publication_bias=False
        ),
    }
    return {"gains": Answer(gains(True), 0.001, slips)}


@exercise("12.3")
def _odds_ratio() -> Key:
    def score(scale: Callable[[Any], Any], null: float) -> float:
        return 2 * 1.96 * (scale(1.8) - null) / (scale(3.09) - scale(1.05))

    slips = {
        "That reads the ratio as a plain estimate, whose null is 0.": score(float, 0),
        "The interval is symmetric only on the log scale.": score(float, 1),
    }
    return {"odds_score": Answer(score(np.log, 0), 0.01, slips)}


@exercise("12.4")
def _plan() -> Key:
    def widths(**options: Any) -> Floats:
        field = Literature("bimodal", theta=0.7)
        fit = partial(estimate_constrained, **options)
        runs = [simulate(field, n=n, reps=20, estimator=fit) for n in (300, 3000)]
        return np.array([run.highs - run.lows for run in runs])

    found = widths(missing=0.2)
    within = np.array([monte_carlo(float(each.std()), 20, 20) for each in found])
    slips = {
        "Those are half the widths.": found.mean(axis=1) / 2,
        "Those are for one step. Allow for a fifth being missing.": lambda: (
            widths().mean(axis=1)
        ),
    }
    return {"range_widths": Answer(found.mean(axis=1), within, slips)}


@exercise("13.1")
def _hidden_nulls() -> Key:
    field = Literature("bimodal")
    ratio = float(field.average(stats.norm.pdf) / stats.norm.pdf(0))
    nulls, doubled = (4 * r / (1 + 4 * r) for r in (ratio, 2 * ratio))
    slips = {
        "That is 1 − q, the share that are not added nulls.": 1 - nulls,
        "`published` is a density of |t|, so it is twice f at zero.": doubled,
    }
    return {
        "q": Answer(nulls, 0.01, slips),
        "lowest_gain": Answer(
            (1 - nulls) * field.gain(),
            0.002,
            {"That is the gain that is lost, not what is left.": nulls * field.gain()},
        ),
    }


@exercise("13.2")
def _hacked_toy(given: tuple[Callable[..., Any], Floats]) -> Key:
    hacked_range, honest = given
    moved = 0.15 * honest[:2]
    bent = honest + np.r_[-moved, moved.sum(), 0, 0]
    slips = {
        "That is the range for the toy before it was hacked.": hacked_range(
            0.1, honest
        ),
        "That is the range under an allowance of 15%.": hacked_range(0.15, bent),
    }
    return {"at_ten": Answer(hacked_range(0.1, bent), 0.001, slips)}


@exercise("13.3")
def _more_data(samples: list[Floats]) -> Key:
    def widths(missing: float | None) -> Floats:
        fits = (estimate_constrained(t, missing=missing) for t in samples)
        return np.array([fit.high - fit.low for fit in fits])

    step, third = widths(None), widths(1 / 3)
    return {
        "step_widths": Answer(step, 0.002, {"Those are half the widths.": step / 2}),
        "missing_widths": Answer(third, 0.002, {"Those are for one step.": step}),
    }


@exercise("13.4")
def _claim(rcts: pd.DataFrame) -> Key:
    def lows(cluster: Any = rcts.article, hacked: float = 0) -> list[float]:
        fit = partial(estimate_constrained, rcts.t, cluster=cluster, hacked=hacked)
        return [fit(missing=share).low for share in (0.1, 0.2, 0.3)]

    slips = {
        UNCLUSTERED: partial(lows, None),
        "That allows for p-hacking too. Leave it out.": partial(lows, hacked=0.1),
    }
    return {"lows": Answer(lows(), 0.001, slips)}


@exercise("14.1")
def _luck(given: tuple[Floats, Floats, pd.Series]) -> Key:
    half, full, test = given
    change = pd.Series(1 * (full > 1.96) - (half > 1.96))
    sums = (change - change.mean()).groupby(test).sum()
    counts = np.bincount(change + 1)
    return {
        "counts": Answer(
            counts,
            0,
            {"Give them in the order −1, 0, 1.": counts[::-1]},
            tidy=by_label,
        ),
        "real_se": Answer(
            np.linalg.norm(sums) / len(change), 4e-6, {UNCLUSTERED: change.sem()}
        ),
    }


@exercise("14.2")
def _two_halves() -> Key:
    slips = {
        "Each half has noise of its own.": 1,
        "That is the standard deviation.": np.sqrt(2),
        "The effects cancel, but the noises do not.": 0,
    }
    return {
        "predicted_variance": Answer(2, 1e-6, slips),
        "found_variance": Answer(2, monte_carlo(np.sqrt(8), 8632)),
    }


@exercise("14.3")
def _level(given: tuple[Floats, pd.Series]) -> Key:
    t, test = given
    fit = partial(estimate_constrained, t, cluster=test, publication_bias=False)
    right = fit()
    slips = {
        "That is the interval for the gain, not for power.": right.ci(),
        "That is power today.": partial(right.power_ci, 1),
        UNCLUSTERED: lambda: fit(cluster=None).power_ci(2),
        "No result is missing here. Turn the correction off.": lambda: fit(
            publication_bias=True
        ).power_ci(2),
    }
    return {"interval": Answer(right.power_ci(2), 5e-4, slips)}


@exercise("14.4")
def _blurred_down(pairs: pd.DataFrame) -> Key:
    t, factor = pairs.t_replication, pairs.factor

    def power(spread: Any) -> float:
        size = stats.norm(t / np.sqrt(factor), spread + 1e-9)
        return float(np.mean(size.sf(1.96) + size.cdf(-1.96)))

    slips = {
        "That is the share significant at the replications' own size.": np.mean(
            np.abs(t) > 1.96
        ),
        "The shrunken score has some noise already, so add less than a whole Z.": power(
            1
        ),
        "That shrinks the scores, but adds no noise.": power(0),
    }
    return {"power": Answer(power(np.sqrt(1 - 1 / factor)), 0.004, slips)}


@exercise("15.1")
def _real_file(path: Path) -> Key:
    read = partial(read_scores, path, p="f_p_value_wwc", bounds=True)
    scores, own = read(), partial(read, p="f_p_value_study")
    slips = {
        "That leaves out the p-values of 0. Keep them as bounds.": scores.t.count(),
        "Those are the studies' own p-values. Take the reviewers'.": lambda: len(own()),
    }
    unclustered = {UNCLUSTERED: lambda: sensitivity(scores, cluster=False).high}
    limit = sensitivity(scores).high
    rounded = {"The report rounds its limit up.": np.ceil(100 * limit) / 100}
    return {
        "kept": Answer(len(scores), 0, slips),
        "limit": Answer(limit, 0.002, unclustered, also_right=rounded),
    }


@exercise("15.2")
def _size_from_the_result(given: tuple[pd.DataFrame, pd.Series]) -> Key:
    data, se = given

    def gain(size: pd.Series) -> float:
        return observed_gain(data, size=size, within="question").gain

    slips = {
        "That uses the real sample sizes.": partial(gain, data["size"]),
        "That uses 1/se. Square the standard error.": partial(gain, 1 / se),
    }
    return {"by_precision": Answer(gain(1 / se**2), 6e-4, slips)}


@exercise("15.3")
def _regression(data: pd.DataFrame) -> Key:
    size = pd.Series(np.log2(data["size"]))

    def slope(x: pd.Series) -> float:
        return float(np.sum(x * (data.t.abs() > 1.96)) / np.sum(x**2))

    right = slope(size - size.groupby(data.question).transform("mean"))
    slips = {
        "That has one intercept for all the questions.": slope(size - size.mean()),
        "That uses the natural logarithm. Use base 2.": right / np.log(2),
    }
    return {"slope": Answer(right, 6e-4, slips)}


@exercise("16.1")
def _costs_differ() -> Key:
    shares, costs = np.array([0.15 / 0.6, 0.12 / 0.3]), np.array([0.1, 0.5])
    right = (1 + shares) / (1 + costs) - 1
    slips = {
        "Those are the break-even shares. Allow for the cost too.": shares,
        "Divide the results by the costs. Do not subtract them.": shares - costs,
        "Those are the ratios. Subtract 1 to get the changes.": right + 1,
        OTHER_ORDER: right[::-1],
    }
    return {"changes": Answer(right, 0.005, slips)}


def _gap(groups: list[pd.DataFrame], missing: float, selection: Any) -> Comparison:
    first, second = (estimate_constrained(rows, missing=missing) for rows in groups)
    return compare(first, second, selection=selection)


@exercise("16.2")
def _seventh_split(data: pd.DataFrame) -> Key:
    groups = [data[data.method == name] for name in ("IV", "RDD")]

    def lows(selection: str, order: int = 1) -> list[float]:
        gap = _gap(groups[::order], 1 / 3, selection)
        return [gap.ci(level)[0] for level in (0.95, 1 - 0.05 / 7)]

    slips = {
        SEPARATE: partial(lows, "separate"),
        OTHER_ORDER: partial(lows, "same", -1),
    }
    return {"lows": Answer(lows("same"), 0.001, slips)}


@exercise("16.3")
def _settings(sheet: pd.DataFrame) -> Key:
    groups = [sheet[sheet.Setting == name] for name in ("Lab", "Field")]
    low, high = _gap(groups, 0.25, "same").ci()
    slips = {
        SEPARATE: lambda: _gap(groups, 0.25, "separate").ci(),
        OTHER_ORDER: (-high, -low),
    }
    # Notebooks that were handed out ask for a fifth.
    fifth = {"That allows for a fifth.": lambda: _gap(groups, 0.2, "same").ci()}
    return {"interval": Answer((low, high), 0.001, slips, also_right=fifth)}
