"""Heaps: many scores at one value, which may be ties or may stand in for other scores."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..formatting import outwards
from . import arguments
from .arrays import Flags, Floats
from .messages import Caution
from .sample import Sample, read_sample, with_index_as_columns

if TYPE_CHECKING:
    import pandas as pd

# Scores are counted in cells of 0.01, and the lengths here are in cells.
CELLS = 100
NEARBY = 50  # A cell is compared with the others that lie this close.
WIDEST_CELL = 40  # Rounding is not taken to gather scores from further than this.
LEAST_COUNT, LEAST_SHARE = 8, 0.003  # A smaller excess is not worth a word.
MOVES = 0.005  # A heap is reported if it moves a printed figure by half a point.
MOST_REPORTED = 3
LIMITS = {1.645: ".10", 1.96: ".05", 2.576: ".01", 3.291: ".001", 3.891: ".0001"}
# What a result prints, by name: a gain, the ends of a range, or nothing if it gives none.
Figures = Mapping[str, Sequence[float]]


def find_heaps(scores: Floats, cv: float) -> dict[float, float]:
    """Each value that holds far more scores than rounding explains, largest excess first.

    Returns the share of all the scores that is in excess there. Rounding makes piles too,
    but it makes them side by side, so a pile is judged against its neighbours.
    """
    beyond = int(CELLS * (min(cv, 20) + 4))  # No estimator tells larger scores apart.
    cells = np.fmin(scores, beyond / CELLS) * CELLS + 0.5
    tally = np.bincount(cells.astype(np.intp), minlength=max(beyond, 3 * CELLS) + 1)
    used = np.flatnonzero(tally[:beyond])
    counts, gaps = tally[used], np.diff(np.r_[-inf, used, inf])
    widths = np.minimum(np.minimum(gaps[:-1], gaps[1:]), WIDEST_CELL)
    widths[used == 0] /= 2
    heights = counts / widths
    least = max(LEAST_COUNT, LEAST_SHARE * len(scores))

    def stands_out(count: Any, expected: Any) -> Any:
        chance = 4 * np.sqrt(expected)
        return count - expected >= np.maximum(np.maximum(expected, chance), least)

    padded, found = np.r_[inf, heights, inf], {}
    adjacent = np.where(
        gaps[:-1] + gaps[1:] > NEARBY, 0, np.fmin(padded[:-2], padded[2:])
    )
    for i in np.flatnonzero(stands_out(counts, adjacent * widths)):
        others = heights[(np.abs(used - used[i]) <= NEARBY) & (used != used[i])]
        # The second highest, so that one heap cannot hide another.
        expected = np.sort(others)[-2:][0] * widths[i] if len(others) else 0
        if used[i] % (CELLS // 2) == 0:
            # Ratios of rounded numbers pile up at every whole number together.
            whole = {0, CELLS, 2 * CELLS, 3 * CELLS} - {used[i]}
            expected = max(expected, *tally[list(whole)])
        if stands_out(counts[i], expected):
            found[int(used[i]) / CELLS] = float(counts[i] - expected) / len(scores)
    return dict(sorted(found.items(), key=lambda heap: -heap[1]))


def _rows_at(scores: Floats, value: float) -> Flags:
    return np.floor(CELLS * scores + 0.5) == np.floor(CELLS * value + 0.5)


def _range_for(value: float, cv: float) -> tuple[float, float]:
    """What a placeholder would say: at least this large, or else not significant.

    Authors judged that at the usual levels, whichever critical value is asked for now.
    """
    half = 0.51 / CELLS
    if abs(value - cv) < half:
        return max(value, cv), inf
    if value > min(cv, 1.96) or any(abs(value - limit) < half for limit in LIMITS):
        return value, inf
    return 0.0, max(cv, 1.96)


def _bounded(sample: Sample, rows: Flags, between: tuple[float, float]) -> Sample:
    """The sample with only a range for these rows."""
    ends = np.empty((len(rows), 2))
    ends[sample.bounded], ends[rows] = sample.ranges, between
    bounded = sample.bounded | rows
    scores = np.where(rows, np.nan, sample.scores)
    return replace(sample, scores=scores, bounded=bounded, ranges=ends[bounded])


def as_bounds(
    t: ArrayLike | pd.DataFrame,
    at: float,
    *,
    between: tuple[float, float] | None = None,
    cv: float = 1.96,
) -> pd.DataFrame:
    """Take the scores that are heaped at one value as ranges, and not as exact.

    Parameters
    ----------
    t : array_like or DataFrame
        Scores, or a table of them, as in :func:`estimate`.
    at : float
        The value. Every score whose size rounds to it, at two decimals, becomes a range.
    between : (float, float), optional
        The range of ``|t|``. By default a value means "at least this large" if it is over
        1.96 or ``cv``, or is a usual limit such as 1.645. Any other means "not significant".
    cv : float
        The critical value.

    Returns
    -------
    DataFrame
        A copy with ``t``, ``t_min`` and ``t_max``, to pass to any estimator.

    Examples
    --------
    >>> as_bounds([0, 1.2, -2.5], at=0)
         t  t_min  t_max
    0  NaN    0.0   1.96
    1  1.2    1.2   1.20
    2 -2.5    2.5   2.50
    """
    import pandas as pd

    sample, at = read_sample(t, False), abs(arguments.real(at, "at"))
    rows = _rows_at(sample.scores, at)
    if not rows.any():
        raise ValueError(
            f"No score has a size of {at:g}. Pass the value that the caution named, and the "
            "scores that it was about."
        )
    between = (
        _range_for(at, arguments.critical_value(cv)) if between is None else between
    )
    ends = arguments.numbers(between, "between")
    if len(ends) != 2 or not 0 <= ends[0] < ends[1]:
        raise ValueError(
            f"between must be two sizes of t, the smaller first, not {between!r:.60}. For "
            '"significant", pass (1.96, math.inf).'
        )
    if isinstance(t, pd.DataFrame):
        table = with_index_as_columns(t).copy()
    else:
        index = t.index if isinstance(t, pd.Series) else None
        table = pd.DataFrame({"t": arguments.numbers(t, "t")}, index=index)
        table.attrs = dict(getattr(t, "attrs", {}))
    sample = _bounded(sample, rows, (ends[0], ends[1]))
    sizes = np.column_stack([sample.scores, sample.scores])
    sizes[sample.bounded] = sample.ranges
    table["t"] = table["t"].mask(rows)
    table["t_min"], table["t_max"] = sizes.T
    return table


def about_heaps(
    sample: Sample, cv: float, figures: Callable[[Sample], Figures]
) -> Iterator[Caution]:
    """Each heap that moves one of the ``figures`` which are printed for a sample."""
    heaps = list(find_heaps(sample.scores, cv))[:MOST_REPORTED]
    before = figures(sample) if heaps else {}
    for value in heaps:
        rows, (low, high) = _rows_at(sample.scores, value), _range_for(value, cv)
        after = figures(_bounded(sample, rows, (low, high)))
        moved = (name for name in before if _differ(before[name], after.get(name, ())))
        if (name := next(moved, None)) is None:
            continue
        meaning = f"at least {low:g}" if high == inf else "not significant"
        old, new = (_points(each.get(name, ())) for each in (before, after))
        options = f"at={value:g}" if cv == 1.96 else f"at={value:g}, cv={cv:g}"
        yield Caution(
            "heap",
            f"There is a heap at {value:g}: {rows.sum():,} scores ({rows.mean():.1%}) have "
            f"that value, far more than their neighbours suggest. {_causes(value)} Taking "
            f'them to say only "{meaning}" changes {name} from {old} to {new}. Look up a '
            "few in their sources.",
            f"if they are not exact, analyse as_bounds(scores, {options}) in place of the "
            "scores.",
        )


def _differ(before: Sequence[float], after: Sequence[float]) -> bool:
    if len(before) != len(after):
        return True
    return any(abs(old - new) >= MOVES for old, new in zip(before, after, strict=True))


def _points(figure: Sequence[float]) -> str:
    shown = (
        outwards(figure[0], figure[1], 1)
        if len(figure) == 2
        else np.multiply(100, figure)
    )
    ends = "–".join(f"{end:.1f}" for end in shown)
    return f"{ends} points" if ends else "no answer"


def _causes(value: float) -> str:
    """The harmless reason for a heap, and the harmful one."""
    if value == 0:
        return (
            "They may be honest ties, as when two groups have the same count or the same "
            'rounded mean. Or 0 may have been entered for "not significant", or for an '
            "empty cell."
        )
    ties = "They may be honest ties, from small counts or coarse rounding."
    for limit, level in LIMITS.items():
        if abs(value - limit) < 1 / CELLS:
            return (
                f'{ties} Or a bound such as "p < {level}" may have been entered as if it '
                "were exact."
            )
    return f"{ties} Or the value may be a placeholder, or a cap on large scores."
