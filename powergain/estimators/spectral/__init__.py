"""The paper's estimator. Users call ``estimator``, and get an ``answer``."""

from .answer import Estimate
from .estimator import estimate

__all__ = ["Estimate", "estimate"]
