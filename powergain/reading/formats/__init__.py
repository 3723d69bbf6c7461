"""From a path, an open file or a DataFrame to a ``Table``. Content decides the format."""

from typing import Any

import pandas as pd

from ..options import Options
from ..table import Format, Table
from . import delimited, frames, opening, statfiles

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def load(source: Any, options: Options) -> dict[str, Table]:
    """The tables that ``source`` holds, by name. A lone table has the name ""."""
    if isinstance(source, pd.DataFrame | pd.Series):
        return {"": frames.read(pd.DataFrame(source), Format.MEMORY, "a DataFrame")}
    data, declared = opening.content(source)
    if data.startswith(_WORKBOOKS):
        from . import workbooks  # A CSV file has no need of its libraries.

        return workbooks.read(data, options)
    return statfiles.read(data) or {"": delimited.read(data, options, declared)}
