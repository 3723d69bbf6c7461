"""A draft of a paper's methods and results, written from the fits."""

from __future__ import annotations

from math import isnan
from typing import TYPE_CHECKING

from ..estimators.constrained import ConstrainedEstimate
from ..estimators.robustness import Sensitivity
from ..estimators.spectral import Estimate
from ..formatting import points, sample_size, simulated_p
from ..version import __version__
from ..wording import answer as words
from ..wording.estimates import gives_no_range
from ..wording.phrases import condition, counted_unit

if TYPE_CHECKING:
    from ..reading.account import Reading


def methods_paragraph(
    fit: Sensitivity | Estimate,
    *,
    constrained: ConstrainedEstimate | None = None,
    reading: Reading | None = None,
) -> str:
    """A draft of a paper's methods and results, with every number filled in.

    Parameters
    ----------
    fit : Sensitivity or Estimate
        The result of :func:`sensitivity`. To describe the paper's estimator alone, pass
        that of :func:`estimate`.
    constrained : ConstrainedEstimate, optional
        Beside the paper's estimator, a result of :func:`estimate_constrained` for the same
        scores and question.
    reading : Reading, optional
        The ``reading`` of the table from :func:`read_scores`, to describe the data.

    Notes
    -----
    Every caution of the three ends the paragraph, in square brackets.
    """
    _check(fit, constrained, reading)
    if isinstance(fit, Sensitivity):
        parts = account_of(fit, reading)
    else:
        parts = _about_spectral(fit, reading)
    if constrained:
        parts.append(_about_constrained(constrained))
    sources = (reading, fit, constrained)
    notes = dict.fromkeys(note for each in sources if each for note in each.cautions)
    return " ".join([*parts, *(f"[Resolve before use: {note}]" for note in notes)])


def _check(fit: object, constrained: object, reading: object) -> None:
    from ..reading.account import Reading

    if not isinstance(fit, Sensitivity | Estimate) or not isinstance(
        constrained, ConstrainedEstimate | None
    ):
        raise TypeError(
            "Pass the result of sensitivity. Or pass that of estimate first, and that of "
            "estimate_constrained as constrained=."
        )
    if not isinstance(reading, Reading | None):
        raise TypeError(
            "Pass reading=scores.reading, where scores is from read_scores."
        )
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
    fit = answer.main_fit
    kept = sum(not each.rejected for each in answer.fits.values())
    parts = _about_data(fit, reading)
    if reading and reading.seed is not None:
        parts.append(f"{_derounded(reading)}.")
    if count := int(fit.bounded.sum()):
        parts.append(
            f"Of those analysed, {count:,} were reported only as a bound or a verdict, and "
            "each entered the likelihood as a range."
        )
    if fit.weights:
        parts.append(f"Each was weighted so that {_equally(fit)}.")
    parts += [
        _share_significant(fit),
        "We studied the gain in power, as defined by Faridani (arXiv:2406.13122), with "
        f"the constrained estimator of powergain {__version__}, which fits the absolute "
        f"scores as a mixture of true effects. We tried {len(answer.fits)} models of "
        f"publication bias and p-hacking, and kept the {kept} that a goodness-of-fit test "
        "did not reject at the 1% level.",
        answer.sentence,
    ]
    if answer.inconclusive:
        return parts
    parts.append(f"The {_interval(answer)} {condition(answer.assumption)}.")
    for each in answer.other_fits:
        found = f"the scores cannot be explained ({simulated_p(each.fit_pvalue)})"
        if not each.rejected:
            found = f"the {_interval(each)}"
        parts.append(f"{words.line(each)[0]}, {found}.")
    coverage = "The coverage of these intervals rests on simulation."
    return [*parts, *words.small_print(answer), coverage]


def _interval(result: Sensitivity | ConstrainedEstimate) -> str:
    return f"95% interval for the gain is {points(*result.ci())} percentage points"


def _equally(fit: ConstrainedEstimate) -> str:
    return f"every {counted_unit(fit, 'cluster')} counted equally"


