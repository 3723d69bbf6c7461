"""The result of the constrained estimator."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import nan
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...inputs import arguments
from ...inputs.arrays import Floats
from ...inputs.sample import Sample
from ...results.gain import TCurveResult
from .distortion import Distortion
from .fit_check import POOR_FIT
from .grid import Grid, Quantity
from .multiplier import LARGEST_FACTOR, Multiplier, first_factor
from .nesting import Profiles

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Asked = Callable[[Grid], Quantity]  # Models with other bins have other grids.


def _power(factor: float) -> Asked:
    return partial(Grid.power, factor=factor)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ConstrainedEstimate(TCurveResult):
    """The result of :func:`estimate_constrained`.

    It has no standard error, because its interval is not symmetric. Under an allowance
    (rising selection, or hacking) many gains fit equally well. The answer is then the
    range from ``low`` to ``high``, and ``gain``, ``theta``, ``thetas`` and
    ``share_corrected`` are NaN.

    Attributes
    ----------
    gain : float
        The rise in the share of significant results: 0.07 is 7 percentage points.
    theta : float
        The chance of publication below the lowest threshold, relative to that above the
        highest. It is 1 with no correction.
    thresholds, thetas : tuple of float
        The thresholds, and that relative chance in the band just below each.
    missing, floor, hacked
        The allowances: None, None and 0 if there are none.
    marginal : float or None
        A line below ``cv`` that hacking may cross too, in one model of :func:`sensitivity`.
    weights : "cluster" or None
        Whether every cluster counted equally. If so, all the shares here are weighted.
    share_significant, share_corrected : float
        The share of significant scores as published, and with selection undone.
    fit_pvalue : float
        The goodness-of-fit check, by simulation. At 0.01 or less the model is rejected:
        under it, no distribution of effects explains the t-curve. Only the first digit
        means anything.
    n, factor, cv, scores, bounded, clusters, source, cautions
        As in :class:`Estimate`.
    """

    theta: float
    thetas: tuple[float, ...]
    thresholds: tuple[float, ...]
    share_significant: float
    share_corrected: float
    fit_pvalue: float
    floor: float | None
    missing: float | None
    hacked: float
    weights: str | None
    marginal: float | None
    _distortion: Distortion
    _profiles: Profiles
    _expected: Floats
    _estimator = "constrained"

    @property
    def is_range(self) -> bool:
        """Whether an allowance leaves only a range, and no single estimate."""
        return not self._distortion.point_identified

    @property
    def model(self) -> str:
        """What the fit allows for, in words."""
        return self._distortion.name

    @property
    def rejected(self) -> bool:
        """Whether the scores reject the model: its ``fit_pvalue`` is 0.01 or less."""
        return self.fit_pvalue <= POOR_FIT

    @property
    def _sample(self) -> Sample:
        return self._profiles.histogram.sample

    @property
    def _models(self) -> Mapping[Profiles, Sequence[Distortion]]:
        """Those whose intervals this result's must hold, by their histogram."""
        return {self._profiles: [self._distortion]}

    def _estimate(self, asked: Asked) -> float:
        if self.is_range:
            return nan
        best = self._profiles[self._distortion].best
        return asked(self._profiles.grid).mean(best.shares)

    def _least(self, asked: Asked, level: float) -> float:
        return min(
            profiles.least(models, asked(profiles.grid), arguments.level(level))
            for profiles, models in self._models.items()
        )

    def _greatest(self, asked: Asked, level: float) -> float:
        return max(
            profiles.greatest(models, asked(profiles.grid), arguments.level(level))
            for profiles, models in self._models.items()
        )

    def _interval(self, asked: Asked, level: float) -> tuple[float, float]:
        return self._least(asked, level), self._greatest(asked, level)

    def ci(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval for the gain, as (low, high)."""
        return self._interval(partial(Grid.gain, factor=self.factor), level)

    def to_frame(self) -> pd.DataFrame:
        """The result's numbers as one row. If ``rejected``, do not quote its interval."""
        return super().to_frame().assign(rejected=self.rejected)

    def curve(self, factors: ArrayLike, *, level: float = 0.95) -> pd.DataFrame:
        """The gain at each of many factors, from this one fit.

        The columns are ``factor``, ``gain``, ``low`` and ``high``. The band is pointwise.
        """
        import pandas as pd

        rows = []
        for factor in arguments.factors(factors):
            gain = partial(Grid.gain, factor=factor)
            rows.append((factor, self._estimate(gain), *self._interval(gain, level)))
        return pd.DataFrame(rows, columns=["factor", "gain", "low", "high"])

    def power_ci(
        self, factor: float = 1.0, *, level: float = 0.95
    ) -> tuple[float, float]:
        """The interval for power, today or with samples ``factor`` times as large.

        Power is the share of *all* tests that are significant, published or not. Today's
        is estimated by ``share_corrected``, and a multiplier adds its gain to that.
        """
        return self._interval(_power(arguments.factor(factor)), level)

    def relative_ci(self, level: float = 0.95) -> tuple[float, float]:
        """The interval for the gain over today's power: 0.3 is 30% more significant results.

        This is the figure to set beside the cost of the larger samples.
        """
        return self._interval(partial(Grid.relative_gain, factor=self.factor), level)

    def factor_for(self, power: float = 0.8, *, level: float = 0.95) -> Multiplier:
        """The multiplier at which power would reach a target, as (estimate, low, high).

        The interval holds each multiplier whose :meth:`power_ci` holds the target.
        """
        if not 0 < arguments.share(power, "power") < 1:
            raise ValueError(f"power must lie between 0 and 1, not {power}. Try 0.8.")

        soonest = first_factor(lambda f: self._greatest(_power(f), level), power)
        return Multiplier(
            nan
            if self.is_range
            else first_factor(lambda f: self._estimate(_power(f)), power),
            min(soonest, LARGEST_FACTOR),
            first_factor(lambda f: self._least(_power(f), level), power),
        )

    def expected_width(self, times: float, *, draws: int = 20, seed: int = 0) -> float:
        """The mean width of the gain's 95% interval with ``times`` as many studies in all.

        Each of ``draws`` histograms is drawn from the fitted t-curve, with the variation
        that so many more clusters of these sizes would have, and is fitted afresh.
        """
        if arguments.real(times, "times") < 1:
            raise ValueError(
                f"times must be at least 1, not {times}. Pass 2 for twice the studies."
            )
        rng, gain = np.random.default_rng(seed), self._profiles.grid.gain(self.factor)
        widths, models = [], self._models[self._profiles]
        for _ in range(arguments.whole(draws, "draws", least=1)):
            larger = Profiles(
                self._profiles.histogram.larger(times, self._expected, rng)
            )
            high = larger.greatest(models, gain, 0.95)
            widths.append(high - larger.least(models, gain, 0.95))
        return float(np.mean(widths))

    def t_curve(self) -> pd.DataFrame:
        """Each bin of absolute scores, with its ``observed`` and ``fitted`` share."""
        import pandas as pd

        edges = self._profiles.grid.edges
        counts = np.bincount(
            self._profiles.grid.bins(self.scores), self._sample.weights, len(edges) - 1
        )
        shares = {
            "observed": counts / self.n,
            "fitted": self._expected,
        }
        return pd.DataFrame({"left": edges[:-1], "right": edges[1:], **shares})

    def plot_t_curve(self, *, ax: Axes | None = None) -> Axes:
        """Draw the histogram of absolute scores, with the fitted t-curve over it."""
        from ... import plots

        edges = self._profiles.grid.edges[:-1]
        ax = plots.t_curve(
            self.scores, self.bounded, self.cv, edges, self._sample.weights, ax=ax
        )
        plots.fitted(ax, edges, self._expected[:-1])
        return ax
