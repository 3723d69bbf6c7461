"""Turning each kind of reported statistic into a normal score with the same p-value."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from math import inf, nan
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtr, stdtrit

from ..inputs.arrays import Floats

_CODES = (99, 999, 9999, *range(1950, 2050))


class Kind(IntEnum):
    """What the numbers ``a``, ``b`` and ``c`` of a statistic are."""

    NONE = 0
    T = 1  # t, or z when there are no degrees of freedom
    SQUARE = 2  # F or chi-squared, with one degree of freedom on top
    R = 3  # a correlation
    P = 4  # a two-sided p-value
    ONE_SIDED_P = 5
    SE = 6  # an estimate and its standard error
    VARIANCE = 7  # an estimate and its variance
    INTERVAL = 8  # an estimate (or NaN), then the two ends of its interval


class Reason(IntEnum):
    """Why a row gives no score. Where several apply, the highest is reported."""

    NONE = 0
    NO_VALUE = 1
    NO_ERROR = 2
    UNREADABLE = 3
    NO_DF = 4
    NOT_SIGNIFICANT = 5
    BOUND = 6
    SEVERAL = 7
    BAD_ERROR = 8
    BAD_INTERVAL = 9
    BAD_RATIO = 10
    IMPOSSIBLE = 11
    CODE = 12
    # From here on, no other column of the row can make up for it.
    BAD_DF = 13
    MANY_DF = 14
    RAGGED = 15
    TOTAL = 16


EXPLANATIONS = {
    Reason.NO_VALUE: "missing value",
    Reason.NO_ERROR: "an estimate with no standard error or interval",
    Reason.UNREADABLE: "not a number or a known form of result",
    Reason.NO_DF: "a statistic without the degrees of freedom that it needs",
    Reason.NOT_SIGNIFICANT: "marked as significant or not, with no value",
    Reason.BOUND: "a bound, not a value",
    Reason.SEVERAL: "more than one result in a cell",
    Reason.BAD_ERROR: "zero or negative standard error or variance",
    Reason.BAD_INTERVAL: "an interval that is empty, reversed or misses its estimate",
    Reason.BAD_RATIO: "a ratio that is not positive",
    Reason.IMPOSSIBLE: "impossible value",
    Reason.CODE: "a score that looks like a year or a code for missing",
    Reason.BAD_DF: "degrees of freedom that are not a positive number, or not plausible",
    Reason.MANY_DF: "a joint test, with more than one degree of freedom",
    Reason.RAGGED: "more cells than the header has (an unquoted separator?)",
    Reason.TOTAL: "a summary row, not a result",
}


class Statistic(NamedTuple):
    """One result. Each unit is the size of its number's last typed digit."""

    kind: int = Kind.NONE
    reason: int = Reason.NONE
    a: float = nan
    unit_a: float = 0.0
    df: float = nan  # NaN if not given; infinite if the statistic has no use for them
    b: float = nan
    unit_b: float = 0.0
    c: float = nan
    unit_c: float = 0.0
    level: float = nan
    ratio: float = 0.0
    p: float = nan  # a p-value given beside the statistic, kept as a check


def refused(reason: Reason) -> Statistic:
    """A result that gives no score."""
    return Statistic(reason=reason)


