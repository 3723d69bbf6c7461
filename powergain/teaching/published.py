"""The figures printed in Faridani, *Testing for Underpowered Literatures*.

They are here to be compared with. Nothing in the package is computed from them.
"""

import pandas as pd

from ..simulation.distributions import EFFECTS

# Power, true gain, mean estimate, its SD, mean standard error and coverage, in percent.
_SIMULATIONS = {
    ("normal", 50): [
        (5, 0, 0, 10, 10, 94),
        (37, 9, 7, 8, 8, 94),
        (44, 12, 10, 8, 8, 94),
        (50, 28, 26, 9, 9, 94),
        (17, 12, 13, 10, 10, 94),
        (37, 16, 15, 9, 9, 95),
        (54, 10, 9, 8, 8, 94),
    ],
    ("normal", 500): [
        (5, 0, 0, 6, 6, 95),
        (37, 9, 8, 5, 5, 95),
        (44, 12, 12, 5, 5, 95),
        (50, 28, 28, 5, 5, 95),
        (17, 12, 13, 6, 6, 94),
        (37, 16, 16, 5, 5, 95),
        (54, 10, 10, 4, 5, 96),
    ],
    ("t30", 500): [
        (6, 0, 0, 6, 6, 95),
        (37, 9, 8, 5, 5, 96),
        (45, 12, 11, 5, 5, 95),
        (50, 28, 27, 5, 5, 95),
        (17, 11, 12, 6, 6, 94),
        (37, 17, 16, 5, 5, 95),
        (54, 10, 10, 4, 5, 95),
    ],
    ("lognormal", 500): [
        (5, 0, -2, 6, 6, 94),
        (36, 9, 8, 5, 5, 95),
        (44, 13, 12, 5, 5, 95),
        (47, 31, 28, 5, 5, 92),
        (16, 11, 9, 6, 6, 94),
        (37, 17, 16, 5, 5, 95),
        (54, 9, 9, 5, 5, 95),
    ],
}


_GAINS = ("gain", "se", "low", "high", "zcurve", "zcurve_se")
_LABELS = {
    "gain": "Gain",
    "se": "Its standard error",
    "low": "95% interval: from",
    "high": "95% interval: to",
    "theta": "θ",
    "theta_se": "Standard error of θ",
    "cutoff": "Cutoff J",
    "bandwidth": "Caliper width ε",
    "equality_p": "p-value for the gap",
    "zcurve": "z-curve's gain",
    "zcurve_se": "z-curve's standard error",
    "share_significant": "Share significant",
    "n": "Scores",
    "articles": "Articles",
}


def simulations() -> pd.DataFrame:
    """The three simulation tables, indexed by noise, n and effects."""
    index = pd.MultiIndex.from_tuples(
        [(noise, n, effects) for noise, n in _SIMULATIONS for effects in EFFECTS],
        names=["noise", "n", "effects"],
    )
    rows = [row for table in _SIMULATIONS.values() for row in table]
    columns = ["power", "truth", "mean", "sd", "mean_se", "coverage"]
    return pd.DataFrame(rows, index=index, columns=columns) / 100


def economics(*, points: bool = False) -> pd.DataFrame:
    """The table for economics, as printed. Each column is a (tuning, sample) pair.

    ``points=True`` gives it the units and the labels of :func:`powergain.paper_table`.
    """
    rows = {
        "gain": [".072", ".173", ".107", ".167"],
        "se": [".025", ".023", ".010", ".013"],
        "low": [".02", ".13", ".09", ".14"],
        "high": [".12", ".22", ".13", ".19"],
        "theta": ["1.04", ".93", "1.17", ".93"],
        "theta_se": [".12", ".08", ".08", ".05"],
        "cutoff": ["17", "17", "13", "14"],
        "bandwidth": [".10", ".08", ".38", ".24"],
        "equality_p": ["", ".00", "", ".00"],
        "zcurve": [".100", ".122", "", ""],
        "zcurve_se": [".029", ".020", "", ""],
        "share_significant": [".38", ".54", ".38", ".54"],
        "n": ["7569", "14171", "7569", "14171"],
        "articles": ["145", "559", "145", "559"],
    }
    columns = pd.MultiIndex.from_product([["scores", "clusters"], ["RCTs", "Others"]])
    table = pd.DataFrame(list(rows.values()), index=list(rows), columns=columns)
    if not points:
        return table
    both = {k: beside(x, pd.to_numeric(x), points=True) for k, x in table.items()}
    table = pd.DataFrame({key: each["paper"] for key, each in both.items()})
    return table.rename(columns={"scores": "By scores", "clusters": "By studies"})


def many_labs() -> pd.DataFrame:
    """The table for Many Labs, as printed. Each column is a (tuning, constants) pair."""
    rows = {
        "gain": [".005", ".048", ".033", ".058"],
        "se": [".042", ".025", ".026", ".035"],
        "low": ["0", "0", "0", "0"],
        "high": [".088", ".097", ".083", ".126"],
        "theta": [".92", "1.20", "1.03", ".86"],
        "theta_se": [".60", "1.05", ".32", ".49"],
        "cutoff": ["14", "11", "12", "8"],
        "bandwidth": [".27", ".14", ".61", ".30"],
        "share_significant": [".61"] * 4,
        "n": ["385"] * 4,
    }
    columns = pd.MultiIndex.from_product([["scores", "clusters"], ["main", "check"]])
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=columns)


def beside(paper: pd.Series, ours: pd.Series, *, points: bool = False) -> pd.DataFrame:
    """One column of a printed table next to our values, rounded to the same digits.

    The paper prints gains as shares. ``points=True`` turns them into percentage points.
    """
    rows = {}
    for row, text in paper.items():
        shift = 2 if points and row in _GAINS else 0
        digits = max(len(text.partition(".")[2]) - shift, 0)
        pair = (float(text), ours[str(row)]) if text else ()
        rows[row] = [f"{10**shift * value:.{digits}f}" for value in pair] or ["", ""]
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["paper", "ours"])
    return table.rename(index=_LABELS)
