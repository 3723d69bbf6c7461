"""What a bound or a verdict, such as ``p < .05`` or ``ns``, says about the size of t."""

import re
from math import inf, isnan, nan
from typing import NamedTuple

import numpy as np

from ...inputs.arrays import Floats
from ..roles import WRITTEN, Role
from ..statistics import Reason, Statistics, normal_score
from . import numbers, text
from .numbers import NUMBER

LEGEND = re.compile(
    rf"(?<![\w*])(\*+) ?[:=,]? ?(?:p ?[<≤]=?|sig\w*\.? at(?: the)?) ?({NUMBER} ?%?)"
)
_FRACTION = re.compile(r"\W+0?[.,]\d")
# A one-sided p of 1 is a p of 0 in the other tail.
_P_OF_ONE = re.compile(r"(^|\bp ?= ?)1(?=(?:[.,]0+)?(?![.,]?\d|[ -]?[ts]))")
_NAME = r"\|?[a-zχ][\w^-]*(?: ?\([^()]*\))?\|?"
_SIG = r"(?:statistically )?sig(?:nif(?:icant)?)?"
_NOT = r"(?:not |non-? ?|in|n\.? ?)"
_AT = r"\.? at(?: the)? (?:p ?[<=] ?)?(?=[\d.])"
_REWRITES = [  # Each turns a way of writing a bound into claims of the form "p < .05".
    (r"≤|<=|= ?<|less than", "<"),
    (r"≥|>=|= ?>|(?:greater|more) than", ">"),
    (rf"{_NOT}{_SIG}{_AT}", "p > "),
    (rf"{_SIG}{_AT}", "p < "),
    (rf"p ?(?:=|between) ?({NUMBER}) ?(?:-|to|and) ?({NUMBER})", r"p > \1, p < \2"),
    (rf"(?<![\w.,])(?<![=<>] )(?<![=<>])({NUMBER}) ?< ?({_NAME})", r"\2 > \1, \2"),
    (rf"(?<![\w.,])(?<![=<>] )(?<![=<>])({NUMBER}) ?> ?({_NAME})", r"\2 < \1, \2"),
    (rf"(p ?[<>] ?{NUMBER})(?:,| and| but| &)? ?(?=[<>])", r"\1, p "),
]
_COMPILED = [(re.compile(pattern), claim) for pattern, claim in _REWRITES]
_CLAUSE = r"(?:^|[,;(=] ?|\d )(?:{})\.?(?:$| ?[,;()])"
_NS = re.compile(_CLAUSE.format(rf"n[./]? ?s|{_NOT}{_SIG}"))
_SIGNIFICANT = re.compile(_CLAUSE.format(_SIG))
_MARGINAL = re.compile(_CLAUSE.format(rf"†|marginal(?:ly {_SIG})?"))


class Bound(NamedTuple):
    """The range of |t| that a cell states, and the words in which it states it."""

    low: float = 0.0
    high: float = inf
    level: float = nan  # the x of "p < x"
    stars: int = 0
    tails: int = 2
    ns: bool = False
    significant: bool = False
    only_stars: bool = False


def parse(cell: str, df: str, one_sided: bool, role: Role, zero: float) -> Bound:
    """Read one cell. ``zero`` is what a p-value that is typed as 0 lies below."""
    said = numbers.tidy(cell[:1000])
    if numbers.is_missing(said) or LEGEND.match(said):
        return Bound()
    stars = len(max(re.findall(r"\*+(?! ?10)", said), default=""))
    tails = 1 if one_sided or text.ONE_SIDED.search(said) else 2
    said = _P_OF_ONE.sub(r"\g<1>0", said) if tails == 1 else said
    if abs(numbers.value(said)) > 0 or not (role in WRITTEN or text.is_written(cell)):
        return Bound(stars=stars)
    # Among written results, a bare "< .05" is about p and a bare "> 2" about t.
    is_fraction = role == Role.TEXT and _FRACTION.match(said)
    is_p = role in (Role.P, Role.VERDICT) or is_fraction
    if re.match(r"[<>≤≥]|=[<>]", said):
        said = ("p " if is_p else "z " if role == Role.Z else "t ") + said
    elif role == Role.P and re.match(r"[\d.,]+(?:$|\*| ?(?:-|to) ?[\d.])", said):
        said = f"p = {said}"
    for pattern, claim in _COMPILED:
        said = pattern.sub(claim, said)
    claims = text.find_claims(said)
    p = _limits("p", claims, df, zero)
    level = p.get("<", 0.1 if _MARGINAL.search(said) else nan)
    floor = p.get(">", 0.05 if level == 0.1 and _MARGINAL.search(said) else 0)
    low, high = size_at(np.array([np.fmin(level, 1), floor]), tails)
    for name in claims.keys() & {*text.TESTS, "r"}:
        ends = _limits(name, claims, df, zero)
        # "t < 1" and "t > -1" both speak of the size of t.
        top = ends.get("<", -ends[">"] if ends.get(">", 0) < 0 else inf)
        bottom = ends.get(">", -top if top > 0 else -inf)
        low, high = max(low, bottom, -top), min(high, max(abs(bottom), abs(top)))
    ns, significant = bool(_NS.search(said)), bool(_SIGNIFICANT.search(said))
    level = 0.001 if level == 0.0005 else level  # "p = .000" stands for p < .001.
    return Bound(low, high, level, stars, tails, ns, significant, not said.strip("*()"))


def _limits(name: str, claims: text.Claims, df: str, zero: float) -> dict[str, float]:
    """What a p-value, or a statistic as a normal score, is said to lie below and above."""
    limits: dict[str, float] = {}
    for claim in claims.get(name, []):
        each, sign = text.read(name, claim, claims), claim["relation"]
        if name == "p" and each.a == 0 and sign != ">":
            limit, sign = each.unit_a / 2 if each.unit_a < 0.1 else zero, "<"
        elif each.reason != Reason.BOUND:
            continue
        elif name == "p":
            limit = each.a if 0 < each.a < 1 else nan
        else:
            degrees = numbers.value(df) if isnan(each.df) else each.df
            value = Statistics.of(1, kind=each.kind, a=each.a, df=degrees)
            limit = nan if value.faults[0] else value.as_typed[0]
        if isnan(limit) or sign in limits:  # Impossible, or about several results.
            return {"<": 1, ">": 1} if name == "p" else {"<": 0, ">": 0}
        limits[sign] = limit
    return limits


def size_at(p: Floats | float, tails: Floats | float = 2) -> Floats:
    """The |t| that has a p-value."""
    return normal_score(np.minimum(p / tails, 0.5))
