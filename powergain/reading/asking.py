"""Putting a doubt to the user: a few calls that run, or else a recipe."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from . import pipeline, recipes
from .checks import Sheet
from .checks.alternatives import beside
from .diagnostics import Doubt, Unfit
from .formats.opening import path_of
from .layout import proposals, sheets
from .options import Options, choosing
from .parsing import names
from .roles import Role, columns_of
from .statistics import Reason
from .table import Table

MOST_OFFERED, MOST_TRIED = 3, 20
PER_PLACE = 0.9  # A call's weight falls to this share for each place down the queue.
NEGLIGIBLE = 0.02  # A call with this share of the best one's weight is not offered.


def as_typed(source: Any, variables: Mapping[str, Any]) -> str:
    """How the caller would type the source again: as its path, or as their variable."""
    if (path := path_of(source)) and Path(path).expanduser().is_file():
        return repr(path)
    found = (name for name, value in list(variables.items()) if value is source)
    return next((name for name in found if not name.startswith("_")), "source")


def ask(doubt: Doubt, tables: dict[str, Table], options: Options, source: str) -> str:
    """The question, with a whole call for each of its best answers and what that gives."""
    calls: dict[bytes, str] = {}
    for sheet in _best_first(list(_readings(doubt, tables, options))):
        call = f"\n\n# {_preview(sheet)}\npg.read_scores({source}, {sheet.options})"
        calls.setdefault(_outcome(sheet), call)
    if calls:
        offered = "".join(list(calls.values())[:MOST_OFFERED])
        return f"{doubt} The sheet can be read like this:{offered}"
    table = next(iter(tables.values()))
    with suppress(ValueError):
        table = sheets.choose(tables, options)
    return f"{doubt} {recipes.write(table, options, source)}"


def _best_first(found: list[Sheet]) -> list[Sheet]:
    """By the rows that each covers, and by what speaks for its columns."""
    support, weights = [], []
    for place, sheet in enumerate(found):
        table, _, _, rows = sheet
        # An error that stands just after its estimate is as good a sign as a name.
        adjacent = _columns(sheet) in map(list, pairwise(table.names))
        named = max(proposals.named_for_it(rows.sources[0].roles), adjacent)
        named *= table.has_header
        support.append(named + 2 * any(_confirms(other, sheet) for other in found))
        covered = np.sum(rows.used | (rows.reasons == Reason.MANY_DF))
        weights.append(covered * (1 + support[-1]) * PER_PLACE**place)
    order = sorted(range(len(found)), key=lambda i: -weights[i])
    # Beside a call that has evidence, one that has none is only noise.
    usual = [names.role_of(_columns(sheet)[0]) for sheet in found]
    credible = (i for i in order if support[i] or usual[i] or not support[order[0]])
    return [found[i] for i in credible if weights[i] > NEGLIGIBLE * max(weights)]


def _columns(sheet: Sheet) -> list[str]:
    return columns_of(sheet.rows.sources[0].roles)


def _confirms(other: Sheet, sheet: Sheet) -> bool:
    """Whether two readings get the same scores from different columns."""
    shared = {*_columns(sheet)} & {*_columns(other)}
    if shared or other.table.origin != sheet.table.origin:
        return False
    ours, theirs = (sheet.table[_columns(each)[0]].values for each in (sheet, other))
    is_copy = len(_columns(sheet)) == 1 and np.array_equal(ours, theirs, equal_nan=True)
    return not is_copy and beside(sheet.rows, other.rows.sources[0]).agrees()


def _outcome(sheet: Sheet) -> bytes:
    """The same for two readings that give the same scores in the same studies."""
    named = sheet.layout.roles.get(Role.STUDY, [])
    studies = (sheet.table[name].groups for name in named)
    parts = sheet.rows.used, sheet.rows.statistics.as_typed.round(6), *studies
    return sheet.table.origin.encode() + b"".join(part.tobytes() for part in parts)


def _readings(
    doubt: Doubt, tables: dict[str, Table], options: Options
) -> Iterator[Sheet]:
    """Each answer that passes the checks. One that leads to a further doubt is followed up."""
    waiting = list(enumerate(_answers(doubt, tables, options)))
    seen = [options]
    while waiting and len(seen) <= MOST_TRIED:
        waiting.sort(key=lambda each: each[0])
        rank, answered = waiting.pop(0)
        if answered in seen:
            continue
        seen.append(answered)
        try:
            sheet, diagnostics = pipeline.read(tables, answered)
        except Doubt as further:
            waiting += enumerate(_answers(further, tables, answered), start=rank)
        except ValueError:  # This answer gives no scores, so it is no candidate.
            continue
        else:
            is_ours = answered.named_sources != options.named_sources
            if not (is_ours and any(isinstance(each, Unfit) for each in diagnostics)):
                yield sheet._replace(options=answered)


def _answers(doubt: Doubt, tables: dict[str, Table], options: Options) -> list[Options]:
    answers = list(doubt.answers)
    if doubt.about_source and not options.named_sources:
        table = sheets.choose(tables, options)
        available = [name for name in table.names if name not in options.ignored]
        answers += map(choosing, proposals.sources(table, {}, available))
    return [options.answered(answer) for answer in answers]


def _preview(sheet: Sheet) -> str:
    """A few of the values that a reading gives."""
    table, _, layout, rows = sheet
    first = rows.statistics.as_typed[rows.exact][:4]
    values = ", ".join(f"{t:.2f}" for t in first) or "only bounds"
    studies = ""
    for name in layout.roles.get(Role.STUDY, []):
        column = table[name]
        count = len(np.unique(column.groups[rows.used]))
        studies = f"; {count:,} studies, such as {column.cells[column.codes[0]][:20]!r}"
    return f"{rows.used.sum():,} of {len(table):,} rows: {values}{studies}"
