"""The answer in words that need no statistics. The printout and the report share them."""

from __future__ import annotations

from math import isnan
from typing import TYPE_CHECKING

from ...results.plausibility import ceiling
from ...results.printing import fraction
from ..constrained import ConstrainedEstimate
from .models import HACKED

if TYPE_CHECKING:
    from .answer import Sensitivity

# A limit is worth stating if it rules out this much of what any literature could gain.
TELLING = 0.1
NEARLY_ALL_SIGNIFICANT = 0.8
MODEST_SAMPLE = 2000
RULED_OUT = "ruled out by the data"
RANGES = (
    "Ranges are 95% intervals, and assume that journals never prefer a weaker result."
)
SOME_HACKING = (
    f'"Some p-hacking" is up to {fraction(HACKED)} of the insignificant results pushed '
    "over the line."
)


def in_every_100(gain: float, fit: ConstrainedEstimate) -> str:
    """A gain in whole points, unless the whole scale is too small for that."""
    whole = ceiling(fit.factor, fit.cv) >= 0.1 and not 0.0005 <= abs(gain) < 0.005
    return f"{100 * gain:z.{0 if whole else 1}f}"


def nearly_all_significant(fit: ConstrainedEstimate) -> bool:
    """Whether there are so few insignificant results that most may have been lost."""
    return fit.share_significant > NEARLY_ALL_SIGNIFICANT


def change(factor: float) -> str:
    """What is done to the samples, as the subject of a sentence."""
    if factor == 2:
        return "doubling every sample"
    return f"making every sample {factor:g} times as large"


def lead(answer: Sensitivity) -> str:
    """The limit that holds under all the models that fit, or that there is none."""
    fit = answer.main_fit
    if answer.inconclusive:
        return (
            f"Inconclusive: these scores cannot say how much {change(fit.factor)} "
            "would help."
        )
    most = ceiling(fit.factor, fit.cv)
    low, high = (in_every_100(end, fit) for end in (answer.low, answer.high))
    amount = f"at most {high}"
    if answer.low > TELLING * most:
        near_ceiling = answer.high > (1 - TELLING) * most
        amount = f"at least {low}" if near_ceiling else f"{low} to {high}"
    return (
        f"{change(fit.factor).capitalize()} would make {amount} more results in every "
        "100 significant."
    )


def grounds(answer: Sensitivity) -> str:
    """What the lead rests on. If it is inconclusive, why, and what evidence would help."""
    fit = answer.main_fit
    most = in_every_100(ceiling(fit.factor, fit.cv), fit)
    if not answer.inconclusive:
        holds = (
            "That holds under every model of publication bias and p-hacking that we tried "
            f"and that fits these scores. No literature can gain more than {most}."
        )
        if nearly_all_significant(fit):
            holds += (
                f" But {fit.share_significant:.0%} of these results are significant, so "
                "more may be missing than any of those models allows. If so, the gain "
                "could be far lower than the ranges here suggest."
            )
        return holds
    if isnan(answer.low):
        return (
            "None of our models of publication bias and p-hacking can explain the scores. "
            "It would help to check the scores against their sources, and to recover any "
            "that were rounded, capped or left out."
        )
    reason = (
        f"The scores fit a gain of anything from {in_every_100(answer.low, fit)} to "
        f"{in_every_100(answer.high, fit)} more significant results in every 100, and no "
        f"literature can gain more than {most}."
    )
    evidence = ["a registry that shows how many studies went unpublished"]
    if fit.share_significant == 1:
        reason = (
            "Every score is significant, and the gain comes from insignificant results."
        )
    if nearly_all_significant(fit):
        evidence += ["the insignificant results of those studies", "replications"]
    elif fit.n < MODEST_SAMPLE:
        evidence += ["scores from more studies"]
    else:
        evidence += ["studies whose analysis was fixed in advance"]
    return f"{reason} What would help: {', '.join(evidence[:-1])}, or {evidence[-1]}."


def condition(fit: ConstrainedEstimate) -> str:
    """What one of the answer's fits assumes, as a clause that starts with "if"."""
    if fit.missing is None:
        plain = not fit.is_range and fit.thresholds == (fit.cv,)
        return (
            "if only significance decides what is published"
            if plain
            else f"if there is {fit.model}"
        )
    if fit.hacked:
        return f"if up to {fraction(fit.missing)} went unpublished, with some p-hacking"
    return f"if up to {fraction(fit.missing)} of the results went unpublished"


def line(fit: ConstrainedEstimate) -> tuple[str, str]:
    """A condition, and the gain under it."""
    low, high = (in_every_100(end, fit) for end in fit.ci())
    amount = f"{low} to {high} more"
    if not fit.is_range:
        amount = f"about {in_every_100(fit.gain, fit)} ({low} to {high})"
    return f"I{condition(fit)[1:]}", RULED_OUT if fit.rejected else amount


def small_print(answer: Sensitivity) -> list[str]:
    """What a reader needs in order to understand the conditions."""
    fits = answer.stated_fits
    notes = [RANGES] if fits else []
    if any(fit.missing and fit.hacked for fit in fits):
        notes.append(SOME_HACKING)
    return notes
