"""A column of cells. Whatever is asked of it is answered from all of its rows.

Each distinct cell is stored and parsed once, which is what makes that affordable.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import compress, count
from typing import Any

import numpy as np
import pandas as pd

from ..inputs.arrays import Flags, Floats, Integers
from .parsing import numbers

_NOT_PLAIN = re.compile(rf" (?!{numbers.PLAIN.pattern} |\Z)")
_WHOLE = re.compile(r"\s*-?\d+(\.0)?\s*")


class Stored(str):
    """A number that a spreadsheet stored, and whose trailing zeros are therefore lost."""


class Merged(str):
    """The lower part of a merged cell. It repeats a label, but not a result."""


class Column:
    """The distinct ``cells`` of a column, and each row's place among them, its ``codes``."""

    def __init__(self, cells: np.ndarray, codes: Integers) -> None:
        self.cells, self.codes = cells, codes

    @staticmethod
    def of(cells: Iterable[str]) -> "Column":
        """The column with these cells. Equal text of another type stays apart."""
        places: defaultdict[Any, int] = defaultdict(count().__next__)
        keys = (cell if type(cell) is str else (type(cell), cell) for cell in cells)
        codes = np.fromiter(map(places.__getitem__, keys), int)
        distinct = (key if type(key) is str else key[1] for key in places)
        return Column(np.fromiter(distinct, object), codes)

    # These have an entry for each distinct cell.

    @cached_property
    def plain(self) -> Floats:
        """The value of each cell that is a number and nothing more, or else NaN."""
        # One search of all the cells together is quicker than a match for each.
        joined = f" {' '.join(self.cells.tolist())} "
        if joined.count(" ") == len(self.cells) + 1 and not _NOT_PLAIN.search(joined):
            return self.cells.astype(float)
        found = np.fromiter(map(numbers.PLAIN.fullmatch, self.cells), bool)
        return np.where(found, self.cells, "nan").astype(float)

    @cached_property
    def texts(self) -> np.ndarray:
        """The cells that are not plain numbers."""
        return self.cells[np.isnan(self.plain)]

    @cached_property
    def counts(self) -> Integers:
        """The number of rows that have each cell."""
        return np.bincount(self.codes, minlength=len(self.plain))

    def _for_texts(self, function: Callable[[str], Any], otherwise: Any) -> np.ndarray:
        found = np.full(len(self.plain), otherwise)
        values = map(function, self.texts)
        found[np.isnan(self.plain)] = np.fromiter(values, found.dtype)
        return found

    @cached_property
    def cell_values(self) -> Floats:
        """The number in each cell, however it was typed, or NaN."""
        return self._for_texts(numbers.value, self.plain)

    @cached_property
    def _is_filled(self) -> Flags:
        return ~self._for_texts(numbers.is_missing, False) & (self.counts > 0)

    # These have an entry for each row.

    @property
    def values(self) -> Floats:
        """The number in each row, or NaN."""
        return self.cell_values[self.codes]

    @property
    def filled(self) -> Flags:
        """The rows that say something."""
        return self._is_filled[self.codes]

    @cached_property
    def groups(self) -> Integers:
        """The same number for rows with the same label, in order of first appearance."""
        return pd.factorize(pd.factorize(self.cells)[0][self.codes])[0]

    def map(self, function: Callable[[str], Any]) -> np.ndarray:
        """A function of each row's cell."""
        return np.array([function(cell) for cell in self.cells])[self.codes]

    def says(self, test: Callable[[str], object]) -> Flags:
        """The rows whose cell is no plain number, and passes a test."""
        return self._for_texts(test, False)[self.codes]

    # These describe the whole column.

    @property
    def filled_cells(self) -> np.ndarray:
        """The distinct cells that say something."""
        return self.cells[self._is_filled]

    @property
    def n_labels(self) -> int:
        """How many distinct cells say something."""
        return int(self._is_filled.sum())

    @cached_property
    def numbers(self) -> Floats:
        """The values of the rows that have one."""
        values = self.values
        return values[~np.isnan(values)]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most of the filled rows hold a number."""
        numeric = self.counts[~np.isnan(self.cell_values)].sum()
        return bool(2 * numeric > self.counts[self._is_filled].sum())

    @cached_property
    def is_whole(self) -> bool:
        """Whether it holds only whole numbers, typed as such."""
        values = self.cell_values[self._is_filled]
        if not len(values) or (values != values.round()).any():
            return False
        return all(map(_WHOLE.fullmatch, self.filled_cells))

    @property
    def is_dummy(self) -> bool:
        """Whether it holds nothing but 0 and 1, in more rows than chance would explain."""
        binary = self.is_numeric and np.isin(self.numbers, (0, 1)).all()
        return bool(binary and len(self.numbers) > 3 and 0 in self.numbers)

    @property
    def are_sizes(self) -> bool:
        """Whether its numbers could be the sizes of samples."""
        least = 0 if self.is_whole else 1  # A size that is not known may be coded as 0.
        values = self.numbers
        return self.is_numeric and values.min() >= least and values.max() > 2

    def mostly(self, test: Callable[[str], object], *, numbers: bool = False) -> bool:
        """Whether most filled rows pass a test. Plain ones fail unless ``numbers`` is set."""
        tried = self._is_filled & (numbers | np.isnan(self.plain))
        half, counts = self.counts[self._is_filled].sum() / 2, self.counts[tried]
        passed = compress(counts, map(test, self.cells[tried]))
        return bool(counts.sum() > half and sum(passed) > half)


class NumberColumn(Column):
    """A column that came as numbers. They are written out only if that is needed."""

    def __init__(self, column: pd.Series) -> None:
        self.codes, self._distinct = pd.factorize(column, use_na_sentinel=False)
        values = self._distinct.to_numpy(float, na_value=np.nan)
        self.plain = np.where(np.isfinite(values), values, np.nan)
        self.texts = self._written(self._distinct[np.isnan(self.plain)])

    @cached_property
    def cells(self) -> np.ndarray:  # type: ignore[override]
        return self._written(self._distinct)

    @staticmethod
    def _written(values: pd.Index) -> np.ndarray:
        cells = np.fromiter(map(Stored, values.tolist()), object)
        return np.where(values.isna(), "", cells)


def combine(function: Callable[..., Any], *columns: Column) -> Column:
    """A function of several columns, worked out once for each distinct row."""
    codes = joint_codes(*columns)
    firsts = np.unique(codes, return_index=True)[1]
    cells = map(function, *(column.cells[column.codes[firsts]] for column in columns))
    return Column(np.fromiter(cells, object), codes)


def joint_codes(*columns: Column) -> Integers:
    """The same number for rows that agree in all these columns."""
    codes = np.zeros(len(columns[0].codes), dtype=int)
    for column in columns:
        codes = pd.factorize(codes * (column.codes.max() + 1) + column.codes)[0]
    return codes
