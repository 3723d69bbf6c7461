"""A result written out in a cell, such as ``t(28) = 2.21, p = .035``."""

import re
from math import inf, nan

from ..limits import MAX_RESULT_LENGTH
from ..statistics import Kind, Reason, Statistic
from . import numbers
from .numbers import MARKS, NUMBER

# F1 and F2 are by subjects and by items, and "Fs < 1" speaks of several.
_AFTER = r"(?:_?[12](?= ?\()|'?s(?= ?[(<>]))?"
_CHI = (
    r"(?:chi|χ|x)[ -]?(?:\^?2|sq(?:uared?|\.)?)|w(?=\()"
    r"|q(?:[ _-]?(?:[bwme]|bet\w*|within))?\b|h\b|wald|lrt?|g\^?2"
)
# How each statistic is written, and its kind. The first to give a score wins.
STATISTICS = {
    "t": (f"t{_AFTER}", Kind.T),
    "z": (f"z{_AFTER}", Kind.T),
    "f": (f"f{_AFTER}", Kind.SQUARE),
    "chi": (_CHI, Kind.SQUARE),
    "r": ("r", Kind.R),
    "se": (r"s\.?e\.?|std\.? ?err(?:or|\.)?", Kind.SE),
    "p": (f"p{_AFTER}", Kind.P),
}
TESTS = [name for name, (_, kind) in STATISTICS.items() if kind <= Kind.SQUARE]
_GROUPS = [TESTS, *([name] for name in STATISTICS if name not in TESTS)]
_PARTS = {"b": r"[bβdg]|beta|est(?:imate)?|coef|smd", "df": r"d\.?f\.?", "n": "n"}
_NAMES = {name: form for name, (form, _) in STATISTICS.items()} | _PARTS
_CLAIM = re.compile(
    r"(?<![\w^])(?:δ(?![tzrp]))?(?:"
    + "|".join(f"(?P<{k}>{v})" for k, v in _NAMES.items())
    + ")"
    r"(?:[ _-]?(?:value|val|statistic|stat|score|ratio))?\|? ?"
    r"(?:[(\[](?P<within>[^()\[\]]{1,40})[)\]]|(?<=[tf])_?(?P<below>\d{1,6}(?:, ?\d{1,6})?)"
    r"|(?<=[tf] )(?P<after>\d{1,6}(?:, ?\d{1,6})?))?\|? ?"
    rf"(?P<relation>[<>]=?|=(?: ?[<>])?|[≤≥≈:]) ?(?P<value>{NUMBER}(?: ?%)?)"
)
# A result must account for every digit and symbol of its part of the cell. A part ends at
# a comma, a semicolon, a bracket, a relation, a word or the end of a sentence.
_PUNCTUATION = r" .*†‡§#+!&/^_'\"’”•→⇒✓~\-"
_NEXT_PART = r"\d+ ?(?:d\.?f|-?(?:tail|side)|% ?c)"  # as in "28 df" and "95% CI"
_LEFT_AFTER = re.compile(
    rf"(?![., ]*{_NEXT_PART})"
    rf"(?:(?:(?!\. )[{_PUNCTUATION}])*+(?:\d|[^\w{_PUNCTUATION},;:|()\[\]{{}}<=>≤≥≈])"
    r"| ?,\.?\d|\. \d+$| (?:to|and|or) -?\d*\.\d"
    r"|\.?[a-z]\d|[eol]\b| ?[ex] ?-? ?\d)"  # A letter may be a power, or a misread digit.
)
_LOST_FRACTION = re.compile(rf" ?[.,] (?!{_NEXT_PART})\d+\b(?![.,]\d)")
# The p of "η2 p" and the z of "d z" are subscripts, and "1-p" is no p.
_LEFT_BEFORE = re.compile(
    r"(?<![\w'’-])(?:(?:(?!χ)[α-ω]|eta|omega|epsilon)(?:[ _-]?(?:\^?2|sq\w*))?[ -]"
    r"|(?!x)[a-z] ?\^?2 (?=p)|[dg] (?=z)|1-|log\w* )[ptz]$"
)
# A joint test is any with two degrees of freedom, the first above 1, whatever it is called;
# or a chi-squared with more than one. These patterns see the text without its "df =".
_SEVERAL = r"(?![01]\b(?!\.0*[1-9]))\d+(?:\.\d+)?"
_JOINT = re.compile(
    rf"\b(?:min ?)?f[\w']{{0,12}}(?: ?= ?[\d.]+)? ?[(\[{{] ?{_SEVERAL} ?[,;/ ] ?\d[\d., ]*[)\]}}]"
    rf"|\b(?![tr]|ci\b)[^\W\d]\w* ?[(\[] ?{_SEVERAL} ?[,;/] ?\d[\d., ]*[)\]] ?="
    rf"|\b(?:{_CHI}|deviance)(?:_?\w{{1,4}}(?=\())? ?[(\[] ?(?![01]\b)\d+[,)\]]"
    rf"|\b(?:{_CHI})(?: with | on )?(?![01]\b)\d+(?: ?=| \d)"
    r"|(?<![\dtr])2 ?\((?![01]\b)\d+(?:, ?n ?=[^)]*)?\) ?="  # The χ is lost in copying.
)
# These tests have a statistic that is written T or Z, but is no t or z.
OTHER_TEST = re.compile(
    r"wilcoxon|mann.?whitney|signed.?rank|rank.?sum|\bsign test|hotelling|kendall|jonckheere|pillai"
)
_OTHER_Z = re.compile(r"kolmogorov|\bk-?s\b|fisher'?’?s? z")
_STUDENT = re.compile(r"\bt ?\(\d[\d.]*\) ?= ?-?\d?\.\d\d")
# APA style writes Wilcoxon's statistic as T.
_RANK_SUM = re.compile(r"\bT(?:-score| ?\([Nn] ?= ?\d+\))? ?= ?(\d+)(\.5)?(?![.,]?\d)")
_DF_LABEL = re.compile(r"\bdf(?:[12]? ?=)? ?")
_LOOSE_DF = re.compile(r"\b(\d+) ?(?:df|d\.f\.)(?! ?=)")
_NAMED_ESTIMATE = re.compile(
    rf"(?:(a?(?:or|rr|hr|pr|irr)|s[hmi]r|gmr|ror|exp ?\(b\))|{_NAMES['b']}) ?= ?(.*)"
)
_BOUND = re.compile(
    rf"(?:{NUMBER} ?)?(?:[<>]=?|[≤≥]) ?(?:p\b|{NUMBER} ?%?{MARKS}$)"
    r"|(?:p ?(?:=|between) ?)?0?[.,]\d+ ?(?:-|to|and) ?0?[.,]\d+$"
)
_ANY_RELATION = re.compile(r"[<=>:&\\]")
_VERDICT = re.compile(r"\bn\.? ?s\b|signif|\b(?:non-?)?sig\b|^(?:\*+|†|marginal)$")
ONE_SIDED = re.compile(r"\b(?:one|1)[ -]?(?:tail|side)")
_SAMPLE_SIZE = re.compile(r"[,;]? ?\bn ?= ?([\d,]+)")
_ENDS = rf"(?P<low>{NUMBER}) ?(?:, |;|to|-| |,) ?(?P<high>{NUMBER})"
_LEVEL = r"(?:(?P<level>[5-9]\d(?:\.\d)?) ?% ?)?(?:ci ?[:=]? ?)?"
_INTERVAL = re.compile(rf"[(\[]?{_LEVEL}[(\[]? ?{_ENDS} ?[)\]]*")
_WITH_BRACKETS = re.compile(
    rf"(?P<estimate>{NUMBER}){MARKS},? ?(?P<rest>[(\[].*[)\]]|\d\d ?%.*){MARKS}"
)
Claims = dict[str, list[re.Match[str]]]  # each "name = number" in a cell, by its name


