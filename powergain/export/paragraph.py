"""A draft of a paper's methods and results, written from the fits."""

from __future__ import annotations

from math import isnan
from typing import TYPE_CHECKING

from ..estimators.comparison import Comparison
from ..estimators.conditional import ConditionalEstimate
from ..estimators.constrained import ConstrainedEstimate
from ..estimators.constrained.distortion import share_name
from ..estimators.robustness import Sensitivity
from ..estimators.robustness.inconclusive import NEARLY_ALL_SIGNIFICANT
from ..estimators.robustness.models import NOTHING
from ..estimators.spectral import Estimate
from ..formatting import counted, points, sample_size, simulated_p
from ..results.gain import Result
from ..version import __version__
from ..wording import reasons
from ..wording.estimates import impossibility, interval, misfit
from ..wording.phrases import counted_unit, enlarged, supposing

if TYPE_CHECKING:
    from ..reading.account import Reading

PAPER = "Faridani (arXiv:2406.13122)"
CONSTRAINED = (
    "the constrained estimator, which fits the absolute statistics as a mixture of true "
    "effects, and whose coverage rests on simulation"
)


def methods_paragraph(
    fit: Sensitivity | Estimate | Comparison,
    *,
    constrained: ConstrainedEstimate | None = None,
    comparison: Comparison | None = None,
    reading: Reading | None = None,
) -> str:
    """A draft of a paper's methods and results, with every number filled in.

    It describes the data, gives the paper's estimate with its assumption, then what holds
    under weaker assumptions, and last any comparison of groups.

    Parameters
    ----------
    fit : Sensitivity, Estimate or Comparison
        The result of :func:`sensitivity`. To describe the paper's estimator alone, pass
        that of :func:`estimate`, and for two groups alone that of :func:`compare`.
    constrained : ConstrainedEstimate, optional
        Beside the paper's estimator, a result of :func:`estimate_constrained` for the same
        scores and question.
    comparison : Comparison, optional
        Beside a fit, a result of :func:`compare` for the same ``factor`` and ``cv``. Its
        groups have no names, so the draft calls them the first and the second.
    reading : Reading, optional
        The ``reading`` of the table from :func:`read_scores`, to describe the data.

    Notes
    -----
    Every caution of the results ends the paragraph, in square brackets.
    """
    _check(fit, constrained, comparison, reading)
    given: list[object] = [fit, constrained]
    if isinstance(fit, Comparison):
        parts = [*(_about_reading(reading) if reading else []), _question(fit)]
        comparison = fit
    elif isinstance(fit, Sensitivity):
        parts = account_of(fit, reading)
        given += [] if fit.spectral_withheld else [fit.spectral]
        given += [] if fit.inconclusive else [fit.main_fit]
    else:
        parts = _about_data(fit, reading)
        parts += [_question(fit), *_about_spectral(fit)]
        parts += _effects_of_reading(reading, fit.n) if reading else []
    if constrained:
        parts.append(f"We also used {CONSTRAINED}. It gave {_finding(constrained)}.")
    if comparison:
        parts += _about_comparison(comparison, given)
    sources = (reading, fit, constrained)
    notes = dict.fromkeys(note for each in sources if each for note in each.cautions)
    if (
        comparison
    ):  # It labels its groups' cautions, which the fit may have given already.
        told = tuple(notes)
        notes |= dict.fromkeys(x for x in comparison.cautions if not x.endswith(told))
    return " ".join([*parts, *(f"[Resolve before use: {note}]" for note in notes)])


def _check(
    fit: object, constrained: object, comparison: object, reading: object
) -> None:
    from ..reading.account import Reading

    if not isinstance(fit, Sensitivity | Estimate | Comparison) or not isinstance(
        constrained, ConstrainedEstimate | None
    ):
        raise TypeError(
            "Pass the result of sensitivity or of compare. Or pass that of estimate first, "
            "and that of estimate_constrained as constrained=."
        )
    if not isinstance(comparison, Comparison | None):
        raise TypeError("Pass the result of compare as comparison=.")
    if not isinstance(reading, Reading | None):
        raise TypeError(
            "Pass reading=scores.reading, where scores is from read_scores."
        )
    if isinstance(fit, Comparison):
        if constrained or comparison:
            raise TypeError(
                "constrained= and comparison= go beside a fit. Pass the result of "
                "sensitivity or of estimate first."
            )
        return
    if comparison and (comparison.factor, comparison.cv) != (fit.factor, fit.cv):
        raise ValueError("Make the comparison with the same factor and cv as the fit.")
    main = fit.main_fit if isinstance(fit, Sensitivity) else fit
    if constrained and not (
        (main.factor, main.cv) == (constrained.factor, constrained.cv)
        and main.has_the_data_of(constrained)
    ):
        raise ValueError(
            "Fit both results to the same scores, clusters, factor and cv."
        )
    if reading and reading.n < main.n:
        raise ValueError("The fit has more scores than were read. Leave reading= out.")


