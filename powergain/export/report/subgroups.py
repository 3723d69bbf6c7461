"""Fitting each part of a literature, and finding which to enlarge first."""

from collections.abc import Callable
from itertools import combinations
from math import comb
from typing import Literal

import pandas as pd

from ...estimators.comparison import Comparison, Ends, compare, sign
from ...estimators.constrained import ConstrainedEstimate
from ...inputs.cautions import FEW_SCORES
from ...results.plausibility import ceiling
from .labels import Labels


class Subgroups:
    """The fit of each group, and which is shown to gain more than which.

    ``gaps`` compares every pair of groups, with intervals at Bonferroni's ``level``.
    """

    def __init__(
        self,
        table: pd.DataFrame,
        labels: Labels,
        whole: ConstrainedEstimate,
        fit: Callable[[pd.DataFrame], ConstrainedEstimate],
        selection: Literal["separate", "same"],
    ) -> None:
        self.labels, self.selection = labels, selection
        self.fits: dict[str, ConstrainedEstimate] = {}
        counts = labels.groups.value_counts()
        for name in sorted(counts.index[counts >= FEW_SCORES]):
            rows = (labels.groups == name).to_numpy()
            significant = whole.scores[rows] > whole.cv
            varied = all(len(set(way.codes[rows])) > 1 for way in whole.clusters)
            if varied and significant.any() and not significant.all():
                self.fits[name] = fit(table[rows])
        self.unfitted = counts.drop(list(self.fits)).to_dict()
        self.n_blank = int(labels.groups.isna().sum())
        kept = [(name, x) for name, x in self.fits.items() if not x.rejected]
        self.ranged = dict(sorted(kept, key=lambda item: -sum(item[1].ci())))
        self.level = 1 - 0.05 / max(comb(len(self.ranged), 2), 1)

        self.gaps = self._compared() if whole.factor > 1 else {}
        self.selection_rejected = any(gap.rejected for gap in self.gaps.values())
        if self.selection_rejected:
            self.selection = "separate"
            self.gaps = self._compared()
        # For each group, those that are shown to gain less, and to have a lower share.
        self.behind = self._below(lambda gap: gap.ci(self.level))
        self.lower_share = self._below(lambda gap: gap.relative_ci(self.level))
        self.leader, self.share_leader = map(_first, (self.behind, self.lower_share))

    def _compared(self) -> dict[tuple[str, str], Comparison]:
        return {
            (a, b): compare(x, y, shared=bool(x.clusters), selection=self.selection)
            for (a, x), (b, y) in combinations(self.ranged.items(), 2)
        }

    def _below(self, interval: Callable[[Comparison], Ends]) -> dict[str, list[str]]:
        below: dict[str, list[str]] = {name: [] for name in self.ranged}
        for pair, gap in self.gaps.items():
            if side := sign(interval(gap)):
                higher, lower = pair[::side]
                below[higher].append(lower)
        return below

    @property
    def informative(self) -> list[tuple[str, str]]:
        """The pairs that differ, and then those that rule out half the possible gaps."""
        differ, alike = [], []
        for pair, gap in self.gaps.items():
            low, high = gap.ci(self.level)
            if sign((low, high)) or sign(gap.relative_ci(self.level)):
                differ.append(pair)
            elif high - low <= ceiling(gap.factor, gap.cv):
                alike.append(pair)
        return differ + alike


def _first(below: dict[str, list[str]]) -> str | None:
    """The group that has all the others below it."""
    return next((x for x in below if 0 < len(below[x]) == len(below) - 1), None)
