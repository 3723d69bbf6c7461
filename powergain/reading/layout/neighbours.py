"""Columns that change what a result means: its operator, its tails and its level.

Each is judged by its cells as well as its name, whether or not the user named the source.
"""

import re

import numpy as np

from ..column import Column
from ..diagnostics import Concern, Doubt
from ..options import Options
from ..parsing import names, words
from ..parsing.names import Hint
from ..roles import ERRORS, STATISTICS, Role, Roles
from ..table import Table

MOST_LABELS = 20  # Such a column has only a few distinct cells.
USUAL_LIMITS = (0.1, 0.05, 0.025, 0.01, 0.005, 0.001, 0.0005, 0.0001, 0.00001)


def find(table: Table, roles: Roles, spare: list[str], options: Options) -> Roles:
    """The spare columns that qualify the results, or ``Doubt`` if one may."""
    found: Roles = {}
    if isinstance(options.level, str):
        found[Role.LEVEL] = [table.find(options.level, "level")]
    for name in (name for name in spare if 0 < table[name].n_labels <= MOST_LABELS):
        role = _tails(table, name, roles) or _operator(table, name, roles)
        if not role and not isinstance(options.level, str):
            role = _level(table, name, roles, options.level)
        if role in found:
            raise Doubt(
                f"Both {found[role][0]!r} and {name!r} seem to give each result's {role}.",
                *({"ignore": (each,)} for each in (name, *found[role])),
            )
        if role:
            found[role] = [name]
    return found


def _tails(table: Table, name: str, roles: Roles) -> Role | None:
    column = table[name]
    if not roles.keys() & {Role.P, Role.TEXT, Role.VERDICT}:
        return None
    if any(map(words.tails, column.texts)):
        return Role.TAILS
    if not names.is_about_tails(name) or (
        "side" in name.lower() and "left" in column.texts
    ):
        return None
    is_clear = column.mostly(lambda cell: words.tails(cell, name), numbers=True)
    is_dummy = 0 in column.plain and not names.says_tails(name)
    return Role.TAILS if is_clear and not is_dummy else None


def _operator(table: Table, name: str, roles: Roles) -> Role | None:
    """A column of signs belongs to the p-values or to the statistics."""
    column = table[name]
    p = roles.get(Role.P, [])
    statistics = [each for role in STATISTICS for each in roles.get(role, [])]
    if p and names.hints(name, Hint.BOUND) and _ticks_bounds(table, name, table[p[0]]):
        raise Doubt(
            f"{name!r} may mark the p-values that are only bounds, but it does not say in "
            "which direction. Write <, = or > in its cells.",
            {"ignore": (name,)},
        )
    if not column.mostly(words.operator) or names.hints(name, Hint.DIRECTION):
        return None
    signs = column.map(lambda cell: words.operator(cell) or "")
    is_named = names.hints(name, Hint.OPERATOR, Hint.P)
    at_limits = bool(p) and _are_limits(table[p[0]], signs == "<")
    # L, E and G could stand for anything, and "lower" and "higher" for incomes.
    vague = "[a-zA-Z]" if at_limits or "=" in signs else "[a-zA-Z]{1,7}"
    vague = "(?i)lower|higher" if is_named else vague
    if all(re.fullmatch(vague, cell) for cell in column.filled_cells):
        return None
    place = table.names.index(name)
    following = "".join(table.names[place + 1 : place + 2])
    preceding = "".join(table.names[max(place - 1, 0) : place])
    if names.hints(name, Hint.P) or following in p:
        return Role.P_OPERATOR if p else None
    if following in statistics:
        return Role.OPERATOR
    if names.role_of(following) in (*STATISTICS, Role.F, Role.CHI2, Role.P):
        return None  # It belongs to a column that is not in use.
    # A mix of < and > alone is more likely the direction of an effect.
    if not (is_named or at_limits or "=" in signs or not {"<", ">"} <= set(signs)):
        return None
    if statistics and not at_limits and (preceding in statistics or not p):
        return Role.OPERATOR
    return Role.P_OPERATOR if p else None


def _ticks_bounds(table: Table, name: str, p: Column) -> bool:
    """A dummy such as "debt_LT" is about p-values only if they, or its heading, show it."""
    column = table[name]
    if not all(map(words.is_yes_or_no, column.filled_cells)):
        return False
    yes = column.map(words.is_yes)
    return names.hints(name, Hint.P) or _are_limits(p, yes) != _are_limits(p, ~yes)


def _are_limits(p: Column, rows: np.ndarray) -> bool:
    """Whether the p-values of some rows are mostly the usual levels of significance."""
    return bool(rows.any() and np.isin(p.values[rows], USUAL_LIMITS).mean() > 0.8)


def _level(table: Table, name: str, roles: Roles, usual: float) -> Role | None:
    column = table[name]
    in_brackets = Role.ESTIMATE in roles and roles.keys().isdisjoint(ERRORS)
    if not (in_brackets or roles.keys() & {Role.LOW, Role.CI}):
        return None
    levels = {words.level(cell) for cell in column.filled_cells}
    if not levels <= set(words.USUAL_LEVELS) or levels == {usual}:
        return None
    is_alpha = bool(len(column.numbers)) and column.numbers.max() < 0.5
    if names.hints(name, Hint.LEVEL) and not is_alpha:
        return Role.LEVEL
    # With no such name, it takes the commonest levels alone to raise a doubt.
    if is_alpha:
        possible = names.hints(name, Hint.ALPHA, Hint.LEVEL)
    else:
        possible = levels <= {0.9, 0.95, 0.99} and not names.role_of(name)
    if not possible:
        return None
    doubt = f"{name!r} may give the level of each interval."
    if is_alpha and names.key(name) in ("alpha", "α"):
        raise Doubt(doubt, {"level": name}, {"ignore": (name,)}, testable=True)
    finding = f"{doubt} It was not used."
    unused = Concern("level_unused", finding, "see level= and ignore=.")
    answers = {"ignore": (name,)}, {"level": name}
    raise Doubt(doubt, *answers, default=unused, testable=True)
