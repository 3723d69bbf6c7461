"""Rows that gave a score, but may not mean it. Each sign here gives a caution."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ..inputs.arrays import Flags, Floats
from ..inputs.cautions import IN_CODE
from . import labels, names, numbers
from .request import Request
from .rows import BRACKETS_NOTE, ESTIMATES, Parsed
from .statistics import Kind, normal_score
from .table import Table

_SIDES = re.compile(
    r"tails?|sided|tailed|sides|.*(?:one|1)(?:sided|tail).*|(?:ci|conf)level"
)
_T_IN_BRACKETS = re.compile(
    r"\b[tz][ -](?:stat|val|ratio|score)[\w ]* in (?:paren|brack)"
)
_CODE = re.compile(r"-[789]|-?(?:9+\.9+|9{2,}|9+[78]|7{2,}|8{2,}|666)")
_MOST_POOLED = 100_000  # No meta-analysis has more rows.
_COMMENTED = re.compile(r"(?:#|//)(?!n/a|\w+[!?]).+")  # but not Excel's #REF!


def cautions(table: Table, parsed: Parsed, request: Request) -> Iterator[str]:
    """Everything that the user should look at before trusting the scores."""
    yield from _headings(table)
    yield from _strays(table, parsed)
    yield from _pooled(table, parsed)
    yield from _joint(table, parsed)
    yield from _coarse(table, parsed)
    yield from _repeats(table, parsed)
    if request["ratio"] is None:
        yield from _null(parsed)


def _headings(table: Table) -> Iterator[str]:
    """The sheet's own words may deny what was taken for granted."""
    for name in (name for name in table.names if _SIDES.fullmatch(names.key(name))):
        yield (
            f"The heading {name!r} was not used: p-values were taken as two-sided, and "
            "all intervals at one level. Convert any rows that differ."
        )
    if BRACKETS_NOTE in table.notes:
        foot = (" ".join(map(str, row)) for row in table.cells.tail(5).to_numpy())
        if _T_IN_BRACKETS.search(" ".join([table.above, *foot]).lower()):
            yield (
                "The sheet says that its brackets hold t-scores, but they were taken as "
                "standard errors. Put them in a column of their own, called t."
            )


def _strays(table: Table, parsed: Parsed) -> Iterator[str]:
    """Codes for missing, scores far beyond the rest, and rows that are commented out."""
    used, chosen = parsed.reasons == 0, parsed.statistics
    coded = np.zeros(len(used), bool)
    for values in (chosen[name] for name in "abc"):
        for code in _codes(values, used):
            coded |= used & (values == code)
    if coded.any():
        yield (
            f"A number on {table.where(coded)} looks like a code for missing, but was "
            "used. If it is one, empty its cell."
        )
    sizes = np.where(used & ~coded, np.abs(chosen.as_typed), 0)
    large = np.unique(np.r_[sizes[(sizes > 6) & (sizes < np.inf)], 6])
    beyond = large[1:][large[1:] > 8 * large[:-1]]
    if len(beyond) and (far := sizes >= beyond[0]).sum() < used.sum() / 2:
        yield (
            f"The score on {table.where(far)} is far beyond the rest. Check for a lost "
            "decimal mark, or an estimate and an error in different units."
        )
    first = table.names[0]
    if table.from_grid and not names.hints(first, "outcome"):
        marked = table.column(first).matches(_COMMENTED)
        if (marked & used).any() and marked.mean() <= 0.5:
            yield (
                f"The row on {table.where(marked & used)} starts as a comment does, but "
                "was used. If it is one, delete it."
            )


def _codes(values: Floats, used: Flags) -> Iterator[float]:
    """Numbers such as -9 and 998 that lie well past the others, or pile up among them."""
    large, counts = np.unique(values[used & (np.abs(values) >= 7)], return_counts=True)
    few = np.flatnonzero(large.round(2) == large)
    like = [i for i in few if _CODE.fullmatch(f"{large[i]:.10g}")]
    if not like:
        return
    others = values[used & ~np.isin(values, large[like]) & np.isfinite(values)]
    for code, count in zip(large[like], counts[like], strict=True):
        near = np.sum(np.abs(others / code - 1) < 0.5)
        past = len(others) > 2 and abs(code) > 2 * np.abs(others).max()
        if past or count > max(near, 1):
            yield code


