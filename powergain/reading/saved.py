"""Reading back a table that ``save_table`` wrote. Its scores are converted already."""

import numpy as np

from .checks import Sheet
from .diagnostics import Note
from .layout import Layout
from .options import Options
from .parsing import text
from .roles import Role, Roles
from .scoring.cells import Cells
from .scoring.rows import ScoredRows, Source
from .statistics import Kind, Reason
from .table import Table

_ENDS = ["t_min", "t_max"]


def recognises(table: Table, options: Options) -> bool:
    """Whether a table came from read_scores, and the user has named no other source."""
    if options.named_sources or "t" not in table.names:
        return False
    if "t_from" in table.names:
        return True
    if not set(_ENDS) <= set(table.names):
        return False
    t = table["t"].values
    return bool((np.isnan(t) | np.isclose(np.abs(t), table["t_min"].values)).all())


def read(table: Table, options: Options) -> Sheet:
    """Take its scores and ranges as they stand."""
    ends = _ENDS if set(_ENDS) <= set(table.names) else []
    roles: Roles = {Role.SAVED: ["t", *ends]}
    default = ["study"] if "study" in table.names else []
    if study := options.named.get(Role.STUDY, default):
        roles[Role.STUDY] = [table.find(study[0], "study")]
    cells = Cells(table, roles, options)
    scores = cells.read(Role.SAVED, text.parse, Kind.T)
    reasons = np.where(scores.faults == Reason.CODE, 0, scores.faults)
    ranges = np.full((4, len(table)), np.nan)
    if ends:
        low, high = (part["a"] for part in cells.parts(Role.SAVED)[1:])
        bounded = (reasons > 0) & (low >= 0)
        reasons[bounded] = Reason.BOUND
        ranges = np.where(bounded & (low <= high), [low, high, low, high], np.nan)
    zeros = np.zeros(len(table), dtype=int)
    source = Source({Role.T: ["t"]}, scores, zeros > 0)
    kept = ranges if options.bounds else None
    rows = ScoredRows(cells, [source], zeros, scores, reasons, kept)
    note = Note(
        "read_before",
        "These scores were read before. Any cautions from then are not stored with them.",
    )
    return Sheet(table, options, Layout(roles, [], zeros, (note,)), rows)
