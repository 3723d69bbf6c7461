"""Fitting each part of a literature, and finding which to enlarge first."""

from __future__ import annotations

from collections.abc import Callable
from math import comb
from typing import TYPE_CHECKING, Literal

from ...estimators.comparison import Comparison, compare
from ...estimators.constrained import ConstrainedEstimate
from ...inputs.cautions import FEW_SCORES
from .labels import Labels

if TYPE_CHECKING:
    import pandas as pd


class Subgroups:
    """The fit of each group, and how the likeliest first choice compares with the others.

    That choice is made from the data, so the intervals have Bonferroni's ``level`` for
    every pair of groups. ``gaps`` has the ``leader`` minus each other group.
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
        self.ranged = {name: x for name, x in self.fits.items() if not x.rejected}
        self.level = 1 - 0.05 / max(comb(len(self.ranged), 2), 1)

        self.leader, self.gaps = self._ranked() if whole.factor > 1 else ("", {})
        self.selection_rejected = any(gap.rejected for gap in self.gaps.values())
        if self.selection_rejected:
            self.selection = "separate"
            self.leader, self.gaps = self._ranked()

    def _ranked(self) -> tuple[str, dict[str, Comparison]]:
        """The first group, by the middle of its range, that no other is shown to beat."""
        fits = self.ranged
        leader, gaps = "", {}
        for leader in sorted(fits, key=lambda name: -sum(fits[name].relative_ci())):
            first, shared = fits[leader], bool(fits[leader].clusters)
            gaps = {
                name: compare(first, other, shared=shared, selection=self.selection)
                for name, other in fits.items()
                if name != leader
            }
            if all(gap.relative_ci(self.level)[1] >= 0 for gap in gaps.values()):
                break
        return leader, gaps

    @property
    def behind(self) -> list[str]:
        """The groups whose break-even share is shown to be lower than the leader's."""
        return [
            name for name, x in self.gaps.items() if x.relative_ci(self.level)[0] > 0
        ]
