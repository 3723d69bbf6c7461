"""The estimate without each cluster in turn, from sums within clusters.

The estimate is a ratio of sums over the scores, and so is θ̂. Leaving a cluster out takes
its part from each sum, so no refit is needed and the work is linear in the scores.
"""

import numpy as np

from ...core.selection import Caliper, KnownSelection, Selection, publication_ratio
from ...core.variance import contributions
from ...inputs.arrays import Flags, Floats
from ...inputs.clusters import Grouping


def gains_without(groups: Grouping, kernel: Floats, selection: Selection) -> Floats:
    """The weighted mean of the scores' ``kernel`` values, without each group."""

    def rest(values: Floats | Flags) -> Floats:
        sums = groups.sums(np.asarray(values, dtype=float))
        return sums.sum() - sums

    if isinstance(selection, Caliper):
        small = selection.insignificant
        theta = publication_ratio(rest(selection.below), rest(selection.above))
        total = rest(kernel * ~small) + rest(kernel * small) / theta
        return total / (rest(~small) + rest(small) / theta)
    if isinstance(selection, KnownSelection):
        return rest(selection.weights * kernel) / rest(selection.weights)
    return rest(kernel) / rest(np.ones(len(kernel)))


def variance_shares(groups: Grouping, influence: Floats) -> Floats:
    """Each group's part of the variance, which is NaN if there is no variance."""
    squares = groups.sums(contributions(influence)) ** 2
    return squares / (squares.sum() or np.nan)
