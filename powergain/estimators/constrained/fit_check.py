"""Goodness of fit: could the fitted model have given a histogram like ours?"""

import numpy as np

from .distortion import Distortion
from .histogram import Histogram
from .mixture import Fit, Mixture, solve
from .profile import Profiles

DRAWS = 199
DOUBTFUL = 0.05
POOR_FIT = 0.01  # A model with a p-value this low is rejected.


def check_fit(profiles: Profiles, distortion: Distortion, seed: int) -> float:
    """The p-value of a model. A doubtful one still fits if any model within it does."""
    found, todo = 0.0, [distortion]
    for model in todo:
        mixture, best = profiles[model].likeliest
        # A step may be of any size, but speaks for rising selection only above its floor.
        theta, floor = (
            best.inverse_weights[-1] / best.inverse_weights[0],
            distortion.floor,
        )
        if floor is None or not model.thresholds or floor <= theta <= 1 + 1e-9:
            rng = np.random.default_rng(seed)
            found = max(found, _pvalue(profiles.histogram, mixture, best, rng))
        if found > DOUBTFUL:
            break
        todo += [each for each in model.narrower(profiles.grid.cv) if each not in todo]
    return found


def _pvalue(
    histogram: Histogram, mixture: Mixture, best: Fit, rng: np.random.Generator
) -> float:
    """How often a histogram drawn from the fitted model would fit as badly as ours.

    Drawing stops at the tenth worse fit (Besag and Clifford's sequential test), so only
    a doubtful fit costs all the draws.
    """
    cells = histogram.reporting @ best.expected
    weights = 1 / np.sqrt(cells + 1 / histogram.n)
    matrix, rules = mixture.linearise(best)
    matrix = histogram.reporting @ matrix
    matrix *= weights[:, None]

    def misfit(shares: np.ndarray) -> float:
        return solve(matrix, (shares - cells) * weights, rules, best.amounts)[1]

    ours, worse = misfit(histogram.observed), 0
    if ours < 1e-6:
        # A few wide ranges can be fitted exactly, and the rest is rounding.
        return 1.0
    for count, draw in enumerate(histogram.draws(best.expected, DRAWS, rng), start=1):
        worse += misfit(draw) >= ours - 1e-9
        if worse == 10:
            return worse / count
    return (worse + 1) / (DRAWS + 1)