@dataclass(frozen=True, eq=False)
class Statistics:
    """Many results, held as one array for each field of ``Statistic``."""

    fields: dict[str, Floats]

    @classmethod
    def of(cls, n: int, **given: Floats | float) -> "Statistics":
        """``n`` results, with defaults for the fields that are not given."""
        values = Statistic._field_defaults | given
        return cls(
            {k: np.broadcast_to(np.asarray(v, float), n) for k, v in values.items()}
        )

    def __getitem__(self, field: str) -> Floats:
        return self.fields[field]

    def replace(self, **changes: Floats | float) -> "Statistics":
        """A copy with some fields changed."""
        return self.of(len(self["kind"]), **(self.fields | changes))

    def faults(self) -> Floats:
        """The reason why each result gives no score, or 0."""
        kind, a, b, c, df = (self[name] for name in ("kind", "a", "b", "c", "df"))
        is_p = (kind == Kind.P) | (kind == Kind.ONE_SIDED_P)
        interval, paired = (
            kind == Kind.INTERVAL,
            (kind == Kind.SE) | (kind == Kind.VARIANCE),
        )
        rules: list[tuple[np.ndarray, ArrayLike]] = [
            (self["reason"] > 0, self["reason"]),
            # A df of 1.28 is "1,28" with its comma taken for a decimal mark.
            ((df < 2) & (df != 1) & ~is_p, Reason.BAD_DF),
            ((kind == Kind.T) & np.isin(np.abs(a), _CODES), Reason.CODE),
            (is_p & (a == 0), Reason.BOUND),
            (is_p & ((a < 0) | (a > 1)), Reason.IMPOSSIBLE),
            ((kind == Kind.SQUARE) & (a < 0), Reason.IMPOSSIBLE),
            ((kind == Kind.R) & (np.abs(a) >= 1), Reason.IMPOSSIBLE),
            (((kind == Kind.R) | (kind == Kind.SQUARE)) & np.isnan(df), Reason.NO_DF),
            (paired & (b <= 0), Reason.BAD_ERROR),
            (
                (kind >= Kind.SE) & (self["ratio"] > 0) & ((a <= 0) | (b <= 0)),
                Reason.BAD_RATIO,
            ),
            (interval & ((b >= c) | (a < b) | (a > c)), Reason.BAD_INTERVAL),
            (np.isnan(self.as_typed), Reason.IMPOSSIBLE),
        ]
        return np.select([rule[0] for rule in rules], [rule[1] for rule in rules], 0.0)

    @cached_property
    def as_typed(self) -> Floats:
        """The scores without de-rounding, which several checks need."""
        return self.scores()

    def scores(self, rng: np.random.Generator | None = None) -> Floats:
        """The scores. With ``rng``, each number is de-rounded first."""
        a, b, c = (self[name] for name in "abc")
        if rng is not None:
            a, b, c = (
                self[k] + self[f"unit_{k}"] * rng.uniform(-0.5, 0.5, len(a))
                for k in "abc"
            )
        df = np.where(np.isnan(self["df"]), inf, self["df"])
        t = np.full(len(a), nan)
        with np.errstate(all="ignore"):
            for kind in set(Kind) - {Kind.NONE}:
                rows = self["kind"] == kind
                extra = df[rows], self["level"][rows], self["ratio"][rows] > 0
                t[rows] = _statistic(kind, a[rows], b[rows], c[rows], *extra)
            convert = np.isfinite(df) & ~np.isin(
                self["kind"], (Kind.P, Kind.ONE_SIDED_P)
            )
            t[convert] = _same_p(t[convert], df[convert])
        return t + 0.0  # No minus zero.


class Source(NamedTuple):
    """One way of getting a score from each row: its roles, their columns, its results."""

    roles: tuple[str, ...]
    label: str
    statistics: Statistics


def normal_score(tail: Floats) -> Floats:
    """The size of the normal score that has this much probability beyond it."""
    return np.abs(ndtri(tail))


def _statistic(
    kind: Kind,
    a: Floats,
    b: Floats,
    c: Floats,
    df: Floats,
    level: Floats,
    ratio: np.ndarray,
) -> Floats:
    """The t statistic of results of one kind. De-rounding may push a number past its range."""
    if kind == Kind.T:
        return a
    if kind == Kind.SQUARE:
        return np.sqrt(np.abs(a))
    if kind == Kind.R:
        return a * np.sqrt(df / np.abs(1 - a * a))
    if kind in (Kind.P, Kind.ONE_SIDED_P):
        tail = a / 2 if kind == Kind.P else np.minimum(a, np.abs(1 - a))
        return normal_score(tail)
    a = np.where(ratio, np.log(a), a)
    if kind == Kind.INTERVAL:
        b, c = np.where(ratio, np.log(b), b), np.where(ratio, np.log(c), c)
        a, quantile = np.where(np.isnan(a), (b + c) / 2, a), ndtri(0.5 + level / 2)
        few = np.isfinite(df)
        quantile[few] = stdtrit(df[few], 0.5 + level[few] / 2)
        b = np.abs(c - b) / (2 * quantile)
    t = a / (np.sqrt(b) if kind == Kind.VARIANCE else b)
    # In binary, 0.196 / 0.1 is a hair above 1.96, which would make it significant.
    return np.where(np.abs(t) < 100, t.round(12), t)


def _same_p(t: Floats, df: Floats) -> Floats:
    z = -ndtri(stdtr(df, -np.abs(t)))
    # Where the p-value is too small for a float, the leading term of z is close enough.
    return np.sign(t) * np.where(np.isinf(z), np.sqrt(df * np.log1p(t * t / df)), z)
