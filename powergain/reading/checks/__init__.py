"""From ``ScoredRows`` to a list of diagnostics: do the cells bear this reading out?

Each check raises ``Doubt`` if the table may mean something else, and otherwise yields what
the user should know. To add one, write such a function and list it here.
"""

import numpy as np

from ..diagnostics import Diagnostic
from ..scoring import Sheet
from . import (
    alternatives,
    degrees,
    pairing,
    ratios,
    routes,
    row_warnings,
    spread,
    tables,
)

__all__ = ["Sheet", "run"]

_CHECKS = (
    tables.second_header,
    alternatives.check,
    pairing.check,
    tables.kinds_of_statistic,
    degrees.unused,
    degrees.misplaced,
    degrees.partial_correlations,
    ratios.check,
    ratios.errors_not_logged,
    routes.tails,
    routes.two_sources,
    spread.check,
    alternatives.off_centre,
    tables.statistics_in_brackets,
    row_warnings.missing_codes,
    row_warnings.comments,
    row_warnings.summaries,
    row_warnings.joint_tests,
    row_warnings.one_sided_remarks,
    row_warnings.sparse_counts,
    row_warnings.smeared_zeros,
    ratios.null_may_not_be_zero,
)


@np.errstate(all="ignore")  # Extreme numbers may overflow, and then give no sign.
def run(sheet: Sheet) -> list[Diagnostic]:
    """Run every check, in order."""
    return [found for check in _CHECKS for found in check(sheet) or ()]