def account_of(answer: Sensitivity, reading: Reading | None) -> list[str]:
    """The sentences that describe a sensitivity analysis, without its cautions."""
    parts = [*_about_data(answer.spectral, reading), _question(answer)]
    withheld = answer.spectral_withheld
    if withheld is None:
        parts += _about_spectral(answer.spectral)
    elif not answer.inconclusive:
        why = reasons.WITHHELD[withheld]
        parts.append(f"We do not report that paper's spectral estimate, because {why}.")
    parts.append(
        f"To allow for several kinds of selection and p-hacking, we used {CONSTRAINED}. "
        "We took it that journals never prefer a weaker result."
    )
    if answer.main_fit.weights:
        parts.append(f"In these fits alone, {_equally(answer.main_fit)}.")
    if answer.assumption_rejected:
        parts.append(f"{reasons.misfit(answer)}, so we set it aside.")
    if not answer.inconclusive:
        return [*parts, *_about_ranges(answer)]
    even = ""
    if answer.assumption != NOTHING:
        even = f", even assuming that {supposing(answer.assumption)}"
    return [
        *parts,
        _models_tried(answer),
        f"The analysis was inconclusive{even}. {reasons.cause(answer)}",
    ]


def _about_ranges(answer: Sensitivity) -> list[str]:
    """The stated assumption's interval, and then the limit, without any assumption."""
    parts, limit, assumed = [], answer.limit_fit, answer.assumption
    if assumed != NOTHING:
        scope = ", under any selection that fits" if assumed.missing is None else ""
        parts.append(
            f"Assuming that {supposing(assumed)}, the 95% interval for the gain was "
            f"{points(*answer.ci())} percentage points{scope}."
        )
        for fit in answer.other_fits:
            found = f"it was {points(*fit.ci())}"
            parts.append(
                f"With up to {share_name(fit.hacked)} of the insignificant results p-hacked "
                f"as well, {'the model was rejected' if fit.rejected else found}."
            )
    parts.append(_models_tried(answer))
    if limit is None:
        return [*parts, "Without our assumption, the analysis was inconclusive."]
    kept = "the models that fit" + ("" if assumed == NOTHING else ", ours among them,")
    parts.append(
        f"The 95% intervals of {kept} together spanned {points(*limit.ci())} percentage "
        "points."
    )
    if assumed.missing is None and limit.share_significant > NEARLY_ALL_SIGNIFICANT:
        parts.append("With so many significant, more may be missing than they allow.")
    if answer.main_assumption != assumed:
        parts.append(
            f"If, for example, {supposing(answer.main_assumption)}, the interval is "
            f"{points(*answer.main_fit.ci())}."
        )
    return parts


def _models_tried(answer: Sensitivity) -> str:
    fits = answer.fits.values()
    rejected = sum(fit.rejected for fit in fits)
    return (
        f"We {'also ' if answer.assumption != NOTHING else ''}tried {len(fits)} models of "
        "four kinds, alone and combined: no selection; steps in the chance of publication "
        "at one or several levels of significance; a chance that rises in any way, either "
        f"from a floor or leaving up to {max(fit.missing or 0 for fit in fits):.0%} of the "
        "results unpublished; and p-hacking of up to "
        f"{max(fit.hacked for fit in fits):.0%} of the insignificant results. A "
        f"goodness-of-fit test at the 1% level rejected {rejected or 'none'} of them."
    )


def _question(result: Sensitivity | Estimate | Comparison) -> str:
    return (
        f"We used powergain {__version__} to estimate the gain in power, which {PAPER} "
        "defines as the rise in the share of all tests, published or not, that would be "
        f"significant with every sample {enlarged(result)}."
    )


def _about_spectral(fit: Estimate) -> list[str]:
    selection = {
        "none": "we made no correction for publication bias",
        "known": "we corrected for publication bias with an assumed chance of publication",
        "caliper": "that only significance affects the chance of publication",
    }[fit.correction]
    parts = [
        "That paper's spectral estimator assumes that each statistic is a true effect plus "
        f"standard normal noise, and {selection}."
    ]
    errors = ", and with clustered standard errors" if fit.clusters else ""
    parts.append(
        misfit(fit)
        or f"With cutoff J = {fit.cutoff} and σ = {fit.tuning.sigma:g}{errors}, it gave a "
        f"gain of {100 * fit.gain:z.1f} percentage points ({interval(fit)}).{impossibility(fit)}"
    )
    if not (isnan(fit.se) or fit.out_of_range):
        parts.append(
            f"The cutoff can bias this by at most {100 * fit.worst_bias:.1f} points, and "
            f"an interval that allows for bias is {points(*fit.ci(allow_for_bias=True))}."
        )
    if fit.correction == "caliper":
        error = "" if isnan(fit.theta_se) else f" (standard error {fit.theta_se:.2f})"
        parts.append(
            f"A caliper of width {fit.bandwidth:.3f} put the relative chance that an "
            f"insignificant result is published at {fit.theta:.2f}{error}."
        )
    if fit.bounded.any():
        parts.append(
            "For this estimator, ranges were filled in from a fitted mixture, and the "
            "standard error was widened to match."
        )
    return parts


