"""A draft of a paper's methods and results, written from the fits."""

from __future__ import annotations

from math import isnan
from typing import TYPE_CHECKING

from ..estimators.constrained import ConstrainedEstimate
from ..estimators.spectral import Estimate
from ..results.printing import points, sample_size, simulated_p
from ..version import __version__

if TYPE_CHECKING:
    from ..reading.account import Reading


def methods_paragraph(
    fit: Estimate,
    *,
    constrained: ConstrainedEstimate | None = None,
    reading: Reading | None = None,
) -> str:
    """A draft of a paper's methods and results, with every number filled in.

    Parameters
    ----------
    fit : Estimate
        The result of :func:`estimate`.
    constrained : ConstrainedEstimate, optional
        The result of :func:`estimate_constrained` for the same scores and question.
    reading : Reading, optional
        The ``reading`` of the table from :func:`read_scores`, to describe the data.

    Notes
    -----
    Every caution of the three ends the paragraph, in square brackets.
    """
    from ..reading.account import Reading

    if not isinstance(fit, Estimate) or not isinstance(
        constrained, ConstrainedEstimate | None
    ):
        raise TypeError(
            "Pass the result of estimate first, and that of estimate_constrained as constrained=."
        )
    if not isinstance(reading, Reading | None):
        raise TypeError(
            "Pass reading=scores.reading, where scores is from read_scores."
        )
    if constrained and not (
        (fit.factor, fit.cv) == (constrained.factor, constrained.cv)
        and fit.has_the_data_of(constrained)
    ):
        raise ValueError(
            "Fit both results to the same scores, clusters, factor and cv."
        )
    if reading and reading.n < fit.n:
        raise ValueError("The fit has more scores than were read. Leave reading= out.")
    errors = ", with clustered standard errors" if fit.clusters else ""
    wider = (
        ""
        if isnan(fit.se)
        else f"; allowing for bias, the interval is {points(*fit.ci(allow_for_bias=True))}"
    )
    source = reading.source if reading else fit.source
    parts = [
        f"We analysed {sample_size(fit.n, fit.n_clusters, 'test statistics')}{errors}.",
        *([f"They were read from {source}."] if source else []),
        *(_about_reading(reading, fit.n) if reading else []),
        *_about_bounds(fit),
        "We estimated the gain in power with the spectral estimator of Faridani "
        f"(arXiv:2406.13122), as implemented in powergain {__version__}, with cutoff "
        f"J = {fit.cutoff} and σ = {fit.tuning.sigma:g}.",
        _about_selection(fit),
        f"Of the published statistics, {fit.share_significant:.1%} exceeded the critical "
        f"value of {fit.cv:g}.",
        fit.sentence,
        f"The cutoff can bias this by at most {100 * fit.worst_bias:.1f} points{wider}.",
    ]
    if constrained:
        parts.append(_about_constrained(constrained))
    sources = (reading, fit, constrained)
    notes = dict.fromkeys(note for each in sources if each for note in each.cautions)
    return " ".join([*parts, *(f"[Resolve before use: {note}]" for note in notes)])


def _about_constrained(fit: ConstrainedEstimate) -> str:
    interval, check = (
        points(*fit.ci()),
        f"goodness of fit {simulated_p(fit.fit_pvalue)}",
    )
    found = f"{100 * fit.gain:.1f} points (95% interval: {interval}; {check})"
    if fit.is_range:
        found = f"a 95% range of {interval} points ({check})"
    return (
        "The constrained estimator of powergain, whose coverage rests on simulation, "
        f"gave {found}, with {fit.model}."
    )


def _about_reading(reading: Reading, n: int) -> list[str]:
    from ..reading.account import DRAWS

    parts, whole = [], " in the whole sheet" * (n != reading.n)
    if whole:
        parts.append(f"They were chosen from the {reading.n:,} that we coded.")
    if reading.n_left_out:
        counts = reading.left_out["reason"].value_counts()
        reasons = "; ".join(f"{reason}: {count:,}" for reason, count in counts.items())
        parts.append(f"A further {reading.n_left_out:,} could not be used ({reasons}).")
    if reading.n_converted:
        parts.append(
            "Statistics with degrees of freedom were converted to normal scores with the "
            "same p-value."
        )
    if reading.other_meaning:
        ours, other = reading.other_meaning
        parts.append(
            'Some bounds, such as "p < .05", have two meanings; the other would move the '
            f"constrained gain from doubling{whole} from {100 * ours:.1f} to "
            f"{100 * other:.1f} points."
        )
    if reading.seed is not None:
        parts.append(
            f"Reported numbers were de-rounded with uniform noise (seed {reading.seed}); "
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
        return "We corrected for publication bias with an assumed weight function."
    error = "" if isnan(fit.theta_se) else f" (standard error {fit.theta_se:.2f})"
    return (
        f"We corrected for publication bias with a caliper of width {fit.bandwidth:.3f}, "
        "which put the relative chance that an insignificant result is published at "
        f"{fit.theta:.2f}{error}."
    )
