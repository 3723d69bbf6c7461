"""The account of how a sheet was read."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .. import old_names
from ..estimators.constrained import estimate_constrained
from ..estimators.spectral import estimate
from ..inputs import arguments, cautions, provenance
from ..inputs.messages import Caution
from ..results.gain import TCurveResult
from ..results.printing import Details, Report
from .table import listed

DRAWS = 50  # de-rounding seeds behind the reported spread
__getattr__ = old_names.attribute_of(__name__)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Reading(Report):
    """How :func:`read_scores` read its source.

    Attributes
    ----------
    source : str or None
        The name of the file, if it has one, marked if its title says SIMULATED.
    origin : str
        The kind of file, with its encoding and separator or its sheet.
    columns : dict
        The columns that were used, by role.
    n, n_converted, n_bounded : int
        The number of rows kept, of scores converted by their degrees of freedom, and of
        rows that have only a range.
    other_bounds : DataFrame or None
        ``t``, ``t_min``, ``t_max`` and ``study`` under the other meaning of each bound
        that has two, such as ``p < .05``. None if there is no such bound.
    left_out : DataFrame
        Each unused row's ``line``, the ``reason``, and its cells.
    seed : int or None
        The seed for de-rounding, or None if there was none.
    notes, cautions : tuple of str
        Choices that were made, and things that need a look. Each has a ``code``.
    working : tuple of str
        One real row, worked out, for each way in which scores were made.
    unused : tuple of str
        Every column that was not used. The printout names the first 30.
    formulas : tuple of str
        How counts, means and the like became scores, as sentences for a paper.
    """

    source: str | None = None
    origin: str
    columns: dict[str, list[str]]
    n: int
    n_converted: int
    n_bounded: int
    other_bounds: pd.DataFrame | None
    left_out: pd.DataFrame
    seed: int | None
    notes: tuple[Caution, ...]
    cautions: tuple[Caution, ...]
    # A pickle from before 0.3.0 lacks these three, and finds their defaults.
    working: tuple[str, ...] = ()
    unused: tuple[str, ...] = ()
    formulas: tuple[str, ...] = ()
    _draw: Callable[[int | None], pd.DataFrame]

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        for name in ("notes", "cautions"):
            vars(self)[name] = tuple(map(provenance.restored, state[name]))

    @property
    def n_left_out(self) -> int:
        """The number of rows that gave no score."""
        return len(self.left_out)

    @property
    def sentence(self) -> str:
        """What was read, in one line."""
        used = "; ".join(f"{k} = {str(v)[1:-1]}" for k, v in self.columns.items())
        return f"Read {self.n:,} scores and left out {self.n_left_out:,} ({used})."

    def derounded_gains(self, draws: int = DRAWS, **options: Any) -> pd.Series:
        """The gain under each of the de-rounding seeds 0 to ``draws - 1``.

        ``options`` go to :func:`estimate`.
        """
        seeds = range(arguments.whole(draws, "draws", least=2))
        scores = (self._draw(seed) for seed in seeds)
        with cautions.quiet():
            return pd.Series([estimate(t, **options).gain for t in scores], name="gain")

    @cached_property
    def derounding_sd(self) -> float:
        """The standard deviation of the default estimate over 50 de-rounding seeds."""
        if self.n - self.n_bounded < 2:
            return np.nan
        return float(self.derounded_gains().std())

    @property
    def as_read(self) -> pd.DataFrame:
        """The scores of the whole sheet, with their ranges.

        :meta private:
        """
        return self._draw(self.seed)

    def n_beyond(self, fit: TCurveResult) -> int:
        """The fewest of a fit's scores that were added, repeated or changed after reading.

        :meta private:
        """
        t = np.where(fit.bounded, np.nan, fit.scores)
        beyond = provenance.surplus(t, provenance.packed(self.as_read["t"]))[0]
        return max(beyond, int(provenance.ALTERED in (fit.source or "")))

    @property
    def both_meanings(self) -> tuple[pd.DataFrame, pd.DataFrame] | None:
        """The scores as read, and ``other_bounds``, if any bound has two meanings.

        :meta private:
        """
        if self.other_bounds is None or self.n < 2:
            return None
        return self.as_read, self.other_bounds

    @cached_property
    def other_meaning(self) -> tuple[float, float] | None:
        """The constrained gain from doubling as read, and with ``other_bounds``, if any."""
        if not (tables := self.both_meanings):
            return None
        with cautions.quiet():
            fits = [estimate_constrained(each, cluster=False) for each in tables]
        return fits[0].gain, fits[1].gain

    def _details(self) -> Details:
        counts = self.left_out["reason"].value_counts()
        details = [("Format", self.origin)]
        details += [("Working", example) for example in self.working]
        if self.unused:
            details.append(("Not used", listed(self.unused)))
        details += [("Left out", f"{n:,}: {reason}") for reason, n in counts.items()]
        if count := self.n_converted:
            details.append(("Converted", f"{count:,} by their degrees of freedom"))
        if count := self.n_bounded:
            details.append(("Bounded", f"{count:,} kept as a range of |t|"))
        if self.other_meaning is not None:
            ours, other = (f"{100 * gain:.1f}" for gain in self.other_meaning)
            moved = f"doubling gains {ours} points as read, and {other} if read the other way"
            details.append(("Two meanings", moved))
        if self.seed is not None:
            sd = f"the spectral estimate has SD {100 * self.derounding_sd:.2f} points"
            details.append(("De-rounded", f"seed {self.seed}; over {DRAWS} seeds {sd}"))
        return details + [("Note", note) for note in self.notes]
