"""Why an assumption was set aside, or why there is no answer, and what would help."""

from scipy.special import ndtr

from ..estimators.constrained.distortion import MISSING_SHARES
from ..estimators.robustness import Sensitivity
from ..formatting import fraction, simulated_p
from ..results.cautions import NOT_NORMAL
from .phrases import gains, supposing

SMALL_SAMPLE = ("few_scores", "imprecise")
UNKNOWN_SHARE = ("all_significant", "nearly_all_significant", "unknown_selection")


def rejection(answer: Sensitivity) -> list[str]:
    """That the scores reject what was stated, both causes of that, and what would fit."""
    stated, missing = answer.stated, answer.stated.missing
    pvalue = answer.fit_under(missing, stated.hacked).fit_pvalue
    parts = [
        f"The scores do not fit the assumption that {supposing(stated)} "
        f"({simulated_p(pvalue)}), so what follows does without it.",
        f"Either there was more selection or p-hacking than that, or {NOT_NORMAL}.",
    ]
    if missing is None:
        return parts
    larger = [share for share in MISSING_SHARES if missing < share < 1]
    for share in larger:
        if not answer.fit_under(share, stated.hacked).rejected:
            fits = f"Allowing for {fraction(share)} or more to be unpublished would fit"
            return [*parts, f"{fits}, but a share that fits may still be too small."]
    return [*parts, "No larger share that we tried fits either."] if larger else parts


def why_inconclusive(answer: Sensitivity) -> str:
    """The reason why there is no answer, with the remedy."""
    fit, reason = answer.main_fit, answer.inconclusive_reason
    share = fit.share_significant
    # Someone whose share was rejected has had a registry, or a guess, already.
    registry = "a registry that shows how many results went unpublished"
    if answer.assumption_rejected and answer.stated.missing is not None:
        registry = "the results that went unpublished"
    conditional = (
        "More studies would help. If there are no more, and these all estimate one effect "
        "with none unpublished, the paper's conditional estimator can answer."
    )
    match reason:
        case "fewer_than_chance":
            found = f"Only {share:.1%} of the results are" if share else "No result is"
            return (
                f"{found} significant, although chance alone would make about "
                f"{200 * ndtr(-fit.cv):.2g}% so. Check that the significant results were "
                "collected too, and that the scores are t-scores."
            )
        case "all_significant":
            return (
                "Every score is significant, and the gain comes from insignificant results. "
                f"It would help to have {registry}."
            )
        case "nearly_all_significant":
            return (
                f"Nearly all the results ({share:.0%}) are significant. The gain comes from "
                "insignificant results, and most of those may be unpublished. It would help "
                f"to have {registry}."
            )
        case "few_scores":
            return (
                f"There are only {fit.n} results, which is too few to describe a "
                f"literature. {conditional}"
            )
        case "no_model_fits":
            return (
                "None of our models of publication bias and p-hacking can explain the "
                f"scores. Either they were selected in some other way, or {NOT_NORMAL}. It "
                "would help to check them against their sources, and to recover any that "
                "were rounded, capped or left out."
            )
    studies = f" from {min(fit.n_clusters):,} studies" if fit.clusters else ""
    cause = {
        "mostly_bounds": "most are known only as a bound or a verdict. It would help to "
        "recover their exact values.",
        "imprecise": f"{fit.n:,} results{studies} are too few. {conditional}",
        "wide_assumption": "so much selection and p-hacking could hide almost any "
        "literature. It would help to have evidence that there was less.",
        "unknown_selection": "they do not show how many results went unpublished or were "
        f"p-hacked. It would help to have {registry}.",
    }[str(reason)]
    return f"The scores fit any gain from {gains(answer)} in every 100 tests, because {cause}"
