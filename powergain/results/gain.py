"""What every estimate of the gain can do: give an interval, a curve, a table, a plot."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ..inputs import arguments
from ..inputs.arrays import Flags, Floats
from ..inputs.clusters import Grouping
from ..inputs.messages import Caution
from .plausibility import ceiling
from .printing import Report

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


def normal_margin(se: Floats | float, level: float) -> Floats:
    """Half the width of a normal confidence interval."""
    return ndtri(0.5 + arguments.level(level) / 2) * np.asarray(se)


def cut_at_zero(gain: Floats | float, margin: Floats) -> tuple[Floats, Floats]:
    """An interval for a gain. Its ends are cut at 0, since no gain is negative."""
    return np.maximum(gain - margin, 0), np.maximum(gain + margin, 0)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class IntervalResult(Report, ABC):
    """Anything that has a confidence interval. :class:`Estimate` explains the fields."""

    factor: float
    cv: float
    n: int
    source: str | None = None
    cautions: tuple[Caution, ...] = ()

    @abstractmethod
    def ci(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval, as (low, high)."""

    @property
    def low(self) -> float:
        """The lower end of the 95% interval."""
        return self.ci()[0]

    @property
    def high(self) -> float:
        """The upper end of the 95% interval."""
        return self.ci()[1]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result(IntervalResult):
    """An estimate of the gain."""

    gain: float
    clusters: tuple[Grouping, ...] = ()
    _estimator: ClassVar[str] = ""  # Its name, which also decides the colour of a plot.

    @property
    def n_clusters(self) -> tuple[int, ...]:
        """The number of clusters of each kind; empty for independent scores."""
        return tuple(map(len, self.clusters))

    @abstractmethod
    def curve(self, factors: ArrayLike, *, level: float = 0.95) -> pd.DataFrame:
        """The gain and its pointwise interval at each of many factors."""

    def to_frame(self) -> pd.DataFrame:
        """The result's numbers as one row, ready to stack with ``pandas.concat``."""
        import pandas as pd

        values = {field.name: getattr(self, field.name) for field in fields(self)}
        row = {"factor": self.factor, "gain": self.gain}
        row |= {"se": values["se"]} if "se" in values else {}
        row |= {"low": self.low, "high": self.high}
        row |= {k: v for k, v in values.items() if isinstance(v, int | float)}
        return pd.DataFrame([row])

    def plot_curve(
        self,
        factors: ArrayLike | None = None,
        *,
        ax: Axes | None = None,
        label: str | None = None,
    ) -> Axes:
        """Draw the gain curve with its 95% band. Pass ``ax`` to overlay several."""
        from .. import plots

        curve = self.curve(self._drawn(factors))
        return plots.gain_curve(curve, self._estimator, ax=ax, label=label)

    def _drawn(self, factors: ArrayLike | None) -> ArrayLike:
        return np.linspace(1, max(4, self.factor), 25) if factors is None else factors


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class NormalResult(Result):
    """An estimate whose interval is the gain plus or minus so many standard errors."""

    se: float

    @property
    def out_of_range(self) -> bool:
        """Whether the 95% interval holds no possible gain, so that the model does not fit."""
        margin = float(normal_margin(self.se, 0.95)) + 1e-4
        return max(-self.gain, self.gain - ceiling(self.factor, self.cv)) > margin

    @abstractmethod
    def _gains(self, factors: Floats) -> tuple[Floats, Floats]:
        """The gain and its standard error at each factor."""

    def ci(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval for the gain, as (low, high), cut at 0."""
        low, high = cut_at_zero(self.gain, normal_margin(self.se, level))
        return float(low), float(high)

    def curve(self, factors: ArrayLike, *, level: float = 0.95) -> pd.DataFrame:
        """The gain at each of many factors, from this one fit.

        The columns are ``factor``, ``gain``, ``se``, ``low`` and ``high``. The band is
        pointwise: it covers the gain at each factor, not the whole curve at once.
        """
        import pandas as pd

        grid = arguments.factors(factors)
        gain, se = self._gains(grid)
        low, high = cut_at_zero(gain, normal_margin(se, level))
        columns = ["factor", "gain", "se", "low", "high"]
        return pd.DataFrame(
            np.column_stack([grid, gain, se, low, high]), columns=columns
        )


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class TCurveResult(Result):
    """An estimate that is fitted to a whole t-curve, and keeps its scores."""

    scores: Floats
    bounded: Flags

    def has_the_data_of(self, other: TCurveResult) -> bool:
        """Whether two fits had the same scores in the same clusters, in any order."""

        def fingerprint(fit: TCurveResult) -> Floats:
            exact = np.where(fit.bounded, -1, fit.scores)
            ranks = np.unique(exact, return_inverse=True)[1].astype(float) + 1
            return np.concatenate(
                [np.sort(exact), *(np.sort(g.sums(ranks)) for g in fit.clusters)]
            )

        return np.array_equal(fingerprint(self), fingerprint(other))

    @abstractmethod
    def plot_t_curve(self, *, ax: Axes | None = None) -> Axes:
        """Draw the histogram of absolute scores."""

    def plot(self) -> tuple[Axes, Axes]:
        """Draw the t-curve and the gain curve side by side, and return their axes."""
        from .. import plots

        return plots.side_by_side(self.plot_t_curve, self.plot_curve)
