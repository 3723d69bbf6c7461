"""The names that people give their columns."""

import re

from . import numbers

_SUFFIX = (
    "(?:stat|stats|statistic|statistics|score|scores|value|values|val|ratio|test)?"
)
_CI = "(?:9[059])?(?:ci|conf|confint|confidenceinterval)(?:9[059])?"
_RATIO = (
    "(?:adj|adjusted|unadjusted|crude|peto)?"
    "(?:a?or|a?rr|a?hr|irr|(?:odds|risk|hazard|rate)?ratio|relativerisk)"
)
_LOGGED = "(?:log|ln)(?:or|rr|hr|oddsratio|riskratio|hazardratio)"
_EFFECT = (
    "estimate|est|coef|coeff|coefficient|(?:unstandardi[sz]ed)?b|beta|β|effect|effectsize"
    f"|(?:meta)?es|yi|zi|te|mu|smd|md|meandifference|d|g|cohensd|hedgesg|{_LOGGED}|{_RATIO}"
)
_PATTERNS = {
    "t": f"(?:t|tz|torz){_SUFFIX}",
    "z": f"z{_SUFFIX}",
    "text": "reported|results?|reportedresults?|text|raw|apa|(?:test)?stat(?:istics?)?|testvalue",
    "p": f"(?:twosided|twotailed)?p{_SUFFIX}|pr[tz]|p[tz]|probt|sig(?:2tailed)?",
    "se": "(?:robust|meta)?(?:se|stderr|stderror|standarderror|sterr)|sei"
    f"|se(?:{_EFFECT})",
    "variance": f"vi?|var|variance|samplingvariance|(?:v|var)(?:{_EFFECT})",
    "estimate": f"(?:{_EFFECT})(?:se|{_CI})?",
    "ci": _CI,
    "low": f"(?:{_CI}|95)?(?:low|lower|lo|lb|ll|lowerbound|lowerlimit)(?:{_CI}|95)?|lci|lcl",
    "high": f"(?:{_CI}|95)?(?:high|upper|hi|ub|ul|upperbound|upperlimit)(?:{_CI}|95)?|uci|ucl",
    "df": "df2?|dof|degreesoffreedom|df(?:error|resid|residual)|parameter",
    "study": "study|(?:study|paper|article)(?:id|name|label|no)?|studlab|slab",
    "author": "authors?|authoryear|citation|reference|title|doi|cluster",
}
_NAME = re.compile(
    "|".join(f"(?P<{role}>{names})" for role, names in _PATTERNS.items())
)
_TEST = re.compile(
    f"(?:(?P<f>f)|(?P<chi2>(?:chi|χ|x)(?:2|sq|squared?))|(?P<r>ri?)){_SUFFIX}"
)
_RATIO_WORD = re.compile(
    r"\b(?:a?(?:OR|RR|HR)|IRR)\b|(?i:odds|risk ratio|hazard|exp ?\()"
)

SOURCES = ("t", "z", "text", "p", "se", "variance", "ci", "low", "high")


def key(name: object) -> str:
    """A column name without its case, spacing, punctuation or mark of repetition."""
    return re.sub(r" \[\d+\]$|[\W_]", "", numbers.tidy(str(name)[:200]))


def keyword(role: str) -> str:
    """The argument of ``read_scores`` that names the column of a role."""
    return "ci" if role in ("low", "high") else role


def role_of(name: object) -> str | None:
    """What a column of this name usually holds."""
    match = _NAME.fullmatch(key(name))
    return match.lastgroup if match else None


def statistic_of(name: str) -> str | None:
    """The statistic (f, chi2 or r) that a column is named after, if any."""
    match = _TEST.fullmatch(key(name))
    return match.lastgroup if match else None


def says_logged(name: str) -> bool:
    """Whether an estimate of this name is on the log scale already, if it is a ratio."""
    return bool(re.fullmatch(f"yi|te|{_LOGGED}", key(name)))


def says_ratio(name: str) -> bool:
    """Whether a heading, or a cell that names a measure, speaks of a plain ratio."""
    whole = re.fullmatch(f"{_RATIO}(?:se|{_CI})?", key(name))
    found = whole or _RATIO_WORD.search(name[:200].replace("_", " "))
    return bool(found) and not re.search(r"log|\bln", name[:200].lower())
