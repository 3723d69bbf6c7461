"""The result of ``sensitivity`` in plain words. The printout and the report share them."""

from ..estimators.constrained import ConstrainedEstimate
from ..estimators.constrained.distortion import share_name
from ..estimators.robustness import Sensitivity
from ..estimators.robustness.inconclusive import NEARLY_ALL_SIGNIFICANT
from ..estimators.robustness.models import HACKED, NOTHING, ONE_STEP, SHARES_DRAWN
from ..formatting import outwards, percent, points, sample_size, simulated_p
from ..inputs.messages import Caution
from ..results.cautions import NOT_NORMAL
from ..results.plausibility import break_even
from ..results.printing import Details, details_of, folded_of, footnote_of, sentence_of
from . import reasons
from .benchmark import verdict
from .phrases import ALL_MODELS, counted_unit, digits, enlarged, gains, limit, supposing

RULED_OUT = "ruled out by the data"
SOME_HACKING = (
    f'"Some p-hacking" is up to {share_name(HACKED)} of the insignificant results pushed '
    "over the line."
)
WHY_RULED_OUT = (
    "Where a condition is ruled out, either there was more selection or p-hacking than it "
    f"allows, or {NOT_NORMAL}."
)


def headline(answer: Sensitivity) -> str:
    """The finding or its absence, with the assumption in the same sentence."""
    assumed = "" if answer.assumption == NOTHING else supposing(answer.assumption)
    if answer.inconclusive:
        even = f"even if {assumed}, " if assumed else ""
        return (
            f"Inconclusive: {even}these scores cannot say how much it would help to have "
            f"every sample {enlarged(answer)}."
        )
    start = f"If {assumed}, then with" if assumed else "With"
    amount = gains(answer) if assumed else limit(answer.fit_under())
    return (
        f"{start} every sample {enlarged(answer)}, {amount} more of every 100 tests that "
        "are run would be significant."
    )


def opening(answer: Sensitivity) -> list[str]:
    """The headline, after any assumption that had to be set aside."""
    rejection = reasons.rejection(answer) if answer.assumption_rejected else []
    return [*rejection, headline(answer)]


def beyond_the_models(answer: Sensitivity) -> list[str]:
    """With nearly all significant and no share stated, that a limit may not go far enough."""
    share = answer.main_fit.share_significant
    if share <= NEARLY_ALL_SIGNIFICANT or answer.assumption.missing is not None:
        return []
    return [
        f"But {percent(share)} of these results are significant, so more may be missing than "
        "any of those models allows. If so, the gain could be far lower than the ranges "
        "here suggest."
    ]


def grounds(answer: Sensitivity) -> list[str]:
    """Whom the finding is about and what it rests on, or else why there is none."""
    if answer.inconclusive:
        return [reasons.cause(answer), reasons.remedy(answer)]
    fit, assumed = answer.main_fit, answer.assumption
    scope = (
        "That counts all tests, published or not, before any p-hacking, and supposes that "
        "effects and research habits stay as they are."
    )
    if fit.weights:
        scope += (
            f" Every {counted_unit(fit)} counts equally, however many tests it has."
        )
    basis = []
    if assumed.missing is None:
        models = "every model of selection that we tried and that fits"
        basis.append(
            f"It holds under {ALL_MODELS if assumed == NOTHING else models}, with up to "
            f"{SHARES_DRAWN[-1]:.0%} of the results unpublished."
        )
        basis += beyond_the_models(answer)
    elif fit.share_significant == 1:
        basis.append("Every result is significant, so this rests wholly on that share.")
    if assumed == NOTHING:
        return [scope, *basis]
    without = "Without that assumption, the scores are inconclusive."
    if answer.limit_fit:
        amount = limit(answer.limit_fit)
        without = f"Without that assumption it is {amount}, under {ALL_MODELS}."
    return [*basis, without, scope]


