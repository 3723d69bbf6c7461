"""A table whose columns already have types."""

import numpy as np
import pandas as pd
from pandas.api.types import is_float_dtype, is_integer_dtype

from ...inputs import arguments
from ..column import Column, NumberColumn, Stored
from ..table import Format, Table, distinct


def read(frame: pd.DataFrame, kind: Format, origin: str) -> Table:
    """The table in a DataFrame. Labels that it keeps in its index count as columns."""
    if any(name is not None for name in frame.index.names):
        labels = frame.index.to_frame()
        extra = [name for name in labels if isinstance(name, str) and name not in frame]
        frame = pd.concat([frame, labels[extra]], axis=1)
    typed = pd.DataFrame(frame.set_axis(distinct(frame.columns), axis=1))
    typed.attrs = {}
    for name in (name for name in typed if is_float_dtype(typed[name])):
        typed[name] = as_decimals(typed[name])
    columns = {str(name): _column(values) for name, values in typed.items()}
    return Table(columns, typed.index, kind, origin, typed)


def as_decimals(column: pd.Series) -> pd.Series:
    """A column of floats, with any that were in single precision as they were typed."""
    stored = column.to_numpy(float, na_value=np.nan)
    typed = arguments.as_decimals(stored)
    if typed is stored:
        return column
    return pd.Series(typed, column.index, name=column.name)


def _column(values: pd.Series) -> Column:
    if is_float_dtype(values) or is_integer_dtype(values):
        return NumberColumn(values)
    cells = (v if isinstance(v, str) else Stored(v) for v in values.tolist())
    return Column.of(np.where(values.isna(), "", np.fromiter(cells, object)))
