"""The labels of the rows: which column names the study, and which rows are summaries."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ..inputs.arrays import Flags
from ..inputs.cautions import IN_CODE
from . import names, numbers
from .request import Doubt, Roles
from .table import Table
from .text import is_written

_NO_LABEL = re.compile(r'(?i)|n/?a|\.|ibid\.?|ditto|"')
_NUMBERING = re.compile(
    r"(?i)\s*(?:(?:s|e|study|exp\w*\.?)[ _#-]*)?(?:\d+(?:\.0)? ?[a-z]?|[ivx]+|[a-d])\s*"
)
_CITATION = re.compile(r"[^\W\d]{2}\D*(?:19|20)\d\d")
_CODE = re.compile(r"\s*[A-Za-z]?-?[\d.,]+\s*")
_HEAD = (
    r"(?:d\+l |i-v |m-h )?(?:grand |sub-?|weighted )?(?:totals?|sum|mean|average|median"
    r"|overall|pooled|combined|summary|aggregated?|all (?:studies|samples)"
    r"|meta-? ?analy\w+|(?:ins)?gesamt\w*|(?:fixed|random|common)(?:[ -]effects?)?)"
)
_TAIL = r"(?:[ ,-]+(?:effects?|estimates?|size|model|results?|es|[or]r|of|all|studies|samples))*"
_SURE = re.compile(
    rf"(?:sub)?total ?\(.*|sub-?total:?|overall ?\(.*|[rf]e model\b.*|{_HEAD}{_TAIL}:"
    rf"|{_HEAD}{_TAIL} (?:across|over) .*|pooled (?:estimate|effect){_TAIL}"
)
_LIKELY = re.compile(
    rf"{_HEAD}(?: {_HEAD})?{_TAIL}(?: ?\((?!\d{{4}}\w?\)).*| - \D*)?:?"
)
_ALL = re.compile(
    r"(?:all|(?:full|total|whole) sample)(?: [a-z]+s| data)?(?: ?\(\D.*)?:?"
)
_FOOT = re.compile(rf"(?:{_HEAD}(?: model)?|sd|min|max|count|n):?")


def study_column(table: Table, roles: Roles) -> list[str]:
    """The likeliest name wins, unless its labels start again within each paper."""
    used = {name for each in roles.values() for name in each}
    free = [name for name in table.names if name not in used and table.sample(name)]
    usual = [name for name in free if names.role_of(name) == "study"]
    authors = [name for name in free if names.role_of(name) == "author"]
    words = [n for n in free if n not in usual + authors and _names_papers(table, n)]
    unnamed = [] if table.has_header else free
    unnamed = [name for name in unnamed if len(set(table.sample(name))) > 1]
    others = authors or [name for name in unnamed if not table.mostly(name, is_written)]
    best = [name for name in usual if names.key(name) == "study"] or usual or others
    groupings = {table.column(name).codes.tobytes() for name in best}
    rest = [name for name in free if best and name not in best]
    rivals = [name for name in rest if _restarts(table, best[0], name)]
    if len(groupings) > 1 or rivals:
        choices = ", ".join(map(repr, best + rivals))
        raise Doubt(
            f"More than one column could name the study: {choices}.",
            *({"study": name} for name in [*rivals[:3], *best[:4], False]),
        )
    best = best or (words if len(words) == 1 else [])
    if spare := [name for name in usual + others + words if name not in best]:
        table.notes.append(
            f"{spare[0]!r} could also name the study. {IN_CODE} see study=."
        )
    if best and _numbered(table, best[0]):
        advice = "If they start again in each paper, add a column that names the paper."
        table.notes.append(f"The labels in {best[0]!r} keep returning to 1. {advice}")
    return best[:1]


def _names_papers(table: Table, name: str) -> bool:
    """Whether a heading speaks of papers, and has as many labels as papers would have."""
    cells = table.sample(name)
    vague = names.key(name) in ("source", "report")  # It may hold "text" or "table".
    many = len(set(cells)) > max(len(cells) ** 0.5, 2 * vague)
    return many and names.says_paper(name) and not _numbered(table, name)


def _is_one(label: str) -> bool:
    return bool(re.fullmatch(r"(?i)[a-z. _#]*1(?:\.0|[a-z])?|[ia]", label))


def _numbered(table: Table, name: str) -> bool:
    """Whether a column's labels are like 1, 2a and "Exp. 3", and 1 keeps coming back."""
    cells = table.sample(name)
    ones = [i for i, cell in enumerate(cells) if _is_one(cell)]
    again = 4 * len(ones) >= len(cells) and ones[-1] - ones[0] >= len(ones)
    return again and table.mostly(name, _NUMBERING.fullmatch)


