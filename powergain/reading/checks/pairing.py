"""Paired designs, whose groups are not independent and whose correlation is no result."""

import re
from collections.abc import Iterator

import numpy as np

from ...inputs.arrays import Flags
from ..diagnostics import Unfit
from ..parsing import names, words
from ..parsing.names import Hint
from ..roles import SUMMARIES, Role, columns_of, label
from ..scoring import Sheet
from ..table import Table

# These patterns see a heading or a cell as ``names.key`` gives it.
_BEFORE, _AFTER = "pre(?:test)?|before|base(?:line)?", "post(?:test)?|after|followup"
_CHANGE = "change|diff(?:erence)?|gain"
_GROUP = "(?:time|cond)?[012abcet]i?|placebo|control"
_WHICH = f"(?:{_BEFORE}|{_AFTER}|{_CHANGE}|{_GROUP}){{1,2}}"
_MEAN = re.compile(f"(?:mean|m|x){_WHICH}|{_WHICH}(?:mean|m)|{_BEFORE}|{_AFTER}")
_SD = re.compile(f"(?:sd|s){_WHICH}|{_WHICH}sd")
_D = re.compile("(?:cohens|hedges)?[dg]|smd")
_PAIRED = re.compile(
    r"(?:is)?(?:within(?:group|design|one|two)?s?|ws|dependent|(?:paired|repeated)\w*)"
    r"|\w{0,24}(?<!no)(?<!non)(?:within(?:subj|part|person)|matchedpair|crossover"
    rf"|repeatedmeas|(?:{_BEFORE})(?:and)?(?:{_AFTER}))\w{{0,16}}"
)
_REMEDY = (
    "A paired t-score is (m1 − m2) / √((sd1² + sd2² − 2 r sd1 sd2) / n), with n − 1 degrees "
    'of freedom. The book\'s page "Reading files" has the lines of pandas.'
)
_SIZES = {Role.MEANS: slice(2, None, 3), Role.COUNTS: slice(1, None, 2)}


def check(sheet: Sheet) -> Iterator[Unfit]:
    """Stop if a paired design would be misread, or caution whoever named its columns."""
    table, options, layout, rows = sheet
    for source in rows.sources:
        role, columns = next(iter(source.roles.items()))
        if role not in {*SUMMARIES, Role.R}:
            continue
        available = columns_of(source.roles) + layout.spare
        groups = columns if role == Role.MEANS else []
        marked, correlation, is_sure = _find(table, available, groups)
        paired = marked & rows.given_by(role)
        if role == Role.R:
            is_misread = correlation in columns
            reading = "may correlate its two measurements, and so be no result"
        else:
            sizes = columns[_SIZES[role]] if role in _SIZES else source.roles[Role.N]
            equal = table[sizes[0]].values == table[sizes[-1]].values
            is_misread = np.sum(paired & equal) > 0.8 * paired.sum()
            reading = "would be tested as independent groups"
        if is_misread and paired.any():
            finding = (
                f"The design on {table.where(paired)} seems to be paired, and "
                f"{label({role: columns})!r} {reading}."
            )
            if is_sure and role not in options.named:
                raise ValueError(
                    f"{finding} {_REMEDY} If the design is not paired, pass {role}=."
                )
            advice = "If so, work out each paired t-score. If not, see ignore=."
            yield Unfit("paired", f"{finding} {advice}")


def _find(
    table: Table, available: list[str], groups: list[str]
) -> tuple[Flags, str | None, bool]:
    """The rows that seem paired, their correlation's column, and whether more than that shows it.

    ``groups`` are the means, SDs and sizes, if they are known.
    """

    def numeric(pattern: re.Pattern[str], hint: Hint) -> list[str]:
        named = [n for n in available if pattern.fullmatch(names.key(n))]
        hinted = [n for n in available if n in named or names.hints(n, hint)]
        # Any more than two, such as the mean age, only describe the sample.
        chosen = named if len(hinted) > 2 else hinted
        return [name for name in chosen if table[name].is_numeric]

    def any_is(pattern: str, columns: list[str]) -> bool:
        return any(re.search(pattern, names.key(name)) for name in columns)

    means = groups[::3] or numeric(_MEAN, Hint.MEAN)
    sds = groups[1::3] or numeric(_SD, Hint.SD)
    marked = ((name, _marked(table, name)) for name in available)
    design, rows = next((each for each in marked if each[1].any()), (None, None))
    timed = any_is(_BEFORE, means) and any_is(_AFTER, means)
    timed |= any_is(_CHANGE, sds) and not groups
    effects = [table[n].values for n in available if _D.fullmatch(names.key(n))]
    has_groups = False
    if len(means) > 1 and sds:
        m1, m2, sd = (table[name].values for name in (*means[:2], sds[0]))
        effect = (m1 - m2) / sd
        if np.sum(np.abs(effect) < 2) > np.sum(np.abs(effect) > 2):  # on one scale
            effects.append(effect)
            has_groups = bool(groups) or any_is(f"^(?:{_MEAN.pattern})$", means)
    candidates = (name for name in available if effects or timed)
    r = next((n for n in candidates if _is_between_pairs(table, n, effects)), None)
    rows = table[r].filled | timed if rows is None else rows
    return rows, r, bool(design or timed or has_groups)


def _marked(table: Table, name: str) -> Flags:
    """The rows that a column calls paired, in its cells or by a tick under its heading."""
    column = table[name]
    if _PAIRED.fullmatch(names.key(name)):
        return column.map(words.is_yes)
    is_design = "design" in names.key(name)
    initials = column.says(lambda cell: is_design and names.key(cell) == "w")
    return initials | column.says(lambda cell: _PAIRED.fullmatch(names.key(cell)))


def _is_between_pairs(table: Table, name: str, effects: list[np.ndarray]) -> bool:
    """Whether a column holds correlations that are not just the effects in another form."""
    if not (names.hints(name, Hint.R) and table[name].is_numeric):
        return False
    r = np.abs(table[name].values)
    gaps = (np.abs(r - np.abs(d) / np.sqrt(d * d + 4)) for d in effects)
    return np.nanmax(r) < 1 and not any(sum(g < 0.05) > sum(g > 0.05) for g in gaps)
