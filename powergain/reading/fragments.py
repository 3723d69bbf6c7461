"""Putting together a result whose parts are in several columns, such as F, 1, 23 and 5.1."""

import re

from . import names, numbers
from .table import Table

_KINDS = {
    "t": r"t|.*\bt[ -]?(?:test|stat\w*|value)|.*product-moment.*",
    "z": r"z(?:[ -]?(?:test|stat\w*|score))?",
    "f": r"f(?:[ -]?(?:test|stat\w*))?|.*anc?ova",
    "chi2": r".*\b(?:chi|χ|x)\W?(?:2|sq).*",
    "r": r"r|(?:pearson'?s? )?correlation",
    "p": r"p(?:[ -]?value)?",
}
_KIND = re.compile("|".join(f"(?P<{kind}>{form})" for kind, form in _KINDS.items()))
_RELATIONS = {"<", ">", "≤", "≥", "<=", ">="}


def join(table: Table, name: str, role: str, cells: list[str]) -> list[str]:
    """A column's cells, with each plain number written out as a whole result if need be."""
    if role not in ("t", "text", "p"):
        return cells
    relations = _relations(table, name)
    kinds = None if role == "p" else _kinds(table, name)
    if not (relations or kinds):
        return cells
    degrees, sizes = (
        _parts(table, "df[12]?|parameter"),
        _parts(table, "n|ni|samplesize"),
    )
    joined = list(cells)
    for i, cell in enumerate(cells):
        kind = (kinds and kinds[i]) or ("p" if role == "p" else "t")
        relation = (relations and relations[i]) or "="
        if numbers.parse(cell):
            df = f"({degrees[i]})" if degrees[i] and kind not in ("p", "t") else ""
            size = f", n = {sizes[i]}" if kind == "r" and sizes[i] else ""
            joined[i] = type(cell)(f"{kind}{df} {relation} {cell.strip(' ()[]')}{size}")
    return joined


def type_column(table: Table) -> str | None:
    """The column that says which test each row is, if there is one."""
    for name in table.names:
        if re.search("test|type|stat|kind|method", names.key(name)):
            cells = table.sample(name)
            if 2 * sum(bool(_kind(cell)) for cell in cells) > len(cells):
                return name
    return None


def _kind(cell: str) -> str | None:
    match = _KIND.fullmatch(numbers.tidy(cell[:200]))
    return match.lastgroup if match else None


def _kinds(table: Table, name: str) -> list[str] | None:
    if test := names.statistic_of(name):
        return [test] * len(table.cells)
    column = type_column(table)
    if column is None:
        return None
    table.notes.append(f"The type of each statistic in {name!r} comes from {column!r}.")
    cells = table.text(column)
    # A test that we do not know must not pass for a t.
    kind = {
        cell: _kind(cell) or ("unknown" if cell.strip() else "") for cell in set(cells)
    }
    return [kind[cell] for cell in cells]


def _relations(table: Table, name: str) -> list[str] | None:
    """The signs in a column of <, = and > that stands just before this one."""
    position = table.names.index(name)
    before = table.names[position - 1]
    if not position or not any(
        c.strip() in {"=", *_RELATIONS} for c in table.sample(before)
    ):
        return None
    return [
        cell.strip() if cell.strip() in _RELATIONS else ""
        for cell in table.text(before)
    ]


def _parts(table: Table, pattern: str) -> list[str]:
    """For each row, the filled cells of the columns with matching names."""
    columns = [
        table.text(n) for n in table.names if re.fullmatch(pattern, names.key(n))
    ]
    rows = zip(*columns, strict=True) if columns else [()] * len(table.cells)
    return [
        "; ".join(c for c in row if not numbers.is_missing(numbers.tidy(c)))
        for row in rows
    ]
