"""Putting together a result whose parts are in several columns, such as F, 1, 23 and 5.1.

Each is written out as an article would have it, so that one parser serves for both.
"""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from ...inputs.arrays import Flags
from ..column import Column, combine
from ..diagnostics import Concern
from ..layout import Layout
from ..parsing import names, numbers, text, words
from ..parsing.names import Hint
from ..roles import STATISTICS, Role, Roles, columns_of
from ..table import Table

_OWN_SIGN = re.compile(r"\s*([<>≤≥])=?(.*)")
_KINDS = Role.F, Role.CHI2, Role.R
_KIND_IN_HEADING = {kind: kind for kind in _KINDS} | {Role.WALD: Role.CHI2}
MOST_TERMS = 5  # So few degrees of freedom, alone, count the terms that were tested.
LONGEST_TEST = 60  # A longer cell is a remark, which may speak of some other test.


def _first(table: Table, roles: Roles, role: Role) -> Column:
    return table[roles[role][0] if role in roles else None]


def join(table: Table, roles: Roles, role: Role, name: str, column: Column) -> Column:
    """A column's cells, with each plain number written out as a whole result if need be."""
    part = partial(_first, table, roles)
    if role in (Role.P, Role.VERDICT):
        is_verdict = column.mostly(words.is_verdict) and not column.is_whole
        if not (role == Role.VERDICT or is_verdict or Role.P_OPERATOR in roles):
            return column
        return combine(partial(_write_p, role), column, part(Role.P_OPERATOR))

    kind = _KIND_IN_HEADING.get(names.role_of(name) or role, role)
    if kind == Role.TEXT and names.hints(name, Hint.R):
        kind = Role.R
    test = part(Role.TEST) if kind in (Role.T, Role.TEXT) else table[None]
    degrees = "".join(part(Role.DF).texts)
    two_df = Role.NUMERATOR_DF in roles or re.search("[,;/]", degrees)
    if kind in STATISTICS and not (test.n_labels or two_df or Role.OPERATOR in roles):
        return column
    others = map(part, (Role.OPERATOR, Role.NUMERATOR_DF, Role.DF, Role.N))
    return combine(partial(_write_statistic, kind), column, test, *others)


def _signed(cell: str, operator: str) -> tuple[str | None, str]:
    """A cell's sign and its number. The sign is None if the operator is not understood."""
    if own := _OWN_SIGN.fullmatch(numbers.tidy(cell[:200])):
        return own[1], own[2]
    return "=" if numbers.is_missing(operator) else words.operator(operator), cell


def _write_p(role: Role, cell: str, operator: str) -> str:
    if words.is_yes_or_no(cell) and (role == Role.VERDICT or cell.isalpha()):
        return "significant" if words.is_yes(cell) else "ns"
    sign, value = _signed(cell, operator)
    if sign == "=" or not numbers.parse(value):
        return cell
    return type(cell)(f"p {sign or operator} {value.strip(' ()[]')}")


def _write_statistic(kind: Role, cell: str, *parts: str) -> str:
    test, operator, top, df, size = ("" if numbers.is_missing(p) else p for p in parts)
    sign, value = _signed(cell, operator)
    if not numbers.parse(value):
        return cell
    df = df.strip(" ()[]")
    degrees = "; ".join(filter(None, (top, df)))
    name: str | None = kind
    if test:  # A test that we do not know must not pass for a t.
        name = words.kind_of_test(test) or "unknown"
    elif kind == Role.TEXT and _is_pair(degrees, cell) and "-" not in cell:
        name = Role.F
    if name not in (Role.F, Role.CHI2):  # A t may have its df in either column.
        degrees = df or (top if numbers.value(top) > 1 else "")
    if name == Role.TEXT:
        if sign == "=" or value != cell:
            return cell  # Nothing says what it is, so ``agreement`` may have a say.
        name = Role.T
    degrees = f"({degrees})" if degrees and name not in (Role.P, Role.Z) else ""
    claim = f"{name}{degrees} {sign or operator} {value.strip(' ()[]')}"
    return type(cell)(f"{claim}, n = {size}" if name == Role.R and size else claim)


def _is_pair(degrees: str, cell: str) -> bool:
    """Beside 4.10, the comma in 2,90 is no decimal mark."""
    return bool(re.search(r"[;/]|, |,\d\d?$" if "." in cell else "[;/]|, ", degrees))


def lone_numerator(table: Table, roles: Roles) -> np.ndarray:
    """The degrees of freedom of rows that have only the first of an F's two, or NaN."""
    top = _first(table, roles, Role.NUMERATOR_DF).values
    return np.where((top > 1) & ~_first(table, roles, Role.DF).filled, top, np.nan)


def joint_tests(table: Table, layout: Layout) -> Flags:
    """The rows whose other columns show that a p-value is that of a joint test."""
    roles, found = layout.roles, np.zeros(len(table), dtype=bool)
    if not roles.keys() & {Role.P, Role.VERDICT}:
        return found
    for name in layout.spare + columns_of(roles):
        found |= table[name].says(_names_a_joint_test)
    # Degrees of freedom can show a joint test even if the scores make no use of them.
    unused = [name for name in layout.spare if names.hints(name, Hint.DF)]
    parts = (_first(table, roles, r) for r in (Role.TEST, Role.NUMERATOR_DF))
    df = table[[*roles.get(Role.DF, []), *unused, None][0]]
    by_degrees = combine(_is_joint, *parts, df).map(bool)
    for name in roles.get(Role.P, []) + roles.get(Role.VERDICT, []):
        found |= by_degrees & table[name].filled
    return found


def _names_a_joint_test(cell: str) -> bool:
    is_test = "(" in cell and len(cell) < LONGEST_TEST
    return is_test and text.is_joint(numbers.tidy(cell))


def _is_joint(test: str, top: str, df: str) -> bool:
    filled = (each.strip(" ()[]") for each in (top, df) if not numbers.is_missing(each))
    degrees, kind = "; ".join(filled), words.kind_of_test(test)
    if kind in (Role.T, Role.Z, Role.R):
        return False
    may_count = kind == Role.F or not (kind or numbers.is_missing(test))
    if may_count and "," not in degrees and 1 < numbers.value(degrees) <= MOST_TERMS:
        return True
    return text.is_joint(f"{Role.F if _is_pair(degrees, '.') else kind}({degrees})")


def about_lone_degrees(table: Table, roles: Roles) -> Iterator[Concern]:
    """Among F statistics, a number with one count of degrees of freedom need not be a t."""
    if Role.NUMERATOR_DF not in roles or roles.keys() & {Role.TEST, Role.P}:
        return
    for name in roles.get(Role.TEXT, []):
        lone = ~np.isnan(lone_numerator(table, roles) + table[name].values)
        if lone.any() and names.role_of(name) not in _KIND_IN_HEADING:
            yield Concern(
                "one_df",
                f"The number in {name!r} on {table.where(lone)} has only one count of "
                "degrees of freedom, and was taken as a t. If it is a chi-squared, add a "
                "column that names each row's test.",
            )
