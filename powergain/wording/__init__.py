"""Sentences, made from the facts that results hold.

``estimates`` and ``comparisons`` have each estimator's printout. ``answer`` has that of
``sensitivity``, with ``reasons`` for what it cannot say and ``benchmark`` for a claim.
They share ``phrases``. Importing a file registers it with ``results.printing``.
"""

from . import answer, comparisons, estimates

__all__ = ["answer", "comparisons", "estimates"]
