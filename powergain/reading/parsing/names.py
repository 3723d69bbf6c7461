"""The names that people give their columns."""

import re
from enum import Enum

from ...inputs.sample import LABEL_WORDS, PAPER_WORDS
from ..roles import Role
from . import numbers

_SUFFIX = "(?:stats?|statistics?|scores?|values?|val|ratio|test)?"
_CI = "(?:9[059])?(?:ci|conf|confint|confidenceinterval)(?:9[059])?"
_RATIO = (
    "(?:adj|adjusted|unadjusted|crude|peto)?"
    "(?:a?or|a?rr|a?hr|irr|(?:odds|risk|hazard|rate)?ratio|relativerisk)"
)
_LOGGED = "(?:log|ln)(?:or|rr|hr|oddsratio|riskratio|hazardratio)"
_EFFECT = (
    "(?:effect)?estimate|est|coef|coeff|coefficient|(?:unstandardi[sz]ed)?b|beta|β|effect|eff(?:ect)?size"
    f"|(?:meta)?es|yi|zi|te|mu|smd|md|meandifference|d|g|cohensd|hedgesg|{_LOGGED}|{_RATIO}"
)
_DF = "(?:dfs?|d?dof|(?:gl|ddl)(?=[12])|degreesoffreedom|freiheitsgrade)"
_ABOVE = r"(?:[nb]|between|model|hyp\w*|treat\w*)"  # perhaps an F's first df
_BELOW = "(?:[2dw]|err(?:or)?|res(?:id(?:ual)?)?|den(?:om(?:inator)?)?|within)"
_SIDED = "(?:(?:one|two|1|2)(?:sided|tail(?:ed)?))"
_OF_A_TEST = (
    r"p|val(?:ue)?|test(?:ed|ing)?|sig|stat|result|hypothesis|is|was|it|the|as|reported"
    r"|used|orig(?:inal)?|rep|flag|dummy|yes|no?|y|true|false|\d"
)
_END = f"(?:{_CI}|95)?(?:{{}})(?:bound|limit)?(?:{_CI}|95)?"
# The usual names, as ``key`` gives them. The first pattern that matches wins.
_PATTERNS = {
    Role.T: f"(?:t|tz|torz){_SUFFIX}",
    Role.Z: f"z{_SUFFIX}",
    Role.TEXT: "reported|(?:reported)?results?|text|raw|apa|(?:test)?stat(?:istics?)?|testvalue",
    Role.P: f"{_SIDED}?p{_SUFFIX}{_SIDED}?|pr[tz]|p[tz]|probt|sig{_SIDED}?",
    Role.VERDICT: r"(?:is|stat\w*)?signif(?:icance|icant)?(?:level|stars)?|(?:sig)?stars?",
    Role.SE: f"(?:robust|meta)?(?:se|stderr|stderror|standarderror|sterr)|sei|se(?:{_EFFECT})",
    Role.VARIANCE: f"vi?|var|variance|samplingvariance|(?:v|var)(?:{_EFFECT})",
    Role.ESTIMATE: f"(?:{_EFFECT})(?:se|{_CI})?",
    Role.CI: _CI,
    Role.LOW: _END.format("low|lower|lo|lb|ll") + "|lci|lcl|cistart|l9[059]|25",
    Role.HIGH: _END.format("high|upper|hi|ub|ul") + "|uci|ucl|ciend|u9[059]|975",
    Role.DF: f"{_BELOW}?{_DF}{_BELOW}?|parameter",
    Role.NUMERATOR_DF: rf"{_DF}(?:1|num\w*|effect)|(?:num\w*|effect){_DF}",
    Role.MODEL_DF: f"{_ABOVE}{_DF}|{_DF}{_ABOVE}",
    Role.N: "n|ni|samplesize",
    Role.STUDY: "study|(?:study|paper|article)(?:id|name|label|no)?|studlab|slab",
    Role.AUTHOR: "authors?|authoryear|citation|reference|title|doi|cluster",
    Role.F: f"f{_SUFFIX}",
    Role.CHI2: f"(?:chi|χ|x)(?:2|sq|squared?){_SUFFIX}",
    Role.WALD: f"(?:q[bm]?|wald|lrt?|deviance){_SUFFIX}",
    Role.R: f"ri?{_SUFFIX}|cor|correlation",
    Role.VALUE: "(?:test|stat\\w*)?(?:value|score)",
    Role.SAVED: "tfrom|tmin|tmax",
}
_NAME = re.compile("|".join(f"(?P<{k}>{v})" for k, v in _PATTERNS.items()))
# The names that R's packages metafor and meta give to two groups, in our order.
TWO_GROUPS = {
    Role.COUNTS: ("ai n1i ci n2i", "evente ne eventc nc", "ee ne ec nc"),
    Role.MEANS: (
        "m1i sd1i n1i m2i sd2i n2i",
        "meane sde ne meanc sdc nc",
        "me se ne mc sc nc",
    ),
}
_GROUP = r"[12tce]|exp\w*|con\w*|ctrl|treat\w*|placebo|int\w*"


