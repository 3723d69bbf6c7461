"""How many more results would be significant had every sample been larger?

The method is that of Faridani, *Testing for Underpowered Literatures*
(arXiv:2406.13122). Start with :func:`estimate`, which is the paper's estimator.
:func:`sensitivity` then says how much of its answer survives weaker assumptions.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import old_names
from . import wording as wording  # It gives every result its sentences.
from .core.power import conditional_gain, conditional_power
from .core.svd import SingularSystem
from .core.tuning import Tuning
from .estimators.comparison import Comparison, compare
from .estimators.conditional import ConditionalEstimate, estimate_conditional
from .estimators.constrained import ConstrainedEstimate, estimate_constrained
from .estimators.observed import ObservedGain, observed_gain
from .estimators.robustness import Sensitivity, sensitivity
from .estimators.spectral import Estimate, estimate
from .estimators.zcurve import ZCurveEstimate, estimate_zcurve
from .inputs.cautions import PowergainWarning
from .inputs.heaps import as_bounds
from .inputs.rounding import deround
from .reading import read_scores
from .simulation import Literature, Simulation, simulate
from .version import __version__ as __version__

old_names.install()
if TYPE_CHECKING:
    from . import datasets
    from .export import methods_paragraph, paper_table, save_table, write_report
else:  # These load pandas, which is slow, so they are imported when first used.

    def __getattr__(name: str) -> Any:
        if name in ("datasets", "export"):
            return import_module(f"{__name__}.{name}")
        if name in __all__:
            return getattr(import_module(f"{__name__}.export"), name)
        return old_names.attribute_of(__name__)(name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


__all__ = [
    "Comparison",
    "ConditionalEstimate",
    "ConstrainedEstimate",
    "Estimate",
    "Literature",
    "ObservedGain",
    "PowergainWarning",
    "Sensitivity",
    "Simulation",
    "SingularSystem",
    "Tuning",
    "ZCurveEstimate",
    "as_bounds",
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
    "observed_gain",
    "paper_table",
    "read_scores",
    "save_table",
    "sensitivity",
    "simulate",
    "write_report",
]
