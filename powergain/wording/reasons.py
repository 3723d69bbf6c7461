"""Why an assumption was set aside, or why a figure is not given, and what would help."""

from scipy.special import ndtr

from ..estimators.constrained.distortion import share_name
from ..estimators.robustness import Sensitivity
from ..formatting import percent, simulated_p
from ..inputs.cautions import MORE_STUDIES
from ..results.cautions import NOT_NORMAL
from .phrases import gains, supposing

UNKNOWN_SHARE = ("all_significant", "nearly_all_significant", "unknown_selection")
# Why the paper's estimate is withheld, as clauses that follow "because".
WITHHELD = {
    "inconclusive": "the analysis is inconclusive",
    "all_significant": "every result is significant, and its correction for publication "
    "bias needs insignificant ones",
    "poor_fit": "its model, in which only significance affects publication, does not fit "
    "these scores",
    "empty_window": "its correction for publication bias needs results just below and just "
    "above the line of significance, and one side has none",
    "out_of_range": "its model does not fit these scores: it gives a gain that no "
    "literature could have, by more than chance can explain",
    "impossible": "it gives a gain that no literature could have, whether by chance or "
    "because its model does not fit",
    "imprecise": "its interval holds almost every gain that a literature could have",
}


def misfit(answer: Sensitivity) -> str:
    """That the scores reject what was stated, as a clause."""
    stated = answer.stated
    pvalue = simulated_p(answer.fit_under(stated.missing, stated.hacked).fit_pvalue)
    return f"The scores do not fit the assumption that {supposing(stated)} ({pvalue})"


def rejection(answer: Sensitivity) -> list[str]:
    """That the scores reject what was stated, both causes of that, and what would fit."""
    parts = [
        f"{misfit(answer)}, so what follows does without it.",
        f"Either there was more selection or p-hacking than that, or {NOT_NORMAL}.",
    ]
    if (share := answer.least_missing) is not None:
        fits = f"Allowing for {share_name(share)} or more to be unpublished would fit"
        parts.append(f"{fits}, but a share that fits may still be too small.")
    elif answer.stated.missing is not None:
        parts.append("We found no larger share unpublished that would fit.")
    return parts


def cause(answer: Sensitivity) -> str:
    """Why there is no answer."""
    fit, reason = answer.main_fit, answer.inconclusive_reason
    share, results = fit.share_significant, f"{fit.n:,} results"
    match reason:
        case "fewer_than_chance":
            found = f"Only {share:.1%} of the results are" if share else "No result is"
            return (
                f"{found} significant, although chance alone would make about "
                f"{200 * ndtr(-fit.cv):.2g}% so."
            )
        case "all_significant":
            return "Every score is significant, and the gain comes from insignificant results."
        case "nearly_all_significant":
            return (
                f"Nearly all the results ({percent(share)}) are significant. The gain comes "
                "from insignificant results, and most of those may be unpublished."
            )
        case "few_scores":
            return (
                f"There are only {results}, which is too few to describe a literature."
            )
        case "no_model_fits":
            return (
                "None of our models of publication bias and p-hacking can explain the "
                f"scores. Either they were selected in some other way, or {NOT_NORMAL}."
            )
    if fit.clusters:
        results += f" from {min(fit.n_clusters):,} studies"
    why = {
        "mostly_bounds": "most are known only as a bound or a verdict",
        "imprecise": f"{results} are too few",
        "wide_assumption": "so much selection and p-hacking could hide almost any "
        "literature",
        "unknown_selection": "they do not show how many results went unpublished or were "
        "p-hacked",
    }[str(reason)]
    return f"The scores fit any gain from {gains(answer)} in every 100 tests, because {why}."


def remedy(answer: Sensitivity) -> str:
    """What could give an answer."""
    # Someone whose share was rejected has had a registry, or a guess, already.
    registry = "a registry that shows how many results went unpublished"
    if answer.assumption_rejected and answer.stated.missing is not None:
        registry = "the results that went unpublished"
    return {
        "fewer_than_chance": "Check that the significant results were collected too, and "
        "that the scores are t-scores.",
        "few_scores": MORE_STUDIES,
        "imprecise": MORE_STUDIES,
        "no_model_fits": "It would help to check them against their sources, and to "
        "recover any that were rounded, capped or left out.",
        "mostly_bounds": "It would help to recover their exact values.",
        "wide_assumption": "It would help to have evidence that there was less.",
        **dict.fromkeys(UNKNOWN_SHARE, f"It would help to have {registry}."),
    }[str(answer.inconclusive_reason)]
