"""Three more fields, in which we know each test's question and its sample size."""

from pathlib import Path
from typing import Literal

import pandas as pd
from scipy.special import ndtri

from ..inputs import arguments
from . import downloads

SMALLEST_P = 2.0**-53  # The education file records anything smaller as 0.


def ecology() -> pd.DataFrame:
    """13,965 correlations from 3,848 studies, in 134 meta-analyses of ecology and evolution.

    Every row of the source is kept, including the 457 that repeat another row of their
    study, and the 141 whose correlation is exactly 0.

    Returns
    -------
    DataFrame
        ``t``, the correlation on Fisher's scale over its standard error; ``study``;
        ``question``, the number of the meta-analysis; and ``size``, one over the sampling
        variance. That is the sample size less 3, whatever the correlation.

    References
    ----------
    Costello, L. and Fox, J. W. (2022). Decline effects are rare in ecology. *Ecology*,
    103(6). Yang, van Zwet, Ignatiadis and Nakagawa (2024) kept one copy of each study that
    several articles had used. Their table is CC BY 4.0.
    """
    # A few authors' names hold bytes that are not valid UTF-8.
    raw = pd.read_csv(source_file("ecology"), encoding="latin-1")
    columns = {
        "t": raw["z"],
        "study": raw["study2"],
        "question": raw["meta.analysis.id"],
        "size": 1 / raw["var.eff.size"],
    }
    return pd.DataFrame(columns)


def education() -> pd.DataFrame:
    """1,526 findings from studies that the What Works Clearinghouse reviewed.

    A score comes from the Clearinghouse's p-value, or from the study's own where it gives
    none. The two do not always agree on significance. The source has 27 more findings with
    neither, 22 of them from one study, and they are left out.

    A p-value of 0 says only that the score is at least 8.29, so those 45 findings are given
    that score. They are significant at any usual level, but do not read them as exact.

    Returns
    -------
    DataFrame
        ``t`` (absolute); ``study``; ``question``, the outcome's domain and its kind of
        measure, as in "general math / broad"; and ``size``, the number of individuals.
        A question takes in many different programmes. Many studies assigned whole classes
        or schools, so their size overstates their precision.

    References
    ----------
    Wolf, B. and Harbatkin, E. (2022). Making sense of effect sizes: systematic differences
    in intervention effect sizes by outcome measure type. *Journal of Research on
    Educational Effectiveness*, 16(1). The data are in the public domain.
    """
    raw = pd.read_csv(source_file("education"))
    p = raw["f_p_value_wwc"].fillna(raw["f_p_value_study"])
    columns = {
        "t": abs(ndtri(p.clip(lower=SMALLEST_P) / 2)),
        "study": raw["s_studyid"],
        "question": raw["outcome_domain"] + " / " + raw["category"],
        "size": raw["f_ss"],
    }
    return pd.DataFrame(columns)[p.notna()].reset_index(drop=True)


def psychotherapy() -> pd.DataFrame:
    """900 comparisons of a therapy for depression with a control group, from 480 trials.

    Returns
    -------
    DataFrame
        ``t``, Hedges' g over its standard error; ``study``; ``question``, the kinds of
        therapy and of control, as in "cbt / wl" (a waiting list); and ``size``, the number
        of patients analysed in the two arms. Ten comparisons give only the number
        randomised, and have that.

    References
    ----------
    Cuijpers, P. and others. Database of depression psychotherapy trials with control
    conditions. Part of the Metapsy project. doi:10.5281/zenodo.7254845.
    """
    raw = pd.read_csv(source_file("psychotherapy"), sep=";", decimal=",")
    size = raw["n_arm1"] + raw["n_arm2"]
    # Changes from baseline and yes-or-no outcomes have their counts in other columns.
    for count in ("n_change", "totaln", "rand"):
        size = size.fillna(raw[f"{count}_arm1"] + raw[f"{count}_arm2"])
    columns = {
        "t": raw[".g"] / raw[".g_se"],
        "study": raw["study"],
        "question": raw["condition_arm1"] + " / " + raw["condition_arm2"],
        "size": size,
    }
    return pd.DataFrame(columns)


def source_file(field: Literal["ecology", "education", "psychotherapy"]) -> Path:
    """The path of a field's file as its publisher wrote it, to try :func:`read_scores` on."""
    sources = {
        "ecology": downloads.ECOLOGY,
        "education": downloads.EDUCATION,
        "psychotherapy": downloads.PSYCHOTHERAPY,
    }
    arguments.choice(field, "field", list(sources))
    return downloads.fetch(sources[field])
