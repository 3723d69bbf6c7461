"""The printout of each estimate of the gain."""

from collections.abc import Callable
from math import ceil, floor, inf, isnan

from ..estimators.conditional import ConditionalEstimate
from ..estimators.constrained import ConstrainedEstimate
from ..estimators.constrained.multiplier import LARGEST_FACTOR, Multiplier
from ..estimators.spectral import Estimate
from ..estimators.zcurve import UPPER, ZCurveEstimate
from ..formatting import (
    counted,
    exact_p,
    gain_with_error,
    percent,
    points,
    sample_size,
    simulated_p,
    with_error,
)
from ..results.cautions import NOT_NORMAL
from ..results.gain import IntervalResult, NormalResult, Result, TCurveResult
from ..results.plausibility import ceiling
from ..results.printing import Details, details_of, sentence_of
from .phrases import counted_unit, most_possible


def interval(result: IntervalResult) -> str:
    """An interval, to go in brackets."""
    if isnan(result.low):
        return "no interval is available"
    return f"95% interval: {points(*result.ci())}"


def impossibility(fit: Result) -> str:
    """A sentence, after a space, if no literature could have an estimate as its gain."""
    if fit.gain < 0:
        return " That is too low, since a true gain cannot be negative."
    if fit.gain > ceiling(fit.factor, fit.cv) + 1e-4:
        return f" That is too high: no true gain exceeds {most_possible(fit)} points."
    return ""


def misfit(fit: Result) -> str:
    """A sentence to replace an estimate whose interval holds no possible gain, if so."""
    if not (isinstance(fit, NormalResult) and fit.out_of_range):
        return ""
    return (
        "The model does not fit these scores, so no interval is given. It puts the gain at "
        f"{100 * fit.gain:.1f} percentage points.{impossibility(fit)} Chance cannot explain "
        "so large a miss."
    )


@sentence_of.register
def _point_estimate(fit: Result) -> str:
    return misfit(fit) or (
        f"With every sample {fit.factor:g} times as large, the share of significant "
        f"results would rise by an estimated {100 * fit.gain:.1f} percentage points "
        f"({interval(fit)}).{impossibility(fit)}"
    )


def _bounds(fit: TCurveResult, treatment: str) -> Details:
    count = int(fit.bounded.sum())
    return [("Bounds", f"{counted(count, 'row')}, {treatment}")] if count else []


def _today(fit: Estimate | ConstrainedEstimate, *, corrected: bool) -> tuple[str, str]:
    after = f", {fit.share_corrected:.1%} after correction" if corrected else ""
    return "Significant today", f"{fit.share_significant:.1%} as published{after}"


@details_of.register
def _spectral(fit: Estimate) -> Details:
    counts = f"{counted(fit.n_below, 'score')} below {fit.cv:g}, {fit.n_above:,} above"
    selection = {
        "caliper": [
            ("Publication bias", f"θ = {with_error(fit.theta, fit.theta_se, 2)}"),
            ("Caliper", f"ε = {fit.bandwidth:.3f}: {counts}"),
        ],
        "known": [("Publication bias", "corrected by a known chance of publication")],
        "none": [("Publication bias", "not corrected")],
    }
    tuning, bias = fit.tuning, 100 * fit.worst_bias
    width = f"C = {tuning.C:g}" if tuning.bandwidth is None else "ε by hand"
    cutoff = f"D = {tuning.D:g}" if tuning.cutoff is None else "J by hand"
    return [
        ("Gain", gain_with_error(fit.gain, fit.se)),
        ("Scores", sample_size(fit.n, fit.n_clusters)),
        *_bounds(fit, "filled in from the constrained fit; the error is widened"),
        _today(fit, corrected=fit.correction != "none"),
        *selection[fit.correction],
        ("Cutoff", f"J = {fit.cutoff}, with a bias of at most {bias:.1f} points"),
        ("Tuning", f"{width}, {cutoff}, σ = {tuning.sigma:g}, by {tuning.by}"),
    ]


def gives_no_range(fit: ConstrainedEstimate) -> bool:
    """Whether a fit's share missing is rejected, so that its interval is not printed."""
    return fit.missing is not None and fit.rejected


