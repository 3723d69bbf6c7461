"""A result written out in a cell, such as ``t(28) = 2.21, p = .035``."""

import re
from math import inf, nan

from . import numbers
from .limits import MAX_RESULT_LENGTH
from .numbers import MARKS, NUMBER
from .statistics import Kind, Reason, Statistic, refused

_NAMES = {
    "chi": r"(?:chi|χ|x)[ -]?(?:\^?2|sq(?:uared?|\.)?)|[qhw](?=\()",
    "se": r"s\.?e\.?|std\.? ?err(?:or|\.)?",
    "b": r"[bβdg]|beta|est(?:imate)?|coef|smd",
    "df": r"d\.?f\.?",
    **{name: name for name in "tzfrpn"},
}
_CLAIM = re.compile(
    r"(?<![\w^])δ?(?:" + "|".join(f"(?P<{k}>{v})" for k, v in _NAMES.items()) + ")"
    r"(?:[ _-]?(?:value|val|statistic|stat|score|ratio))?\|? ?"
    r"(?:[(\[](?P<within>[^()\[\]]{1,40})[)\]]|(?<=[tf])_?(?P<below>\d{1,6}(?:, ?\d{1,6})?))? ?"
    rf"(?P<relation>[<>]=?|=(?: ?[<>])?|[≤≥≈:]) ?(?P<value>{NUMBER}(?: ?%)?)"
    # A number that runs on (2.2.1, 1/3, 2-3, 1 234) is not one that we understand.
    r"(?P<overrun>[.,/^-]?\.?\d|\. \d+(?![\w.,]* ?[a-z%])| \d{3}\b| ?[x×] ?\d|e\b| and -?\d*\.\d)?"
)
_PARTIAL_ETA = re.compile(r"(?:η|eta) ?\^?2 ?p\b")  # Its p is not a p-value.
_LOOSE_DF = re.compile(r"\b(\d+) ?(?:df|d\.f\.)(?! ?=)")
_NAMED_ESTIMATE = re.compile(
    rf"(?:(?P<ratio>a?(?:or|rr|hr))|{_NAMES['b']}) ?= ?(?P<rest>.*)"
)
_BARE_BOUND = re.compile(rf"(?:[<>]=?|[≤≥]) ?{NUMBER} ?%?{MARKS}")
_VERDICT = re.compile(r"\bn\.? ?s\b|signif|\bsig\b|^\*+$")
_ONE_SIDED = re.compile(r"\b(?:one|1)[ -]?(?:tail|side)")
_SAMPLE_SIZE = re.compile(r"[,;]? ?\bn ?= ?([\d,]+)")
_ENDS = rf"(?P<low>{NUMBER}) ?(?:, |;|to|-| |,) ?(?P<high>{NUMBER})"
_LEVEL = r"(?:(?P<level>[5-9]\d(?:\.\d)?) ?% ?)?(?:ci ?[:=]? ?)?"
_INTERVAL = re.compile(rf"[(\[]?{_LEVEL}[(\[]? ?{_ENDS} ?[)\]]*")
_WITH_BRACKETS = re.compile(
    rf"(?P<estimate>{NUMBER}){MARKS},? ?(?P<rest>[(\[].*[)\]]|\d\d ?%.*){MARKS}"
)


def parse(cell: str, bare: Kind = Kind.T) -> Statistic:
    """Read a cell. A number by itself is taken to be of the kind ``bare``.

    >>> parse("F(1, 23) = 10.2")[:5]
    (<Kind.SQUARE: 2>, <Reason.NONE: 0>, 10.2, 0.1, 23.0)
    """
    if number := numbers.parse(cell):
        return Statistic(bare, Reason.NONE, *number)
    if len(cell) > MAX_RESULT_LENGTH:
        return refused(Reason.UNREADABLE)
    text = numbers.tidy(cell)
    if numbers.is_missing(text):
        return refused(Reason.NO_VALUE)
    if bare == Kind.T and text in ("inf", "+inf", "-inf"):
        return Statistic(bare, Reason.NONE, float(text))
    if "," in text or ";" in text:  # These two only ever follow another result.
        text = _LOOSE_DF.sub(r"df = \1", _PARTIAL_ETA.sub("eta", text))
    claims: dict[str, list[re.Match[str]]] = {}
    for claim in _CLAIM.finditer(text):
        claims.setdefault(next(filter(claim.group, _NAMES)), []).append(claim)

    # Each group is tried only if those before it gave nothing: a statistic beats its p.
    reason = Reason.NONE
    for names in (("t", "z", "f", "chi"), ("r",), ("se",), ("p",)):
        if claims.keys().isdisjoint(names):
            continue
        found = [
            _read(name, c, claims, text) for name in names for c in claims.get(name, [])
        ]
        usable = [each for each in found if not each.reason]
        reason = max([reason, *(Reason(each.reason) for each in found)])
        if reason >= Reason.BAD_DF:
            return refused(reason)
        if len(usable) > 1:
            return refused(Reason.SEVERAL)
        if usable and "p" in claims and names != ("p",):
            stated = _read("p", claims["p"][0], claims, text)
            return usable[0]._replace(p=stated.a if stated.kind == Kind.P else nan)
        if usable:
            return usable[0]
    named = _NAMED_ESTIMATE.fullmatch(text)
    estimate = parse_estimate(named["rest"] if named else "")
    # A ratio's bare standard error could be on either scale, so it needs an interval.
    if (
        named
        and not estimate.reason
        and (estimate.kind == Kind.INTERVAL or not named["ratio"])
    ):
        return estimate._replace(ratio=bool(named["ratio"]))
    if reason or _BARE_BOUND.fullmatch(text):
        return refused(reason or Reason.BOUND)
    return refused(
        Reason.NOT_SIGNIFICANT if _VERDICT.search(text) else Reason.UNREADABLE
    )


