"""The names that people give their columns."""

import re

from . import numbers

_SUFFIX = "(?:stats?|statistics?|scores?|values?|val|ratio|test)?"
_CI = "(?:9[059])?(?:ci|conf|confint|confidenceinterval)(?:9[059])?"
_RATIO = (
    "(?:adj|adjusted|unadjusted|crude|peto)?"
    "(?:a?or|a?rr|a?hr|irr|(?:odds|risk|hazard|rate)?ratio|relativerisk)"
)
_LOGGED = "(?:log|ln)(?:or|rr|hr|oddsratio|riskratio|hazardratio)"
_EFFECT = (
    "(?:effect)?estimate|est|coef|coeff|coefficient|(?:unstandardi[sz]ed)?b|beta|β|effect|effectsize"
    f"|(?:meta)?es|yi|zi|te|mu|smd|md|meandifference|d|g|cohensd|hedgesg|{_LOGGED}|{_RATIO}"
)
_DF = "(?:dfs?|dof|(?:gl|ddl)(?=[12])|degreesoffreedom|freiheitsgrade)"
_ABOVE = r"(?:[nb]|between|model|hyp\w*|treat\w*)"  # perhaps an F's first df
_BELOW = "(?:[2dw]|err(?:or)?|res(?:id(?:ual)?)?|den(?:om(?:inator)?)?|within)"
_END = f"(?:{_CI}|95)?(?:{{}})(?:bound|limit)?(?:{_CI}|95)?"
_PATTERNS = {
    "t": f"(?:t|tz|torz){_SUFFIX}",
    "z": f"z{_SUFFIX}",
    "text": "reported|results?|reportedresults?|text|raw|apa|(?:test)?stat(?:istics?)?|testvalue",
    "p": f"(?:twosided|twotailed)?p{_SUFFIX}|pr[tz]|p[tz]|probt|sig(?:2tailed)?",
    "verdict": r"(?:is|stat\w*)?signif(?:icance|icant)?(?:level|stars)?|(?:sig)?stars?",
    "se": f"(?:robust|meta)?(?:se|stderr|stderror|standarderror|sterr)|sei|se(?:{_EFFECT})",
    "variance": f"vi?|var|variance|samplingvariance|(?:v|var)(?:{_EFFECT})",
    "estimate": f"(?:{_EFFECT})(?:se|{_CI})?",
    "ci": _CI,
    "low": _END.format("low|lower|lo|lb|ll") + "|lci|lcl|cistart|l9[059]|25",
    "high": _END.format("high|upper|hi|ub|ul") + "|uci|ucl|ciend|u9[059]|975",
    "df": f"{_BELOW}?{_DF}{_BELOW}?|parameter",
    "df1": rf"{_DF}(?:1|num\w*|effect)|(?:num\w*|effect){_DF}",
    "top": f"{_ABOVE}{_DF}|{_DF}{_ABOVE}",
    "n": "n|ni|samplesize",
    "study": "study|(?:study|paper|article)(?:id|name|label|no)?|studlab|slab",
    "author": "authors?|authoryear|citation|reference|title|doi|cluster",
    "f": f"f{_SUFFIX}",
    "chi2": f"(?:chi|χ|x)(?:2|sq|squared?){_SUFFIX}",
    "wald": f"(?:q[bm]?|wald|lrt?|deviance){_SUFFIX}",
    "r": f"ri?{_SUFFIX}",
    "value": "(?:test|stat\\w*)?(?:value|score)",
    "saved": "tfrom|tmin|tmax",
}
_NAME = re.compile("|".join(f"(?P<{k}>{v})" for k, v in _PATTERNS.items()))
# A word within a longer name only suggests a role. The cells must bear it out.
_HINTS = {
    "t": "[tz](?:stat|val)?",
    "p": "p(?:val|value|rob)?",
    "adjusted": r"adj\w*|corr\w*|bonf\w*|holm|fdr|one|het\w*",
    "se": r"[bdgz]?se[imz]?|s e|st(?:d|andard)? ?err(?:or)?|\w*fehler|sigma",
    "variance": "v[iz]?|[dgz]?varz?|varian(?:ce|za?)",
    "r": r"ri?|rxy|cor|[ck]orr(?:el\w*)?|rho|pearson",
    "n": "n ?[12tce]?i?|sample ?size|size|total|nobs|participants|subjects|stichprobe",
    "df": f"{_DF}|gl|ddl|d f|freedom",
    "events": "ev|events?|cases|deaths|successes|[acx]i|[ex] ?[12tce]i?",
    "mean": "(?:m ?[12tce]?i?|means?)(?! diff| effect| change)",
    "sd": "sd ?[12tce]?i?|std ?dev",
    "test": r"\w*(?:test|type|stat|kind|method|result)\w*",
    "measure": r"\w*(?:measure|type|metric)\w*",
    "outcome": r"outcome|measure|model|spec\w*|variable|term|scale|dv|method|estimator",
}
_PAPER = (
    "(?:first|short|long|full|unique|apa)?(?:paper|arti(?:cle|kel|culo)|auth?ore?[sn]?|auteurs?"
    "|cite|citation|ref(?:erence)?|title|titel|doi|pmid|publi[ck]ation|manuscript|report|source"
    "|study)+(?:id|name|no|number|key|code)?|authors(?:and)?year"
)
_RATIO_WORD = r"\b(?:a?(?:OR|RR|HR)|IRR)\b|(?i:odds|risk ratio|hazard|exp ?\()"

WRITTEN = ("t", "z", "text", "r", "p", "verdict")  # A cell may hold a whole result.
SOURCES = (*WRITTEN, "se", "variance", "ci", "low", "high", "counts", "means")


def key(name: object) -> str:
    """A column name without its case, spacing, punctuation or mark of repetition."""
    return re.sub(r" \[\d+\]$|[\W_]", "", numbers.tidy(str(name)[:200]))


def words(name: str) -> list[str]:
    """The words of a name, split at punctuation and at capitals."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", name[:200])
    return re.findall(r"[^\W_]+", spaced.lower())


def role_of(name: object) -> str | None:
    """What a column of this name usually holds."""
    match = _NAME.fullmatch(key(name))
    return match.lastgroup if match else None


def hints(name: str, role: str) -> bool:
    """Whether some word of a name suggests a role."""
    return bool(re.search(rf"\b(?:{_HINTS[role]})\b", " ".join(words(name))))


def says_paper(name: str) -> bool:
    """Whether a heading is one of the less usual ways to name a paper."""
    return bool(re.fullmatch(_PAPER, key(name)))


def says_logged(name: str) -> bool:
    """Whether an estimate of this name is on the log scale already, if it is a ratio."""
    return bool(re.fullmatch(f"yi|te|{_LOGGED}", key(name)))


def says_signed(name: str) -> bool:
    """Whether an estimate of this name is surely tested against 0."""
    return says_logged(name) or bool(
        {"d", "g", "md", "smd", "difference"} & {*words(name)}
    )


def is_ratio(name: str) -> bool:
    """Whether a heading or a cell is the name of a ratio, and no more."""
    return bool(re.fullmatch(f"{_RATIO}(?:se|{_CI})?", key(name)))


def says_ratio(name: str) -> bool:
    """Whether a heading, a title or a cell speaks of a ratio that is not logged."""
    found = is_ratio(name) or re.search(_RATIO_WORD, name[:200].replace("_", " "))
    return bool(found) and not re.search(r"log|\bln", name[:200].lower())
