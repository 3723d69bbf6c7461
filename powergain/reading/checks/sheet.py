"""What every check is given."""

from typing import NamedTuple

from ..layout import Layout
from ..options import Options
from ..scoring.rows import ScoredRows
from ..table import Table


class Sheet(NamedTuple):
    """A table, and all that the earlier stages made of it."""

    table: Table
    options: Options
    layout: Layout
    rows: ScoredRows
