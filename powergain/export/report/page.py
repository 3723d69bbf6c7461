"""Writing the report."""

from os import PathLike
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from ...inputs import arguments, cautions
from ...inputs.sample import with_index_as_columns
from ...reading.account import Reading
from ...reading.scores import reading_of
from ...results.cautions import NOT_NORMAL
from ...results.plausibility import break_even
from ...wording.comparisons import SAME_SELECTION
from ..paragraph import account_of
from ..templates import ENVIRONMENT
from .contents import Contents


def write_report(
    scores: pd.DataFrame | pd.Series,
    path: str | PathLike[str],
    *,
    title: str = "Would larger samples help?",
    missing: float | None = None,
    hacked: float | None = None,
    weights: Literal["cluster"] | None = None,
    by: str | None = None,
    selection: Literal["separate", "same"] = "separate",
    factor: float = 2.0,
    target: float = 0.8,
    cluster: str | tuple[str, str] | Literal[False] | None = None,
    cv: float = 1.96,
    reading: Reading | None = None,
) -> Path:
    """Analyse a literature, and write it all up in one HTML file that stands alone.

    The report is for a reader who knows no Python. It opens with the answer of
    :func:`sensitivity` and its picture, and goes on to when larger samples are worth their
    cost. If the answer is inconclusive, it says why and gives no figures.

    Parameters
    ----------
    scores : DataFrame or Series
        A table from :func:`read_scores`, some of its rows, any table with a column ``t``,
        or one column of scores.
    path : str or path
        The file to write, ending in .html. One that is there already is replaced.
    title : str
        The heading.
    missing, hacked, weights
        As in :func:`sensitivity`.
    by : str, optional
        A column that splits the literature into at most twelve subgroups. Labels that
        differ only in case or spaces are merged. Rows with no label count only in the
        whole. The report ranks the groups by their gains, says which to enlarge first if
        the scores can tell, and gives each one's break-even share.
    selection : {"separate", "same"}
        As in :func:`compare`. "same" needs ``by`` and ``missing``, and no hacking.
    factor, cv : float
        As in :func:`estimate`.
    target : float
        The power for which to find the multiplier.
    cluster : str, tuple of two str, or False, optional
        The columns to cluster by. The default is ``study``, if there is one.
    reading : Reading, optional
        How the sheet was read. A table from :func:`read_scores` brings its own.

    Returns
    -------
    Path
        The file. The cautions are in it, and are not raised as warnings.
    """
    path = _checked_path(path)
    arguments.pandas_if_table(scores, "scores")
    if isinstance(scores, pd.Series):
        scores = scores.to_frame("t")
    if not isinstance(scores, pd.DataFrame):
        raise TypeError(
            "write_report takes a table or a column from pandas. For a list or an array, "
            "pass pandas.Series(t)."
        )
    if not isinstance(title, str) or not title.strip():
        raise TypeError(
            f'title must be some text, such as "Our trials", not {title!r:.60}.'
        )
    names = cluster if isinstance(cluster, tuple) else (cluster,)
    if not all(
        name is None or name is False or isinstance(name, str) for name in names
    ):
        raise TypeError(
            'Here cluster takes the names of columns, as in cluster="paper".'
        )
    if not 0 < arguments.share(target, "target") < 1:
        raise ValueError(f"target is a power between 0 and 1, not {target}. Try 0.8.")
    arguments.choice(selection, "selection", ("separate", "same"))
    if selection == "same" and (by is None or missing is None or hacked):
        raise ValueError(
            'selection="same" compares the groups of by=, and needs missing= and no hacking. '
            "Pass by and missing and leave out hacked, or leave out selection."
        )
    if reading is not None and reading.n < len(scores):
        raise ValueError(
            "The table has more scores than were read. Leave reading= out."
        )
    reading, scores = reading or reading_of(scores), with_index_as_columns(scores)

    options: dict[str, Any] = {
        "factor": factor,
        "cv": cv,
        "cluster": cluster,
        "weights": weights,
        "missing": missing,
        "hacked": hacked,
    }
    with cautions.quiet():
        contents = Contents(scores, by, reading, selection, **options)
    settings = options | {"target": target, "by": by, "selection": selection}
    page = _page(contents, title, settings)
    path.write_text(page, "utf-8", errors="replace")
    return path


def _page(contents: Contents, title: str, settings: dict[str, Any]) -> str:
    from .figures import draw_all  # Only a report needs Matplotlib, which is slow.

    answer, fit, reading = contents.answer, contents.fit, contents.reading
    return ENVIRONMENT.get_template("report/page.html").render(
        title=title,
        contents=contents,
        answer=answer,
        fit=fit,
        reading=reading,
        break_even=break_even,
        source=fit.source or (reading and reading.source) or "a table in memory",
        figures=draw_all(contents, settings["target"]),
        paragraph=account_of(answer, reading),
        settings=settings,
        same_selection=SAME_SELECTION,
        not_normal=NOT_NORMAL,
        few_scores=cautions.FEW_SCORES,
    )


def _checked_path(given: str | PathLike[str]) -> Path:
    path = Path(given).expanduser()
    if path.suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"A report is a web page, so end {path.name!r} in .html.")
    path.parent.mkdir(parents=True, exist_ok=True)
    return path
