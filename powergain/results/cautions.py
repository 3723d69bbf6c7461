"""Cautions about a fit, made from its numbers. Those about the data are in ``inputs``."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..formatting import counted, exact_p, outwards, percent, simulated_p
from ..inputs.arrays import Floats
from ..inputs.messages import Caution

FAR_OUT = 0.05  # An estimate this far out is cautioned, however large its error.
LARGE_BIAS = (
    0.5  # From this many standard errors on, a 95% interval may cover under 92%.
)
FEW_STUDIES = 10
HETEROGENEOUS = 0.01  # Cochran's Q rejects a common effect at this level.
# A correction that multiplies the share significant by more than this is suspect.
LARGE_RISE = 1.25
NOT_NORMAL = "the scores are not normal, as with rare events or very small samples"
NO_MODEL_FITS = Caution(
    "no_model_fits",
    "No model fits the t-curve, so no interval can be trusted. Look at the t-curve for "
    "rounding or a missing range of scores, and check the clusters.",
)
ASSUMPTION_REJECTED = Caution(
    "assumption_rejected",
    "The stated assumption does not fit the scores, so no figure here rests on it.",
    "low and high now hold under all the models that fit, and main_fit.model names what "
    "that fit rests on.",
)
GROUP_REJECTED = Caution(
    "group_rejected",
    "A group's scores reject its model, so the two are not compared. Find one that fits.",
)
SELECTION_REJECTED = Caution(
    "selection_rejected",
    "One chance of publication cannot explain both groups, so each is allowed its own.",
)


def about_possibility(
    gain: float, se: float, most: float, power: float
) -> Iterator[Caution]:
    """An estimate outside the possible range by more than a little noise."""
    tolerance = (se if se < FAR_OUT else FAR_OUT) + 1e-9  # also with no standard error
    if not (gain < -tolerance or gain > most + tolerance):
        return
    reason = (
        ", since no gain is negative. An interval that is cut at 0 then looks far more "
        "precise than it is."
        if gain < 0
        else f": with {power:.0%} significant today, this multiplier can add at most "
        f"{outwards(0, most, 1)[1]:.1f}."
    )
    yield Caution(
        "impossible",
        f"The estimate of {100 * gain:.1f} points is impossible{reason} The model may be "
        "wrong, although chance can explain a small miss.",
        "use estimate_constrained, which gives only possible answers, and check it with "
        "sensitivity.",
    )


def about_bias(bias: float, se: float) -> Iterator[Caution]:
    """A bound on the cutoff's bias that is large beside the standard error."""
    if bias > LARGE_BIAS * se > 0:
        yield Caution(
            "large_bias",
            f"The cutoff could bias the estimate by up to {100 * bias:.1f} points, which is "
            f"large beside its standard error of {100 * se:.1f}, so the plain interval may "
            "miss.",
            "report ci(allow_for_bias=True), or use estimate_constrained.",
        )


def about_correction(theta: float, published: float, power: float) -> Iterator[Caution]:
    """A caliper whose θ̂ is so far above 1 that it adds many significant results."""
    if theta > 1 and power > LARGE_RISE * published:
        yield Caution(
            "theta_above_one",
            f"θ is estimated at {theta:.2f}, as if journals preferred insignificant results, "
            f"which raises the share significant from {published:.1%} to {power:.1%}. The "
            "likely cause is a steep t-curve, which puts more scores just below the line "
            "than just above it even with no selection, or else chance. Do not quote θ or "
            "the corrected share. A steep t-curve biases the gain far less.",
        )


def about_heterogeneity(pvalue: float, i_squared: float) -> Iterator[Caution]:
    """Estimates of one treatment that differ by more than their standard errors allow."""
    if pvalue <= HETEROGENEOUS:
        yield Caution(
            "heterogeneity",
            f"Cochran's Q rejects a common effect within treatments ({exact_p(pvalue)}, "
            f"I² = {percent(i_squared)}). This estimator assumes one, so the gain may lie far "
            "outside its interval. Check it with a method that lets effects vary, which "
            "needs many studies. If you have one meta-analysis, pool it with several others.",
            "pass effect / se to sensitivity.",
        )


def about_bands(scores: Floats, thresholds: Sequence[float]) -> Iterator[Caution]:
    """A band between two steps of selection that holds no score."""
    ends = [0, *thresholds, np.inf]
    counts = np.bincount(np.searchsorted(thresholds, scores), minlength=len(ends) - 1)
    for band in np.flatnonzero(counts == 0):
        yield Caution(
            "empty_band",
            f"No score lies between {ends[band]:g} and {ends[band + 1]:g}, so the chance of "
            "publication cannot be estimated there. Add scores.",
            "you could also use fewer thresholds, or pass publication_bias=False.",
        )


def poor_fit(model: str, pvalue: float, *, heaped: bool) -> Caution:
    """A model that the goodness-of-fit test rejects."""
    finding = (
        f"The model ({model}) fits the t-curve poorly ({simulated_p(pvalue)}), so its "
        "interval may be too narrow, or in the wrong place."
    )
    if heaped:
        cause = "The heap may be the cause, so deal with that first."
        return Caution("poor_fit", f"{finding} {cause}")
    return Caution(
        "poor_fit",
        f"{finding} Either other selection or p-hacking is at work, or {NOT_NORMAL}. Look "
        "at the t-curve for rounding, and check the clusters.",
        "sensitivity tries other models.",
    )


def about_partners(studies: float, unknown: int, cv: float) -> Iterator[Caution]:
    """A comparison with larger studies that rests on few of them, or on guesses."""
    if studies < FEW_STUDIES:
        yield Caution(
            "few_partners",
            f"A few studies carry the comparison, and count for about {studies:.0f} of equal "
            "weight. Treat the interval as a rough guide, or add studies of other sizes.",
        )
    if unknown:
        yield Caution(
            "unknown_significance",
            f"The comparison has {counted(unknown, 'row')} with a range on both sides of "
            f"{cv:g}. Such rows are filled in without regard to size, and the interval "
            "allows for either side. Quote the interval, and recover their values if you can.",
        )
