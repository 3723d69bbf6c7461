"""A table of cells, as a file or a DataFrame gave it."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np
import pandas as pd

from .. import old_names
from ..inputs.arrays import Flags
from .column import Column, joint_codes
from .diagnostics import Diagnostic
from .parsing import names

__getattr__ = old_names.attribute_of(__name__)

NAMES_LISTED = 30


class Format(Enum):
    """Where a table came from."""

    TEXT = auto()
    WORKBOOK = auto()
    STATISTICAL = auto()  # Stata, SPSS or R
    MEMORY = auto()


@dataclass(frozen=True, eq=False)
class Table:
    """Columns under distinct names."""

    columns: Mapping[str, Column]
    lines: pd.Index  # each row's line in the file, or its label in a DataFrame
    format: Format
    origin: str  # the format, in words
    typed: pd.DataFrame | None = None  # the same columns, if they came with types
    separator: str = ""  # that of a text file
    has_header: bool = True
    ragged: Sequence[int] = ()  # the lines that have more cells than the header
    above: str = ""  # the text above the header
    diagnostics: tuple[Diagnostic, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, name: str | None) -> Column:
        """A column. With no name, a column of blanks."""
        if name is None:
            return Column(np.array([""], object), np.zeros(len(self), int))
        return self.columns[name]

    @property
    def names(self) -> list[str]:
        """The column names."""
        return list(self.columns)

    @property
    def listing(self) -> str:
        """The column names, for an error message."""
        return f"The columns are {listed(self.names)}."

    @cached_property
    def copies(self) -> int:
        """How many times over the table holds the same rows. It is nearly always 1."""
        if any(np.gcd.reduce(each.counts) == 1 for each in self.columns.values()):
            return 1
        return int(np.gcd.reduce(np.bincount(joint_codes(*self.columns.values()))))

    def count(self, rows: Flags) -> float:
        """How much evidence some rows are. Pasting a sheet twice over adds none."""
        return int(rows.sum()) / self.copies

    def find(self, wanted: object, keyword: str) -> str:
        """The column that a keyword names, in any letter case."""
        close = [name for name in self.names if names.key(name) == names.key(wanted)]
        matches = [str(wanted)] if str(wanted) in self.names else close
        if len(matches) != 1:
            given = f"{keyword}={wanted!r}"
            raise ValueError(f"{given} does not pick out one column. {self.listing}")
        return matches[0]

    def where(self, rows: Flags) -> str:
        """The first few lines of some rows."""
        first = [*map(str, self.lines[rows][:6])]
        shown = ", ".join([*first[:5], "..."] if len(first) > 5 else first)
        return f"lines {shown}" if len(first) > 1 else f"line {shown}"


def listed(columns: Sequence[str]) -> str:
    """As many names of columns as anyone would read, and a count of the rest."""
    shown = ", ".join(repr(name[:30]) for name in columns[:NAMES_LISTED])
    more = len(columns) - NAMES_LISTED
    return f"{shown} and {more:,} more" if more > 0 else shown


def distinct(headings: Iterable[object]) -> list[str]:
    """Column names, with blank ones numbered by position and repeated ones told apart."""
    result: dict[str, None] = {}
    seen: Counter[str] = Counter()
    for position, raw in enumerate(headings, start=1):
        name = " ".join(str(raw).replace("\ufeff", "").split()) or f"column {position}"
        unique = name
        while unique in result:
            seen[name] += 1
            unique = f"{name} [{seen[name] + 1}]"
        result[unique] = None
    return list(result)
