"""Three sets of real studies for which we can look up what the method tries to infer."""

import numpy as np
import pandas as pd

from . import downloads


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


def antidepressants() -> pd.DataFrame:
    """73 trials of twelve antidepressants that the FDA received, of which 50 were published.

    Every score comes from the results as the FDA had them, and not from the journal
    articles. So the table shows which trials were printed, but not how they were written up.

    Returns
    -------
    DataFrame
        ``t``, the effect over its standard error, and ``published``.

    References
    ----------
    Turner, E. H., Matthews, A. M., Linardatos, E., Tell, R. A. and Rosenthal, R. (2008).
    Selective publication of antidepressant trials and its influence on apparent efficacy.
    *New England Journal of Medicine*, 358(3). The table is from Bai's R package
    RobustBayesianCopas (GPL-3).
    """
    raw = _read_r_table(downloads.ANTIDEPRESSANTS)
    t = raw["Nonstandardized_effect_size"] / raw["Nonstandardized_SE"]
    return pd.DataFrame({"t": t, "published": raw["Published"].astype(bool)})


def replications() -> pd.DataFrame:
    """143 published studies in psychology, economics and philosophy, and their replications.

    Returns
    -------
    DataFrame
        ``project``; ``t_original`` and ``t_replication``, each a correlation on Fisher's
        scale over its standard error; and ``factor``, the replication's sample-size
        multiplier, taken from the two standard errors.

    References
    ----------
    The projects are those of the Open Science Collaboration (2015), Camerer and others
    (2016, 2018) and Cova and others (2018). Pawel and Held (2020) compiled the table, which
    is in the R package ReplicationSuccess (GPL-2 or later).
    """
    raw = _read_r_table(downloads.REPLICATIONS)
    columns = {
        "project": list(map(str, raw["project"])),
        "t_original": raw["fiso"] / raw["se_fiso"],
        "t_replication": raw["fisr"] / raw["se_fisr"],
        "factor": (raw["se_fiso"] / raw["se_fisr"]) ** 2,
    }
    return pd.DataFrame(columns)


def _read_r_table(source: downloads.Source) -> pd.DataFrame:
    import rdata

    (table,) = rdata.read_rda(
        downloads.fetch(source), default_encoding="utf-8"
    ).values()
    return table.reset_index(drop=True)
