"""Parsing whole columns, each under the file's decimal mark."""

import re
from collections.abc import Callable
from itertools import chain
from math import inf

import numpy as np

from . import fragments, names, numbers
from .request import Doubt, Request, Roles, choosing
from .statistics import Kind, Reason, Statistic, Statistics
from .table import Column, Merged, Stored, Table, combine

_WRAPPED = re.compile(r"\s*\([\d.,]+\)\s*")
_SPLIT = re.compile(r"\D*\d+[\s']\d{3}\D*")  # 2 350 has lost its decimal mark.
_SCORES = {*names.WRITTEN, "saved", "t_min", "t_max"}  # The rest may run to thousands.


def _no_number(cell: str) -> Statistic:
    """Why a cell that should hold a number does not."""
    reason = Reason.NO_VALUE if numbers.is_missing(cell) else Reason.UNREADABLE
    endless = numbers.tidy(cell[:9]).lstrip("+") in ("inf", "∞")
    return Statistic(reason=reason, a=inf if endless else np.nan)


class Cells:
    """The cells of a table, by role. The parts of a group are "counts0" and so on."""

    def __init__(self, table: Table, roles: Roles, request: Request) -> None:
        self.table, self.roles, self._deround = table, roles, request["deround"]
        self.columns: dict[str, Column] = {}
        for role, each in roles.items():
            if role in ("counts", "means"):
                for i, name in enumerate(each):
                    self.columns[f"{role}{i}"] = table.column(name)
            elif role in (*names.SOURCES, *_SCORES, "estimate", "df"):
                self.columns[role] = self._merge(role)
        other = {".": ",", ",": "."}.get(request["decimal"])
        self._thousands = other or self._thousands_mark()

    def read(
        self,
        role: str,
        parse: Callable[[str], Statistic] = _no_number,
        bare: Kind | None = Kind.NONE,
    ) -> Statistics:
        """A column. A lone number is of the kind ``bare``, and ``parse`` reads the rest."""
        column = self.columns.get(role) or self.table.column(None)
        plain = ~np.isnan(column.plain) & (self._thousands != "." and bare is not None)
        units = np.zeros(len(plain))
        if self._deround or role not in _SCORES:
            units[plain] = list(map(numbers.last_digit, column.cells[plain]))

        def statistic(cell: str) -> Statistic:
            mark = "" if type(cell) is Stored else self._thousands
            if bare is None or not (number := numbers.parse(cell, mark)):
                return parse(cell)
            if role in _SCORES and _SPLIT.fullmatch(cell):
                return Statistic(reason=Reason.UNREADABLE)
            # Brackets round some of a column's numbers are an accountant's minus sign.
            sign = -1 if signed and _WRAPPED.fullmatch(cell) else 1
            return Statistic(bare, Reason.NONE, sign * number[0], number[1])

        unwrapped = (numbers.parse(c) for c in column.cells if "(" not in c)
        signed = role in ("estimate", "low", "high") and any(unwrapped)
        others = chain.from_iterable(map(statistic, column.cells[~plain]))
        parsed = np.fromiter(others, float).reshape(-1, len(Statistic._fields))
        fields = Statistic(bare or 0)._asdict() | {"a": column.plain, "unit_a": units}
        for (name, usual), rest in zip(fields.items(), parsed.T, strict=True):
            # A field that is the same throughout need not be spread over a million rows.
            if np.ndim(usual) or not np.allclose(rest, usual, 0, 0, equal_nan=True):
                values = np.full(len(plain), usual, float)
                values[~plain] = rest
                fields[name] = values[column.codes]
        return Statistics.of(len(column.codes), **fields)

    def _merge(self, role: str) -> Column:
        """Columns with the same role may take turns, but must not compete for a row."""

        def only(*cells: str) -> str | None:
            filled = {cell for cell in cells if not numbers.is_missing(cell)} or {""}
            return filled.pop() if len(filled) == 1 else None

        each = self.roles[role]
        if len(each) == 1:
            return self._column(role, each[0])
        merged = combine(only, *(self._column(role, name) for name in each))
        if (clash := merged.map(lambda cell: cell is None)).any():
            answers = [{role: name} for name in each]
            if role in ("low", "high"):  # One end has no keyword of its own.
                answers = [choosing(self.roles | {role: [name]}) for name in each]
            raise Doubt(
                f"There are different values on {self.table.where(clash)} in columns of "
                f"the same kind: {', '.join(map(repr, each))}.",
                *answers,
            )
        return merged

    def _column(self, role: str, name: str) -> Column:
        column = self.table.column(name)
        if role in names.WRITTEN:
            column = fragments.join(self.table, self.roles, role, name)
        if role != "df" and self.table.origin.startswith("workbook"):
            copies = self.table.marked(name, Merged)
            codes = np.where(copies, len(column.cells), column.codes)
            column = Column(np.array([*column.cells, ""], object), codes)
        return column

    def _thousands_mark(self) -> str:
        """Decide what 1,234 and 1.234 mean from the other numbers, or stop and ask."""
        columns = {r: c for r, c in self.columns.items() if r not in ("text", "ci")}
        if not any("," in "".join(column.cells) for column in columns.values()):
            return ""
        proved: set[str] = set()
        doubts: dict[str, dict[str, str]] = {",": {}, ".": {}}  # mark, role, an example
        for role, column in columns.items():
            for cell in (cell for cell in column.cells if type(cell) is not Stored):
                sure, doubt = numbers.marks(cell)
                proved.add(sure)
                doubts.get(doubt, {}).setdefault(role, cell)
        commas, points = doubts[","], doubts["."]
        proved.discard("")
        if proved == {"."} and commas and commas.keys().isdisjoint(_SCORES):
            self.table.notes.append("Commas in numbers such as 1,234 mark thousands.")
            return ","
        unsure = points if proved == {","} else commas
        if not proved and not points and commas.keys() <= _SCORES:
            return ""  # No score runs to thousands.
        for role, cell in unsure.items():
            found = f"{cell.strip()!r} on {self.table.where(columns[role].map(cell.__eq__))}"
            doubt = f"{found} could have a decimal mark or a thousands mark."
            raise Doubt(doubt, {"decimal": "."}, {"decimal": ","})
        return ""
