"""Choosing among the sheets of a workbook, or the tables of an R workspace."""

import re
from dataclasses import replace

from ..diagnostics import Doubt, Note
from ..limits import TOP_ROWS
from ..options import Options
from ..parsing.text import holds_result
from ..roles import RESULTS, Role
from ..table import Table


def choose(tables: dict[str, Table], options: Options) -> Table:
    """The table that was asked for, or else the one that has results."""
    table = next(iter(tables.values()))
    if options.sheet is None:
        table = _with_results(tables, options) if len(tables) > 1 else table
    elif "" in tables:
        raise ValueError(f"sheet= is for workbooks, not {table.origin}. Leave it out.")
    elif options.sheet not in tables:
        raise ValueError(
            f"There is no sheet {options.sheet!r}. Choose from {list(tables)}."
        )
    else:
        table = tables[options.sheet]
    if not len(table) or not table.names:
        raise ValueError(
            f"The table has no rows of data ({table.origin}). Check the source."
        )
    if table.typed is None and not _under_usual_names(table, options):
        _check_for_late_header(table, options)
    return table


def _under_usual_names(table: Table, options: Options) -> bool:
    usual = [n for n in table.names if options.role_of(n) in {*RESULTS, Role.SAVED}]
    return any(holds_result(cell) for n in usual for cell in table[n].filled_cells)


def _check_for_late_header(table: Table, options: Options) -> None:
    """A row with a known heading, below too many rows that have no result but a count."""
    for i in range(min(len(table), 10 * TOP_ROWS)):
        line = ",".join(each.cells[each.codes[i]] for each in table.columns.values())
        cells = re.split(r"[,;\t|]", line)
        results = list(filter(holds_result, cells))
        if not all(map(str.isdecimal, results)):
            return
        is_header = not results and RESULTS & {*map(options.role_of, cells)}
        if is_header and table.lines[i] > TOP_ROWS:
            raise ValueError(
                f"Line {table.lines[i]} looks like the header, but that is looked for only "
                f"in the first {TOP_ROWS} rows. Delete the rows above it."
            )


def _with_results(tables: dict[str, Table], options: Options) -> Table:
    def under_any_name(table: Table) -> bool:
        # Whole numbers are then more likely years or counts.
        cells = (cell for name in table.names for cell in table[name].filled_cells)
        return any(not cell.isdecimal() and holds_result(cell) for cell in cells)

    usual = [name for name in tables if _under_usual_names(tables[name], options)]
    # A short summary under usual names must not win over the data under unusual ones.
    longest = max((len(tables[name]) for name in usual), default=0)
    candidates = [
        name
        for name, table in tables.items()
        if name in usual or (len(table) > longest and under_any_name(table))
    ] or list(tables)
    if len(candidates) > 1:
        longest_first = sorted(candidates, key=lambda name: -len(tables[name]))
        raise Doubt(
            f"More than one sheet could hold the results: {candidates}. To use several, "
            "read each and join them with pandas.concat.",
            *({"sheet": name} for name in longest_first),
        )
    table = tables[candidates[0]]
    others = ", ".join(repr(name) for name in tables if name != candidates[0])
    note = Note("other_sheets", f"Other sheets were not used: {others}.")
    return replace(table, diagnostics=(*table.diagnostics, note))
