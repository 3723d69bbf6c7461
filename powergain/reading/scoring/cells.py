"""Parsing whole columns, each under the file's decimal mark."""

import re
from collections.abc import Callable
from itertools import chain
from math import inf
from typing import Any

import numpy as np

from ...inputs import rounding
from ..column import Column, Merged, Stored, combine
from ..diagnostics import Diagnostic, Doubt, Note
from ..options import Options, choosing
from ..parsing import numbers
from ..roles import RESULTS, WRITTEN, Role, Roles
from ..statistics import Kind, Reason, Statistic, Statistics
from ..table import Format, Table
from . import split_results

_WRAPPED = re.compile(r"\s*\([\d.,]+\)\s*")
_SPLIT = re.compile(r"\D*\d+[\s']\d{3}\D*")  # 2 350 has lost its decimal mark.
_NEVER_THOUSANDS = WRITTEN | {Role.D, Role.SAVED}
_SIGNED = (Role.ESTIMATE, Role.LOW, Role.HIGH, Role.D)
# The columns of these roles are the parts of one result. Others take turns.
_IN_PARTS = (Role.COUNTS, Role.MEANS, Role.SAVED)


def _no_number(cell: str) -> Statistic:
    """Why a cell that should hold a number does not."""
    reason = Reason.NO_VALUE if numbers.is_missing(cell) else Reason.UNREADABLE
    endless = numbers.tidy(cell[:9]).lstrip("+") in ("inf", "∞")
    return Statistic(reason=reason, a=inf if endless else np.nan)


def _as_decimals(table: Table, name: str) -> Column:
    """A column, with any numbers that were in single precision as they were typed."""
    column, is_file = table[name], table.typed is None
    places, typed = rounding.from_single(column.cell_values, written=is_file)
    if not len(places):
        return column
    cells = column.cells.copy()
    cells[places] = np.fromiter(map(Stored, typed.tolist()), object)
    return Column(cells, column.codes)


