"""The variance of a mean of influence values: independent, one-way or two-way clustered.

The paper writes it as a double sum over pairs of scores in the same study. Adding
within each cluster first and then squaring gives the same number in O(n) time. There
is no small-sample factor.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from ..inputs.arrays import Floats
from ..inputs.clusters import Grouping


def contributions(influence: Floats) -> Floats:
    """Centre and scale influence values, so that they add up to the estimation error."""
    centred = influence - influence.mean(axis=-1, keepdims=True)
    centred /= influence.shape[-1]
    return centred


class Variance:
    """Variances under one clustering.

    A method that returns a pair also says whether a two-way variance had to fall back on
    a one-way one.
    """

    def __init__(self, clusters: Sequence[Grouping]) -> None:
        self._groupings = list(clusters)
        if len(clusters) == 2:
            self._groupings.append(clusters[0].crossed(clusters[1]))

    def of_sum(self, terms: Floats) -> tuple[Floats, bool]:
        """The variance of the sum of centred ``terms``, along the last axis."""
        sums = self._cluster_sums(terms)
        return _combine([np.einsum("...g,...g->...", each, each) for each in sums])

    def of_mean(self, influence: Floats) -> tuple[Floats, bool]:
        """The variance of an estimate that has these influence values."""
        return self.of_sum(contributions(influence))

    def of_combinations(
        self, influences: Iterable[Floats], weights: Floats
    ) -> tuple[Floats, bool]:
        """Variances of weighted sums of several estimates, one for each row of weights."""
        parts = self._covariances(influences)
        return _combine([((weights @ part) * weights).sum(axis=-1) for part in parts])

    def covariance(self, influences: Iterable[Floats]) -> Floats:
        """The covariance matrix of several estimates, with no negative variance in it."""
        first, *others = self._covariances(influences)
        values, vectors = np.linalg.eigh(
            first + others[0] - others[1] if others else first
        )
        return (vectors * values.clip(0)) @ vectors.T

    def _covariances(self, influences: Iterable[Floats]) -> list[Floats]:
        sums = [self._cluster_sums(contributions(each)) for each in influences]
        stacks = (np.array(stack) for stack in zip(*sums, strict=True))
        return [stack @ stack.T for stack in stacks]

    def _cluster_sums(self, terms: Floats) -> list[Floats]:
        return [grouping.sums(terms) for grouping in self._groupings] or [terms]


def _combine(parts: list[Floats]) -> tuple[Floats, bool]:
    if len(parts) == 1:
        return parts[0], False
    first, second, both = parts
    two_way, larger = first + second - both, np.maximum(first, second)
    failed = two_way <= 0
    return np.where(failed, larger, two_way), bool(np.any(failed & (larger > 0)))
