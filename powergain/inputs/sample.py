"""The scores that an estimator is given, with their clusters."""

from dataclasses import dataclass
from typing import Any

from . import arguments
from .arrays import Floats
from .clusters import Grouping, read_clusters


@dataclass(frozen=True, eq=False)
class Sample:
    """Absolute scores that have been checked, and the ways in which they are clustered."""

    scores: Floats
    clusters: tuple[Grouping, ...]


def read_sample(t: Any, cluster: Any) -> Sample:
    """Check an estimator's arguments ``t`` and ``cluster``."""
    return Sample(arguments.scores(t), read_clusters(cluster, t))
