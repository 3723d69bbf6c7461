"""The whole of the paper's method in one file, in the order of the book.

The paper is Faridani, *Testing for Underpowered Literatures* (arXiv:2406.13122). This
file needs only NumPy and SciPy, so you can copy it beside a notebook and change it.
``powergain.estimate`` gives the same numbers, and also copes with untidy data.

Throughout, ``t`` holds t-scores, ``factor`` is the sample-size multiplier c², and ``cv``
is the critical value. A gain is a share, so 0.07 is 7 percentage points.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import quad
from scipy.special import eval_hermitenorm, factorial
from scipy.stats import norm


def absolute(t: ArrayLike) -> np.ndarray:
    """The scores' sizes, which are all that (2.1) and the later steps use. Chapter 2."""
    t = np.abs(np.asarray(t).astype(float))
    if t.size == 0 or np.isnan(t).any():
        remedy = "Drop empty rows. For bounds, pass the whole table to pg.estimate."
        raise ValueError(f"Scores are missing. {remedy}")
    return t


def shortcut(t: ArrayLike, factor: float = 2, cv: float = 1.96) -> float:
    """A wrong estimate of the gain, which multiplies each score by c. Chapter 2, (2.1)."""
    t, c = absolute(t), np.sqrt(factor)
    return np.mean(c * t > cv) - np.mean(t > cv)


def plug_in(t: ArrayLike, factor: float = 2, cv: float = 1.96) -> float:
    """Another, which puts each score into the power function. Chapter 2, (2.2)."""
    t, c = absolute(t), np.sqrt(factor)
    today = norm.cdf(t - cv) + norm.cdf(-t - cv)
    larger = norm.cdf(c * t - cv) + norm.cdf(-c * t - cv)
    return np.mean(larger - today)


def hermite(j: int, x: ArrayLike) -> np.ndarray:
    """The Hermite polynomial of order j, scaled to length 1. Chapter 4, (4.2)."""
    return eval_hermitenorm(j, x) / np.sqrt(factorial(j))


def coefficient(j: int, c: float, cv: float = 1.96) -> float:
    """The coefficient a_j, for samples c² times as large. Chapter 4, (4.6)."""
    middle = np.sqrt(2 - 1 / c**2)  # By (4.3), 1 / lambda_j is middle**j.
    today = quad(lambda t: hermite(j, t), -cv, cv)[0]
    larger = quad(lambda x: hermite(j, x / middle), -cv / c, cv / c)[0]
    return today - middle**j * larger


def kernel(
    t: ArrayLike, cutoff: int, factor: float = 2, cv: float = 1.96
) -> np.ndarray:
    """S(t) of (4.7), whose mean over the scores is the estimate (5.1). Chapter 5."""
    t = np.minimum(absolute(t), 40)  # The kernel is 0 from here to infinity.
    a = {j: coefficient(j, np.sqrt(factor), cv) for j in range(0, cutoff + 1, 2)}
    return sum(a[j] * hermite(j, t) for j in a) * norm.pdf(t)


def default_cutoff(n: int) -> int:
    """The paper's cutoff J for n scores. Chapter 5, (5.2)."""
    return int(-2 * np.log2(0.05 * n ** (-1 / 3)))


def caliper(t: ArrayLike, width: float, cv: float = 1.96) -> float:
    """θ̂: the count just below ``cv`` over the count just above. Chapter 6, (6.2)."""
    t = absolute(t)
    below = np.sum((t > cv - width) & (t <= cv))
    above = np.sum((t > cv) & (t <= cv + width))
    if below == 0 or above == 0:
        raise ValueError("A caliper window is empty. Widen it, or use pg.estimate.")
    return below / above


def corrected_gain(
    t: ArrayLike, S: np.ndarray, width: float, cv: float = 1.96
) -> float:
    """The mean of the kernel's values S, weighted to undo selection. Chapter 6, (6.1)."""
    weights = np.where(absolute(t) > cv, 1, 1 / caliper(t, width, cv))
    return np.average(S, weights=weights)


def standard_error(
    t: ArrayLike, S: np.ndarray, width: float, cluster: ArrayLike, cv: float = 1.96
) -> float:
    """The clustered standard error of that mean. Chapter 7, (7.1) and (7.2).

    ``cluster`` has a label for each score, such as its article. For independent scores,
    pass ``range(len(t))``.
    """
    t = absolute(t)
    labels, codes = np.unique(cluster, return_inverse=True)
    if codes.shape != t.shape or len(labels) < 2 or np.any(labels != labels):
        remedy = "For independent scores, pass range(len(t))."
        raise ValueError(f"Put each score in one of two or more clusters. {remedy}")
    small = t <= cv
    below, above = small & (t > cv - width), ~small & (t <= cv + width)
    u, F = 1 / caliper(t, width, cv), small.mean()
    total = 1 + (u - 1) * F  # the mean weight
    W = np.where(small, u, 1) / total
    X = (above - u * below) / below.mean()
    Q = (np.mean(S * small) - F * S.mean()) / total**2
    m = S * W + Q * X
    sums = np.bincount(codes, m - m.mean())
    return np.sqrt(np.sum(sums**2)) / len(t)


def power_gain(
    t: np.ndarray, article: ArrayLike, factor: float = 2, cv: float = 1.96
) -> tuple[float, float, np.ndarray]:
    """The gain (6.1), its standard error (7.2) and its 95% interval. Chapter 7.

    The tuning is the paper's, and ``article`` is the ``cluster`` of ``standard_error``.
    The interval is cut at 0, since no gain is negative.

    >>> t = np.random.default_rng(0).normal(2.8, 1, 50_000)  # 80% power, which gains 0.18
    >>> gain, se, (low, high) = power_gain(t, range(len(t)))
    >>> bool(low < 0.178 < high)
    True
    """
    t = absolute(t)
    S = kernel(t, default_cutoff(len(t)), factor, cv)
    width = 2 * len(t) ** (-1 / 3)
    gain = corrected_gain(t, S, width, cv)
    se = standard_error(t, S, width, article, cv)
    return gain, se, np.maximum(0, gain + norm.ppf([0.025, 0.975]) * se)
