"""Rows that were left out, and whether losing them biases the answer."""

import re
from collections.abc import Iterator

from ..diagnostics import Concern
from ..parsing import names
from ..parsing.names import Hint
from ..roles import SUMMARIES, Role, label
from ..scoring import Sheet
from ..statistics import Reason
from . import alternatives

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
    if layout.roles.keys() & SUMMARIES:
        yield from _without_summaries(sheet)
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


def _without_summaries(sheet: Sheet) -> Iterator[Concern]:
    """Counts or means that gave no score may be mistyped, or only hold a place."""
    table, _, layout, rows = sheet
    for name in layout.roles.get(Role.COUNTS, []):
        if (odd := (table[name].values % 1 > 0) & ~rows.used).any():
            found = f"{name!r} has {table[name].values[odd][0]:g} on {table.where(odd)}"
            yield Concern("fractional_count", f"{found}, but a count must be whole.")
    lost = ~rows.used & (rows.reasons < Reason.MANY_DF)
    for other in alternatives.find(sheet):
        (main,) = other.roles.get(Role.ESTIMATE, [None])
        is_sure = Role.LOW in other.roles or names.hints(main or "", Hint.ESTIMATE)
        ignored = lost & other.works & (abs(table[main].values) > 0)
        if is_sure and ignored.any():
            yield Concern(
                "estimates_ignored",
                f"The estimate on {table.where(ignored)} was ignored, with its interval or "
                f"error ({label(other.roles)}), and the row was left out. If its counts or "
                "means only hold a place, read it from those columns.",
            )
