"""The analysis behind a report. All of it rests on one call of ``sensitivity``."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...estimators.robustness import sensitivity, wording
from ...results.plausibility import ceiling
from ...results.scale import well_powered_gains
from .subgroups import compare_groups, group_labels

if TYPE_CHECKING:
    import pandas as pd

    from ...reading.account import Reading

WORTH_A_CAUTION = 0.01  # A choice that moves an end of the range by a point.
WIDTH_DRAWS = 6


class Findings:
    """Every result that the report shows."""

    def __init__(
        self,
        table: pd.DataFrame,
        by: Any,
        reading: Reading | None,
        *,
        factor: float,
        cluster: Any,
        cv: float,
    ) -> None:
        labels = None if by is None else group_labels(table, by)
        self.answer = sensitivity(table, factor=factor, cluster=cluster, cv=cv)
        self.fit, self.reading = self.answer.main_fit, reading
        self.added_rows = max(len(table) - reading.n, 0) if reading else 0
        self.subgroups = None
        if labels is not None:
            alike = partial(self.answer.fit_alike, cluster=cluster)
            self.subgroups = compare_groups(table, labels, self.fit, alike)

    def whole_points(self, low: float, high: float) -> str:
        """A range of gains, rounded as the answer is."""
        return " to ".join(wording.in_every_100(end, self.fit) for end in (low, high))

    @property
    def ceiling(self) -> float:
        """The most that any literature could gain."""
        return ceiling(self.fit.factor, self.fit.cv)

    @property
    def well_powered(self) -> tuple[float, float]:
        """What two fields with 80% power on average would gain."""
        return well_powered_gains(self.fit.factor, self.fit.cv)

    def expected_width(self, times: float) -> float:
        """The width of the main range with so many times the studies."""
        return self.fit.expected_width(times, draws=WIDTH_DRAWS)

    @cached_property
    def cautions(self) -> list[str]:
        """Those of the reading, those of the whole, and any that only a subgroup has."""
        notes = [
            *(self.reading.cautions if self.reading else ()),
            *self._about_bounds(),
        ]
        whole = dict.fromkeys([*notes, *self.answer.cautions])
        parts = self.subgroups.fits if self.subgroups else {}
        return [
            *whole,
            *(
                f"In {name!r}: {note}"
                for name, fit in parts.items()
                for note in fit.cautions
                if note not in whole and not fit.rejected
            ),
        ]

    def _about_bounds(self) -> Iterator[str]:
        tables = self.reading and self.reading.both_meanings
        if not tables or not self.answer.stated_fits:
            return
        ours, other = (self.answer.fit_alike(each, False).ci() for each in tables)
        if (shift := np.abs(np.subtract(ours, other)).max()) >= WORTH_A_CAUTION:
            yield (
                'A bound such as "p < .05" may or may not also mean "p > .01". Reading the '
                f"bounds the other way moves an end of the range by {100 * shift:.0f} in "
                "every 100. Recover the exact values if you can."
            )