def parse(cell: str, bare: Kind = Kind.T) -> Statistic:
    """Read a cell. A number by itself is taken to be of the kind ``bare``.

    >>> parse("F(1, 23) = 10.2")[:5]
    (<Kind.SQUARE: 2>, <Reason.NONE: 0>, 10.2, 0.1, 23.0)
    """
    if number := numbers.parse(cell):
        return Statistic(bare, Reason.NONE, *number)
    if len(cell) > MAX_RESULT_LENGTH:
        return Statistic(reason=Reason.UNREADABLE)
    text = numbers.tidy(cell)
    if numbers.MISSING.fullmatch(text):
        return Statistic(reason=Reason.NO_VALUE)
    if bare == Kind.T and text in ("inf", "+inf", "-inf"):
        return Statistic(bare, Reason.NONE, float(text))
    claims = find_claims(text)
    if (
        "T" in cell
        and (ranks := _RANK_SUM.search(cell))
        and "df" not in text
        and (int(ranks[1]) > 4 or ("p" in claims and not ranks[2]))
    ):
        claims.pop("t", None)

    # Each group is tried only if those before it gave nothing: a statistic beats its p.
    reason: int = Reason.NONE
    usable: list[Statistic] = []
    for names in _GROUPS:
        if claims.keys().isdisjoint(names):
            continue
        group = [(name, claim) for name in names for claim in claims.get(name, [])]
        # Nothing else in a cell is trusted once a space has broken one of its numbers.
        broken = [text[claim.end() :] for _, claim in group if _runs_on(claim)]
        if broken and (len(group) > 1 or re.match(r"(?:,? | [.,] ?)\d", broken[0])):
            return Statistic(reason=Reason.UNREADABLE)
        found = [read(name, claim, claims) for name, claim in group]
        usable = [each for each in found if not each.reason]
        reason = max([reason, *(each.reason for each in found)])
        if reason >= Reason.BAD_DF or len(usable) > 1:
            return Statistic(reason=max(reason, Reason.SEVERAL))
        if usable and "p" not in names:
            stated = read("p", claims["p"][0], claims) if "p" in claims else Statistic()
            exact = stated.kind == Kind.P and not stated.reason
            return usable[0]._replace(p=stated.a) if exact else usable[0]
    if is_joint(text):
        return Statistic(reason=Reason.MANY_DF)
    if usable:
        return usable[0]
    if named := _NAMED_ESTIMATE.fullmatch(text):
        estimate = parse_estimate(named[2])
        # A ratio's bare standard error could be on either scale, so it needs an interval.
        if not estimate.reason and (estimate.kind == Kind.INTERVAL or not named[1]):
            return estimate._replace(ratio=bool(named[1]))
    if reason or _BOUND.match(text):
        return Statistic(reason=Reason.BOUND if _BOUND.match(text) else reason)
    verdict = _VERDICT.search(text)
    return Statistic(reason=Reason.VERDICT if verdict else Reason.UNREADABLE)


