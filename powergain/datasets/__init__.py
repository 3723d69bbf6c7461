"""The paper's two literatures, a set of real experiments, and a simulated coding sheet.

The real ones do not ship with the package. Each is taken from the folder named by the
environment variable ``POWERGAIN_DATA``, or from the cache, or is downloaded from its
publisher. Its SHA-256 hash is checked wherever it comes from.
"""

from __future__ import annotations

import sys
import warnings
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from ..inputs import arguments, rounding
from . import downloads

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["many_labs", "methods_matter", "simulated_sheet", "upworthy"]


def methods_matter(*, seed: int = 0, deround: bool = True) -> pd.DataFrame:
    """21,740 tests from 684 articles in 25 economics journals.

    Parameters
    ----------
    seed : int
        The seed for de-rounding.
    deround : bool
        True adds noise of up to half a last digit to each estimate and standard error
        before dividing. Tests that lack either keep their score as reported.

    Returns
    -------
    DataFrame
        ``t`` (absolute), ``article``, ``method`` ("RCT", "DID", "IV" or "RDD"),
        ``journal``, ``year``, and the printed ``effect`` and ``se`` with their
        ``effect_decimals`` and ``se_decimals``.

    References
    ----------
    Brodeur, A., Cook, N. and Heyes, A. (2020). Methods matter: p-hacking and publication
    bias in causal analysis in economics. *American Economic Review*, 110(11). The data
    are CC BY 4.0, in the revision prepared by Kranz and Pütz.
    """
    data = _read_methods_matter(downloads.fetch(downloads.METHODS_MATTER)).copy()
    if deround:
        rng = np.random.default_rng(seed)
        printed = data.dropna(subset=["effect", "se", "effect_decimals", "se_decimals"])
        effect, se = (
            rounding.deround(
                printed[name], decimals=printed[f"{name}_decimals"], seed=rng
            )
            for name in ("effect", "se")
        )
        data.loc[printed.index, "t"] = np.abs(effect / se)
    return data


def many_labs(*, sample: Literal["paper", "all"] = "paper") -> pd.DataFrame:
    """Eleven psychology experiments, each replicated at up to 36 sites.

    Parameters
    ----------
    sample : {"paper", "all"}
        "all" has 395 tests. "paper" has the paper's 385, which leave out the last ten
        sites of the experiment on gender and attitudes to mathematics.

    Returns
    -------
    DataFrame
        ``t`` (Welch's, with its sign), ``site``, ``treatment``, the difference in means
        ``effect`` with its ``se``, and the number of participants ``size``.

    References
    ----------
    Klein, R. A. et al. (2014). Investigating variation in replicability: a "many labs"
    replication project. *Social Psychology*, 45(3). The data are CC0.
    """
    import pandas as pd

    arguments.choice(sample, "sample", ("paper", "all"))
    path = downloads.fetch(downloads.MANY_LABS)
    tables = []
    for treatment, sheet in pd.read_excel(
        path, sheet_name=None, engine="calamine"
    ).items():
        if "t (unequal var)" not in sheet:
            continue
        sites = sheet[~sheet["Site"].str.startswith(("Overall", "Mean across"))]
        if sample == "paper" and treatment == "Math_Art Gender":
            sites = sites.iloc[:-10]
        # Each of these has two columns, one for each arm of the experiment.
        n, mean, sd = (
            sites.filter(regex=rf"^{name} \((?!Excluded)").to_numpy(dtype=float)
            for name in ("N", "Mean", "SD")
        )
        columns = {
            "t": sites["t (unequal var)"].astype(float),
            "site": sites["Site"],
            "treatment": treatment,
            "effect": mean[:, 0] - mean[:, 1],
            "se": np.sqrt((sd**2 / n).sum(axis=1)),
            "size": n.sum(axis=1).astype(int),
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def upworthy(*, seed: int = 0) -> pd.DataFrame:
    """8,632 comparisons of two headlines, from 3,824 experiments on a news website.

    None was selected for its result. The tests from 25 June 2013 to 10 January 2014 are
    left out, because the archive's authors doubt their randomisation.

    Parameters
    ----------
    seed : int
        The seed for pairing off each test's arms at random. No arm is used twice.

    Returns
    -------
    DataFrame
        ``test``, and each arm's counts: ``views1``, ``clicks1``, ``views2``, ``clicks2``.

    References
    ----------
    Matias, J. N., Munger, K., Aubin Le Quere, M. and Ebersole, C. (2021). The Upworthy
    Research Archive, a time series of 32,487 experiments in U.S. media. *Scientific Data*,
    8. The data are CC BY 4.0. This is their exploratory sample, as tabulated in the
    repository ains-arch/upworthy-hierarchy.
    """
    import pandas as pd

    views, clicks = (
        pd.read_csv(downloads.fetch(source), index_col=0).astype(int)
        for source in (downloads.UPWORTHY_VIEWS, downloads.UPWORTHY_CLICKS)
    )
    # The first eight digits of a test's id are the time at which it was made.
    made = pd.to_datetime([int(test[:8], 16) for test in views.index], unit="s")
    sound = (made < pd.Timestamp("2013-06-25")) | (made >= pd.Timestamp("2014-01-11"))
    tests, seen, clicked = (np.asarray(x[sound]) for x in (views.index, views, clicks))
    # The file sorts each test's arms by their clicks, so neighbours would be too alike.
    luck = np.random.default_rng(seed).random(seen.shape)
    order = np.argsort(np.where(seen > 0, luck, 2), axis=1)
    seen, clicked = (np.take_along_axis(x, order, axis=1) for x in (seen, clicked))
    row, pair = np.nonzero(seen[:, 1::2])
    columns = {"test": tests[row]}
    for arm in (1, 2):
        place = row, 2 * pair + arm - 1
        columns |= {f"views{arm}": seen[place], f"clicks{arm}": clicked[place]}
    return pd.DataFrame(columns)


def simulated_sheet() -> Path:
    """The path of a small, untidy coding sheet to try :func:`read_scores` on.

    Its 240 studies, in two settings, are simulated. None is real.
    """
    return Path(__file__).parent / "simulated_sheet.csv"


@cache  # Parsing takes seconds, and a study of de-rounding asks for hundreds of draws.
def _read_methods_matter(path: Path) -> pd.DataFrame:
    import rdata

    with warnings.catch_warnings():
        # The table is a tibble, which rdata reads, with a warning, as a data frame.
        warnings.filterwarnings("ignore", "Missing constructor")
        raw = rdata.read_rds(path)
    names = {
        "z": "t",
        "title": "article",
        "method": "method",
        "journal_name": "journal",
        "year": "year",
        "mu": "effect",
        "sigma": "se",
        "mu.deci": "effect_decimals",
        "sigma.deci": "se_decimals",
    }
    data = (
        raw[list(names)].set_axis(list(names.values()), axis=1).reset_index(drop=True)
    )
    for name in ("article", "method", "journal"):
        # One plain string for each label, as read_csv would give, groups much faster.
        data[name] = [sys.intern(str(label)) for label in data[name]]
    return data.astype({"year": int, "effect_decimals": float, "se_decimals": float})
