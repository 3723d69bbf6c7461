"""The printouts that set one group of studies beside another."""

from math import inf, isnan

from ..estimators.comparison import Comparison, Ends, sign
from ..estimators.observed import ObservedGain, partner_multiples
from ..estimators.robustness.models import Assumption
from ..formatting import (
    counted,
    exact_p,
    gain_with_error,
    outwards,
    points,
    sample_size,
    simulated_p,
)
from ..results.cautions import NOT_NORMAL
from ..results.plausibility import break_even
from ..results.printing import Details, details_of, sentence_of
from .estimates import interval
from .phrases import supposing

SAME_SELECTION = "a score of a given size had the same chance of publication"


def _digits(ends: Ends, digits: int = 1) -> int:
    """Enough decimals to show, in points, that an interval leaves out 0 if it does."""
    while sign(outwards(*ends, digits)) != sign(ends):
        digits += 1
    return digits


def difference(ends: Ends, least: int = 1, most: float = inf) -> str:
    """An interval for a difference in points, rounded outwards, but not past ``most``."""
    digits = _digits(ends, least)
    low, high = outwards(*ends, digits)
    style = f"z.{digits}f" if digits else "zg"
    return f"{max(low, -most):{style}} to {min(high, most):{style}}"


def _same_selection(gap: Comparison) -> str:
    """The user's assumption, as a clause."""
    first, second = (Assumption(fit.missing or 0) for fit in gap.fits)
    limits = f"in each group {supposing(first)}"
    if first != second:
        limits = (
            f"in the first {supposing(first)}, and in the second {supposing(second)}"
        )
    return f"{SAME_SELECTION} in both groups, and {limits}"


@sentence_of.register
def _difference(gap: Comparison) -> str:
    if gap.rejected_groups:
        return (
            f"The scores of the {' and the '.join(gap.rejected_groups)} literature reject "
            f"the model that was fitted to them ({simulated_p(gap.fit_pvalue)}), so the "
            "two cannot be compared."
        )
    start = "With"
    if gap.rejected:
        start = (
            f"The scores do not fit the assumption that {_same_selection(gap)} "
            f"({simulated_p(gap.fit_pvalue)}). Either they were selected in other ways, or "
            f"{NOT_NORMAL}. If each group has its own selection, then with"
        )
    elif gap.selection == "same":
        start = f"If {_same_selection(gap)}, then with"
    start += f" every sample {gap.factor:g} times as large,"
    p = "p < 0.05" if 0.0495 <= gap.pvalue < 0.05 else exact_p(gap.pvalue)
    ends = f"95% interval for first minus second: {difference(gap.ci())}"
    if not isnan(gap.difference):
        return (
            f"{start} the first literature would gain an estimated "
            f"{100 * abs(gap.difference):.{_digits(gap.ci())}f} percentage points "
            f"{'less' if gap.difference < 0 else 'more'} than the second ({ends}; {p})."
        )
    verdict = {
        "first": "the first literature would gain more than the second",
        "second": "the first literature would gain less than the second",
        None: "the data cannot tell which literature would gain more",
    }
    return f"{start} {verdict[gap.leader]} ({ends} percentage points; {p})."


@details_of.register
def _both(gap: Comparison) -> Details:
    if gap.rejected_groups:
        return []
    overlap = "treated as independent"
    if gap.shared and not gap.n_shared:
        overlap += ", since no cluster label is in both"
    elif gap.shared:
        overlap = f"{counted(gap.n_shared, 'cluster is', 'clusters are')} in both, and allowed for"
    elif gap.n_shared:
        overlap += f"; {counted(gap.n_shared, 'label is', 'labels are')} in both (see shared=True)"
    if isnan(gap.se):
        numbers = [
            (name, f"{points(*fit.ci())} points, with {fit.model}")
            for name, fit in zip(("First", "Second"), gap.fits, strict=True)
        ]
        if gap.factor > 1:
            shares = difference(break_even(gap.relative_ci(), gap.factor))
            numbers.append(("Break-even share", f"{shares} points, first minus second"))
    else:
        numbers = [
            ("Gains", f"{100 * gap.gains[0]:.1f} and {100 * gap.gains[1]:.1f} points"),
            ("Difference", gain_with_error(gap.difference, gap.se, _digits(gap.ci()))),
        ]
    if gap.selection == "same":
        numbers.append(
            ("One selection", f"goodness of fit {simulated_p(gap.fit_pvalue)}")
        )
    return [*numbers, ("Samples", overlap)]


@sentence_of.register
def _observed(seen: ObservedGain) -> str:
    ends = f"95% interval: {difference(seen.ci())}"
    return (
        f"Among studies of the same question that were about {seen.mean_factor:.2f} "
        "times as large, the share of significant results was "
        f"{100 * abs(seen.gain):.{_digits(seen.ci())}f} percentage points "
        f"{'lower' if seen.gain < 0 else 'higher'} ({interval(seen) if isnan(seen.low) else ends})."
    )


@details_of.register
def _partners(seen: ObservedGain) -> Details:
    least, most = partner_multiples(seen.factor)
    share, partners = seen.share_significant, seen.share_significant + seen.gain
    bounds = f"{counted(seen.n_bounded, 'row')}, counted by the side of {seen.cv:g}"
    return [
        ("Difference", gain_with_error(seen.gain, seen.se)),
        ("Scores", sample_size(seen.n, seen.n_clusters)),
        ("Partners", f"{least:.3g} to {most:.3g} times as large"),
        ("With partners", f"{seen.matched.sum():,} scores"),
        ("Significant", f"{share:.1%} of those, and {partners:.1%} of partners"),
        *([("Bounds", bounds)] if seen.n_bounded else []),
        ("Equals the gain", "if size is unrelated to raw effect, and all is published"),
    ]