def _value(claim: re.Match[str]) -> tuple[float, float] | Reason:
    if claim["relation"] not in ("=", "≈", ":"):
        return Reason.BOUND
    thousands = "," if claim["n"] or claim["df"] else ""
    number = None if claim["overrun"] else numbers.parse(claim["value"], thousands)
    return number or Reason.UNREADABLE


def _read(
    name: str, claim: re.Match[str], claims: dict[str, list[re.Match[str]]], text: str
) -> Statistic:
    value = _value(claim)
    if name == "p":
        kind, df = (Kind.ONE_SIDED_P if _ONE_SIDED.search(text) else Kind.P), inf
    elif name == "z":
        kind, df = Kind.T, inf
    else:
        kind = {"t": Kind.T, "r": Kind.R, "se": Kind.SE}.get(name, Kind.SQUARE)
        degrees = _degrees(name, claim, claims)
        if isinstance(degrees, Reason):
            return refused(degrees)
        df = degrees
    if isinstance(value, Reason):
        return refused(value)
    if name != "se":
        return Statistic(kind, Reason.NONE, *value, df)
    estimates = [_value(each) for each in claims.get("b", [])]
    if len(estimates) != 1 or isinstance(estimates[0], Reason):
        return refused(Reason.UNREADABLE)
    return Statistic(kind, Reason.NONE, *estimates[0], df, *value)


def _degrees(
    name: str, claim: re.Match[str], claims: dict[str, list[re.Match[str]]]
) -> float | Reason:
    """The degrees of freedom: NaN if a t has none, and infinite for chi-squared."""
    within = claim["within"] or claim["below"] or ""
    if name == "t" and within.isdecimal():  # By far the commonest case.
        return float(within)
    size = _SAMPLE_SIZE.search(within)
    within = re.sub(r"df ?= ?", "", _SAMPLE_SIZE.sub("", within)).strip()
    if not within and "df" in claims:
        df = claims["df"][0]
        second = re.match(r", ?\d+\b", df.string[df.end("value") :])  # as in df = 2, 23
        within = df["value"] + (second[0] if second and name == "f" else "")
    # With a p-value there too, an r beside an n is likely another test's effect size.
    if not within and name == "r" and (size or "n" in claims) and "p" not in claims:
        pairs = numbers.parse(size[1] if size else claims["n"][0]["value"], ",")
        return pairs[0] - 2 if pairs else Reason.BAD_DF
    if not within:
        return nan if name in ("t", "se") else Reason.NO_DF

    # "1,234" is a thousand and more, unless the result itself has a decimal comma.
    thousands = "" if "," in claim["value"] else ","
    parts = [within]
    if name == "f" or re.fullmatch(
        r"1, \S+|1,\d\d?", within
    ):  # Some write t(1, 28), as for F.
        separator = next((s for s in (";", ", ", ",") if s in within), " ")
        parts = within.split(separator, 1)
    parsed = [numbers.parse(part, thousands) for part in parts]
    values = [number[0] for number in parsed if number and number[0] > 0]
    if len(values) < len(parts):
        return Reason.BAD_DF
    if name == "f" and len(values) == 1:
        return Reason.NO_DF
    if name in ("f", "chi") and values[0] != 1:
        return Reason.MANY_DF
    return inf if name == "chi" else values[-1]


def parse_interval(cell: str) -> Statistic:
    """Read an interval such as ``[0.1, 0.5]``, ``0.1 to 0.5`` or ``90% CI 0.1-0.5``."""
    text = numbers.tidy(cell[:MAX_RESULT_LENGTH])
    match = _INTERVAL.fullmatch(text)
    low, high = (match and numbers.parse(match[end]) for end in ("low", "high"))
    if not (match and low and high):
        return refused(
            Reason.NO_VALUE if numbers.is_missing(text) else Reason.UNREADABLE
        )
    level = float(match["level"] or nan) / 100
    return Statistic(Kind.INTERVAL, Reason.NONE, nan, 0, nan, *low, *high, level)


def parse_estimate(cell: str) -> Statistic:
    """Read an estimate followed by a standard error or an interval in brackets."""
    match = _WITH_BRACKETS.fullmatch(numbers.tidy(cell[:MAX_RESULT_LENGTH]))
    estimate = match and numbers.parse(match["estimate"])
    if not (match and estimate):
        return refused(Reason.NO_VALUE)
    if error := numbers.parse(match["rest"]):
        return Statistic(Kind.SE, Reason.NONE, *estimate, nan, *error)
    return parse_interval(match["rest"])._replace(a=estimate[0], unit_a=estimate[1])