def holds_result(cell: str) -> bool:
    """Whether a cell looks like a number or a reported result, and not a mere verdict."""
    nothing = (Reason.NO_VALUE, Reason.UNREADABLE, Reason.VERDICT)
    return parse(cell).reason not in nothing


def is_written(cell: str) -> bool:
    """Whether a cell holds a result in words, such as "p = .03", and not a bare number."""
    if len(cell) > 8 and cell.isascii() and not _ANY_RELATION.search(cell):
        return False
    text = numbers.tidy(cell[:MAX_RESULT_LENGTH])
    complete = find_claims(text) and parse(cell).reason != Reason.NO_DF
    return text in ("ns", "n.s.") or bool(complete and holds_result(cell))


def is_joint(text: str) -> bool:
    """Whether tidied text speaks of a test with several degrees of freedom."""
    return bool(_JOINT.search(_DF_LABEL.sub("", text[:MAX_RESULT_LENGTH])))


def find_claims(text: str) -> Claims:
    """Each part of tidied text that is of the form ``name(df) = number``."""
    if "," in text or ";" in text:  # This only ever follows another result.
        text = _LOOSE_DF.sub(r"df = \1", text)
    claims: Claims = {}
    for claim in _CLAIM.finditer(text):
        start = claim.start()
        before = start and _LEFT_BEFORE.search(text, max(start - 20, 0), start + 1)
        if claim["within"] or not before:
            claims.setdefault(next(filter(claim.group, _NAMES)), []).append(claim)
    if "z" in claims and _OTHER_Z.search(text):
        del claims["z"]
    # A t with degrees of freedom and a fraction is one, whatever other test is mentioned.
    if "t" in claims and not _STUDENT.search(text) and OTHER_TEST.search(text):
        del claims["t"]
    return claims


def _runs_on(claim: re.Match[str]) -> bool:
    """Whether anything is left over after a claim's number, as in "p = .0 4" or "t = 2/3"."""
    text, end, value = claim.string, claim.end(), claim["value"]
    if "%" in value and any(map(claim.group, TESTS)):
        return True
    lost_fraction = _LOST_FRACTION.match(text, end) and not re.search("[.,]", value)
    return bool(lost_fraction or _LEFT_AFTER.match(text, end))


