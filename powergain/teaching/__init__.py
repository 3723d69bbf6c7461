"""What the book's notebooks share: a plotting style, widgets, and checks of algebra and exercises.

This needs the ``notebooks`` extra (widgets and SymPy). The estimators do not use it.
"""

from ..inputs.cautions import quiet
from . import published
from .curves import antidepressant_counts, economics_scores, economics_tables
from .exercises import check
from .groups import usable
from .playground import Playground
from .sliders import slider
from .style import error_bars, figure, panels, setup
from .symbolic import verify
from .uploads import Upload

__all__ = [
    "Playground",
    "Upload",
    "antidepressant_counts",
    "check",
    "economics_scores",
    "economics_tables",
    "error_bars",
    "figure",
    "panels",
    "published",
    "quiet",
    "setup",
    "slider",
    "usable",
    "verify",
]
