"""The result of the spectral estimator."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from ...core import hermite
from ...core.selection import (
    Caliper,
    NoSelection,
    Selection,
)
from ...core.svd import SingularSystem, kernel_weights
from ...core.tuning import Tuning
from ...core.variance import TWO_WAY_FALLBACK, Variance
from ...inputs import cautions
from ...inputs.arrays import Floats
from ...results.gain import NormalResult, TCurveResult
from ...results.printing import Details, sample_size, significant_today, with_error

if TYPE_CHECKING:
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
        0 with no correction, and both NaN with a known weight function.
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
    cautions : tuple of str
        The warnings that the data raised.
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
    _selection: Selection

    @property
    def correction(self) -> Literal["caliper", "known", "none"]:
        """How publication bias was undone: by θ̂, by a known weight function, or not."""
        if isinstance(self._selection, NoSelection):
            return "none"
        return "caliper" if isinstance(self._selection, Caliper) else "known"

    @cached_property
    def worst_bias(self) -> float:
        """The largest bias that the cutoff can cause, whatever the true effects are.

        The interval does not allow for it. Bias in θ̂ is a separate matter.
        """
        system = SingularSystem(self.factor, sigma=self.tuning.sigma, cv=self.cv)
        return system.worst_bias(self.cutoff)

    def plot_t_curve(self, *, ax: Axes | None = None) -> Axes:
        """Draw the histogram of absolute scores, with the caliper's two windows."""
        from ... import plots

        ax = plots.t_curve(
            self.scores, self.cv, plots.edges_around(self.cv, self.bandwidth), ax=ax
        )
        if self.correction == "caliper":
            plots.caliper(
                ax, self.cv, self.bandwidth, self.n_below, self.n_above, self.n
            )
        return ax

    def _gains(self, factors: Floats) -> tuple[Floats, Floats]:
        # The t-curve's coefficients do not depend on the factor. Only the weights do.
        sigma = self.tuning.sigma
        weights = kernel_weights(factors, sigma, self.cv, self.cutoff)[:, ::2]
        functions = hermite.even_functions(self.scores, sigma, self.cutoff)
        coefficients, influences = zip(
            *map(self._selection.average, functions), strict=True
        )
        variance, fell_back = Variance(self.clusters).of_combinations(
            influences, weights
        )
        cautions.issue([TWO_WAY_FALLBACK] if fell_back else [])
        return weights @ np.array(coefficients), np.where(
            factors > 1, np.sqrt(variance), 0
        )

    def _details(self) -> Details:
        corrected: float | None = self.share_corrected
        selection = [("Publication bias", "corrected by a known weight function")]
        if self.correction == "caliper":
            counts = (
                f"{self.n_below:,} scores below {self.cv:g}, {self.n_above:,} above"
            )
            selection = [
                ("Publication bias", f"θ = {with_error(self.theta, self.theta_se, 2)}"),
                ("Caliper", f"ε = {self.bandwidth:.3f}: {counts}"),
            ]
        elif self.correction == "none":
            corrected, selection = None, [("Publication bias", "not corrected")]
        tuning = self.tuning
        return [
            ("Gain", with_error(self.gain, self.se)),
            ("Scores", sample_size(self.n, self.n_clusters)),
            significant_today(self.share_significant, corrected),
            *selection,
            (
                "Cutoff",
                f"J = {self.cutoff}, with a bias of at most {self.worst_bias:.3f}",
            ),
            ("Tuning", f"{_rules(tuning)}, σ = {tuning.sigma:g}, by {tuning.by}"),
        ]


def _rules(tuning: Tuning) -> str:
    width = f"C = {tuning.C:g}" if tuning.bandwidth is None else "ε by hand"
    cutoff = f"D = {tuning.D:g}" if tuning.cutoff is None else "J by hand"
    return f"{width}, {cutoff}"