def _restarts(table: Table, study: str, other: str) -> bool:
    """Whether the same study label is used under several labels of another column."""
    known = names.role_of(other) in ("study", "author")
    named, numbered = known or _names_papers(table, other), _numbered(table, study)
    if not named and not numbered:
        return False
    rows = pd.DataFrame({0: table.column(study).codes, 1: table.column(other).codes})
    spread = rows.groupby(0)[1].transform("nunique") > 1
    papers = rows[1].nunique()
    finer = papers > rows[0].nunique()
    if not named:
        # The rows of a paper stand together, and many papers have a study 1. A code such
        # as 7 or H3 can only be a paper's if it is called an ID, and repeats.
        together = (rows[1].diff() != 0).sum() < 1.2 * papers
        with_one = rows[1][table.column(study).map(_is_one)].nunique()
        is_id = "id" in names.words(other) and papers < len(rows)
        is_code = table.mostly(other, _CODE.fullmatch) and not is_id
        starts = with_one > (0.4 if papers < len(rows) else 0.6) * papers
        cites = table.mostly(other, _CITATION.match)
        return finer and (cites or (together and starts and not is_code))
    if numbered or (known and table.mostly(study, _NUMBERING.fullmatch)):
        return bool(spread.any())
    return finer and spread.mean() > 0.5


def tidy(label: Any, *, saved: bool) -> Any:
    """A study's label without the stray spaces that would split one study in two."""
    if not isinstance(label, str):
        return label
    if saved:  # save_table puts an apostrophe before what a spreadsheet would run.
        label = re.sub(r"^'(?=[=@+-])", "", label)
    return None if _NO_LABEL.fullmatch(label.strip()) else " ".join(label.split())


def summary_rows(table: Table, roles: Roles) -> Flags:
    """Rows such as "Pooled estimate", and a closing run of rows such as "Mean" and "SD"."""
    found = np.zeros(len(table.cells), dtype=bool)
    first, study = table.names[0], roles.get("study", table.names[:1])
    for name in {first, *study}:
        column = table.column(name)
        once = np.bincount(column.codes)[column.codes] == 1
        found |= column.matches(_SURE)
        # "Overall" is no study, but it may well be an outcome, and "Pooled" a model.
        if name in study and not names.hints(name, "outcome"):
            found |= column.matches(_LIKELY) & (once | ("study" in roles))
        if "study" in roles and name in study:
            found |= column.matches(_ALL)
        foot = once & column.matches(_FOOT)
        foot[0] = False
        found |= np.logical_and.accumulate(foot[::-1])[::-1]
    # A row that has no number of its own may have its label in the next column.
    if len(table.names) > 1 and not names.hints(table.names[1], "outcome"):
        unnumbered = (table.column(first).cells == "")[table.column(first).codes]
        if 0 < unnumbered.mean() < 0.5:
            found |= unnumbered & table.column(table.names[1]).matches(_LIKELY)
    for name in (n for n in table.names if re.fullmatch("tau2|i2q?", names.key(n))):
        pooled = ~np.isnan(table.column(name).map(numbers.value))
        found |= pooled & (pooled.mean() < 0.5)  # Only a pooled row has heterogeneity.
    return found
