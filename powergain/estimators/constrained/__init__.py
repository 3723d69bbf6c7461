"""The constrained estimator, which is not part of the paper.

``mixture`` fits the histogram, ``profile`` turns the loss of fit into an interval, and
``estimator`` is the function that users call.
"""

from .estimator import ConstrainedEstimate, estimate_constrained

__all__ = ["ConstrainedEstimate", "estimate_constrained"]
