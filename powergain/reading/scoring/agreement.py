"""Letting a second route show what kind of statistic a bare number is.

A column called "statistic" may hold t, F or chi-squared. Where the row has a p-value or an
estimate too, the reading that agrees with that wins.
"""

from dataclasses import replace
from functools import reduce

import numpy as np
from scipy.special import chdtrc

from ..diagnostics import Diagnostic, Note
from ..roles import Role, label
from ..statistics import Kind, Reason, normal_score
from .cells import Cells
from .rows import Source, filled, sizes

APART = 0.15  # Two scores that differ by less may be one result, after rounding.
NEAR = 0.4  # Unknown degrees of freedom can move the root of an F this far.


@np.errstate(all="ignore")
def settle(cells: Cells, found: list[Source]) -> tuple[list[Source], list[Diagnostic]]:
    """The sources, with any bare numbers that prove not to be t-scores read afresh."""
    ours = next((each for each in found if Role.TEXT in each.roles), None)
    if ours is None or len(found) == 1:
        return found, []
    results = ours.statistics
    other = reduce(filled, (each.sizes for each in found if each is not ours))
    bare = ~np.isnan(cells[Role.TEXT].values) & (results["a"] >= 0)
    # A square with one degree of freedom is a chi-squared, and one with more is an F(1, df).
    square_df = np.where(results["df"] > 1, results["df"], np.inf)
    as_square = sizes(results.replace(kind=Kind.SQUARE, df=square_df).as_typed)
    as_joint = sizes(normal_score(chdtrc(results["df"], results["a"]) / 2))
    t_gap, square_gap = abs(sizes(results.as_typed) - other), abs(as_square - other)

    not_t = bare & (t_gap > APART)
    joint = not_t & (results["df"] > 1) & (abs(as_joint - other) < APART / 3)
    square = not_t & ~joint & (square_gap < np.minimum(NEAR, t_gap / 2))
    surely_t = bare & (t_gap < APART) & (square_gap > APART)
    if (square | joint).any() and not surely_t.any() and not (results["a"] < 0).any():
        # The rows that cannot tell go with the rest.
        counts_terms = joint.any() or (square & (results["df"] == 1)).any()
        joint |= bare & (results["df"] > 1) & counts_terms
        square = bare & ~joint
    if not (square | joint).any():
        return found, []
    reread = results.replace(
        kind=np.where(square, Kind.SQUARE, results["kind"]),
        df=np.where(square, square_df, results["df"]),
        reason=np.where(joint, Reason.MANY_DF, results["reason"]),
    )
    note = Note(
        "not_a_t",
        f"The other columns show that {label(ours.roles)!r} is an F or a chi-squared on "
        f"{cells.table.where(square | joint)}, and not a t.",
    )
    mended = replace(ours, statistics=reread, last_resort=square)
    return [mended if each is ours else each for each in found], [note]
