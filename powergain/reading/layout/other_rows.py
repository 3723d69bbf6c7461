"""Rows that are no results: summaries, comments, and rows that do not fit the header."""

import re

import numpy as np

from ...inputs.arrays import Flags, Integers
from ..column import Column
from ..parsing import names, numbers
from ..parsing.names import Hint
from ..roles import Role, Roles
from ..statistics import Reason
from ..table import Table

_HEAD = (
    r"(?:d\+l |i-v |m-h )?(?:grand |sub-?|weighted )?(?:totals?|sum|mean|average|median"
    r"|overall|pooled|combined|summary|aggregated?|all (?:studies|samples)"
    r"|meta-? ?analy\w+|(?:ins)?gesamt\w*|(?:fixed|random|common)(?:[ -]effects?)?)"
)
_TAIL = r"(?:[ ,-]+(?:effects?|estimates?|size|model|results?|es|[or]r|of|all|studies|samples))*"
_SURE = re.compile(
    rf"(?:sub)?total ?\(.*|sub-?total:?|overall ?\(.*|[rf]e model\b.*"
    rf"|{_HEAD}{_TAIL}(?: for .*)?:|{_HEAD}{_TAIL} (?:across|over) .*"
    rf"|pooled (?:estimate|effect){_TAIL}"
)
_LIKELY = re.compile(
    rf"{_HEAD}(?: {_HEAD})?{_TAIL}(?: ?\((?!\d{{4}}\w?\)).*| - \D*)?:?"
)
_ALL = re.compile(
    r"(?:all|(?:full|total|whole) sample)(?: [a-z]+s| data)?(?: ?\(\D.*)?:?"
)
_POOLED = re.compile(
    rf"(?:overall|pooled|(?:sub-?|grand )?total|combined|summary|meta-? ?analy\w+"
    rf"|(?:grand|weighted) (?:mean|average)|(?:fixed|random|common)[ -]effects? model){_TAIL}"
    r"(?: ?\(.*)?:?"
)
_SPREAD = re.compile(r"(?:sd|min|max|count|n):?")
# "Overall (2012)" is an author.
_DATED = re.compile(r"[^=]*\b(?:19|20)\d\d[a-z]?\b[^=]*")
_COMMENT = re.compile(r"#[#']* \D.*|#[a-z]\(.*")


def find(table: Table, roles: Roles, spare: list[str]) -> Integers:
    """For each row, the reason why it is no result, or 0."""
    reasons = np.zeros(len(table), dtype=int)
    reasons[table.lines.isin(table.ragged)] = Reason.RAGGED
    reasons[_summaries(table, roles, spare)] = Reason.TOTAL
    # Where a file has no other comments, "# errors" is more likely a row's label.
    if table.typed is None and (table.above.startswith("#") or not table.has_header):
        first = table[table.names[0]]
        marked = first.says(lambda cell: _COMMENT.fullmatch(numbers.tidy(cell)))
        reasons[marked] = Reason.COMMENT
    return reasons


def _labelled(column: Column, *patterns: re.Pattern[str]) -> Flags:
    def matches(cell: str) -> bool:
        said = numbers.tidy(cell[:200])
        return any(p.fullmatch(said) for p in patterns) and not _DATED.fullmatch(said)

    return column.says(matches)


def looks_pooled(column: Column) -> Flags:
    """The rows whose label in this column could be that of a summary."""
    return _labelled(column, _POOLED)


def _summaries(table: Table, roles: Roles, spare: list[str]) -> Flags:
    """Rows such as "Pooled estimate", "Mean" and "SD"."""
    found = np.zeros(len(table), dtype=bool)
    first, studies = table.names[0], roles.get(Role.STUDY, [])
    for name in dict.fromkeys([first, *studies, *spare]):
        column = table[name]
        if name not in (first, *studies) and column.is_numeric:
            continue
        once = column.counts[column.codes] == table.copies
        # "Overall" is no study, but it may well be an outcome, and "Pooled" a model.
        is_outcome = names.hints(name, Hint.OUTCOME)
        if name in studies:
            found |= _labelled(column, _SURE, _LIKELY, _ALL)
        elif name == first and not studies and not is_outcome:
            found |= _labelled(column, _SURE) | (once & _labelled(column, _LIKELY))
        elif name == first or not is_outcome:
            pooled = _labelled(column, _SURE)
            if not is_outcome and (once.mean() > 0.5 or names.hints(name, Hint.SITE)):
                pooled |= looks_pooled(column)
            found |= pooled & (name == first or pooled.mean() <= 0.5)
        if name in (first, *studies) and found.any():  # "SD" goes with a "Mean".
            found |= once & _labelled(column, _SPREAD)
    # A row that has no number of its own may have its label in the next column.
    if len(table.names) > 1 and not names.hints(table.names[1], Hint.OUTCOME):
        unnumbered = table[first].says(lambda cell: not cell)
        if 0 < unnumbered.mean() < 0.5:
            found |= unnumbered & _labelled(table[table.names[1]], _LIKELY)
    for name in (n for n in spare if re.fullmatch("tau2|i2q?", names.key(n))):
        pooled = ~np.isnan(table[name].values)
        found |= pooled & (pooled.mean() < 0.5)  # Only a pooled row has heterogeneity.
    return found
