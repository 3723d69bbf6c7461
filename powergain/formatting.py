"""Numbers as they are printed. An interval is rounded outwards, so that it is never tightened."""

from collections.abc import Sequence
from math import isnan

import numpy as np


def outwards(low: float, high: float, digits: int = 0) -> tuple[float, float]:
    """Two shares in per cent, rounded away from each other."""
    scale = 10**digits
    below, above = np.round([100 * scale * low, 100 * scale * high], 6)
    return float(np.floor(below) / scale), float(np.ceil(above) / scale)


def points(low: float, high: float) -> str:
    """An interval, in percentage points."""
    return "{:z.1f} to {:z.1f}".format(*outwards(low, high, 1))


def percents(low: float, high: float) -> str:
    """An interval, in whole per cent."""
    return "{:z.0f}% to {:z.0f}%".format(*outwards(low, high))


def percent(share: float) -> str:
    """A share in whole per cent, or more finely if that would pass for none or all."""
    if 0 < share < 0.005 or 0.995 <= share < 1:
        return f"{np.clip(share, 0.001, 0.999):.1%}"
    return f"{share:.0%}"


def counted(n: int, noun: str, plural: str = "") -> str:
    """A count and its noun, as in "1 study" and "1,200 studies"."""
    return f"{n:,} {noun if n == 1 else plural or noun + 's'}"


def exact_p(pvalue: float) -> str:
    """A p-value that comes from a formula."""
    return "p < 0.001" if pvalue < 0.001 else f"p = {pvalue:.3f}"


def simulated_p(pvalue: float) -> str:
    """The p-value of a fit, with only the digit that its number of draws supports."""
    if pvalue >= 0.15:
        return "p > 0.1"
    return "p < 0.005" if pvalue < 0.002 else f"p ≈ {pvalue:.1g}"


def with_error(value: float, se: float, digits: int = 3) -> str:
    """A number followed by its standard error."""
    error = "no standard error" if isnan(se) else f"standard error {se:.{digits}f}"
    return f"{value:.{digits}f} ({error})"


def gain_with_error(gain: float, se: float, digits: int = 1) -> str:
    """A gain in points, followed by its standard error."""
    return with_error(100 * gain, 100 * se, digits).replace(" (", " points (")


def sample_size(n: int, n_clusters: Sequence[int], noun: str = "") -> str:
    """The number of scores, and how they are clustered."""
    scores = counted(n, noun) if noun else f"{n:,}"
    if not n_clusters:
        return f"{scores}, treated as independent"
    if len(n_clusters) == 1:
        return f"{scores} in {counted(n_clusters[0], 'cluster')}"
    return f"{scores} in {n_clusters[0]:,} and {n_clusters[1]:,} clusters (two-way)"