class Cells:
    """The cells of a table, by role and by part."""

    def __init__(self, table: Table, roles: Roles, options: Options) -> None:
        self.table, self.roles, self._deround = table, roles, options.deround
        self._parts: dict[Role, list[Column]] = {}
        for role, each in roles.items():
            if role in _IN_PARTS or (role == Role.N and Role.D in roles):
                self._parts[role] = [_as_decimals(table, name) for name in each]
            elif role in RESULTS or role == Role.DF:
                self._parts[role] = [self._merge(role)]
        self.diagnostics: list[Diagnostic] = []
        other = {".": ",", ",": "."}.get(options.decimal or "")
        self._thousands = other or self._thousands_mark()
        if self._thousands and not other:
            self.diagnostics.append(
                Note("thousands", "Commas in numbers such as 1,234 mark thousands.")
            )

    def __getitem__(self, role: Role) -> Column:
        """The column of a role, with each result in one cell. It is blank if there is none."""
        return self._parts.get(role, [self.table[None]])[0]

    def parts(self, role: Role) -> list[Statistics]:
        """The numbers in each column of a role."""
        return [self.read(role, part=i) for i in range(len(self._parts[role]))]

    def read(
        self,
        role: Role,
        parse: Callable[[str], Statistic] = _no_number,
        bare: Kind | None = Kind.NONE,
        part: int = 0,
    ) -> Statistics:
        """A column. A lone number is of the kind ``bare``, and ``parse`` reads the rest."""
        column = self._parts[role][part] if part else self[role]
        plain = ~np.isnan(column.plain) & (self._thousands != "." and bare is not None)
        units: Any = 0.0
        # Some checks allow for an interval's rounding.
        in_interval = role in _SIGNED and self.roles.keys() & {Role.LOW, Role.CI}
        if self._deround or in_interval:
            units = np.zeros(len(plain))
            units[plain] = list(map(numbers.last_digit, column.cells[plain]))
        # Brackets round only some of a column's numbers are an accountant's minus sign.
        unwrapped = (numbers.parse(cell) for cell in column.texts if "(" not in cell)
        accountant = role in _SIGNED and (plain.any() or any(unwrapped))

        def statistic(cell: str) -> Statistic:
            mark = "" if type(cell) is Stored else self._thousands
            if bare is None or not (number := numbers.parse(cell, mark)):
                return parse(cell)
            if role in _NEVER_THOUSANDS and _SPLIT.fullmatch(cell):
                return Statistic(reason=Reason.UNREADABLE)
            sign = -1 if accountant and _WRAPPED.fullmatch(cell) else 1
            return Statistic(bare, Reason.NONE, sign * number[0], number[1])

        rest = column.texts if plain.any() else column.cells
        parsed = np.fromiter(chain.from_iterable(map(statistic, rest)), float)
        by_field = parsed.reshape(-1, len(Statistic._fields)).T
        fields = Statistic(bare or 0)._asdict() | {"a": column.plain, "unit_a": units}
        for (name, usual), others in zip(fields.items(), by_field, strict=True):
            # A field that is the same throughout need not be spread over a million rows.
            if np.ndim(usual) or not np.allclose(others, usual, 0, 0, equal_nan=True):
                values = np.full(len(plain), usual, float)
                values[~plain] = others
                fields[name] = values[column.codes]
        return Statistics.of(len(column.codes), **fields)

    def _merge(self, role: Role) -> Column:
        """Columns with the same role may take turns, but must not compete for a row."""

        def only(*cells: str) -> str | None:
            filled = {cell for cell in cells if not numbers.is_missing(cell)} or {""}
            return filled.pop() if len(filled) == 1 else None

        each = self.roles[role]
        if len(each) == 1:
            return self._column(role, each[0])
        merged = combine(only, *(self._column(role, name) for name in each))
        if (clash := merged.map(lambda cell: cell is None)).any():
            answers = [{str(role): name} for name in each]
            if role in (Role.LOW, Role.HIGH):  # One end has no keyword of its own.
                answers = [choosing(self.roles | {role: [name]}) for name in each]
            raise Doubt(
                f"There are different values on {self.table.where(clash)} in columns of "
                f"the same kind: {', '.join(map(repr, each))}.",
                *answers,
                about_source=role in RESULTS,
            )
        return merged

    def _column(self, role: Role, name: str) -> Column:
        column = _as_decimals(self.table, name)
        if role in WRITTEN:
            column = split_results.join(self.table, self.roles, role, name, column)
        if role != Role.DF and self.table.format == Format.WORKBOOK:
            copies = self.table[name].map(lambda cell: isinstance(cell, Merged))
            codes = np.where(copies, len(column.cells), column.codes)
            column = Column(np.array([*column.cells, ""], object), codes)
        return column

    def _thousands_mark(self) -> str:
        """Decide what 1,234 and 1.234 mean from the other numbers, or stop and ask."""
        columns = [
            (role, column)
            for role, parts in self._parts.items()
            for column in parts
            if role not in (Role.TEXT, Role.CI)
        ]
        if not any("," in "".join(column.texts) for _, column in columns):
            return ""
        proved: set[str] = set()
        # For each mark that is in doubt, and each role, an example and its column.
        doubts: dict[str, dict[Role, tuple[str, Column]]] = {",": {}, ".": {}, "": {}}
        for role, column in columns:
            for cell in (cell for cell in column.cells if type(cell) is not Stored):
                sure, doubt = numbers.marks(cell)
                proved.add(sure)
                doubts[doubt].setdefault(role, (cell, column))
        commas, points = doubts[","], doubts["."]
        proved.discard("")
        if proved == {"."} and commas and commas.keys().isdisjoint(_NEVER_THOUSANDS):
            return ","
        if not proved and not points and commas.keys() <= _NEVER_THOUSANDS:
            return ""
        for cell, column in (points if proved == {","} else commas).values():
            found = f"{cell.strip()!r} on {self.table.where(column.map(cell.__eq__))}"
            doubt = f"{found} could have a decimal mark or a thousands mark."
            raise Doubt(doubt, {"decimal": "."}, {"decimal": ","})
        return ""
