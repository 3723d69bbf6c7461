"""What a report holds. All of it comes from ``sensitivity``, through its public attributes."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ...estimators.constrained import ConstrainedEstimate
from ...estimators.robustness import Sensitivity, sensitivity
from ...inputs.messages import Caution
from .labels import group_labels
from .subgroups import Subgroups

if TYPE_CHECKING:
    import pandas as pd

    from ...reading.account import Reading

WORTH_A_MENTION = 0.01  # A choice that moves an end of the range by a point.
# An inconclusive report has no estimate and no interval for these cautions to be about.
ABOUT_FIGURES = {
    "all_significant",
    "few_clusters",
    "few_exact",
    "no_model_fits",
    "uneven_clusters",
}


class Contents:
    """Every result that the report shows. The ``options`` are those of ``sensitivity``."""

    def __init__(
        self,
        table: pd.DataFrame,
        by: Any,
        reading: Reading | None,
        selection: Literal["separate", "same"] = "separate",
        **options: Any,
    ) -> None:
        labels = None if by is None else group_labels(table, by)
        self._table, self._options, self.reading = table, options, reading
        self.answer = sensitivity(table, **options)
        self.fit = self.answer.main_fit
        self.added_rows = reading.n_beyond(self.fit) if reading else 0
        self.is_subset = bool(reading and reading.n > self.fit.n)
        self.other_count = self._other_count()
        self.subgroups = None
        if labels is not None and not self.answer.inconclusive:
            # One selection was assumed along with the stated share, and falls with it.
            selection = "separate" if self.answer.assumption_rejected else selection
            self.subgroups = Subgroups(
                table, labels, self.fit, self._fit_alike, selection
            )
        self.cautions = self._cautions()

    def _fit_alike(self, table: pd.DataFrame, **changes: Any) -> ConstrainedEstimate:
        """Other scores, fitted under the assumption of the report's own figures."""
        assumed = vars(self.answer.main_assumption)
        return sensitivity(table, **self._options | assumed | changes).fit_under(
            **assumed
        )

    def _other_count(self) -> Sensitivity | None:
        """The answer by study if ours is by test, or the reverse, if it is different."""
        ours, clusters = self.answer, self.fit.clusters
        if ours.inconclusive or not clusters or not np.ptp(clusters[0].equal_weights()):
            return None
        weights = None if self.fit.weights else "cluster"
        options: dict[str, Any] = self._options | {"weights": weights}
        other = sensitivity(self._table, **options)
        if other.assumption != ours.assumption or len(other.headline) != len(
            ours.headline
        ):
            return other
        shift = np.abs(np.subtract(ours.headline, other.headline)).max()
        return other if shift >= WORTH_A_MENTION else None

    @cached_property
    def drivers(self) -> pd.DataFrame:
        """The few studies that supply most of the spectral estimate's variance."""
        table = self.answer.spectral.leave_one_out()
        return table.head(0 if self.answer.spectral_withheld else 3).dropna()

    def _cautions(self) -> list[Caution]:
        """Those of the reading, those of the whole, and any that only a subgroup has."""
        of_sheet = self.reading.cautions if self.reading else ()
        whole = dict.fromkeys([*of_sheet, *self._about_bounds(), *self.answer.cautions])
        parts = self.subgroups.fits if self.subgroups else {}
        notes = [
            note.labelled("In the whole sheet")
            if self.is_subset and note in of_sheet
            else note
            for note in whole
            if not (self.is_subset and note.code == "left_out")
            and not (self.answer.inconclusive and note.code in ABOUT_FIGURES)
        ]
        for name, fit in parts.items():
            own = (note for note in fit.cautions if note not in whole)
            notes += [] if fit.rejected else [x.labelled(f"In {name!r}") for x in own]
        return notes

    def _about_bounds(self) -> Iterator[Caution]:
        tables = self.reading and self.reading.both_meanings
        if not tables or self.answer.inconclusive:
            return
        ours, other = (
            self._fit_alike(each, cluster=False, weights=None).ci() for each in tables
        )
        if (shift := np.abs(np.subtract(ours, other)).max()) >= WORTH_A_MENTION:
            yield Caution(
                "two_meanings",
                'A bound such as "p < .05" may or may not also mean "p > .01". Reading the '
                f"bounds the other way moves an end of the range by {100 * shift:.0f} in "
                "every 100 tests. Recover the exact values if you can.",
            )
