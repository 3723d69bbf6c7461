"""Which column names the study."""

import re

import numpy as np
import pandas as pd

from ...inputs.arrays import Flags
from ..column import Column
from ..diagnostics import Concern, Diagnostic, Doubt, Note
from ..parsing import names, words
from ..parsing.names import Hint
from ..parsing.text import is_written
from ..roles import Role, Roles
from ..table import Table

MOST_IN_A_PAPER = 20  # studies
_NUMBERING = re.compile(
    r"(?i)\s*(?:(?:s|e|study|exp\w*\.?)[ _#-]*)?(?:\d+(?:\.0)? ?[a-z]?|[ivx]+|[a-d]"
    r"|\d\d?[a-z]?[\s:(–-]+[^\W\d]\D*)\s*"  # as in "2 - gift"
)
_CITATION = re.compile(r"[^\W\d]{2}\D*(?:19|20)\d\d")
# Enough to know a paper by, under any heading: "Lee et al. 2019", "Lee (2019)" or a DOI.
_PLAINLY_CITED = re.compile(
    r"[^\W\d]{2}\D*(?:et al|[,(&]|and )\D*(?:19|20)\d\d[a-z]?\)?\s*$|.*\b10\.\d{4,}/"
)
_ONE = re.compile(r"(?i)[a-z. _#]*1(?:\.0|[a-z])?(?:[\s:(–-]\D*)?|[ia]")
_CODE = re.compile(r"\s*[A-Za-z]?-?[\d.,]+\s*")


def find(table: Table, spare: list[str]) -> tuple[Roles, list[Diagnostic]]:
    """The likeliest name wins, unless its labels start again within each paper."""
    free = [name for name in spare if table[name].n_labels]
    tiers = _candidates(table, free)
    every = [name for tier in tiers for name in tier]
    # A label such as ";;" or "Unknown" would join papers that another column tells apart.
    joining = [
        n for n in every if any(_joins(table[n], table[other]) for other in every)
    ]
    kept = ([name for name in tier if name not in joining] for tier in tiers)
    best = next(filter(None, kept), joining[:1])
    rest = [name for name in free if best and name not in best + joining]
    papers = [name for name in rest if _restarts(table, best[0], name)]
    if papers or len({table[name].groups.tobytes() for name in best}) > 1:
        # The fewest clusters are the safest, unless they are numbered within papers.
        rivals = sorted(papers + best, key=lambda n: _unfitness(table, n, n in best))
        doubt = f"More than one column could name the study: {', '.join(map(repr, rivals))}."
        counts = [table[name].n_labels for name in rivals]
        is_close = max(counts) < 2 * min(counts) and not any(
            map(_is_replication, rivals)
        )
        is_plain = names.role_of(best[0]) or not table.has_header
        taken = Concern("study_unclear", f"{doubt} The first was used.", "see study=.")
        first, *rest = rivals
        rest = [name for name in rest if not _is_numbered(table[name])]
        fit = [first, *(n for n in rest if not _is_within(table[n], table[first]))]
        raise Doubt(
            doubt,
            *({"study": name} for name in [*fit, *[False] * (not table.has_header)]),
            advice="If the results are independent, pass study=False.",
            default=taken if is_close and not is_plain else None,
        )
    notes: list[Diagnostic] = []
    if others := [name for name in every if name not in best]:
        notes.append(
            Note(
                "other_study_column",
                f"{others[0]!r} could also name the study.",
                "see study=.",
            )
        )
    if best and _is_numbered(table[best[0]]):
        advice = "If they start again in each paper, add a column that names the paper."
        notes.append(
            Note(
                "study_restarts",
                f"The labels in {best[0]!r} keep returning to 1. {advice}",
            )
        )
    return ({Role.STUDY: best[:1]} if best else {}), notes


def _is_replication(name: str) -> bool:
    return names.hints(name, Hint.REPLICATION)


def _unfitness(table: Table, name: str, is_doubted: bool) -> tuple[int, ...]:
    column = table[name]
    rows = table.count(column.filled)
    coarse = _is_replication(name) or max(column.n_labels**2, 10) < rows
    gaps, one_for_each_row = column.filled.mean() < 0.8, column.n_labels > 0.9 * rows
    return (
        _is_numbered(column),
        coarse,
        gaps,
        one_for_each_row,
        is_doubted,
        column.n_labels,
    )


