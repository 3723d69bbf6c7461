"""Rows that were left out, and whether losing them biases the answer."""

import re
from collections.abc import Iterator

from ..diagnostics import Concern
from ..roles import Role
from ..scoring import Sheet
from ..statistics import Reason

_SIGNIFICANT = re.compile(r"[<≤]\s*0?[.,]0|\*\*")


def check(sheet: Sheet) -> Iterator[Concern]:
    """Count the lost rows, and point out those that were not lost at random."""
    table, options, layout, rows = sheet
    if not (lost := ~rows.used).any():
        return
    yield Concern(
        "left_out",
        f"Left out {lost.sum():,} of {len(lost):,} rows.",
        "the result's left_out lists each with its line and the reason.",
    )
    vague = (rows.reasons == Reason.BOUND) | (rows.reasons == Reason.VERDICT)
    if vague.any() and not options.bounds:
        lost &= ~vague
        yield Concern(
            "bounds_left_out",
            f"Of these, {vague.sum():,} gave only a bound or a verdict. Leaving them out biases "
            'the answer: losing the "p < .001" rows usually overstates the gain. Losing the '
            '"ns" rows looks like publication bias, and tends to overstate it too unless that '
            "is corrected for.",
            "pass bounds=True to keep them.",
        )
    # An error that was rounded to 0 is far smaller than its estimate.
    strong = (rows.statistics["b"] == 0) & (abs(rows.statistics["a"]) > 0)
    strong &= (rows.reasons == Reason.BAD_ERROR) & (Role.ESTIMATE in layout.roles)
    for column in table.columns.values():
        strong |= column.says(lambda cell: len(cell) < 40 and _SIGNIFICANT.search(cell))
    if (strong := strong & lost & (rows.reasons < Reason.MANY_DF)).any():
        yield Concern(
            "significant_left_out",
            f"The result on {table.where(strong)} was left out, but seems to be very "
            "significant. Losing such results overstates the gain. Put a bound such as "
            '"p < .001" in its place.',
        )
