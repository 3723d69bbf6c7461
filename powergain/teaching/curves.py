"""The two economics t-curves as histogram counts, for chapters that download nothing."""

from pathlib import Path

import numpy as np
import pandas as pd

from ..inputs.arrays import Floats

COUNTS = Path(__file__).with_name("economics_counts.csv")
WIDTH = 1.96 / 40
BINS = 201  # The last holds every score past 9.8.


def economics_scores() -> dict[str, Floats]:
    """Stand-ins for the scores of economics "RCTs" and of "Others": the centres of their bins.

    The bins are 0.049 wide, and have no articles attached. They were counted from
    :func:`powergain.datasets.methods_matter`, which gives the scores themselves and the
    credit to Brodeur, Cook and Heyes.
    """
    centres = WIDTH * (np.arange(BINS) + 0.5)
    return {str(name): np.repeat(centres, n) for name, n in pd.read_csv(COUNTS).items()}