class Hint(Enum):
    """Words within a longer name. One only suggests a role, and the cells must bear it out."""

    T = "[tz](?:stat|val)?"
    SCORE = r"[tz] ?(?:stat|val|ratio|score)\w*"
    P = "(?:raw|adj)?p(?:val|value|rob)?(?:(?:un)?(?:adj|corr?)|raw)?"
    ADJUSTED = r"(?<!non )(?<!not )p?(?:adj|corr)\w*|bonf\w*|holm|fdr|fwe|bh|one|het\w*"
    SE = r"[bdgz]?se[imz]?|s e|st(?:d|andard)? ?err(?:or)?|\w*fehler|sigma"
    VARIANCE = "(?<!equal )(?:[dgz]?v[dgiz]?|[dgz]?varz?|varian(?:ce|za?))"
    COVARIANCE = r"cov\w*"
    LOW = r"low\w*|lo|l[bl]|lci|lcl|min"
    HIGH = r"up|upp\w*|high\w*|hi|u[bl]|uci|ucl|max"
    R = r"r[ior]?|rxy|cor|[ck]orr(?:el\w*)?|rho|pearson"
    PAIRED = r"pre|post|prepost|within|paired"
    D = r"d|g|smd|cohens?\w?|hedges\w?"
    N = (
        rf"n ?(?:{_GROUP}|[or]|tot\w*)?i?"
        "|sample ?size|size|total|nobs|participants|subjects|stichprobe"
    )
    DF = rf"(?:{_DF}|gl|ddl)\d?|d f|freedom"
    EVENTS = "ev|events?|cases|deaths|successes|[acx]i|[ex] ?[12tce]?i?"
    MEAN = "(?:m ?[12tce]?i?|means?)(?! diff| effect| change)"
    ESTIMATE = f"{_EFFECT}|y|lor|diff\\w*|slope|elasticit\\w*"
    FISHER = r"fisher\w*|z[ir]?"
    PERSON_TIME = (
        r"time|\w*(?:years?|yrs|days|months|hours)|p[ty]|pyrs?|exposure|t[12]i"
    )
    SD = "sd ?[12tce]?i?|std ?dev"
    SPREAD = r"\w*(?:type|kind|measure|err|var|disp|spread|note|report)\w*|s[de]"
    ORIGIN = r"from|source|(?:orig|deriv|conver|comput|calc)\w*"
    PREDICTORS = r"mi|(?:n|num)?(?:pred(?:ictor)?s?|covariates|regressors)|controls"
    GROUP = f"p ?(?:{_GROUP})|control|ctrl|treat\\w*|placebo|prop\\w*"
    TEST = r"\w*(?:test|type|stat|kind|method|result|analysis)\w*"
    MEASURE = r"\w*(?:measure|type|metric)\w*"
    OUTCOME = r"outcome|measure|model|spec\w*|variable|term|scale|dv|method|estimator"
    ONE_PAPER = r"\w*(?:paper|article|manuscript|title|doi|pmid|cit)\w*"
    REPLICATION = r"r|rep|repl\w*"
    SITE = r"sites?|labs?|laboratory|cent(?:re|er)|source|label|name|trial|team|cohort"
    LABEL = (
        r"id|no|nr|code|label|item|hyp\w*|section|table|figure|version|exp\w*|question"
    )
    OPERATOR = (
        r"op|operator|comp|comparator|relation|(?:in)?equality|qualifier|precision"
    )
    DIRECTION = r"dir\w*|alternative|hypothes\w*|predict\w*|expected"
    BOUND = (
        r"(?:is)?(?:bound\w*|less\w*|lt|censor\w*|truncat\w*|inequal\w*|inexact|exact)"
    )
    TAILS = (
        r"(?!de|re|cock|be)\w*(?:tails?|tailed|sides|sided\w*)|alternative|seitig\w*"
    )
    LEVEL = r"ci(?!t)\w*|conf\w*|level|coverage|cred\w*|interval|\w*niveau"
    ALPHA = r"alpha|α|sig\w*"


