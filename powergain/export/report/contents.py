"""What a report holds. Every figure rests on an assumption of one ``sensitivity``."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
import pandas as pd

from ...estimators.constrained import ConstrainedEstimate
from ...estimators.robustness import Sensitivity, sensitivity
from ...estimators.robustness.analysis import refitted
from ...estimators.robustness.models import HACKED, SHARES_DRAWN, Assumption
from ...inputs.cautions import carried
from ...inputs.messages import Caution
from ...inputs.sample import read_sample
from ...reading.account import Reading
from .labels import group_labels
from .subgroups import Subgroups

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
        options = self._options | changes
        sample = read_sample(table, options.get("cluster"), options.get("weights"))
        main = self.answer.main_assumption
        return refitted(self.answer, sample).fit_under(main.missing, main.hacked)

    def _other_count(self) -> Sensitivity | None:
        """The answer by study if ours is by test, or the reverse, if it is different."""
        ours, clusters = self.answer, self.fit.clusters
        if ours.inconclusive or not clusters or not np.ptp(clusters[0].equal_weights()):
            return None
        weights: Literal["cluster"] | None = None if self.fit.weights else "cluster"
        sample = read_sample(self._table, self._options.get("cluster"), weights)
        other = refitted(ours, sample)
        same_kind = len(other.headline) == len(ours.headline)
        if other.assumption != ours.assumption or not same_kind:
            return other
        shift = np.abs(np.subtract(ours.headline, other.headline)).max()
        return other if shift >= WORTH_A_MENTION else None

    @property
    def has_bands(self) -> bool:
        """Whether anything in the picture of the missing share fits, as its widest must."""
        assumed = self.answer.assumption
        widest = max(assumed.missing or 0, SHARES_DRAWN[-1]), assumed.hacked or HACKED
        return not self.answer.fit_under(*widest).rejected

    @property
    def advice(self) -> dict[Assumption, ConstrainedEstimate]:
        """The fits that weigh the cost: the answer's, any example's, and one with hacking."""
        answer, main = self.answer, self.answer.main_assumption
        assumptions = [answer.assumption, main]
        if main.missing is not None and main.hacked is None:
            assumptions.append(Assumption(main.missing, HACKED))
        fits = {x: answer.fit_under(x.missing, x.hacked) for x in assumptions}
        return {assumed: fit for assumed, fit in fits.items() if not fit.rejected}

    def _cautions(self) -> list[Caution]:
        """Those of the reading, those of the whole, and any kind that only subgroups have."""
        of_sheet = self.reading.cautions if self.reading else ()
        whole = dict.fromkeys([*of_sheet, *self._about_bounds(), *self.answer.cautions])
        parts = self.subgroups.ranged if self.subgroups else {}
        notes = [
            note.labelled("In the whole sheet")
            if self.is_subset and note in of_sheet
            else note
            for note in whole
            if not (self.is_subset and note.code == "left_out")
            and not (self.answer.inconclusive and note.code in ABOUT_FIGURES)
        ]
        told = {note.code for note in whole}
        own = {
            f"In {name!r}": [note for note in fit.cautions if note.code not in told]
            for name, fit in parts.items()
        }
        return [*notes, *carried({"In the whole": [], **own})]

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
