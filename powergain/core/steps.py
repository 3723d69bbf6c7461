"""The paper's steps, joined. ``estimate`` takes them on one sample, ``simulate`` on many."""

from typing import NamedTuple

import numpy as np

from ..inputs.arrays import Floats
from .selection import Selection, WeightFunction, selection_model
from .svd import SingularSystem
from .variance import Variance


class Steps(NamedTuple):
    """The estimate and its standard error for each sample, with the working."""

    gain: Floats
    se: Floats
    influence: Floats
    selection: Selection
    fell_back: bool  # whether a two-way variance gave way to a one-way one


def take_steps(
    scores: Floats,
    system: SingularSystem,
    cutoff: int,
    bandwidth: float,
    publication_bias: bool | WeightFunction,
    variance: Variance,
) -> Steps:
    """Estimate the gain from absolute scores, which lie along the last axis."""
    selection = selection_model(publication_bias, scores, system.cv, bandwidth)
    kernel = system.kernel(scores, cutoff)  # (4.7)
    gain, influence = selection.average(kernel)  # (6.1) and (7.1)
    squared_error, fell_back = variance.of_mean(influence)  # (7.2)
    return Steps(gain, np.sqrt(squared_error), influence, selection, fell_back)
