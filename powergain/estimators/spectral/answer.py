"""The result of the spectral estimator."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from ...core import hermite
from ...core.selection import Caliper, NoSelection, Selection
from ...core.svd import SingularSystem, kernel_weights
from ...core.tuning import Tuning
from ...core.variance import Variance
from ...inputs import cautions
from ...inputs.arrays import Floats
from ...inputs.clusters import Grouping
from ...results.gain import NormalResult, TCurveResult, cut_at_zero
from . import bias, jackknife
from .filling import Filling

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Estimate(NormalResult, TCurveResult):
    """The result of :func:`estimate`.

    Attributes
    ----------
    gain, se : float
        The rise in the share of significant results (0.07 is 7 percentage points), and
        its standard error, which is NaN if the lower caliper window is empty.
    theta, theta_se : float
        θ̂ and its standard error, which is NaN if either window is empty. They are 1 and
        0 with no correction, and both NaN with a known chance of publication.
    share_significant : float
        The raw share of significant scores: the paper's "status quo power".
    share_corrected : float
        That share once publication bias is undone: the estimate of power today.
    n, n_below, n_above : int
        The number of scores in all, and in the lower and upper caliper windows.
    cutoff, bandwidth, tuning
        J and ε as they were used, and the rules that gave them.
    factor, cv : float
        The sample-size multiplier and the critical value.
    scores, influence : ndarray
        Each absolute score, and its influence value m(t) before centring.
    bounded : ndarray
        Which rows had only a range. Their ``scores`` are filled in.
    clusters : tuple
        Each way of clustering, with its distinct ``labels`` and each score's ``codes``.
    source : str or None
        The file that the scores were read from, if that is known.
    cautions : tuple of str
        The reader's cautions, and the warnings that the data raised. Each has a ``code``.
    """

    theta: float
    theta_se: float
    share_significant: float
    share_corrected: float
    cutoff: int
    bandwidth: float
    n_below: int
    n_above: int
    tuning: Tuning
    influence: Floats
    _system: SingularSystem
    _selection: Selection
    _filling: Filling | None
    _index: pd.Index | None
    _estimator = "spectral"

    @property
    def correction(self) -> Literal["caliper", "known", "none"]:
        """How publication bias was undone: by θ̂, by a known chance of publication, or not."""
        if isinstance(self._selection, NoSelection):
            return "none"
        return "caliper" if isinstance(self._selection, Caliper) else "known"

    @property
    def worst_bias(self) -> float:
        """The largest bias that the cutoff can cause, whatever the true effects are.

        The plain interval allows neither for it nor for bias in θ̂.
        """
        return bias.cutoff_bias(self._system, self.cutoff)

    def ci(
        self, level: float = 0.95, *, allow_for_bias: bool = False
    ) -> tuple[float, float]:
        """The confidence interval for the gain, as (low, high), cut at 0.

        ``allow_for_bias`` widens it for the worst that the cutoff can do, for the slope of
        the t-curve within the caliper, and for the noise in a clustered standard error. It
        does not allow for a wrong model of selection.
        """
        if not allow_for_bias:
            return super().ci(level)
        biases = self._biases(np.array([self.factor]))
        low, high = cut_at_zero(
            self.gain, bias.margin(np.array([self.se]), biases, level, self.clusters)
        )
        return low.item(), high.item()

    def curve(
        self, factors: ArrayLike, *, level: float = 0.95, allow_for_bias: bool = False
    ) -> pd.DataFrame:
        """The gain at each of many factors, from this one fit.

        The columns are ``factor``, ``gain``, ``se``, ``low`` and ``high``. The band is
        pointwise: it covers the gain at each factor, not the whole curve at once.
        ``allow_for_bias`` is as in :meth:`ci`, and adds the column ``bias``, its bound.
        """
        curve = super().curve(factors, level=level)
        return self._widened(curve, level) if allow_for_bias else curve

    def _widened(self, curve: pd.DataFrame, level: float) -> pd.DataFrame:
        grid, gain, se = curve[["factor", "gain", "se"]].to_numpy().T
        biases = self._biases(grid)
        low, high = cut_at_zero(gain, bias.margin(se, biases, level, self.clusters))
        return curve.assign(bias=biases, low=low, high=high)

    def leave_one_out(self) -> pd.DataFrame:
        """Which studies drive the answer: a row for each cluster, by its label.

        ``scores`` is the number in the cluster, ``gain`` is the estimate without it, and
        ``variance_share`` is its part of the variance. The largest part comes first. Check
        the first rows for coding errors, but do not drop them: among 30 honest studies the
        first often supplies over a quarter of the variance.

        θ̂ is estimated afresh, while the cutoff, the caliper's width and any filled-in
        scores stay as they are. With two kinds of cluster, the rows and the variance are
        those of the first. With none, each score is a row, under its index or position.
        """
        import pandas as pd

        groups, index = Grouping.of_each(self.n), self._index
        if self.clusters:
            groups = self.clusters[0]
            index = pd.Index(groups.labels, name=groups.name, tupleize_cols=False)
        kernel = self._system.kernel(self.scores, self.cutoff)
        columns = {
            "scores": np.bincount(groups.codes),
            "gain": jackknife.gains_without(groups, kernel, self._selection),
            "variance_share": jackknife.variance_shares(groups, self.influence),
        }
        table = pd.DataFrame(columns, index=index)
        return table.sort_values("variance_share", ascending=False, kind="stable")

    def plot_curve(
        self,
        factors: ArrayLike | None = None,
        *,
        ax: Axes | None = None,
        label: str | None = None,
    ) -> Axes:
        """Draw the gain curve with its 95% band, and outline the one that allows for bias.

        Pass ``ax`` to overlay several.
        """
        from ... import plots

        curve = self.curve(self._drawn(factors))
        ax = plots.gain_curve(curve, self._estimator, ax=ax, label=label)
        plots.outer_band(ax, self._widened(curve, 0.95))
        return ax

    def plot_t_curve(self, *, ax: Axes | None = None) -> Axes:
        """Draw the histogram of absolute scores, with the caliper's two windows."""
        from ... import plots

        ax = plots.t_curve(
            self.scores,
            self.bounded,
            self.cv,
            plots.edges_around(self.cv, self.bandwidth),
            ax=ax,
        )
        if self.correction == "caliper":
            plots.caliper(
                ax, self.cv, self.bandwidth, self.n_below, self.n_above, self.n
            )
        return ax

    @property
    def _relative_influence(self) -> Floats:
        """Each score's influence on gain / power, by the delta method."""
        power = self.share_corrected
        on_power = self._selection.average((self.scores > self.cv).astype(float))[1]
        return (self.influence - self.gain / power * on_power) / power

    def _series(self, factors: Floats) -> tuple[Floats, Iterator[Floats]]:
        """The even coefficients, a row for each factor, and the functions they multiply."""
        # The t-curve's coefficients do not depend on the factor. Only the weights do.
        sigma = self.tuning.sigma
        weights = kernel_weights(factors, sigma, self.cv, self.cutoff)[:, ::2]
        return weights, hermite.even_functions(self.scores, sigma, self.cutoff)

    def _gains(self, factors: Floats) -> tuple[Floats, Floats]:
        weights, functions = self._series(factors)
        coefficients, influences = zip(
            *map(self._selection.average, functions), strict=True
        )
        variance, fell_back = Variance(self.clusters).of_combinations(
            influences, weights
        )
        cautions.issue([cautions.TWO_WAY_FALLBACK] if fell_back else [])
        if self._filling:
            variance += self._filling.error(factors) ** 2
        return weights @ np.array(coefficients), np.where(
            factors > 1, np.sqrt(variance), 0
        )

    def _biases(self, factors: Floats) -> Floats:
        systems = (replace(self._system, factor=factor) for factor in factors)
        bounds = np.array([bias.cutoff_bias(each, self.cutoff) for each in systems])
        if self.correction == "caliper":
            others = bias.tilted(self.scores, self.theta, self.cv, self.bandwidth)
            selections, (weights, functions) = (
                [self._selection, *others],
                self._series(factors),
            )
            gains = weights @ np.array(
                [[s.average(f)[0] for s in selections] for f in functions]
            )
            bounds += np.abs(gains - gains[:, :1]).max(axis=1)
        return np.where(factors > 1, bounds, 0)