def _about_spectral(fit: Estimate, reading: Reading | None) -> list[str]:
    wider = (
        ""
        if isnan(fit.se)
        else f"; allowing for bias, the interval is {points(*fit.ci(allow_for_bias=True))}"
    )
    return [
        *_about_data(fit, reading, ", with clustered standard errors"),
        *(_effects_of_reading(reading, fit.n) if reading else []),
        *_about_bounds(fit),
        "We estimated the gain in power with the spectral estimator of Faridani "
        f"(arXiv:2406.13122), as implemented in powergain {__version__}, with cutoff "
        f"J = {fit.cutoff} and σ = {fit.tuning.sigma:g}.",
        _about_selection(fit),
        _share_significant(fit),
        fit.sentence,
        f"The cutoff can bias this by at most {100 * fit.worst_bias:.1f} points{wider}.",
    ]


def _share_significant(fit: Estimate | ConstrainedEstimate) -> str:
    return (
        f"Of the published statistics, {fit.share_significant:.1%} exceeded the critical "
        f"value of {fit.cv:g}."
    )


def _about_constrained(fit: ConstrainedEstimate) -> str:
    interval = points(*fit.ci())
    check = f"goodness of fit {simulated_p(fit.fit_pvalue)}"
    found = f"{100 * fit.gain:.1f} points (95% interval: {interval}; {check})"
    if gives_no_range(fit):
        found = f"no range, because the model is rejected ({check})"
    elif fit.is_range:
        found = f"a 95% range of {interval} points ({check})"
    return (
        "The constrained estimator of powergain, whose coverage rests on simulation, "
        f"gave {found}, with {fit.model}{f', and {_equally(fit)}' if fit.weights else ''}."
    )


def _about_data(
    fit: Estimate | ConstrainedEstimate, reading: Reading | None, clustered: str = ""
) -> list[str]:
    size = sample_size(fit.n, fit.n_clusters, "test statistics")
    parts = [f"We analysed {size}{clustered if fit.clusters else ''}."]
    if source := fit.source or (reading and reading.source):
        parts.append(f"They were read from {source}.")
    if not reading:
        return parts
    if reading.n_beyond(fit):
        parts.append(
            f"The sheet that we coded gave {reading.n:,}, but some of those analysed were "
            "added, repeated or changed afterwards."
        )
    elif fit.n != reading.n:
        parts.append(f"They were chosen from the {reading.n:,} that we coded.")
    if reading.n_left_out:
        counts = reading.left_out["reason"].value_counts()
        reasons = "; ".join(f"{reason} ({count:,})" for reason, count in counts.items())
        further = "A further" if fit.n == reading.n else "In the whole sheet, a further"
        parts.append(f"{further} {reading.n_left_out:,} could not be used: {reasons}.")
    parts += reading.formulas
    if reading.n_converted:
        parts.append(
            "Statistics with degrees of freedom were converted to normal scores with the "
            "same p-value."
        )
    return parts


def _derounded(reading: Reading) -> str:
    return f"Reported numbers were de-rounded with uniform noise (seed {reading.seed})"


def _effects_of_reading(reading: Reading, n: int) -> list[str]:
    """How far the reader's choices move the single estimates."""
    from ..reading.account import DRAWS

    parts, whole = [], " in the whole sheet" * (n != reading.n)
    if reading.other_meaning:
        ours, other = reading.other_meaning
        parts.append(
            'Some bounds, such as "p < .05", have two meanings; the other would move the '
            f"constrained gain from doubling{whole} from {100 * ours:.1f} to "
            f"{100 * other:.1f} points."
        )
    if reading.seed is not None:
        parts.append(
            f"{_derounded(reading)}; "
            f"across {DRAWS} seeds the default estimate of the gain from doubling{whole} had a "
            f"standard deviation of {100 * reading.derounding_sd:.1f} points."
        )
    return parts


def _about_bounds(fit: Estimate) -> list[str]:
    count = int(fit.bounded.sum())
    text = (
        f"Of those analysed, {count:,} were reported only as a bound or a verdict. We kept each "
        "as a range, filled it in from a fitted mixture for the spectral estimator, and "
        "widened that estimator's standard error to match."
    )
    return [text] if count else []


def _about_selection(fit: Estimate) -> str:
    if fit.correction == "none":
        return "We made no correction for publication bias."
    if fit.correction == "known":
        return (
            "We corrected for publication bias with an assumed chance of publication."
        )
    error = "" if isnan(fit.theta_se) else f" (standard error {fit.theta_se:.2f})"
    return (
        f"We corrected for publication bias with a caliper of width {fit.bandwidth:.3f}, "
        "which put the relative chance that an insignificant result is published at "
        f"{fit.theta:.2f}{error}."
    )
