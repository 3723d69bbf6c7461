"""A table of cells, with each column read only as often as it must be."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd

from ..inputs.arrays import Flags, Floats, Integers
from . import limits, names, numbers

_UNROUNDED = re.compile(r"-?\d+\.\d{10,}")
_NOT_PLAIN = re.compile(rf" (?!{numbers.PLAIN.pattern} |\Z)")


class Stored(str):
    """A number that a spreadsheet stored, and whose trailing zeros are therefore lost."""


class Merged(str):
    """The lower part of a merged cell. It repeats a label, but not a result."""


@dataclass(frozen=True, eq=False)
class Column:
    """A column's distinct cells, so that each is parsed once, and each row's place there."""

    cells: np.ndarray
    codes: Integers

    def map(self, function: Callable[[str], Any]) -> np.ndarray:
        """A function of each row's cell."""
        return np.array([function(cell) for cell in self.cells])[self.codes]

    @cached_property
    def plain(self) -> Floats:
        """The value of each distinct cell that is a number and nothing more, or NaN."""
        # One search of all the cells together is quicker than a match for each.
        joined = f" {' '.join(self.cells.tolist())} "
        if joined.count(" ") == len(self.cells) + 1 and not _NOT_PLAIN.search(joined):
            return self.cells.astype(float)
        found = np.fromiter(map(numbers.PLAIN.fullmatch, self.cells), bool)
        return np.where(found, self.cells, "nan").astype(float)

    @cached_property
    def _words(self) -> list[str]:
        pairs = zip(self.cells, np.isnan(self.plain).tolist(), strict=True)
        return [numbers.tidy(cell) if is_text else "" for cell, is_text in pairs]

    def matches(self, pattern: re.Pattern[str]) -> Flags:
        """The rows whose cell is no plain number, and matches a pattern once it is tidied."""
        found = (word and pattern.fullmatch(word) for word in self._words)
        return np.fromiter(found, bool)[self.codes]


def combine(function: Callable[..., Any], *columns: Column) -> Column:
    """A function of several columns, worked out once for each distinct row."""
    codes = np.zeros(len(columns[0].codes), dtype=int)
    for column in columns:
        codes = pd.factorize(codes * len(column.cells) + column.codes)[0]
    firsts = np.unique(codes, return_index=True)[1]
    cells = map(function, *(column.cells[column.codes[firsts]] for column in columns))
    return Column(np.fromiter(cells, object), codes)


@dataclass(eq=False)
class Table:
    """The cells of a file or DataFrame, under distinct column names."""

    cells: pd.DataFrame  # The index has each row's line, or its label in a DataFrame.
    origin: str
    from_grid: bool = False  # if so, every cell is text
    has_header: bool = True
    ragged: Sequence[int] = ()  # the lines that have more cells than the header
    above: str = ""  # the text above the header
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    _columns: dict[str, Column] = field(default_factory=dict)
    _samples: dict[str, list[str]] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        """The column names."""
        return list(self.cells.columns)

    @property
    def listing(self) -> str:
        """The column names, for an error message."""
        return f"The columns are {', '.join(repr(n[:60]) for n in self.names[:40])}."

    def find(self, wanted: object, role: str) -> str:
        """The column that a keyword names, in any letter case."""
        close = [name for name in self.names if names.key(name) == names.key(wanted)]
        matches = [str(wanted)] if str(wanted) in self.names else close
        if len(matches) != 1:
            given = f"{'ci' if role in ('low', 'high') else role}={wanted!r}"
            raise ValueError(f"{given} does not pick out one column. {self.listing}")
        return matches[0]

    def for_trial(self) -> "Table":
        """A copy on which to try a reading, with only some rows if there are very many."""
        step = -(-len(self.cells) // limits.TRIAL_ROWS) or 1
        kept = self._columns if step == 1 else {}
        cells = self.cells.iloc[::step]
        return replace(self, cells=cells, notes=[], cautions=[], _columns=kept)

    def where(self, rows: Flags) -> str:
        """The first few lines of some rows."""
        first, count = ", ".join(map(str, self.cells.index[rows][:5])), int(rows.sum())
        return f"line{'s' * (count > 1)} {first}{', ...' * (count > 5)}"

    def text(self, name: str, step: int = 1) -> np.ndarray:
        """A column as text, with missing values empty."""
        column = self.cells[name].iloc[::step]
        if self.from_grid:
            return column.to_numpy()
        cells = (v if isinstance(v, str) else Stored(v) for v in column.tolist())
        return np.where(column.isna(), "", np.fromiter(cells, object))

    def sample(self, name: str) -> list[str]:
        """Filled cells from all along a column."""
        if name not in self._samples:
            cells = self.text(name, len(self.cells) // 1000 + 1)
            self._samples[name] = [c for c in cells if not numbers.is_missing(c)]
        return self._samples[name]

    def values(self, name: str) -> Floats:
        """The numbers in a column's sample."""
        return np.array([n[0] for n in map(numbers.parse, self.sample(name)) if n])

    def is_whole(self, name: str) -> bool:
        """Whether a column holds only whole numbers, typed as such."""
        cells = self.sample(name)
        return bool(cells) and all(re.fullmatch(r"\s*-?\d+(\.0)?\s*", c) for c in cells)

    def mostly(self, name: str, test: Callable[[str], object]) -> bool:
        """Whether most of a column's filled cells pass a test."""
        cells = self.sample(name)[:: len(self.sample(name)) // 200 + 1]
        return 2 * sum(map(bool, map(test, cells))) > len(cells)

    def column(self, name: str | None) -> Column:
        """A column's distinct cells. With no name, a column of blanks."""
        if name is None:
            return Column(np.array([""], object), np.zeros(len(self.cells), int))
        if name not in self._columns:
            cells, sample = self.text(name), self.sample(name)
            codes = np.arange(len(cells))
            # Unrounded numbers do not repeat, and in a long column it is slow to check.
            long = len(cells) > limits.TRIAL_ROWS and len(set(sample)) == len(sample)
            if not (long and self.mostly(name, _UNROUNDED.fullmatch)):
                codes, cells = pd.factorize(cells)
            lengths = np.fromiter(map(len, cells), int)
            if lengths.max() > limits.MAX_CELL_LENGTH:
                raise limits.long_cell(self.cells.index[int(lengths[codes].argmax())])
            self._columns[name] = Column(cells, codes)
        return self._columns[name]

    def marked(self, name: str, mark: type[str]) -> Flags:
        """Which of a column's cells are ``Stored``, or ``Merged``."""
        return np.fromiter(map(isinstance, self.text(name), repeat(mark)), bool)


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


def from_frame(frame: pd.DataFrame, origin: str) -> Table:
    """A table whose columns are already typed."""
    if any(name is not None for name in frame.index.names):  # Labels kept in the index.
        labels = frame.index.to_frame()
        extra = [name for name in labels if isinstance(name, str) and name not in frame]
        frame = pd.concat([frame, labels[extra]], axis=1)
    cells = frame.set_axis(distinct(frame.columns), axis=1)
    for name in (name for name in cells if str(cells[name].dtype).lower() == "float32"):
        # Widened bit by bit, 1.96 would become 1.96000004, and significant.
        single = cells[name].to_numpy("float32", na_value=np.nan)
        cells[name] = single.astype(str).astype(float)
    return Table(cells, origin)
