"""The answer that holds under many models of selection and p-hacking.

Users call ``analysis``, which fits the ``models``, and get an ``answer``. ``wording`` puts
that in plain words, and ``benchmark`` says what would overturn a claim.
"""

from .analysis import sensitivity
from .answer import Sensitivity
from .models import ONE_STEP, STARS

__all__ = ["ONE_STEP", "STARS", "Sensitivity", "sensitivity"]
