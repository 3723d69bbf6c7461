"""Goodness of fit: could the fitted model have given a histogram like ours?

The p-value comes from a parametric bootstrap. Drawing stops once enough draws have fitted
worse than the data did (Besag and Clifford's sequential test), so a good fit is quick.
"""

import numpy as np

from ...inputs.arrays import Floats
from .distortion import Distortion
from .mixture import HEAVY, LeastSquares
from .nesting import Profiles
from .profile import Profile

DOUBTFUL = 0.05
POOR_FIT = 0.01  # A model with a p-value this low is rejected.
# Each run has at most so many draws, and stops at so many worse fits. The short one ends
# the check only where p is 0.2 or more. The long one has the same draws for every seed,
# so that the seed cannot change a verdict.
SHORT_RUN, LONG_RUN = (50, 10), (1999, 20)
LONG_RUN_SEED = 0


def check_fit(
    profiles: Profiles, distortion: Distortion, seed: int, enough: float = DOUBTFUL
) -> float:
    """The p-value of a model, or of one within it if that is higher.

    Those are tried until one is over ``enough``, which need only be ``POOR_FIT`` for a verdict.
    """
    found, todo = 0.0, [distortion]
    for model in todo:
        profile = profiles[model]
        # A fitted step lies within a model with a floor only if floor ≤ θ ≤ 1.
        weights, floor = profile.likeliest[1].inverse_weights, distortion.floor
        theta = weights[-1] / weights[0]
        if floor is None or not model.thresholds or floor <= theta <= 1 + 1e-9:
            if seed not in profile.pvalues:
                profile.pvalues[seed] = bootstrap_pvalue(profile, seed)
            found = max(found, profile.pvalues[seed])
        if found > enough:
            break
        todo += [each for each in model.narrower(profiles.grid.cv) if each not in todo]
    return found


def bootstrap_pvalue(profile: Profile, seed: int) -> float:
    """How often a histogram drawn from the fitted model would fit as badly as ours."""
    histogram, (mixture, best) = profile.histogram, profile.likeliest
    cells = histogram.reporting @ best.expected
    weights = 1 / np.sqrt(cells + 1 / histogram.n)
    matrix, rules = mixture.linearise(best)
    matrix = weights[:, None] * (histogram.reporting @ matrix)

    refit = LeastSquares(matrix, rules).solve
    amounts, ours = refit((histogram.observed - cells) * weights, best.amounts)
    if ours < 1e-6:
        # A few wide ranges can be fitted exactly, and the rest is rounding.
        return 1.0
    bar = ours - 1e-9
    for (most, enough), stream in ((SHORT_RUN, seed), (LONG_RUN, LONG_RUN_SEED)):
        draws = histogram.draws(best.expected, most, np.random.default_rng(stream))
        gaps, worse = (draws - cells) * weights, 0
        rough = _rough_misfits(matrix * amounts, gaps, rules * amounts)
        for index in np.flatnonzero(rough >= bar):
            worse += refit(gaps[index], amounts, enough=bar)[1] >= bar
            if worse == enough:
                return enough / (int(index) + 1)
    return (worse + 1) / (most + 1)


def _rough_misfits(parts: Floats, gaps: Floats, rules: Floats) -> Floats:
    """An upper bound on each draw's misfit, which spares most of them a full refit.

    It comes from rescaling the parts of the best fit, by ridge regression, with no part
    allowed to fall below zero.
    """
    used = parts.any(axis=0) | rules.any(axis=0)
    parts, rules = parts[:, used], rules[:, used]
    gaps = gaps - parts.sum(axis=1)
    bounds = []
    for penalty in np.mean(gaps**2) * np.array([0.3, 3, 30]):
        normal = parts.T @ parts + HEAVY**2 * rules.T @ rules
        ridge = normal + penalty * np.eye(len(normal))
        changes = np.linalg.solve(ridge, parts.T @ gaps.T)
        changes /= np.maximum(-changes.min(axis=0), 1)
        bounds.append(np.linalg.norm(gaps.T - parts @ changes, axis=0))
    return np.min(bounds, axis=0)
