"""Gains, assumptions and multipliers, as parts of sentences."""

from itertools import compress

from ..estimators.constrained import ConstrainedEstimate
from ..estimators.constrained.distortion import share_name
from ..estimators.robustness.inconclusive import telling_ends
from ..estimators.robustness.models import NOTHING, Assumption
from ..formatting import outwards
from ..results.gain import IntervalResult
from ..results.plausibility import ceiling

ALL_MODELS = "every model of publication bias and p-hacking that we tried and that fits"


def enlarged(result: IntervalResult) -> str:
    """The multiplier, to follow "with every sample"."""
    return "doubled" if result.factor == 2 else f"{result.factor:g} times as large"


def most_possible(result: IntervalResult) -> float:
    """The most that any literature could gain, in points."""
    return outwards(0, ceiling(result.factor, result.cv), 1)[1]


def digits(result: IntervalResult) -> int:
    """Gains are in whole points, unless the whole scale is too small for that."""
    return 0 if most_possible(result) >= 10 else 1


def rounded(result: IntervalResult) -> list[float]:
    """The ends of an interval in points, rounded outwards, but not past what is possible."""
    most = most_possible(result)
    return [min(max(x, -most), most) for x in outwards(*result.ci(), digits(result))]


def gains(result: IntervalResult) -> str:
    """Those ends as a range."""
    return " to ".join(f"{end:zg}" for end in rounded(result))


def limit(fit: ConstrainedEstimate) -> str:
    """The ends of a range that rule something out, as in "at most 18"."""
    low, high = telling_ends(fit)
    if low and high:
        return gains(fit)
    (end,) = compress(rounded(fit), (low, high))
    return f"at {'least' if low else 'most'} {end:zg}"


def supposing(assumed: Assumption) -> str:
    """An assumption as a clause, which may follow "if"."""
    clauses = []
    if assumed.missing is not None:
        most = f"up to {share_name(assumed.missing)} of the results"
        clauses.append(f"{most if assumed.missing else 'no result'} went unpublished")
    if assumed.hacked:
        most = share_name(assumed.hacked)
        clauses.append(f"up to {most} of the insignificant results were p-hacked")
    else:
        clauses.append(f"{'none' if clauses else 'no result'} was p-hacked")
    return " and ".join(clauses)


def condition(assumed: Assumption) -> str:
    """When some figures hold, as a clause."""
    return f"under {ALL_MODELS}" if assumed == NOTHING else f"if {supposing(assumed)}"


def counted_unit(fit: ConstrainedEstimate, usual: str = "study") -> str:
    """What counts equally under weights: `usual`, or the first of two kinds."""
    if len(fit.clusters) < 2:
        return usual
    name = fit.clusters[0].name
    return "cluster of the first kind" if name is None else f"value of {name!r}"
