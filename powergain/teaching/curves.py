"""Real t-curves as histogram counts, for chapters that download nothing."""

from pathlib import Path

import numpy as np
import pandas as pd

from ..inputs.arrays import Floats

COUNTS = Path(__file__).with_name("economics_counts.csv")
WIDTH = 1.96 / 40
BINS = 201  # The last holds every score past 9.8.
DRAWER = Path(__file__).with_name("antidepressant_counts.csv")
DRAWER_EDGES = 0.49 * np.arange(10)


def economics_scores() -> dict[str, Floats]:
    """The scores of economics "RCTs" and of "Others", each moved to the centre of its bin.

    The bins are 0.049 wide, and have no articles attached. They were counted from
    :func:`powergain.datasets.methods_matter`, which gives the scores themselves and the
    credit to Brodeur, Cook and Heyes.
    """
    centres = WIDTH * (np.arange(BINS) + 0.5)
    return {str(name): np.repeat(centres, n) for name, n in pd.read_csv(COUNTS).items()}


def economics_tables() -> dict[str, pd.DataFrame]:
    """The same two groups as tables with a column ``t``, such as ``read_scores`` gives.

    Here each bin's scores are spread evenly across it, so that they do not look rounded.
    """
    tables = {}
    for name, counts in pd.read_csv(COUNTS).items():
        places = [i + (np.arange(n) + 0.5) / n for i, n in enumerate(counts) if n]
        tables[str(name)] = pd.DataFrame({"t": WIDTH * np.concatenate(places)})
    return tables


def antidepressant_counts() -> pd.DataFrame:
    """The number of "published" and "unpublished" trials in bins of ``|t|`` 0.49 wide.

    The index is each bin's left edge. They were counted from
    :func:`powergain.datasets.antidepressants`, which gives the credit.
    """
    return pd.read_csv(DRAWER).set_axis(DRAWER_EDGES[:-1])
