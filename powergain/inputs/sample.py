"""What an estimator is given: a column of scores, or a table with bounds and studies."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from . import arguments, provenance
from .arrays import Flags, Floats, frozen
from .clusters import Grouping, read_clusters
from .messages import Caution

# The reader's names for a column of studies are made of these words too.
PAPER_WORDS = (
    "article|paper|publication|manuscript|citation|ref(?:erence)?|title|doi|pmid"
)
LABEL_WORDS = "id|name|no|nr|num(?:ber)?|key|code|label"
_STUDY = re.compile(
    f"(?:id|first)?(?:{PAPER_WORDS}|stud(?:y|ies|lab)|trial|experiment|cluster"
    f"|authors?(?:year)?)(?:{LABEL_WORDS}|title)?",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Sample:
    """Absolute scores that have been checked, and what is known about them."""

    scores: Floats  # NaN where a row has only a range
    bounded: Flags
    ranges: Floats  # the two ends, for each bounded row
    clusters: tuple[Grouping, ...]
    index: Any  # pandas' labels for the rows, or None
    source: str | None
    inherited: tuple[Caution, ...]  # the reader's cautions
    bounded_as_read: float  # the share of bounded rows, before any were filtered out
    changes: provenance.Changes
    lost_studies: bool  # whether the sheet's clusters did not come with the scores
    unused_studies: str | None  # a column that seems to hold clusters, and was not used
    by_cluster: bool = False  # whether every cluster counts equally, and not every row

    @property
    def weights(self) -> Floats:
        """How much each row counts. Their mean is 1."""
        if not self.by_cluster:
            return np.ones(len(self.scores))
        return self.clusters[0].equal_weights()

    @cached_property
    def effective_size(self) -> int:
        """Kish's effective number of rows, (Σw)² / Σw², in which copies add nothing.

        Ties may be honest, so they count as copies only where the whole sample repeats.
        When every study counts equally, so do a study's repeated scores, and its ranges if
        the whole study repeats.
        """
        if not self.clusters:
            return len(self.scores)
        studies, values = self.clusters[0], self.scores.copy()
        ranges = np.unique(self.ranges, axis=0, return_inverse=True)[1].ravel()
        values[self.bounded] = -1 - ranges  # No absolute score is negative.
        distinct, kinds = np.unique(values, return_inverse=True)
        tests = studies.crossed(Grouping(kinds, distinct)).codes
        copies = np.bincount(tests)[tests]
        if not self.by_cluster:
            return len(values) // int(np.gcd.reduce(copies))
        whole = np.zeros(len(studies), int)
        np.gcd.at(whole, studies.codes, copies)
        copies = np.where(self.bounded, whole[studies.codes], copies)
        return round(len(values) ** 2 / float(copies @ self.weights**2))


def read_sample(t: Any, cluster: Any, weights: Any = None) -> Sample:
    """Check an estimator's arguments ``t``, ``cluster`` and ``weights``."""
    arguments.pandas_if_table(t, "t")
    is_table = hasattr(t, "columns")
    given = with_index_as_columns(t) if is_table else t
    column, bounded, ranges = _split(given) if is_table else (t, None, np.empty((0, 2)))
    scores = arguments.scores(column)
    if bounded is None:
        bounded = np.zeros(len(scores), dtype=bool)
    else:
        scores = np.where(bounded, np.nan, scores)

    known, changes = provenance.of(t), provenance.changes(given, scores)
    source = provenance.with_marks(known.source, given)
    if changes.added:
        source = provenance.with_marks(known.source or "a table in memory", given)
        source = f"{source}{provenance.ALTERED}"
    unused = None
    if is_table:
        # To ignore one sheet's studies is not to ignore those of rows from another.
        ignored = known.ignores_study and not changes.added
        if cluster is None and not ignored:
            if "study" in given:
                cluster = "study"
            else:
                unused = _likely_studies(given)
        cluster = _named_columns(given, cluster)
    clusters = read_clusters(None if cluster is False else cluster, column)
    return Sample(
        scores,
        frozen(bounded),
        ranges,
        clusters,
        index=t.index if hasattr(t, "iloc") else None,
        source=source,
        inherited=known.cautions,
        bounded_as_read=known.bounded,
        changes=changes,
        lost_studies=known.has_study and cluster is None,
        unused_studies=unused,
        by_cluster=_by_cluster(weights, clusters),
    )


def _likely_studies(table: Any) -> str | None:
    """The first column that is named like a study's label, and gives rows one in common."""
    for place, name in enumerate(table.columns):
        if isinstance(name, str) and _STUDY.fullmatch(re.sub(r"[\W_]", "", name)):
            labels = table.iloc[:, place].dropna().astype(str)
            if 1 < labels.nunique() < len(labels):
                return name
    return None


def _by_cluster(weights: Any, clusters: tuple[Grouping, ...]) -> bool:
    if weights is None:
        return False
    if not isinstance(weights, str) or weights != "cluster":
        raise ValueError(
            f'weights must be "cluster" or None, not {weights!r:.60}. Pass "cluster" to '
            "count every study equally, or leave it out to count every test once."
        )
    if not clusters:
        raise ValueError(
            'weights="cluster" counts every study equally, but these scores have no '
            "studies. Say which belong together with cluster=, or leave weights out."
        )
    return True


def with_index_as_columns(table: Any) -> Any:
    """A table in which anything that ``set_index`` took away is a column too."""
    levels = [
        name
        for name in table.index.names
        if isinstance(name, str) and name not in table
    ]
    found = {name: table.index.get_level_values(name).array for name in levels}
    return table.assign(**found) if found else table


def named_column(table: Any, name: str) -> Any:
    """The one column of a table that has this name."""
    if list(table.columns).count(name) != 1:
        raise ValueError(
            f"The table needs one column called {name!r}, and has {list(table.columns)[:20]}. "
            "Rename a column, or load the table with read_scores."
        )
    return table[name]


def _named_columns(table: Any, cluster: Any) -> Any:
    if isinstance(cluster, str):
        return named_column(table, cluster)
    if isinstance(cluster, tuple) and len(cluster) == 2:
        return tuple(_named_columns(table, each) for each in cluster)
    return cluster


def _split(table: Any) -> tuple[Any, Flags | None, Floats]:
    """A table's scores, with 0 for each bounded row; which rows those are; their ranges."""
    t = named_column(table, "t")
    bounded = t.isna().to_numpy(copy=True)
    if not bounded.any() or not {"t_min", "t_max"} & set(table.columns):
        return t, None, np.empty((0, 2))
    ends = np.column_stack(
        [
            arguments.as_floats(named_column(table, name)[bounded], name)
            for name in ("t_min", "t_max")
        ]
    )
    low, high = ends.T
    bad = np.zeros(len(t), dtype=bool)
    bad[bounded] = ~((low >= 0) & (low <= high) & np.isfinite(low))
    if bad.any():
        raise ValueError(
            f"Some rows have neither a score nor a range: {arguments.where(bad)}. Give each "
            "a t, or sizes with 0 ≤ t_min ≤ t_max (which may be inf), or drop it."
        )
    return t.where(~bounded, 0), bounded, ends