_WHICH = "(?:first|short|long|full|unique|apa)?"
_PAPER = (
    f"{_WHICH}(?:{PAPER_WORDS}|arti(?:kel|culo)|auth?ore?[sn]?|auteurs?|cite|titel"
    f"|publikation|report|source|study)+(?:{LABEL_WORDS})?|authors(?:and)?year"
)
_RATIO_WORD = r"\b(?:a?[ORH]R|[IR]RR)\b|(?i:odds|risk ratio|haz(?:ard|\W)|exp ?\()"
_IDENTIFIER = f"(?:study|paper|article|publication|trial) ?(?:{LABEL_WORDS})"


def key(name: object) -> str:
    """A column name without its case, spacing, punctuation or mark of repetition."""
    return re.sub(r" \[\d+\]$|[\W_]", "", numbers.tidy(str(name)[:200]))


def words(name: str) -> list[str]:
    """The words of a name, split at punctuation and at capitals."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", name[:200])
    return re.findall(r"[^\W_]+", spaced.lower())


def role_of(name: object) -> Role | None:
    """What a column of this name usually holds."""
    match = _NAME.fullmatch(key(name))
    return Role(match.lastgroup or "") if match else None


def hints(name: str, *some: Hint) -> bool:
    """Whether some word of a name suggests any of some roles."""
    pattern = "|".join(hint.value for hint in some)
    return bool(re.search(rf"\b(?:{pattern})\b", " ".join(words(name))))


def says_paper(name: str) -> bool:
    """Whether a heading is one of the less usual ways to name a paper."""
    return bool(re.fullmatch(_PAPER, key(name)))


def says_one_paper(name: str) -> bool:
    """Whether each label under such a heading is surely one paper."""
    return says_paper(name) and hints(key(name), Hint.ONE_PAPER)


def says_author(name: str) -> bool:
    """Whether a heading is that of a paper's authors."""
    return says_paper(name) and "author" in key(name)


def says_study_id(name: str) -> bool:
    """Whether a longer heading ends in a study's identifier, as "s_studyid" does."""
    pattern = rf"(?:{_IDENTIFIER}|\bid(?: of)? ?(?:study|paper|article))$"
    return bool(re.search(pattern, " ".join(words(name))))


def says_tails(name: str) -> int | None:
    """The number of tails that a heading states, if it does."""
    found = re.search(r"(one|1|two|2)(?:sided|tail)", key(name))
    return found and (1 if found[1] in ("one", "1") else 2)


def is_about_tails(name: str) -> bool:
    """Whether a heading such as "one-tailed" speaks of the row's test, and of no more.

    statcheck's "one_tailed_in_txt" says that a paper has those words somewhere.
    """
    if says_tails(name):
        return bool(re.fullmatch(f"(?:{_SIDED}|{_OF_A_TEST})+", key(name)))
    return hints(name, Hint.TAILS)


def says_logged(name: str) -> bool:
    """Whether an estimate of this name is on the log scale already, if it is a ratio."""
    return bool(re.fullmatch(f"yi|te|{_LOGGED}", key(name)))


def says_signed(name: str) -> bool:
    """Whether an estimate of this name is surely tested against 0."""
    differences = {"d", "g", "md", "smd", "difference"}
    return says_logged(name) or not differences.isdisjoint(words(name))


def says_ratio(name: str) -> bool:
    """Whether a heading, a title or a cell speaks of a ratio that is not logged."""
    whole = re.fullmatch(f"{_RATIO}(?:se|{_CI})?", key(name))
    found = whole or re.search(_RATIO_WORD, name[:200].replace("_", " "))
    return bool(found) and not re.search(r"log|\bln", name[:200].lower())
