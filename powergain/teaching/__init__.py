"""What the book's notebooks share: a plotting style, sliders and symbolic checks.

This needs the ``notebooks`` extra (ipywidgets and SymPy). The estimators do not use it.
"""

from ..plots import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from .sliders import slider
from .style import figure, panels, quiet, setup
from .symbolic import verify

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "ORANGE",
    "PURPLE",
    "RED",
    "SKY",
    "figure",
    "panels",
    "quiet",
    "setup",
    "slider",
    "verify",
]
