"""Parsing whole columns, each under the file's decimal mark."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain
from math import nan

import numpy as np
import pandas as pd

from ..inputs.arrays import Flags, Floats
from . import fragments, limits, numbers, text
from .columns import Roles
from .names import keyword
from .statistics import Kind, Reason, Statistic, Statistics
from .table import Merged, Stored, Table

# These may run to thousands.
_AMOUNTS = ("estimate", "se", "variance", "low", "high", "df")
_WRAPPED = re.compile(r"\s*\([\d.,]+\)\s*")


@dataclass(frozen=True, eq=False)
class Column:
    """The numbers in a column, the size of each one's last digit, and what is wrong."""

    values: Floats
    units: Floats
    reasons: Floats


class Cells:
    """The cells of a table, by role."""

    def __init__(self, table: Table, roles: Roles, decimal: str | None) -> None:
        self._table, self._roles = table, roles
        self._columns = {role: self._merge(role) for role in roles if role != "study"}
        self._thousands = (
            {".": ",", ",": "."}[decimal] if decimal else self._thousands_mark()
        )

    def __contains__(self, role: str) -> bool:
        return role in self._columns

    def stored(self, role: str) -> Flags:
        """Which cells were stored as numbers, not as the digits that were typed."""
        return np.array(
            [type(cell) is Stored for cell in self._columns[role]], dtype=bool
        )

    def numbers(self, role: str) -> Column:
        """A column of plain numbers. With no such column, every row is missing."""
        n = len(self._table.cells)
        if role not in self:
            return Column(
                np.full(n, nan), np.zeros(n), np.full(n, float(Reason.NO_VALUE))
            )

        def parse(cell: str) -> tuple[float, ...]:
            if number := self._number(cell):
                return (*number, Reason.NONE)
            tidied = numbers.tidy(cell[: limits.MAX_RESULT_LENGTH])
            if tidied.lstrip("+") in ("inf", "∞") and role == "df":
                return np.inf, 0, Reason.NONE
            if numbers.is_missing(tidied):
                return nan, 0, Reason.NO_VALUE
            return nan, 0, Reason.BOUND if tidied[0] in "<>≤≥" else Reason.UNREADABLE

        cells = self._columns[role]
        values, units, reasons = _each(parse, cells, 3)
        if role in ("estimate", "low", "high") and "(" in "".join(cells):
            # Brackets round some of a column's numbers are an accountant's minus sign.
            wrapped = np.array([bool(_WRAPPED.fullmatch(cell)) for cell in cells])
            if (~wrapped & (reasons == 0)).any():
                values[wrapped] *= -1
        return Column(values, units, reasons)

    def results(self, role: str, bare: Kind) -> Statistics:
        """A column in which each cell is a number of the kind ``bare``, or a full result."""

        def parse(cell: str) -> Statistic:
            if number := self._number(cell):
                return Statistic(bare, Reason.NONE, *number)
            return text.parse(cell, bare)

        return self.parsed(role, parse)

    def parsed(self, role: str, parse: Callable[[str], Statistic]) -> Statistics:
        """A column, with ``parse`` applied to each cell."""
        fields = _each(parse, self._columns[role], len(Statistic._fields))
        return Statistics(dict(zip(Statistic._fields, fields, strict=True)))

    def _number(self, cell: str) -> tuple[float, float] | None:
        return numbers.parse(cell, "" if type(cell) is Stored else self._thousands)

    def _merge(self, role: str) -> list[str]:
        """Columns with the same role may take turns, but must not compete for a row."""
        names = self._roles[role]
        merged = self._read(names[0], role)
        for name in names[1:]:
            for i, cell in enumerate(self._read(name, role)):
                if numbers.is_missing(numbers.tidy(merged[i])):
                    merged[i] = cell
                elif not numbers.is_missing(numbers.tidy(cell)) and cell != merged[i]:
                    raise ValueError(
                        f"Line {self._table.lines[i]} has different values in columns of the "
                        f"same kind: {', '.join(map(repr, names))}. "
                        f"Choose with {keyword(role)}=."
                    )
        return merged

    def _read(self, name: str, role: str) -> list[str]:
        cells = self._table.text(name)
        if max(map(len, cells)) > limits.MAX_CELL_LENGTH:
            longest = max(range(len(cells)), key=lambda i: len(cells[i]))
            raise limits.long_cell(f"line {self._table.lines[longest]}")
        if role != "df" and Merged in set(map(type, cells)):
            cells = ["" if type(cell) is Merged else cell for cell in cells]
        return fragments.join(self._table, name, role, cells)

    def _thousands_mark(self) -> str:
        """Decide what 1,234 and 1.234 mean from the other numbers, or stop and ask."""
        roles = [role for role in (*_AMOUNTS, "t", "z", "p") if role in self]
        if not any("," in "".join(self._columns[role]) for role in roles):
            return ""
        proved: set[str] = set()
        doubts: dict[str, dict[str, str]] = {",": {}, ".": {}}  # mark, role, an example
        for role in roles:
            for cell in dict.fromkeys(
                c for c in self._columns[role] if type(c) is not Stored
            ):
                sure, doubt = numbers.marks(cell)
                proved.add(sure)
                if doubt:
                    doubts[doubt].setdefault(role, cell)
        point, comma = "." in proved, "," in proved
        if point and not comma and doubts[","] and doubts[","].keys() <= set(_AMOUNTS):
            self._table.notes.append("Commas in numbers such as 1,234 mark thousands.")
            return ","
        scores_only = doubts[","].keys().isdisjoint(_AMOUNTS) and not doubts["."]
        unsure = {} if (comma or scores_only) and not point else doubts[","]
        unsure = unsure or (doubts["."] if comma and not point else {})
        for role, cell in unsure.items():
            line = self._table.lines[self._columns[role].index(cell)]
            raise ValueError(
                f"{cell.strip()!r} on line {line} could have a decimal mark or a thousands "
                'mark. Say which the file uses for decimals: decimal="." or decimal=",".'
            )
        return ""


def _each(
    parse: Callable[[str], tuple[float, ...]], cells: list[str], width: int
) -> list[Floats]:
    """Parse each distinct cell once, and return one array for each field."""
    codes, distinct = pd.factorize(np.array(cells, dtype=object))
    flat = chain.from_iterable(map(parse, distinct.tolist()))
    parsed = np.fromiter(flat, float, width * len(distinct)).reshape(-1, width)
    return [field[codes] for field in parsed.T]