def read(name: str, claim: re.Match[str], claims: Claims) -> Statistic:
    """One claim. For a bound, the number is its limit and the reason says so."""
    value = None if _runs_on(claim) else numbers.parse(claim["value"])
    reason = Reason.NONE if claim["relation"] in ("=", "≈", ":") else Reason.BOUND
    kind = STATISTICS[name][1]
    if name == "p" and ONE_SIDED.search(claim.string):
        kind = Kind.ONE_SIDED_P
    df = inf if name in ("p", "z") else _degrees(name, claim, claims)
    if df is Reason.NO_DF and name == "f" and "<" in claim["relation"]:
        df = inf if value and value[0] <= 1 else df  # F < 1 means p > .32 at any df.
    if isinstance(df, Reason) or not value:
        return Statistic(reason=df if isinstance(df, Reason) else Reason.UNREADABLE)
    if name != "se":
        return Statistic(kind, reason, *value, df)
    estimates = [read("z", each, claims) for each in claims.get("b", [])]
    if len(estimates) != 1 or estimates[0].reason or reason:
        return Statistic(reason=Reason.UNREADABLE)
    estimate, error = numbers.together(claims["b"][0]["value"], claim["value"])
    if not (estimate and error):
        return Statistic(reason=Reason.UNREADABLE)
    return Statistic(kind, reason, *estimate, df, *error)


def _degrees(name: str, claim: re.Match[str], claims: Claims) -> float | Reason:
    """The degrees of freedom: NaN if a t has none, and infinite for chi-squared."""
    within = claim["within"] or claim["below"] or claim["after"] or ""
    if name == "t" and within.isdecimal():  # By far the commonest case.
        return float(within)
    size = _SAMPLE_SIZE.search(within)
    within = _DF_LABEL.sub("", _SAMPLE_SIZE.sub("", within)).strip()
    if not within and "df" in claims:
        df = claims["df"][0]
        second = name == "f" and re.match(r"[,/] ?\d+\b", df.string[df.end() :])
        within = df["value"] + (second[0] if second else "")  # as in "df = 2, 23"
        if _LEFT_AFTER.match(df.string, df.start("value") + len(within)):
            return Reason.NO_DF
    # With a p-value there too, an r beside an n is likely another test's effect size.
    if not within and name == "r" and (size or "n" in claims) and "p" not in claims:
        pairs = numbers.parse(size[1] if size else claims["n"][0]["value"], ",")
        if not size and _LEFT_AFTER.match(claim.string, claims["n"][0].end()):
            return Reason.NO_DF
        return pairs[0] - 2 if pairs else Reason.BAD_DF
    if not within:
        return nan if name in ("t", "se") else Reason.NO_DF

    # "1,234" is a thousand and more, unless the result itself has a decimal comma.
    thousands = "" if "," in claim["value"] else ","
    parts = [within]
    if name == "f" or re.fullmatch(r"1, \S+|1,\d\d?", within):  # also t(1, 28)
        separator = next((s for s in (";", "/", ", ", ",") if s in within), " ")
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


def parse_interval(cell: str, *estimate: str) -> Statistic:
    """Read an interval such as ``[0.1, 0.5]``, ``0.1 to 0.5`` or ``90% CI 0.1-0.5``."""
    text = numbers.tidy(cell[:MAX_RESULT_LENGTH])
    match = _INTERVAL.fullmatch(text)
    ends = _ends(match) if match else ("", "")
    low, high, *middle = numbers.together(*ends, *estimate)
    if not (match and low and high):
        missing = numbers.is_missing(text)
        return Statistic(reason=Reason.NO_VALUE if missing else Reason.UNREADABLE)
    level = float(match["level"] or nan) / 100
    centre, unit = next(filter(None, middle), (nan, 0.0))
    return Statistic(Kind.INTERVAL, Reason.NONE, centre, unit, nan, *low, *high, level)


def _ends(interval: re.Match[str]) -> tuple[str, str]:
    """In "-0.5 -0.1" the second dash is a minus sign, and in "0.1 -0.5" it cannot be."""
    low, high = interval["low"], interval["high"]
    between = interval.string[interval.end("low") : interval.start("high")]
    if between == " -" and numbers.value(low) < -numbers.value(high) < 0:
        return low, f"-{high}"
    return low, high


def parse_estimate(cell: str) -> Statistic:
    """Read an estimate followed by a standard error or an interval in brackets."""
    match = _WITH_BRACKETS.fullmatch(numbers.tidy(cell[:MAX_RESULT_LENGTH]))
    if not (match and numbers.parse(match["estimate"])):
        return Statistic(reason=Reason.NO_VALUE)
    if not numbers.parse(match["rest"]):
        return parse_interval(match["rest"], match["estimate"])
    estimate, error = numbers.together(match["estimate"], match["rest"])
    if not (estimate and error):
        return Statistic(reason=Reason.UNREADABLE)
    return Statistic(Kind.SE, Reason.NONE, *estimate, nan, *error)
