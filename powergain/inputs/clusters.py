"""Turning a user's labels into groups of scores."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import count
from typing import Any

import numpy as np
from scipy.special import ndtri, stdtrit

from . import arguments
from .arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Grouping:
    """One way of grouping the scores: score i has the label ``labels[codes[i]]``."""

    codes: Integers
    labels: np.ndarray
    name: Hashable = None  # that of the column of labels, if it had one

    @classmethod
    def of_each(cls, n: int) -> "Grouping":
        """Each of ``n`` scores in a group of its own."""
        return cls(np.arange(n), np.arange(n))

    def __len__(self) -> int:
        return len(self.labels)

    def sums(self, values: Floats) -> Floats:
        """Add up ``values`` within each group, along the last axis."""
        if values.ndim > 1:
            return np.array([self.sums(row) for row in values])
        return np.asarray(np.bincount(self.codes, values, len(self)), dtype=float)

    def equal_weights(self) -> Floats:
        """A weight for each score, with a mean of 1, under which all groups weigh alike."""
        return len(self.codes) / len(self) / np.bincount(self.codes)[self.codes]

    def crossed(self, other: "Grouping") -> "Grouping":
        """The groups of scores that share both labels."""
        return _group_numbers(self.codes * len(other) + other.codes)

    def pooled(self, other: "Grouping") -> "Grouping":
        """These scores followed by others, with one group for a label that is in both."""
        both = _group_objects([*map(_in_one_unit, [*self.labels, *other.labels])])
        places = np.r_[self.codes, len(self) + other.codes]
        return Grouping(both.codes[places], both.labels)


def read_clusters(cluster: Any, scores: Any) -> tuple[Grouping, ...]:
    """Check a ``cluster`` argument, and return its groupings: none, one or two."""
    if cluster is None:
        return ()
    several = (
        isinstance(cluster, tuple) and len(cluster) > 0 and np.ndim(cluster[0]) > 0
    )
    ways = cluster if several else (cluster,)
    if len(ways) > 2:
        raise ValueError(
            f"cluster has {len(ways)} sets of labels. Pass one, or a tuple of two."
        )
    groupings = tuple(read_labels(labels, scores, "cluster") for labels in ways)
    if any(len(grouping) == 1 for grouping in groupings):
        raise ValueError(
            "cluster puts every score in a single cluster, so there is no variation "
            "between clusters to measure. Check the labels, or leave cluster out if the "
            "scores are independent."
        )
    return groupings


def read_labels(labels: Any, scores: Any, name: str) -> Grouping:
    """Check that there is one label for each of ``scores``, and group by label."""
    if isinstance(labels, str) or not hasattr(labels, "__len__"):
        raise TypeError(
            f"{name} must hold one label for each score, not {labels!r}. Pass the column "
            f"itself, as in {name}=data['study']."
        )
    column, labels = getattr(labels, "name", None), arguments.unpacked(labels)
    # A list stays a list: NumPy would turn ["a", nan] into text, and hide the gap.
    values = labels if isinstance(labels, list | tuple) else np.asarray(labels)
    flat = not isinstance(values, np.ndarray) or values.ndim == 1
    if not flat or (len(values) > 0 and not isinstance(values[0], Hashable)):
        remedy = (
            "For two-way clustering, pass a tuple of two columns: "
            "cluster=(data['study'], data['site'])."
            if name == "cluster"
            else "To group by several, pass data.groupby(['a', 'b']).ngroup()."
        )
        raise ValueError(f"{name} must be one column of labels. {remedy}")
    arguments.aligned(labels, scores, name, "labels")

    if isinstance(values, np.ndarray) and values.dtype.kind in "iufmM":
        grouping = _group_numbers(values)
        missing = np.isnan(grouping.labels)
    else:
        grouping = _group_objects(values)
        missing = np.fromiter(map(_is_missing, grouping.labels.tolist()), bool)
    if missing.any():
        raise ValueError(
            f"{name} has missing labels: {arguments.where(missing[grouping.codes])}. Fill "
            "them in, or drop those scores."
        )
    return replace(grouping, name=column)


def _group_numbers(values: np.ndarray) -> Grouping:
    if (
        values.dtype.kind == "i"
        and values.min() >= 0
        and values.max() < 2 * len(values)
    ):
        present = np.bincount(values) > 0  # Small whole numbers need no sort.
        codes, labels = (np.cumsum(present) - 1)[values], np.flatnonzero(present)
    else:
        labels, codes = np.unique(values, return_inverse=True)
    return Grouping(codes, labels)


def _group_objects(values: Sequence[Hashable] | np.ndarray) -> Grouping:
    items = values.tolist() if isinstance(values, np.ndarray) else values
    code: defaultdict[Hashable, int] = defaultdict(count().__next__)  # 0, 1, 2, ...
    codes = np.fromiter(map(code.__getitem__, items), np.intp, len(items))
    return Grouping(codes, np.fromiter(code, object, len(code)))


def _in_one_unit(label: Any) -> Any:
    """A date or a duration in a form that matches its equals, however they were stored."""
    label = np.datetime64(label) if type(label) is date else label
    if not isinstance(label, np.datetime64 | np.timedelta64):
        return label
    microseconds = label.astype(f"{label.dtype.kind}8[us]")
    return microseconds.item() if microseconds == label else label


def _is_missing(label: Any) -> bool:
    if isinstance(label, str):
        return not label.strip()
    try:
        return label is None or bool(label != label)
    except TypeError:  # pandas.NA refuses to be true or false.
        return True


def degrees_of_freedom(
    clusters: Sequence[Grouping], weights: Floats | None = None
) -> float:
    """Those of a clustered variance: the effective number of clusters, less 1."""
    sizes = [np.bincount(grouping.codes, weights) for grouping in clusters]
    return max(min(map(effective_number, sizes), default=np.inf) - 1, 1.0)


def effective_number(weights: np.ndarray) -> float:
    """How many equal weights would carry as much as these: Kish's (Σw)² / Σw²."""
    return float(weights.sum() ** 2 / np.square(weights).sum())


def student(degrees: float, level: float) -> float:
    """How much wider an interval must be, because its variance is itself an estimate."""
    tail = 0.5 + level / 2
    return 1.0 if np.isinf(degrees) else float(stdtrit(degrees, tail) / ndtri(tail))
