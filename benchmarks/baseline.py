"""The paper's formulas exactly as they are written, with the n × n matrix."""

from math import comb, factorial, floor, log, sqrt

import numpy as np
from scipy import integrate, stats

from powergain.inputs.arrays import Floats


def hermite(j: int, x: Floats) -> Floats:
    terms = [
        (-1) ** k
        * factorial(2 * k)
        / (2**k * factorial(k))
        * comb(j, 2 * k)
        * x ** (j - 2 * k)
        for k in range(j // 2 + 1)
    ]
    return np.sum(terms, axis=0) / sqrt(factorial(j))


def estimate(t: Floats, study: np.ndarray) -> tuple[float, float]:
    """The gain from doubling and its clustered standard error, at the default tuning."""
    n, c, cv, size = len(t), sqrt(2), 1.96, np.abs(t)
    cutoff, width = floor(log(0.05 * n ** (-1 / 3)) / log(sqrt(0.5))), 2 * n ** (-1 / 3)
    middle = sqrt(2 - c**-2)
    kernel = np.zeros(n)
    for j in range(cutoff + 1):
        today = integrate.quad(lambda x, j: hermite(j, x), -cv, cv, (j,))[0]
        larger = integrate.quad(
            lambda x, j: hermite(j, x / middle), -cv / c, cv / c, (j,)
        )[0]
        kernel += (today - larger * middle**j) * hermite(j, t) * stats.norm.pdf(t)

    small = size <= cv
    below, above = small & (size > cv - width), ~small & (size <= cv + width)
    extra = above.mean() / below.mean() - 1
    total = 1 + extra * small.mean()
    weighted = kernel * (1 + extra * small) / total
    slope = np.mean(kernel * (small - small.mean())) / total**2
    m = weighted + slope * (
        above / below.mean() - below * above.mean() / below.mean() ** 2
    )
    same_study = (study[:, None] == study).astype(float)
    return weighted.mean(), sqrt((m - m.mean()) @ same_study @ (m - m.mean())) / n
