"""Input that cannot be used. Each error names the cause and the remedy."""

from collections.abc import Sequence
from itertools import pairwise
from math import isfinite
from numbers import Integral, Real
from typing import Any

import numpy as np

from .arrays import Flags, Floats, frozen


def where(flags: Flags) -> str:
    """Say how many flags are set, and where the first few are."""
    positions = np.flatnonzero(flags)
    listed = ", ".join(map(str, positions[:5])) + (
        ", ..." if len(positions) > 5 else ""
    )
    noun = "position" if len(positions) == 1 else "positions"
    return f"{len(positions)} of {len(flags)}, at {noun} {listed} (counting from 0)"


def pandas_if_table(value: Any, name: str) -> None:
    """Columns may come from any library, but a table must be pandas'."""
    kind = type(value)
    if hasattr(kind, "columns") and not hasattr(kind, "iloc"):
        library = kind.__module__.partition(".")[0]
        call = ".collect().to_pandas()" if hasattr(kind, "collect") else ".to_pandas()"
        raise TypeError(
            f"{name} is a {library} {kind.__name__}, and powergain takes tables only from "
            f"pandas. Convert it first, with {call}."
        )


def unpacked(column: Any) -> Any:
    """An Arrow column as a list. NumPy would fill the gaps of an encoded one with values."""
    return column.to_pylist() if hasattr(column, "to_pylist") else column


def as_floats(values: Any, name: str) -> Floats:
    """One column of numbers, not empty, with NaN for any that are missing."""
    pandas_if_table(values, name)
    values = unpacked(values)
    if np.ma.isMaskedArray(values):
        values = np.ma.filled(values.astype(float), np.nan)
    try:
        array = np.asarray(values)
    except ValueError:  # Rows of unequal length.
        array = np.empty((0, 0))
    if array.ndim != 1:
        found = f"a table of shape {array.shape}" if array.ndim else repr(values)[:60]
        raise ValueError(
            f"{name} must be one column of numbers (a list, array or Series), not "
            f"{found}. From a DataFrame pass one column, as in data['{name}']; to load "
            "a file use read_scores."
        )
    if array.size == 0:
        raise ValueError(
            f"{name} is empty. Check the filter or the file that produced it."
        )
    if array.dtype.kind in "OUS":
        array = _from_objects(np.asarray(values, dtype=object), name)
    elif array.dtype.kind not in "iuf":
        raise TypeError(f"{name} holds {array.dtype} values. Pass real numbers.")
    return as_decimals(array.astype(float, copy=False))


def as_decimals(values: Floats) -> Floats:
    """Values that were stored in single precision, as the decimals that they stand for.

    Stata stores 1.96 as 1.96000004, which is significant. Such a value shows its past even
    in a column of doubles, because it has no more digits than single precision holds.
    """
    with np.errstate(all="ignore"):
        places = np.flatnonzero(values.astype(np.float32) == values)
        single = values[places]
        scale = 10 ** (
            5 - np.floor(np.log10(np.abs(single)))
        )  # Six digits always survive.
        typed = np.rint(single * scale) / scale
        changed = (typed.astype(np.float32) == single) & (typed != single) & (scale > 1)
    if changed.any():
        values = values.copy()
        values[places[changed]] = typed[changed]
    return values


def numbers(values: Any, name: str) -> Floats:
    """One column of numbers, not empty and with none missing."""
    array = as_floats(values, name)
    missing = np.isnan(array)
    if missing.any():
        bounds = " If those rows are bounds from read_scores, pass the whole table."
        raise ValueError(
            f"{name} has missing values (NaN): {where(missing)}. Drop those rows, with "
            f"their labels, or fill them in.{bounds * (name == 't')}"
        )
    return array


def _from_objects(items: np.ndarray, name: str) -> Floats:
    text = np.array([isinstance(item, str | bytes) for item in items])
    if text.any():
        raise TypeError(
            f"{name} holds text, such as {items[text][0]!r:.60}: {where(text)}. Convert "
            "it to numbers, or let read_scores parse results as they were reported."
        )
    gaps = [item is None or type(item).__name__ == "NAType" for item in items]
    try:
        return np.where(gaps, np.nan, items).astype(float)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must hold only real numbers: {error}") from error


