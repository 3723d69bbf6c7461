"""The answers for Chapters 8 to 10."""

from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import norm

from ...core.svd import SingularSystem
from ...core.tuning import Tuning
from ...estimators.conditional import estimate_conditional
from ...estimators.spectral.estimator import estimate
from ...inputs.cautions import quiet
from ...inputs.rounding import deround
from ...simulation.literature import Literature
from ...simulation.monte_carlo import simulate
from .estimator import EXACT, STUDY, exact_error, trial_scores
from .marking import (
    ANY,
    C_ONLY,
    C_SQUARED,
    TUNING,
    UNCLUSTERED,
    UNCORRECTED,
    Answer,
    Key,
    Slip,
    by_label,
    exercise,
    monte_carlo,
)


@exercise("8.1")
def _loop() -> Key:
    run = simulate(Literature("bimodal", theta=0.9), n=500, reps=4000)
    error = monte_carlo(1, 1000, run.reps)
    narrow = np.mean(np.abs(run.gains - run.truth) <= run.ses)

    def varied(sd: Any) -> Any:
        if np.all(np.abs(sd) < 1e-9):
            raise Slip("Every sample was the same. Pass `seed=rng` to `draw`.")
        return sd

    return {
        "mean_gain": Answer(run.mean, error * run.sd),
        "sd_gain": Answer(
            run.sd,
            error * run.sd,
            {"That is the variance. Take its root.": run.sd**2},
            tidy=varied,
        ),
        "coverage": Answer(
            run.coverage,
            error * np.sqrt(run.coverage * (1 - run.coverage)),
            {
                "A 95% interval reaches 1.96 standard errors each way.": narrow,
                "That is the share that miss.": 1 - run.coverage,
            },
        ),
    }


@exercise("8.2")
def _whole_estimator() -> Key:
    # Their cutoffs are 12 and 15, so a fixed cutoff fails, and so does one order too few.
    samples = [(trial_scores()[:n], STUDY[:n]) for n in (80, len(STUDY))]

    def fits(
        error: Any = attrgetter("se"), **changes: Any
    ) -> list[tuple[float, float]]:
        found = (
            partial(estimate, t, cluster=x, factor=1.5)(**changes) for t, x in samples
        )
        return [(fit.gain, error(fit)) for fit in found]

    slips: dict[str, Any] = {
        UNCLUSTERED: partial(fits, cluster=None),
        C_SQUARED: partial(fits, factor=1.5**2),
        "It ignores `factor`.": partial(fits, factor=2),
        UNCORRECTED: partial(fits, publication_bias=False),
        "The cutoff should follow the number of scores.": partial(
            fits, tuning=Tuning(cutoff=14)
        ),
        "The tuning should go by the number of scores, not of studies.": partial(
            fits, tuning=Tuning(by="clusters")
        ),
    }
    right = np.array(fits())
    slips |= {
        "Give the gain first, and then its standard error.": right[:, ::-1],
        "The gain is right, but not its standard error.": np.where([1, 0], right, ANY),
        "It stops one order too soon.": [fits(tuning=Tuning(cutoff=11))[0], right[1]],
    }

    def trial(mine: Any) -> list[Any]:
        found, (t, study) = [mine(*each, 1.5) for each in samples], samples[-1]
        if not np.allclose(found[-1], mine(np.abs(t), study, 1.5), equal_nan=True):
            raise Slip("The signs of the scores change it. Take absolute values first.")
        return found

    exact = {EXACT: partial(fits, exact_error)}
    return {"my_estimate": Answer(right, 1e-6, slips, trial, also_right=exact)}


@exercise("8.3")
def _overconfident() -> Key:
    run = simulate(Literature(0, noise=norm(0, 1.3)), n=5000, reps=1000)
    slips = {
        "That is the truth. What does the estimator report?": 0,
        "It is the noise that has an SD of 1.3, not the effects.": Literature(
            norm(0, 1.3)
        ).gain(),
    }
    return {"reported": Answer(run.mean, monte_carlo(run.sd, 1000, 1000), slips)}