@sentence_of.register
def _sentence(answer: Sensitivity) -> str:
    parts = [*opening(answer), *grounds(answer)]
    if answer.benchmark is not None and not answer.inconclusive:
        parts.append(verdict(answer, answer.benchmark))
    return " ".join(parts)


def line(fit: ConstrainedEstimate) -> tuple[str, str]:
    """A model as a condition, and the gain under it."""
    shown = "only significance sways journals"
    if not fit.thresholds:
        share = f"up to {share_name(fit.missing)}" if fit.missing else "nothing"
        shown = f"{share} went unpublished"
    amount = f"{gains(fit)} more"
    if not fit.is_range:
        amount = f"about {100 * fit.gain:z.{digits(fit)}f} ({gains(fit)})"
    return (
        f"If {shown}, with {'some' if fit.hacked else 'no'} p-hacking",
        RULED_OUT if fit.rejected else amount,
    )


@details_of.register
def _lines(answer: Sensitivity) -> Details:
    return list(map(line, answer.other_fits))


def small_print(answer: Sensitivity) -> list[str]:
    """What a reader needs in order to understand the lines."""
    parts = [
        "Ranges are 95% intervals, rounded outwards, and assume that journals never prefer "
        "a weaker result."
    ]
    if any(fit.hacked for fit in answer.other_fits):
        parts.append(SOME_HACKING)
    if any(fit.rejected for fit in answer.other_fits):
        parts.append(WHY_RULED_OUT)
    return parts


def spectral_cautions(answer: Sensitivity) -> list[Caution]:
    """The kinds of caution that only the paper's estimate has, if it is given."""
    told = {note.code for note in answer.cautions}
    given = () if answer.spectral_withheld else answer.spectral.cautions
    return [note for note in given if note.code not in told]


def next_steps(answer: Sensitivity) -> list[str]:
    """The call that could sharpen an answer, or give one."""
    could_help = (None, "imprecise", *reasons.UNKNOWN_SHARE)
    if answer.stated.missing is None and answer.inconclusive_reason in could_help:
        return ["If you know what share may be unpublished, pass it as missing=."]
    return []


@footnote_of.register
def _footnote(answer: Sensitivity) -> str:
    source = f", from {answer.source}" if answer.source else ""
    parts = [f"{sample_size(answer.n, answer.spectral.n_clusters, 'result')}{source}."]
    if not answer.inconclusive:
        parts += small_print(answer)
        if answer.spectral_withheld:
            why = reasons.WITHHELD[answer.spectral_withheld]
            parts.append(f"Do not rely on the paper's estimate here, because {why}.")
        parts.append(
            "See plot_missing() for the picture, and to_frame() for the models."
        )
    return " ".join([*parts, *next_steps(answer)])


@folded_of.register
def models(answer: Sensitivity) -> tuple[str, Details]:
    """The table of models, with its title."""
    if answer.inconclusive:
        return "", []
    rows = []
    for name, fit in answer.fits.items():
        p = simulated_p(fit.fit_pvalue)
        found = f"{points(*fit.ci())} points (fit: {p})"
        if fit.rejected:
            found = f"rejected ({p})"
        elif name == ONE_STEP and answer.spectral_withheld == "out_of_range":
            found = f"passes this test ({p}), but the paper's estimate rules it out"
        rows.append((name, found))
    return f"The {len(rows)} models", rows


def decision(fit: ConstrainedEstimate) -> str:
    """When larger samples beat more studies, as a clause."""
    shares = break_even(fit.relative_ci(), fit.factor)
    low, high = outwards(*shares)
    pay = f"pay if participants are under {low:.0f}% of a study's cost"
    clauses = {
        "always": "pay whatever share of a study's cost goes on participants",
        "depends": f"{pay}, and do not if they are over {high:.0f}%",
        "if_cheap": pay,
        "not_if_dear": f"do not pay if participants are over {high:.0f}% of a study's cost",
        "open": "may or may not pay, whatever they cost",
    }
    return f"larger samples {clauses[shares.verdict]}"
