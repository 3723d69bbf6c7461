"""The paper's two literatures."""

import sys
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from ..inputs import arguments, rounding
from . import downloads

# The start of the title of the article whose estimates the revised file has lost.
MISCOPIED = "DO ANTI-POVERTY PROGRAMS SWAY VOTERS?"


def methods_matter(
    *, seed: int = 0, deround: bool = True, restored: bool = False
) -> pd.DataFrame:
    """21,740 tests from 684 articles in 25 economics journals.

    Parameters
    ----------
    seed : int
        The seed for de-rounding.
    deround : bool
        True adds noise of up to half a last digit to each estimate and standard error
        before dividing. Tests that lack either keep their score as reported.
    restored : bool
        In this revision of the file, 60 of one trial's 64 estimates equal their standard
        errors. True gives that article the scores that Brodeur, Cook and Heyes recorded,
        and no ``effect``. Nothing else changes.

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
    first_recorded = data.pop("first_recorded")
    if restored:
        rows = data.article.str.startswith(MISCOPIED)
        data.loc[rows, "t"] = first_recorded[rows]
        data.loc[rows, ["effect", "effect_decimals"]] = np.nan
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


@cache  # Parsing takes seconds, and a study of de-rounding asks for hundreds of draws.
def _read_methods_matter(path: Path) -> pd.DataFrame:
    import rdata

    # The table is a tibble, which is a data frame under two more names.
    classes = rdata.conversion.DEFAULT_CLASS_MAP
    tibble: dict[str | bytes, Any] = dict.fromkeys(
        ("tbl_df", "tbl"), classes["data.frame"]
    )
    raw = rdata.read_rds(path, constructor_dict={**classes, **tibble})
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
        "t.bch": "first_recorded",
    }
    data = (
        raw[list(names)].set_axis(list(names.values()), axis=1).reset_index(drop=True)
    )
    for name in ("article", "method", "journal"):
        # One plain string for each label, as read_csv would give, groups much faster.
        data[name] = [sys.intern(str(label)) for label in data[name]]
    return data.astype({"year": int, "effect_decimals": float, "se_decimals": float})