@exercise("8.4")
def _bolder() -> Key:
    def bounds(power: float, n: int = 500) -> list[float]:
        cutoff = Tuning().cutoff_for(n)
        return [
            SingularSystem(factor**power).worst_bias(cutoff) for factor in (2, 4, 9)
        ]

    slips = {C_ONLY: partial(bounds, 0.5), TUNING: partial(bounds, 1, 5000)}
    return {"worst_biases": Answer(bounds(1), 0.001, slips)}


@exercise("9.1")
def _designs(data: pd.DataFrame) -> Key:
    def gains(tuning: Tuning) -> list[float]:
        return [
            estimate(rows.t, cluster=rows.article, tuning=tuning).gain
            for _, rows in data.groupby("method")
        ]

    slips = {
        "That is tuned by the number of scores, not of articles.": partial(
            gains, Tuning()
        )
    }
    return {"gains": Answer(gains(Tuning(by="clusters")), 0.001, slips, tidy=by_label)}


@exercise("9.2")
def _no_clusters(rcts: pd.DataFrame) -> Key:
    def errors(cluster: Any) -> list[float]:
        tunings = (Tuning(cutoff=cutoff) for cutoff in (17, 8))
        return [estimate(rcts.t, cluster=cluster, tuning=each).se for each in tunings]

    slips = {
        "Those are clustered. Leave the labels out.": partial(errors, rcts.article)
    }
    return {"independent": Answer(errors(None), 5e-4, slips)}


@exercise("9.3")
def _trailing_zeros(rcts: pd.DataFrame) -> Key:
    known = rcts.dropna(subset=["effect", "se"])
    digits = {
        name: [
            len(np.format_float_positional(x).partition(".")[2]) for x in known[name]
        ]
        for name in ("effect", "se")
    }
    rng, gains = np.random.default_rng(0), []
    for _ in range(80):
        effect, se = (deround(known[k], decimals=digits[k], seed=rng) for k in digits)
        gains.append(estimate(np.r_[effect / se, rcts.t.drop(known.index)]).gain)
    slips = {"That is the gain of the scores as printed.": estimate(rcts.t).gain}
    within = monte_carlo(float(np.std(gains)), 20, len(gains))
    return {"mean_gain": Answer(np.mean(gains), within, slips)}


@exercise("9.4")
def _smaller_step(fit: Any) -> Key:
    factors = np.array([1.25, 1.5, 2])
    gains = fit.curve(factors).gain.to_numpy()
    shares = gains / (fit.share_corrected * (factors - 1))
    slips = {
        "That is the rule for a doubling. A smaller step also costs less.": (
            gains / fit.share_corrected
        ),
        UNCORRECTED: shares * fit.share_corrected / fit.share_significant,
    }
    return {"shares": Answer(shares, 0.003, slips)}


@exercise("10.1")
def _equal_scores(tables: tuple[pd.DataFrame, ...]) -> Key:
    @quiet()  # The chapter has shown the caution about heterogeneity.
    def gains(average: Any) -> list[float]:
        return [
            estimate_conditional(
                x.effect,
                se=x.se,
                treatment=x.treatment,
                size=x["size"],
                average=average,
            ).gain
            for x in tables
        ]

    slips = {"That counts the treatments equally, not the scores.": gains("treatments")}
    return {"by_score": Answer(gains("scores"), 3e-4, slips)}


@exercise("10.2")
def _eleven(given: tuple[pd.Series, pd.Series]) -> Key:
    gains, treatment = given
    means = gains.groupby(treatment).mean()
    slips = {
        "That treats the sites as the sample. Average within each treatment first.": gains.sem(),
        "That is the spread of the eleven, not the error of their mean.": means.std(),
    }
    error = means.std() / np.sqrt(len(means))
    # Dividing the sum of squares by 11 or by 10 are both right.
    return {"wider_se": Answer(error, 0.06 * error, slips)}


@exercise("10.3")
def _known_theta(data: pd.DataFrame) -> Key:
    def errors(*clusters: Any, caliper: bool = False) -> list[float]:
        return [
            estimate(data.t, cluster=x, publication_bias=caliper).se for x in clusters
        ]

    ways = None, data.site, (data.site, data.treatment)
    slips = {
        "Those still have the caliper.": partial(errors, *ways, caliper=True),
        UNCLUSTERED: partial(errors, None, None, None),
    }
    return {"errors": Answer(errors(*ways), 6e-5, slips)}
