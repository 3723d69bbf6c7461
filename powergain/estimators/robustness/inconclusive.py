"""When the scores settle nothing, and why."""

from math import ceil
from typing import Literal

from scipy.special import bdtr, ndtr

from ...inputs.cautions import FEW_SCORES
from ...results.plausibility import ceiling
from ..constrained import ConstrainedEstimate
from ..constrained.distortion import Distortion
from ..spectral import Estimate
from .fitter import Fitter

# A limit is worth stating if it rules out this much of what any literature could gain.
TELLING = 0.1
NEARLY_ALL_SIGNIFICANT = 0.8
IMPLAUSIBLE = 0.001  # Chance would leave so few results significant this seldom.
# Scores are too few if, with no selection, their interval spans this much of what is possible.
IMPRECISE = 1 / 3

Reason = Literal[
    "fewer_than_chance",
    "all_significant",
    "few_scores",
    "no_model_fits",
    "nearly_all_significant",
    "mostly_bounds",
    "imprecise",
    "wide_assumption",
    "unknown_selection",
]
Withheld = Literal[
    "inconclusive",
    "all_significant",
    "poor_fit",
    "empty_window",
    "out_of_range",
    "impossible",
    "imprecise",
]


def why_inconclusive(
    fit: ConstrainedEstimate, fitter: Fitter, *, share_known: bool
) -> Reason | None:
    """Why a fit gives no answer. The first four reasons hold however narrow it is."""
    if fit.share_significant == 0 or _fewer_than_chance(fit):
        return "fewer_than_chance"
    if fit.share_significant == 1 and not share_known:
        return "all_significant"
    if fit.n < FEW_SCORES:
        return "few_scores"
    if fit.rejected:
        return "no_model_fits"

    most = ceiling(fit.factor, fit.cv)
    if fit.high - fit.low <= (1 - TELLING) * most:
        return None
    if fit.share_significant > NEARLY_ALL_SIGNIFICANT and not share_known:
        return "nearly_all_significant"
    low, high = fitter.interval(Distortion())
    if high - low > IMPRECISE * most:
        return "mostly_bounds" if fit.bounded.mean() > 0.5 else "imprecise"
    return "wide_assumption" if share_known else "unknown_selection"


def why_withheld(spectral: Estimate, one_step: ConstrainedEstimate) -> Withheld | None:
    """Why the paper's estimate cannot be given, although other figures can."""
    if spectral.share_significant == 1:
        return "all_significant"
    if one_step.rejected:
        return "poor_fit"
    if not (spectral.n_below and spectral.n_above):
        return "empty_window"
    if spectral.out_of_range:
        return "out_of_range"
    if any(note.code == "impossible" for note in spectral.cautions):
        return "impossible"
    most = ceiling(spectral.factor, spectral.cv)
    if min(spectral.high, most) - spectral.low > (1 - TELLING) * most:
        return "imprecise"
    return None


def telling_ends(fit: ConstrainedEstimate) -> tuple[bool, bool]:
    """Whether each end of a limit rules out enough to be worth stating."""
    most = ceiling(fit.factor, fit.cv)
    low = fit.low > TELLING * most
    return low, not low or fit.high <= (1 - TELLING) * most


def _fewer_than_chance(fit: ConstrainedEstimate) -> bool:
    """To be safe, each cluster counts as one score."""
    count = min(fit.n_clusters, default=fit.n)
    significant = ceil(fit.share_significant * count - 1e-9)
    return bool(bdtr(significant, count, 2 * ndtr(-fit.cv)) < IMPLAUSIBLE)
