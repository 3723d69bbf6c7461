"""Which column names the study."""

import re
from itertools import chain

import numpy as np
import pandas as pd

from ...inputs.arrays import Flags, Integers
from ..column import Column
from ..diagnostics import Concern, Diagnostic, Doubt, Note
from ..parsing import names, words
from ..parsing.names import Hint
from ..parsing.text import is_written
from ..roles import Role, Roles
from ..table import Table, listed

MOST_IN_A_PAPER = 20  # studies
_NUMBERING = re.compile(
    r"(?i)\s*(?:(?:s|e|study|exp\w*\.?)[ _#-]*)?(?:\d+(?:\.0)? ?[a-z]?|[ivx]+|[a-d]"
    r"|\d\d?[a-z]?[\s:,(–-]+[^\W\d]\D*)\s*"  # as in "2 - gift"
)
_CITATION = re.compile(r"[^\W\d]{2}\D*(?:19|20)\d\d")
# Enough to know a paper by, under any heading: "Lee et al. 2019", "Lee (2019)" or a DOI.
_PLAINLY_CITED = re.compile(
    r"[^\W\d]{2}\D*(?:et al|[,(&]|and )\D*(?:19|20)\d\d[a-z]?\)?\s*$|.*\b10\.\d{4,}/"
)
# Dragging a cell down a spreadsheet counts up the number at its end.
_DRAGGED = re.compile(r"(.{30,}\D|.*\b10\.\d{4,}/(?:.*\D)?)\d+\W*")
_ONE = re.compile(r"(?i)[a-z. _#]*1(?:\.0|[a-z])?(?:[\s:(–-]\D*)?|[ia]")
_CODE = re.compile(r"\s*[A-Za-z]?-?[\d.,]+\s*")


def find(table: Table, spare: list[str]) -> tuple[Roles, list[Diagnostic]]:
    """The likeliest name wins, unless its labels join different papers or split one."""
    free = [name for name in spare if table[name].n_labels]
    tiers = _candidates(table, free)
    if not (every := list(dict.fromkeys(chain(*tiers)))):
        return {}, []
    unfit = [n for n in every if any(_is_worse(table, n, o) for o in every if o != n)]
    kept = ([name for name in tier if name not in unfit] for tier in tiers)
    best = next(filter(None, kept), unfit[:1])
    name, others = best[0], [each for each in every if each != best[0]]
    papers = [n for n in free if n not in best + unfit and _restarts(table, name, n)]
    if papers or len({table[each].groups.tobytes() for each in best}) > 1:
        raise _question(table, papers, best)
    found: list[Diagnostic] = []
    if rivals := [n for n in others if n in unfit or _disagree(table[name], table[n])]:
        found.append(_unclear(table, [name, *rivals]))
    elif others:
        also = f"{others[0]!r} could also name the study."
        found.append(Note("other_study_column", also, "see study=."))
    if _is_numbered(table[name]):
        advice = "If they start again in each paper, add a column that names the paper."
        restarts = f"The labels in {name!r} keep returning to 1. {advice}"
        found.append(Note("study_restarts", restarts))
    return {Role.STUDY: [name]}, found


def _question(table: Table, papers: list[str], best: list[str]) -> Doubt:
    """Offer the columns that join no papers. Those with the fewest clusters are safest."""
    rivals = sorted(papers + best, key=lambda n: _unfitness(table, n, n in best))
    joining = [n for n in rivals if any(_is_within(table, n, o) for o in rivals)]
    joining += [name for name in rivals if _is_numbered(table[name])]
    fit = [name for name in rivals if name not in joining] or rivals[:1]
    counts = [table[name].n_labels for name in rivals]
    has_replication = names.hints(" ".join(rivals), Hint.REPLICATION)
    is_close = max(counts) < 2 * min(counts) and not has_replication
    is_plain = names.role_of(best[0]) or not table.has_header
    return Doubt(
        f"More than one column could name the study: {listed(rivals)}.",
        *({"study": name} for name in (fit if table.has_header else [*fit, False])),
        advice="If the results are independent, pass study=False.",
        default=_unclear(table, fit + rivals) if is_close and not is_plain else None,
    )


def _unclear(table: Table, rivals: list[str]) -> Concern:
    counts = (f"{n!r} has {table[n].n_labels:,}" for n in dict.fromkeys(rivals))
    return Concern(
        "study_unclear",
        f"Several columns could name the studies, and their labels disagree: "
        f"{', '.join(counts)}. The first was used, so check that it gives each paper one label.",
        "choose with study=.",
    )