def _equally(fit: ConstrainedEstimate) -> str:
    return f"every {counted_unit(fit, 'cluster')} counted equally"


def _finding(fit: Result) -> str:
    """What one estimator found, to follow "gave"."""
    found = f"{100 * fit.gain:z.1f} percentage points ({interval(fit)})"
    if not isinstance(fit, ConstrainedEstimate):
        return "no possible gain, so its model does not fit" if misfit(fit) else found
    if fit.rejected:
        found = "no interval, because the model was rejected"
    elif fit.is_range:
        found = f"a 95% range of {points(*fit.ci())} percentage points"
    weights = f", and {_equally(fit)}" if fit.weights else ""
    check = f"goodness of fit {simulated_p(fit.fit_pvalue)}"
    return f"{found}, with {fit.model} ({check}){weights}"


def _about_comparison(gap: Comparison, given: list[object]) -> list[str]:
    """Each group, unless its figure is among those ``given``, and their difference."""
    parts = ["We estimated the gain for two groups of statistics."]
    for name, fit in zip(("first", "second"), gap.fits, strict=True):
        found = "the figure above" if any(fit is x for x in given) else _finding(fit)
        source = f", from {fit.source}" if fit.source else ""
        parts.append(
            f"For the {name} ({sample_size(fit.n, fit.n_clusters)}{source}), "
            f"{_estimator(fit)} gave {found}."
        )
    if gap.rejected_groups:
        return [*parts, "With a model rejected, we did not compare them."]
    if gap.shared and gap.n_shared:
        both = counted(gap.n_shared, "cluster")
        parts.append(f"We allowed for the {both} that the groups share.")
    else:
        parts.append("We treated the groups as independent.")
    return [*parts, gap.sentence, "We made no correction for multiple comparisons."]


def _estimator(fit: Result) -> str:
    if isinstance(fit, Estimate):
        return f"the spectral estimator (J = {fit.cutoff}, σ = {fit.tuning.sigma:g})"
    if isinstance(fit, ConstrainedEstimate):
        return "the constrained estimator"
    if isinstance(fit, ConditionalEstimate):
        return "the conditional estimator"
    return "z-curve"


def _about_data(fit: Estimate, reading: Reading | None) -> list[str]:
    source = fit.source or (reading and reading.source)
    parts = [
        f"We analysed {sample_size(fit.n, fit.n_clusters, 'test statistic')}"
        f"{f', read from {source}' if source else ''}."
    ]
    if reading and reading.n_beyond(fit):
        parts.append(
            f"The sheet that we coded gave {reading.n:,}, but some of those analysed were "
            "added, repeated or changed afterwards."
        )
    elif reading and fit.n != reading.n:
        parts.append(f"They were chosen from the {reading.n:,} that we coded.")
    parts += _about_reading(reading) if reading else []
    share = f"{fit.share_significant:.1%} exceeded the critical value of {fit.cv:g}"
    if count := int(fit.bounded.sum()):
        share += (
            f", and {counted(count, 'was', 'were')} reported only as a bound or a verdict "
            "and kept as a range"
        )
    return [*parts, f"Of the statistics analysed, {share}."]


def _about_reading(reading: Reading) -> list[str]:
    parts = []
    if reading.n_left_out:
        counts = reading.left_out["reason"].value_counts()
        why = "; ".join(f"{reason} ({count:,})" for reason, count in counts.items())
        rows = counted(reading.n_left_out, "row")
        parts.append(f"In the whole sheet, {rows} could not be used: {why}.")
    parts += reading.formulas
    if reading.n_converted:
        parts.append(
            "Statistics with degrees of freedom were converted to normal scores with the "
            "same p-value."
        )
    if reading.seed is not None:
        parts.append(
            f"Reported numbers were de-rounded with uniform noise (seed {reading.seed})."
        )
    return parts


def _effects_of_reading(reading: Reading, n: int) -> list[str]:
    """How far the reader's choices move the single estimates."""
    from ..reading.account import DRAWS

    parts, whole = [], "" if n == reading.n else " in the whole sheet"
    if reading.other_meaning:
        ours, other = reading.other_meaning
        parts.append(
            'Some bounds, such as "p < .05", have two meanings; the other would move the '
            f"constrained gain from doubling{whole} from {100 * ours:.1f} to "
            f"{100 * other:.1f} points."
        )
    if reading.seed is not None:
        parts.append(
            f"Across {DRAWS} seeds for de-rounding, the default estimate of the gain from "
            f"doubling{whole} had a standard deviation of "
            f"{100 * reading.derounding_sd:.1f} points."
        )
    return parts
