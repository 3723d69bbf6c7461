"""How many more results would be significant had every sample been larger?

The method is that of Faridani, *Testing for Underpowered Literatures*
(arXiv:2406.13122). Start with :func:`estimate`.
"""

from . import datasets
from .cautions import PowergainWarning
from .comparison import Comparison, compare
from .conditional import ConditionalEstimate, estimate_conditional
from .constrained import ConstrainedEstimate, estimate_constrained
from .estimator import Estimate, estimate
from .literature import Literature
from .power import conditional_gain, conditional_power
from .reading import read_scores
from .rounding import deround
from .simulation import Simulation, simulate
from .spectral import SingularSystem
from .tuning import Tuning
from .writeup import methods_paragraph, save_table
from .zcurve import ZCurveEstimate, estimate_zcurve

__version__ = "0.1.0"

__all__ = [
    "Comparison",
    "ConditionalEstimate",
    "ConstrainedEstimate",
    "Estimate",
    "Literature",
    "PowergainWarning",
    "Simulation",
    "SingularSystem",
    "Tuning",
    "ZCurveEstimate",
    "compare",
    "conditional_gain",
    "conditional_power",
    "datasets",
    "deround",
    "estimate",
    "estimate_conditional",
    "estimate_constrained",
    "estimate_zcurve",
    "methods_paragraph",
    "read_scores",
    "save_table",
    "simulate",
]