def _pooled(table: Table, parsed: Parsed) -> Iterator[str]:
    """A last row that is the meta-analysis of those above it, whatever it is called."""
    rows = np.flatnonzero(parsed.given_by(*ESTIMATES))
    if not 4 <= len(rows) <= _MOST_POOLED:
        return
    chosen = parsed.statistics
    a = np.where(chosen["ratio"], np.log(chosen["a"]), chosen["a"])[rows]
    variance = (a / chosen.as_typed[rows]) ** 2
    known = np.isfinite(variance) & (variance > 0)
    if known.sum() < 4 or not known[-1]:
        return
    own, error = a[-1], variance[-1] ** 0.5
    a, variance = a[known][:-1], variance[known][:-1]
    weights = 1 / variance
    excess = weights @ (a - np.average(a, weights=weights)) ** 2 - (len(a) - 1)
    between = max(excess, 0) / (weights.sum() - np.average(weights, weights=weights))
    for each in (weights, 1 / (variance + between)):  # Fixed, and DerSimonian-Laird.
        gaps = (np.average(a, weights=each) - own) / 2, each.sum() ** -0.5 - error
        if np.abs(gaps).max() < 0.1 * error and error**2 < np.median(variance):
            yield (
                f"Line {table.cells.index[rows[-1]]} has the pooled estimate of the rows "
                "above it, but was used. If it is a summary, delete it."
            )
            return


def _joint(table: Table, parsed: Parsed) -> Iterator[str]:
    """P-values that some other column gives as a chi-squared with several df."""
    rows = (parsed.reasons == 0) & (parsed.statistics["kind"] == Kind.P)
    if "df" not in parsed.cells.roles or not rows.any():
        return
    df, sizes = parsed.cells.read("df")["a"], parsed.statistics.as_typed
    rows &= (df > 1) & (sizes < 3)
    for name in table.names if rows.sum() > 1 else []:
        if table.mostly(name, numbers.parse):
            values = table.column(name).map(numbers.value)[rows]
            gaps = normal_score(chdtrc(df[rows], values) / 2) - sizes[rows]
            if (np.abs(gaps) < 0.03).mean() > 0.6:
                yield (
                    f"The p-values on {table.where(rows)} are those of {name!r} as a "
                    "chi-squared with several degrees of freedom. A joint test has no "
                    "t-score, so delete such rows."
                )


def _coarse(table: Table, parsed: Parsed) -> Iterator[str]:
    """Intervals so short beside their rounding that their width is a guess."""
    chosen = parsed.statistics
    rows = (parsed.reasons == 0) & (chosen["kind"] == Kind.INTERVAL)
    if rows.any():
        rows &= chosen["c"] - chosen["b"] < 2.5 * chosen.finest_unit
    if rows.any():
        yield (
            f"The interval on {table.where(rows)} is only one or two last digits wide, "
            "so its score is a rough guess. Give more digits, or the p-value."
        )


def _repeats(table: Table, parsed: Parsed) -> Iterator[str]:
    """In a pooled sheet, a study may be spelt in two ways, and a test coded twice."""
    for name in parsed.cells.roles.get("study", []):
        seen: dict[str, str] = {}
        column = table.column(name)
        for label in map(str.strip, column.cells[np.isnan(column.plain)]):
            other = seen.setdefault(label.lower().rpartition("doi.org/")[2], label)
            if other != label and labels.tidy(label, saved=False):
                yield (
                    f"{other[:60]!r} and {label[:60]!r} count as two studies. If they are "
                    "one, spell them alike."
                )
                break
        for place in (n for n in table.names if names.key(n) == "location"):
            t = np.where(parsed.reasons == 0, parsed.statistics.as_typed, np.nan)
            rows = pd.DataFrame(
                {n: table.column(n).codes for n in (name, place)} | {"": t}
            )
            if (again := rows.duplicated().to_numpy() & ~np.isnan(t)).any():
                yield (
                    f"The study, location and score on {table.where(again)} repeat those of "
                    "an earlier row. If a test was coded twice, keep one copy."
                )


def _null(parsed: Parsed) -> Iterator[str]:
    """Estimates whose null may not be 0. The log of a ratio is beyond suspicion."""
    rows = parsed.given_by(*ESTIMATES) & (parsed.statistics["ratio"] == 0)
    t, a = parsed.statistics.as_typed[rows], parsed.statistics["a"][rows]
    if len(t) < 3 or t.min() <= 0:
        return
    far = len(t) >= 5 and (np.quantile(t, [0.2, 0.5]) > [1.96, 3.3]).all()
    low, middle, high = np.quantile(a, [0.1, 0.5, 0.9])
    about_one = 0.6 < low < 1 < high and middle < 1.6
    named = map(names.says_signed, parsed.cells.roles.get("estimate", []))
    if far or (about_one and not any(named)):
        yield (
            f"Every estimate is positive, and most are {'far from 0' if far else 'near 1'}. "
            "They were tested against 0, which is no test of a proportion, a mean or a "
            f"ratio: subtract its null value first. {IN_CODE} pass ratio=True for ratios, or "
            "ratio=False if 0 is the null."
        )
