"""The paper's two literatures, three with known answers, and a simulated coding sheet.

The real ones do not ship with the package. Each is taken from the folder named by the
environment variable ``POWERGAIN_DATA``, or from the cache, or is downloaded from its
publisher. Its SHA-256 hash is checked wherever it comes from.
"""

from pathlib import Path

from .known_answers import antidepressants, replications, upworthy
from .literatures import many_labs, methods_matter

__all__ = [
    "antidepressants",
    "many_labs",
    "methods_matter",
    "replications",
    "simulated_sheet",
    "upworthy",
]


def simulated_sheet() -> Path:
    """The path of a small, untidy coding sheet to try :func:`read_scores` on.

    Its 240 studies, in two settings, are simulated. None is real.
    """
    return Path(__file__).parent / "simulated_sheet.csv"