@sentence_of.register
def _range(fit: ConstrainedEstimate) -> str:
    if gives_no_range(fit):
        return (
            f"The scores cannot be explained with {fit.model}, so no range is given. Either "
            f"more results than that are missing or p-hacked, or {NOT_NORMAL}."
        )
    if not fit.is_range:
        return _point_estimate(fit)
    return (
        f"With every sample {fit.factor:g} times as large, the share of significant "
        f"results would rise by {points(*fit.ci())} percentage points (95% interval, "
        f"allowing for {fit.model}). No single estimate is given, because many gains "
        "in that range fit equally well."
    )


@details_of.register
def _constrained(fit: ConstrainedEstimate) -> Details:
    if fit.is_range:
        gain = "no range" if gives_no_range(fit) else f"{points(*fit.ci())} points"
        selection = "Allows for", fit.model
    else:
        bands = zip(fit.thetas, fit.thresholds, strict=True)
        thetas = ", ".join(f"{theta:.2f} up to {step:g}" for theta, step in bands)
        gain = f"{100 * fit.gain:.1f} points"
        selection = "Publication bias", f"θ = {thetas}" if thetas else "not corrected"
    unit = counted_unit(fit, "cluster")
    return [
        ("Gain", f"{gain}, by the constrained estimator"),
        ("Scores", sample_size(fit.n, fit.n_clusters)),
        *([("Weights", f"every {unit} counts equally")] if fit.weights else []),
        *_bounds(fit, "each counted over its whole range"),
        _today(fit, corrected=bool(fit.thresholds) and not fit.is_range),
        selection,
        ("Goodness of fit", simulated_p(fit.fit_pvalue)),
    ]


@details_of.register
def _conditional(fit: ConditionalEstimate) -> Details:
    q = f"Cochran's Q({fit.n - fit.n_treatments}) = {fit.cochran_q:,.1f}"
    test = f"{q}, {exact_p(fit.heterogeneity_pvalue)}; I² = {percent(fit.i_squared)}"
    return [
        ("Gain", gain_with_error(fit.gain, fit.se, 2)),
        ("Worst case", f"standard error {100 * fit.se_worst_case:.2f} if correlated"),
        ("Results", f"{fit.n:,} for {counted(fit.n_treatments, 'treatment')}"),
        ("Heterogeneity", test),
        ("Mean", f"{fit.average} count equally"),
        ("Assumes", "one raw effect for each treatment, and no publication bias"),
    ]


@details_of.register
def _zcurve(fit: ZCurveEstimate) -> Details:
    return [
        ("Gain", gain_with_error(fit.gain, fit.se)),
        ("Scores", sample_size(fit.n, fit.n_clusters)),
        ("Fitted to", f"the {fit.n_fitted:,} between {fit.cv:g} and {UPPER:g}"),
        ("Shares at 0 to 6", " ".join(f"{weight:.2f}" for weight in fit.weights)),
        ("Averages over", "those significant scores, not the whole literature"),
        ("Bootstrap", f"{fit.draws:,} draws"),
    ]


@sentence_of.register
def reaching(
    needed: Multiplier, question: str = "the target is reached already"
) -> str:
    """What it takes to reach a target power. Someone who knows it can word the question."""
    most = f"{LARGEST_FACTOR:g} times today's samples"
    if needed.verdict == "reached":
        return "The target is reached already."
    if needed.verdict == "out_of_reach":
        return (
            f"The target is out of reach. Even {most} would not do, because too many "
            "effects are nil or tiny."
        )
    low, about = _two_digits(needed.low, floor), ""
    if needed.estimate < inf:
        about = f", and the estimate is {_two_digits(needed.estimate, round)}"
    never = f"{most} may not do, because many effects may be nil or tiny."
    high = _two_digits(needed.high, ceil) if needed.high < inf else ""
    if needed.verdict == "undecided":
        enough = f"at most {high} times today's samples would do{about}."
        return (
            f"These scores cannot tell whether {question}. If power falls short, "
            f"{enough if high else f'even {never}'}"
        )
    if high:
        return (
            f"Reaching the target takes {low} to {high} times today's samples{about}."
        )
    return (
        f"The target may be out of reach. It takes at least {low} times today's "
        f"samples{about}. Even {never}"
    )


def _two_digits(factor: float, rounded: Callable[[float], int]) -> str:
    return f"{rounded(10 * factor) / 10 if factor < 10 else rounded(factor):g}"
