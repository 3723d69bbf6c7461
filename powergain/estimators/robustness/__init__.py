"""The answer that holds under many models of selection and p-hacking.

Users call ``analysis``, and get an ``answer``. The ``fitter`` fits the ``models`` that an
assumption allows, and ``inconclusive`` says when those settle nothing.
"""

from .analysis import sensitivity
from .answer import Sensitivity
from .models import ONE_STEP, STARS

__all__ = ["ONE_STEP", "STARS", "Sensitivity", "sensitivity"]