def _joins(column: Column, other: Column) -> bool:
    """Whether a mere placeholder stands for several of another column's labels."""
    held = column.says(
        lambda cell: cell.strip() not in ("", "NA") and words.is_no_label(cell)
    )
    told = held.any() and set(other.groups[held & ~other.says(words.is_no_label)])
    return len(told or ()) > 1 and other.n_labels >= column.n_labels


def _candidates(table: Table, free: list[str]) -> list[list[str]]:
    """Columns that may name the study, in groups from the surest to the least sure."""
    varied = [name for name in free if table[name].n_labels > 1]
    if not table.has_header:
        labels = [n for n in varied if table[n].is_whole or not table[n].is_numeric]
        return [[name for name in labels if not table[name].mostly(is_written)]]
    usual = [name for name in free if names.role_of(name) == Role.STUDY]
    authors = [name for name in free if names.role_of(name) == Role.AUTHOR]
    rest = [name for name in free if name not in usual + authors]
    return [
        [name for name in usual if names.key(name) == "study"],
        usual,
        authors,
        [name for name in rest if names.says_study_id(name) and name in varied],
        [name for name in rest if _names_papers(table, name)],
        [name for name in rest if table[name].mostly(_PLAINLY_CITED.match)],
    ]


def _names_papers(table: Table, name: str) -> bool:
    """Whether a heading speaks of papers, and has as many labels as papers would have."""
    if not names.says_paper(name):
        return False
    column = table[name]
    vague = names.key(name) in ("source", "report")  # It may hold "text" or "table".
    many = column.n_labels > max(table.count(column.filled) ** 0.5, 2 * vague)
    return many and not _is_numbered(column)


def _says_one(column: Column) -> Flags:
    return (column.plain == 1)[column.codes] | column.says(_ONE.fullmatch)


def _is_numbered(column: Column) -> bool:
    """Whether its labels are like 1, 2a and "Exp. 3", and 1 keeps coming back."""
    ones = np.flatnonzero(_says_one(column)[column.filled])
    common = 4 * len(ones) >= column.filled.sum() > 0
    scattered = common and ones[-1] - ones[0] >= len(ones)
    return bool(scattered) and column.mostly(_NUMBERING.fullmatch, numbers=True)


def _restarts(table: Table, study: str, other: str) -> bool:
    """Whether the same study label is used under several labels of another column."""
    usual = names.role_of(other) in (Role.STUDY, Role.AUTHOR)
    named, numbered = usual or _names_papers(table, other), _is_numbered(table[study])
    if not named:
        return numbered and _looks_like_papers(table, study, other)
    papers = pd.Series(table[other].groups)
    shared = papers.groupby(table[study].groups).transform("nunique") > 1
    if numbered or _is_within(table[study], table[other]):
        return bool(shared.any())
    more = papers.max() - table[study].groups.max()
    is_number = usual and table[study].mostly(_NUMBERING.fullmatch, numbers=True)
    return bool(shared.mean() > 0.5 and (more > 0 or (more == 0 and is_number)))


def _is_within(study: Column, paper: Column) -> bool:
    """Whether numbers recur from paper to paper, while papers have several of them."""
    if (study.numbers > MOST_IN_A_PAPER).any():
        return False
    pairs = pd.DataFrame({"study": study.groups, "paper": paper.groups})
    pairs = pairs[study.filled & paper.filled].drop_duplicates()
    shared = pairs[pairs["study"].duplicated(keep=False)]["paper"].nunique()
    several = pairs[pairs["paper"].duplicated()]["paper"].nunique()
    crossed = (
        min(3 * shared, 4 * several) >= paper.n_labels >= paper.filled.sum() ** 0.5
    )
    return crossed and several > 1 and study.mostly(_NUMBERING.fullmatch, numbers=True)


def _looks_like_papers(table: Table, study: str, other: str) -> bool:
    """A paper's rows stand together, and many papers have a study 1."""
    column, groups = table[other], table[other].groups
    papers = groups.max() + 1
    if papers <= min(table[study].groups.max() + 1, 4):
        return False
    if column.mostly(_CITATION.match):
        return True
    repeats = papers < len(table)
    # A code such as 7 or H3 can only be a paper's if it is called an ID, and repeats.
    is_id = "id" in names.words(other) and repeats
    if column.mostly(_CODE.fullmatch, numbers=True) and not is_id:
        return False
    runs = 1 + np.count_nonzero(np.diff(groups))
    with_one = len(set(groups[_says_one(table[study])]))
    return bool(runs < 1.2 * papers and with_one > (0.4 if repeats else 0.6) * papers)