def scores(t: Any) -> Floats:
    """The absolute values of a column of t-scores, as a read-only copy."""
    values = numbers(t, "t")
    if len(values) == 1:
        raise ValueError(
            "t holds a single score, and the power of one study cannot be learned from "
            "its own result. Pass the scores of a whole literature."
        )
    return frozen(np.abs(values))


def aligned(column: Any, reference: Any, name: str, what: str = "values") -> None:
    """A second column must pair off with the first, row by row."""
    if len(column) != len(reference):
        raise ValueError(
            f"{name} has the wrong length: {len(column)} {what} for {len(reference)} "
            "scores. Give one for each score, from the same rows of the table."
        )
    first: Any = getattr(reference, "index", None)
    second: Any = getattr(column, "index", None)
    indexed = hasattr(first, "equals") and hasattr(second, "equals")
    if indexed and not first.equals(second) and set(first) == set(second):
        raise ValueError(
            f"{name} has the same rows as the scores in a different order, and they are "
            "paired by position. Take both columns from the same sorted table."
        )


def same_rows(columns: Sequence[tuple[str, Any]]) -> None:
    """Those of these named columns that have a pandas index must all have the same one."""
    indexes = [
        (name, column.index)
        for name, column in columns
        if hasattr(getattr(column, "index", None), "equals")
    ]
    for (first, one), (second, other) in pairwise(indexes):
        if not one.equals(other):
            raise ValueError(
                f"{first} and {second} have different indexes, so they may not be the same "
                "rows. Take them from one table, or pass .to_numpy() to pair them by position."
            )


def positive_column(values: Any, reference: Any, name: str) -> Floats:
    """A second column, of finite numbers above 0, as a read-only copy."""
    column = numbers(values, name)
    aligned(values, reference, name)
    bad = ~(np.isfinite(column) & (column > 0))
    if bad.any():
        raise ValueError(
            f"{name} must be positive and finite, but some values are not: "
            f"{where(bad)}. Correct or drop those rows."
        )
    return frozen(column.copy())


def real(value: Any, name: str) -> float:
    """One finite number."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a single number, not {value!r:.60}.")
    if not isfinite(value):
        raise ValueError(f"{name} must be a finite number, not {value}.")
    return float(str(value) if isinstance(value, np.float32) else value)


def positive(value: Any, name: str) -> float:
    """One finite number above 0."""
    if real(value, name) <= 0:
        raise ValueError(f"{name} must be positive, not {value}.")
    return real(value, name)


def share(value: Any, name: str) -> float:
    """One number from 0 to 1."""
    if not 0 <= real(value, name) <= 1:
        raise ValueError(f"{name} must be from 0 to 1, not {value}. For 25% pass 0.25.")
    return real(value, name)


def whole(value: Any, name: str, *, least: int) -> int:
    """One whole number, no smaller than ``least``."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(
            f"{name} must be a whole number, at least {least}, not {value!r:.60}."
        )
    return int(value)


def choice(value: Any, name: str, options: Sequence[str]) -> None:
    """One of a few named options."""
    if not isinstance(value, str) or value not in options:
        listed = " or ".join(map(repr, options))
        raise ValueError(f"{name} must be {listed}, not {value!r:.60}.")


def factor(value: Any) -> float:
    """A sample-size multiplier."""
    if real(value, "factor") < 1:
        raise ValueError(
            f"factor must be at least 1, not {value}. It multiplies every sample size: "
            "pass 2 for samples twice as large, or 1.5 for 50% more."
        )
    return real(value, "factor")


def factors(values: Any) -> Floats:
    """One sample-size multiplier or several."""
    array = numbers([values] if isinstance(values, Real) else values, "factors")
    factor(array.min())
    factor(array.max())
    return array


def critical_value(value: Any, name: str = "cv") -> float:
    """The threshold of a two-sided test."""
    if positive(value, name) <= 0.2:
        raise ValueError(
            f"{name} = {value} looks like a significance level. Pass the critical value "
            "instead: 1.645 for a 10% test, 1.96 for 5%, 2.576 for 1%."
        )
    return real(value, name)


def level(value: Any) -> float:
    """A confidence level."""
    if not 0 < real(value, "level") < 1:
        raise ValueError(
            f"level must lie between 0 and 1, not {value}. For a 95% interval pass 0.95."
        )
    return real(value, "level")
