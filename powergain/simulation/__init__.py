"""Made-up literatures, whose true gain is known, and estimators run on many of them."""

from .literature import Literature
from .monte_carlo import Simulation, simulate

__all__ = ["Literature", "Simulation", "simulate"]
