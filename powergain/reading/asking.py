"""Putting a doubt to the user: a few calls that run, or else a recipe."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from . import pipeline
from .checks import Sheet
from .diagnostics import Doubt
from .formats.opening import path_of
from .layout import sheets
from .options import Options
from .parsing import names
from .parsing.names import Hint
from .roles import Role
from .table import Format, Table

MOST_OFFERED, MOST_TRIED = 3, 15
# The four cells of a 2×2 table: each group's events, and then its other participants.
_FOUR_CELLS = (("ai", "bi", "ci", "di"), ("a", "b", "c", "d"), ("tp", "fn", "fp", "tn"))
_OPPOSITES = (
    ("pos", "neg"),
    ("yes", "no"),
    ("events", "nonevents"),
    ("success", "fail"),
)


def as_typed(source: Any, variables: Mapping[str, Any]) -> str:
    """How the caller would type the source again: as its path, or as their variable."""
    if (path := path_of(source)) and Path(path).expanduser().is_file():
        return repr(path)
    found = (
        k for k, v in list(variables.items()) if v is source and not k.startswith("_")
    )
    return next(found, "source")


def ask(doubt: Doubt, tables: dict[str, Table], options: Options, source: str) -> str:
    """The question, with a whole call for each of its best answers and what that gives."""
    calls: dict[bytes, str] = {}
    for answered, sheet in _readings(doubt, tables, options):
        call = f"\n\n# {_preview(sheet)}\npg.read_scores({source}, {answered})"
        calls.setdefault(_outcome(sheet), call)
        if len(calls) == MOST_OFFERED:
            break
    if not calls:
        return f"{doubt}{_recipe(tables, options, source)}"
    return f"{doubt} The sheet can be read like this:{''.join(calls.values())}"


def _outcome(sheet: Sheet) -> bytes:
    """The same for two readings that give the same scores in the same studies."""
    studies = (
        sheet.table[name].groups for name in sheet.layout.roles.get(Role.STUDY, [])
    )
    parts = sheet.rows.used, sheet.rows.statistics.as_typed.round(6), *studies
    return sheet.table.origin.encode() + b"".join(part.tobytes() for part in parts)


def _readings(
    doubt: Doubt, tables: dict[str, Table], options: Options
) -> Iterator[tuple[Options, Sheet]]:
    """Each answer that works, best first. One that leads to a further doubt is followed up."""
    waiting = [
        (rank, options.answered(each)) for rank, each in enumerate(doubt.answers)
    ]
    seen = [options]
    while waiting and len(seen) <= MOST_TRIED:
        waiting.sort(key=lambda each: each[0])
        rank, answered = waiting.pop(0)
        if answered in seen:
            continue
        seen.append(answered)
        try:
            yield answered, pipeline.read(tables, answered)[0]
        except Doubt as further:
            waiting += [
                (rank + i, answered.answered(a)) for i, a in enumerate(further.answers)
            ]
        except ValueError:  # This answer gives no scores, so it is no candidate.
            continue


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


def _recipe(tables: dict[str, Table], options: Options, source: str) -> str:
    """A few lines of pandas that make a table which can be read."""
    table = next(iter(tables.values()))
    with suppress(ValueError):
        table = sheets.choose(tables, options)
    opening = {
        Format.MEMORY: f"{source}.copy()",
        Format.TEXT: f'pd.read_csv({source}, sep=None, engine="python")',
        Format.WORKBOOK: f"pd.read_excel({source}, {options.sheet or 0!r}, engine='calamine')",
        Format.STATISTICAL: 'pd.read_csv("sheet.csv")  # after you export it as CSV',
    }[table.format]
    if cells := _four_cells(table):
        a, b, c, d = map(repr, cells)
        advice = "If these are the four cells of a 2×2 table, add each group's total:"
        steps = (
            f'table["n1"] = table[{a}] + table[{b}]\n'
            f'table["n2"] = table[{c}] + table[{d}]\n'
            f'pg.read_scores(table, counts=({a}, "n1", {c}, "n2"))'
        )
    else:
        advice = (
            "Name the columns with t=, z=, p=, text=, estimate= and se=, r= or d= and n=, "
            "counts= or means=. Or work out each score yourself:"
        )
        steps = (
            'table["t"] = table["your estimate"] / table["its standard error"]\n'
            'pg.read_scores(table, t="t")'
        )
    return f" {advice}\n\nimport pandas as pd\ntable = {opening}\n{steps}"


def _four_cells(table: Table) -> list[str]:
    """Four columns of counts that are named like a 2×2 table, or are the only such four."""
    counts = {names.key(name): name for name in table.names if table[name].is_whole}
    for keys in _FOUR_CELLS:
        if all(key in counts for key in keys):
            return [counts[key] for key in keys]
    for yes, no in _OPPOSITES:
        pairs = [(key, key.replace(yes, no)) for key in counts if yes in key]
        if len(pairs := [pair for pair in pairs if pair[1] in counts]) == 2:
            return [counts[key] for pair in pairs for key in pair]
    others = [
        name
        for key, name in counts.items()
        if not (
            names.role_of(name)
            or names.hints(name, Hint.LABEL)
            or names.hints(name, Hint.N)
        )
        and key not in ("year", "trial")
    ]
    return others if len(others) == 4 else []
