"""Other readings that the spare columns allow, and whether the cells rule them out."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...inputs.arrays import Flags, Floats
from ..diagnostics import Concern, Doubt
from ..layout import proposals
from ..options import choosing
from ..parsing import names
from ..parsing.names import Hint
from ..roles import RESULTS, Role, Roles, columns_of, label
from ..scoring import Sheet, sources
from ..scoring.cells import Cells
from ..scoring.rows import ScoredRows, Source, sizes
from ..statistics import Reason

# Two routes agree if their scores typically differ by under a tenth, plus this much.
AGREEING, ROUGHLY_AGREEING = 0.05, 0.2
MANY_ROWS = 0.1  # Losing this share of the rows is worth a question.


class Alternative(NamedTuple):
    """Another source, set beside the scores that we have."""

    roles: Roles
    works: Flags
    gaps: Floats  # in the rows that have both

    def agrees(self, within: float = AGREEING) -> bool:
        """Whether the two give much the same scores."""
        return len(self.gaps) > 0 and bool(np.median(self.gaps) < within)


def beside(rows: ScoredRows, other: Source) -> Alternative:
    """Compare another source with our scores."""
    ours, theirs = np.abs(rows.statistics.as_typed), np.abs(other.statistics.as_typed)
    if Role.P in other.roles or rows.statistics.is_p.any():
        ours, theirs = sizes(ours), sizes(theirs)
    works, gaps = other.statistics.faults == 0, abs(ours - theirs) - 0.1 * ours
    return Alternative(other.roles, works, gaps[rows.exact & works])


def check(sheet: Sheet) -> Iterator[Concern]:
    """Stop if spare columns contradict the scores, or would give many more of them."""
    table, options, layout, rows = sheet
    if options.named_sources:
        return
    others, first = list(find(sheet)), rows.sources[0].roles
    ours = first | {r: each for r, each in layout.roles.items() if r in RESULTS}
    yield from _second_sets(first, others)
    # A chance column of fractions proves nothing. But z beside r may be Fisher's.
    firm_roles = {Role.TEXT, Role.ESTIMATE, *([Role.R] if Role.Z in ours else [])}
    firm = [each for each in others if each.roles.keys() & firm_roles]
    bare = len(first) == 1 and table[columns_of(first)[0]].is_numeric
    if bare and not (rows.has_two_routes or any(each.agrees() for each in firm)):
        if against := [e.roles for e in firm if 2 * len(e.gaps) > rows.exact.sum()]:
            raise Doubt(
                f"{label(first)!r} could be a score, or an estimate (such as Fisher's z) or "
                f"something else: {label(against[0])!r} gives other scores.",
                *map(choosing, [*against[:5], ours]),
            )
        yield from _unmatched_p_values(first, others)
    untested = [e for e in others if not (len(e.gaps) or e.roles.keys() & firm_roles)]
    _fuller(rows, ours, [e for e in others if e.agrees()] or firm + untested)


def off_centre(sheet: Sheet) -> Iterator[Concern]:
    """Estimates, used or not, that lie within their intervals but far from the middle."""
    table, _, layout, rows = sheet
    a, low, high = (rows.statistics[part] for part in "abc")
    intervals = rows.given_by(Role.LOW, Role.CI)
    candidates = layout.spare + layout.roles.get(Role.ESTIMATE, [])
    for name in candidates if table.count(intervals) > 2 else []:
        values = table[name].values
        given = intervals & (np.isnan(a) | (name not in layout.spare))
        within = given & (low < values) & (values < high) & (values % 1 > 0)
        parts = values[within], low[within], high[within]
        if within.sum() > 0.7 * given.sum() and not proposals.is_middle(*parts):
            yield Concern(
                "skewed_interval",
                f"{name!r} lies within the intervals, but far from their middles. If it is the "
                "estimate, they are skewed and give wrong scores: use p-values or errors.",
            )


def find(sheet: Sheet) -> Iterator[Alternative]:
    """Each source that the unused columns could make."""
    table, options, layout, rows = sheet
    allowed = {*layout.spare, *columns_of(layout.roles)}
    available = [name for name in table.names if name in allowed]
    parts = layout.roles.keys() & {Role.DF, Role.NUMERATOR_DF, Role.TEST}
    for other in proposals.sources(table, layout.roles, available):
        roles = {role: layout.roles[role] for role in parts if Role.TEXT in other}
        with suppress(Doubt):
            found = sources.find(Cells(table, roles | other, options), options)
            yield beside(rows, found[0])._replace(roles=other)


def _second_sets(ours: Roles, others: list[Alternative]) -> Iterator[Concern]:
    """Results of the same form as ours, as for a study and its replication."""
    rivals = [
        each.roles
        for each in others
        if each.roles.keys() == ours.keys() and len(each.gaps) and not each.agrees()
        if len({*columns_of(ours), *columns_of(each.roles)}) == 2 * len(ours) > 2
        if Role.R in ours or names.hints(columns_of(each.roles)[0], Hint.ESTIMATE)
    ]
    listed = "; ".join(map(label, [ours, *rivals[:4]]))
    found = f"There is more than one set of results in each row ({listed})."
    # Beside "orig_r", the plain "r" is the main result. Beside "ro", "ri" need not be.
    if Role.R in ours and any(len(label(each)) == len(label(ours)) for each in rivals):
        raise Doubt(found, *map(choosing, [ours, *rivals]))
    if rivals:
        yield Concern("second_set", f"{found} The first was used.")


def _fuller(rows: ScoredRows, ours: Roles, others: list[Alternative]) -> None:
    """Stop if another source would fill many of the rows that have no score."""
    exact, lost = rows.exact, ~rows.exact & (rows.reasons < Reason.MANY_DF)

    def is_fuller(each: Alternative) -> bool:
        # Beside other results, r is as likely to be an effect size or a covariate.
        if Role.R in each.roles and exact.any():
            return False
        substantial = Role.ESTIMATE in each.roles or each.works.sum() > exact.sum()
        return substantial and (lost & each.works).mean() >= MANY_ROWS

    if fuller := sorted(filter(is_fuller, others), key=lambda each: -each.works.sum()):
        best = fuller[0]
        both = [] if best.works[exact].all() else [ours | best.roles]
        raise Doubt(
            f"{label(best.roles)!r} would give a score in many rows where "
            f"{label(rows.sources[0].roles)!r} gives none.",
            *map(choosing, [*both, *(each.roles for each in fuller[:5]), ours]),
        )


def _unmatched_p_values(first: Roles, others: list[Alternative]) -> Iterator[Concern]:
    explained = {
        name: each.agrees(ROUGHLY_AGREEING) or names.hints(name, Hint.ADJUSTED)
        for each in others
        for name in each.roles.get(Role.P, [])
        if len(each.gaps) > 2 and names.hints(name, Hint.P)
    }
    if explained and not any(explained.values()):
        yield Concern(
            "unmatched_p_values",
            f"The p-values in {min(explained)!r} do not match the scores from "
            f"{label(first)!r}. If they belong together, the scores may be F or chi-squared.",
        )
