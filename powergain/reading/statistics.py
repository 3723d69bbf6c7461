"""Turning each kind of reported statistic into a normal score with the same p-value."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from math import nan
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtr, stdtrit

from ..inputs.arrays import Flags, Floats, Integers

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
    """Why a row gives no score. Where several apply, the last is reported."""

    words: str

    def __new__(cls, words: str) -> "Reason":
        member = int.__new__(cls, len(cls))
        member._value_, member.words = len(cls), words
        return member

    NONE = ""
    NO_VALUE = "missing value"
    NO_ERROR = "an estimate with no standard error or interval"
    UNREADABLE = "not a number or a known form of result"
    NO_DF = "a statistic without the degrees of freedom that it needs"
    VERDICT = "marked as significant or not, with no value"
    BOUND = "a bound, not a value"
    SEVERAL = "more than one result in a cell"
    BAD_ERROR = "zero or negative standard error or variance"
    BAD_INTERVAL = "an interval that is empty, reversed or misses its estimate"
    BAD_RATIO = "a ratio that is not positive"
    NO_EVENTS = "no events in either group, or nothing but events"
    IMPOSSIBLE = "impossible value"
    CODE = "a score that looks like a year or a code for missing"
    BAD_DF = "degrees of freedom that are not a positive number, or not plausible"
    # From here on, no other column of the row can make up for it.
    MANY_DF = "a joint test, with more than one degree of freedom"
    RAGGED = "more cells than the header has (an unquoted separator?)"
    TOTAL = "a summary row, not a result"
    COMMENT = "a comment"
    FEW_EVENTS = "too few events for a normal score"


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


@dataclass(frozen=True, eq=False)
class Statistics:
    """Many results, held as one array for each field of ``Statistic``."""

    fields: dict[str, Floats]

    @classmethod
    def of(cls, n: int, **given: ArrayLike) -> "Statistics":
        """``n`` results, with defaults for the fields that are not given."""
        each = (Statistic._field_defaults | given).items()
        return cls({k: np.broadcast_to(np.asarray(v, float), n) for k, v in each})

    def __getitem__(self, field: str) -> Floats:
        return self.fields[field]

    def __len__(self) -> int:
        return len(self["kind"])

    def subset(self, rows: Flags) -> "Statistics":
        """Only some of the results."""
        if rows.all():
            return self
        return Statistics({k: v[rows] for k, v in self.fields.items()})

    def replace(self, **changes: ArrayLike) -> "Statistics":
        """A copy with some fields changed."""
        return self.of(len(self), **(self.fields | changes))

    @property
    def is_p(self) -> Flags:
        """The results that are p-values."""
        return (self["kind"] == Kind.P) | (self["kind"] == Kind.ONE_SIDED_P)

    @cached_property
    def faults(self) -> Integers:
        """The reason why each result gives no score, or 0."""
        kind, a, b, c, df = (self[name] for name in ("kind", "a", "b", "c", "df"))
        is_p, interval, logged = self.is_p, kind == Kind.INTERVAL, self["ratio"] > 0
        is_code = (kind == Kind.T) & (np.abs(a) >= min(_CODES))
        is_code[is_code] = np.isin(np.abs(a[is_code]), _CODES)
        rules: list[tuple[np.ndarray, ArrayLike]] = [
            (self["reason"] > 0, self["reason"]),
            # A df of 1.28 is "1,28" with its comma taken for a decimal mark.
            ((df < 2) & (df != 1) & ~is_p, Reason.BAD_DF),
            (is_code, Reason.CODE),
            (is_p & (a == 0), Reason.BOUND),
            ((kind == Kind.ONE_SIDED_P) & (a == 1), Reason.BOUND),
            (is_p & ((a < 0) | (a > 1)), Reason.IMPOSSIBLE),
            ((kind == Kind.SQUARE) & (a < 0), Reason.IMPOSSIBLE),
            ((kind == Kind.R) & (np.abs(a) >= 1), Reason.IMPOSSIBLE),
            (((kind == Kind.R) | (kind == Kind.SQUARE)) & np.isnan(df), Reason.NO_DF),
            ((kind >= Kind.SE) & ~interval & (b <= 0), Reason.BAD_ERROR),
            ((kind >= Kind.SE) & logged & ((a <= 0) | (b <= 0)), Reason.BAD_RATIO),
            (interval & ((b >= c) | (a < b) | (a > c)), Reason.BAD_INTERVAL),
            (np.isnan(self.as_typed), Reason.IMPOSSIBLE),
        ]
        return np.select(*zip(*rules, strict=True)).astype(int)

    @cached_property
    def as_typed(self) -> Floats:
        """The scores without de-rounding, which several checks need."""
        return self.scores()

    def scores(self, rng: np.random.Generator | None = None) -> Floats:
        """The scores. With ``rng``, each number is de-rounded first."""
        kinds, t = self["kind"], np.full(len(self), nan)
        parts = [self[name] for name in "abc"]
        if rng is not None:
            noise = (self[f"unit_{k}"] * rng.uniform(-0.5, 0.5, len(t)) for k in "abc")
            parts = list(map(np.add, parts, noise))
        parts += [self["df"], self["level"], self["ratio"]]
        with np.errstate(all="ignore"):
            for kind in list(Kind)[1:]:
                if (rows := kinds == kind).any():
                    # A slice copies nothing.
                    some = slice(None) if rows.all() else rows
                    t[some] = _statistic(kind, *(part[some] for part in parts))
            t[self.converted] = _same_p(t[self.converted], self["df"][self.converted])
        return t + 0.0  # No minus zero.

    @cached_property
    def converted(self) -> Flags:
        """The results that are converted by their degrees of freedom."""
        return np.isfinite(self["df"]) & ~self.is_p


def normal_score(tail: ArrayLike) -> Floats:
    """The size of the normal score that has this much probability beyond it."""
    return np.abs(ndtri(tail))


def _statistic(kind: Kind, *fields: Floats) -> Floats:
    """The t statistic of results of one kind. De-rounding may push a number past its range."""
    a, b, c, df, level, ratio = fields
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
