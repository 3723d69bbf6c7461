"""Tests that are worked out from summaries of two groups."""

import numpy as np

from ...inputs.arrays import Floats
from ..statistics import Kind, Reason, Statistics


@np.errstate(all="ignore")
def from_counts(parts: list[Statistics]) -> Statistics:
    """The log odds ratio and its error. With an empty cell, ½ is added to all four."""
    events1, n1, events2, n2 = (part["a"] for part in parts)
    cells = np.array([events1, n1 - events1, events2, n2 - events2])
    impossible = ((cells < 0) | (cells % 1 != 0)).any(axis=0) | (n1 * n2 == 0)
    silent = (events1 + events2 == 0) | (events1 + events2 == n1 + n2)
    reason = np.select([impossible, silent], [Reason.IMPOSSIBLE, Reason.NO_EVENTS])
    cells += 0.5 * (cells == 0).any(axis=0)
    a, b = [1, -1, -1, 1] @ np.log(cells), np.sqrt((1 / cells).sum(axis=0))
    return Statistics.of(len(a), kind=Kind.SE, reason=reason, a=a, b=b, df=np.inf)


def rarer_outcome(parts: list[Statistics]) -> Floats:
    """The events in both groups together, or the non-events if those are fewer."""
    events1, n1, events2, n2 = (part["a"] for part in parts)
    return np.minimum(events1 + events2, n1 + n2 - events1 - events2)


@np.errstate(all="ignore")
def from_means(parts: list[Statistics]) -> Statistics:
    """The pooled t-test, with the rounding of the means and SDs carried through to it."""
    m1, sd1, n1, m2, sd2, n2 = (part["a"] for part in parts)
    units, df = [part["unit_a"] for part in parts], n1 + n2 - 2
    w1, w2 = ((n - 1) / df * (1 / n1 + 1 / n2) for n in (n1, n2))
    fields = {"a": m1 - m2, "b": np.sqrt(w1 * sd1**2 + w2 * sd2**2), "df": df}
    fields["unit_a"] = np.hypot(units[0], units[3])
    fields["unit_b"] = np.hypot(w1 * sd1 * units[1], w2 * sd2 * units[4]) / fields["b"]
    impossible = (np.minimum(sd1, sd2) < 0) | (np.minimum(n1, n2) < 1)
    reason = np.where(impossible, Reason.IMPOSSIBLE, Reason.NONE)
    return Statistics.of(len(df), kind=Kind.SE, reason=reason, **fields)


@np.errstate(all="ignore")
def from_d(parts: list[Statistics]) -> Statistics:
    """The t-test behind Cohen's d. One sample size is shared equally by the two groups."""
    d, *sizes = parts
    share = 1 if len(sizes) == 2 else 0.5
    n1, n2 = share * sizes[0]["a"], share * sizes[-1]["a"]
    reason = np.where(np.minimum(n1, n2) < 1, Reason.IMPOSSIBLE, Reason.NONE)
    error = np.sqrt(1 / n1 + 1 / n2)
    return d.replace(kind=Kind.SE, reason=reason, b=error, df=n1 + n2 - 2)