def _pairs(ours: Column, theirs: Column) -> pd.DataFrame:
    """Each pair of labels that two columns give together, under a row that has it."""
    pairs = pd.DataFrame({"ours": ours.groups, "theirs": theirs.groups})
    return pairs[ours.filled & theirs.filled].drop_duplicates()


def _disagree(ours: Column, theirs: Column) -> bool:
    """One label for the whole sheet, such as a review's DOI, is no rival."""
    pairs = _pairs(ours, theirs)
    return theirs.n_labels > 1 and bool((pairs.nunique() < len(pairs)).any())


def _unfitness(table: Table, name: str, is_doubted: bool) -> tuple[int, ...]:
    column = table[name]
    rows = table.count(column.filled)
    coarse = names.hints(name, Hint.REPLICATION) or max(column.n_labels**2, 10) < rows
    gaps, one_for_each_row = column.filled.mean() < 0.8, column.n_labels > 0.9 * rows
    return coarse, gaps, one_for_each_row, is_doubted, column.n_labels


def _papers_under(labels: Integers, papers: Column) -> pd.Series:
    """How many papers have each row's label. A number that was dragged makes no new one."""
    stems = papers.map(lambda cell: (_DRAGGED.fullmatch(cell[:500]) or [cell] * 2)[1])
    named = pd.Series(stems).mask(~papers.filled | papers.says(words.is_no_label))
    return named.groupby(labels).transform("nunique")


def _is_worse(table: Table, name: str, other: str) -> bool:
    """Whether a column splits the papers that another cites, or joins its papers."""
    ours, theirs = table[name], table[other]
    if ours.n_labels > theirs.n_labels:
        is_cited = names.says_one_paper(name) and theirs.mostly(_CITATION.match)
        return is_cited and _papers_under(theirs.groups, ours).max() <= 1
    # A label such as ";;" or "Unknown" is no paper's, and a mere name may be several's.
    held = ours.says(lambda c: c.strip() not in ("", "NA") and words.is_no_label(c))
    if names.says_author(name) and names.says_one_paper(other):
        unsure = ours.filled & ours.says(lambda cell: not re.search(r"\d", cell))
        if (_papers_under(ours.groups, theirs)[unsure] > 1).any():
            return True
    return len(set(theirs.groups[held & ~theirs.says(words.is_no_label)])) > 1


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
    if _is_within(table, study, other):
        return True
    if not (usual or _names_papers(table, other)):
        return _is_numbered(table[study]) and _looks_like_papers(table, study, other)
    labels = _pairs(table[study], table[other])["ours"]
    shared = np.isin(table[study].groups, labels[labels.duplicated()])
    more = table[other].n_labels - table[study].n_labels
    is_number = usual and table[study].mostly(_NUMBERING.fullmatch, numbers=True)
    return bool(shared.mean() > 0.5 and (more > 0 or (more == 0 and is_number)))


def _is_within(table: Table, name: str, other: str) -> bool:
    """Whether labels such as 1 and "pilot" recur from paper to paper.

    Only the labels that do recur are judged, since one paper may have many of its own.
    """
    study, paper = table[name], table[other]
    is_sure = names.says_one_paper(other) or names.says_author(other)
    is_sure = is_sure or paper.mostly(_PLAINLY_CITED.match)
    if study.mostly(_CITATION.match) or not (is_sure or names.says_paper(other)):
        return False
    pairs, large = _pairs(study, paper), study.values > MOST_IN_A_PAPER
    numbers = study.map(_NUMBERING.fullmatch).astype(bool) & ~large
    papers = _papers_under(study.groups, paper).to_numpy()
    wide = 4 * papers > paper.n_labels
    local = numbers | (wide & ~large & is_sure)
    shared = pairs["ours"].duplicated(keep=False) & local[pairs.index]
    joined = pairs["theirs"][shared]
    # These papers have another label too, so they are no mere parts of one study.
    crossing = joined[pairs["theirs"].duplicated(keep=False)].nunique()
    many = 3 * joined.nunique() >= paper.n_labels
    if not is_sure:  # A "source" of text or table would share high numbers too.
        are_low = not (study.values[joined.index] > 4).any() and crossing > 2
        is_named = _names_papers(table, other) and crossing > 1
        return many and 4 * crossing >= paper.n_labels and (is_named or are_low)
    is_common = (numbers & wide & (papers > 2)).any()
    return bool((many and crossing > 0) or crossing > 2 or is_common)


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
