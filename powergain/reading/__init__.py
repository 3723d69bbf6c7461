"""Reading t-scores from a coding sheet.

``files`` turns a file into a ``Table``, by way of ``delimited``, ``statfiles`` or
``workbooks`` (with ``extent``), and ``header``. ``columns`` and ``labels`` propose what each
column holds, mostly by its ``names``. ``cells`` parses the columns, with ``numbers``, ``text``
and ``fragments``. ``rows`` picks one statistic for each row, and ``statistics`` converts it to
a score; a row with only a bound gets its range from ``bounds`` and ``rungs``. ``evidence``
tests the proposal, ``rivals`` tries others, and ``suspects`` points to doubtful rows.
``request`` asks the user if more than one reading stands, and ``account`` tells them what
happened.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Literal

from .. import old_names
from ..inputs import arguments, cautions

if TYPE_CHECKING:
    import pandas as pd

    from .account import Scores
else:
    __getattr__ = old_names.attribute_of(__name__)


def read_scores(
    source: str | PathLike[str] | IO[bytes] | IO[str] | pd.DataFrame,
    *,
    t: str | None = None,
    z: str | None = None,
    p: str | None = None,
    text: str | None = None,
    estimate: str | None = None,
    se: str | None = None,
    variance: str | None = None,
    ci: str | tuple[str, str] | None = None,
    r: str | None = None,
    n: str | None = None,
    counts: tuple[str, str, str, str] | None = None,
    means: tuple[str, str, str, str, str, str] | None = None,
    df: str | Literal[False] | None = None,
    study: str | Literal[False] | None = None,
    bounds: bool = False,
    stars: Sequence[float] | None = None,
    ratio: bool | str | None = None,
    level: float = 0.95,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    deround: bool = False,
    seed: int = 0,
) -> Scores:
    """Read results as people record them, and turn each into a score.

    Parameters
    ----------
    source : path, open file or DataFrame
        A CSV, TSV, Excel, OpenDocument, Stata, SPSS or R file, or a table in memory.
    t, z, p, text, estimate, se, variance : str, optional
        The columns that hold t- or z-scores, two-sided p-values, text such as
        ``t(28) = 2.21``, and estimates with their standard errors or variances. Usual
        names are found without being given. Once you name a source of scores, only the
        named ones are used. With no header, columns are "column 1", "column 2" and so on.
    ci : str or (str, str), optional
        The column of confidence intervals, or the columns of their two ends.
    r, n : str, optional
        The columns of correlations and of their sample sizes.
    counts : (events1, n1, events2, n2), optional
        The columns of a 2×2 table, which gives its log odds ratio over the standard error.
        If a cell is empty, ½ is added to all four. A row with no events is left out.
    means : (m1, sd1, n1, m2, sd2, n2), optional
        The columns of two groups' means, SDs and sizes, which give the pooled t-test.
    df, study : str or False, optional
        The columns of degrees of freedom and of study labels. False ignores them.
    bounds : bool
        Keep each bound or verdict, such as ``p < .001`` or ``ns``, as a range of ``|t|``.
    stars : sequence of float, optional
        The p-values that one, two and more stars stand for, if the sheet does not show it.
    ratio : bool or str, optional
        True if estimates and intervals are ratios, such as odds ratios. They are then
        taken on the log scale, and a standard error must be that of the log. Or the name
        of a yes/no column that marks such rows.
    level : float
        The level of the confidence intervals.
    sheet, encoding, decimal : str, optional
        The worksheet, text encoding and decimal mark, for when they are in doubt.
    deround : bool
        Replace each number by a random one that rounds to it, going by the digits as
        typed. The result's ``reading`` then says how far this moves the estimate.
    seed : int
        The seed for de-rounding.

    Returns
    -------
    DataFrame
        ``t``, NaN for a bound; with ``bounds``, ``t_min`` and ``t_max``; ``study``, where
        there is one; ``t_from``, the columns that gave each score; and your own columns.
        A statistic with degrees of freedom becomes the normal score with the same p-value.
        The table has two more attributes: ``reading`` says how the file was read, and
        ``left_out`` lists each unused row with its line and the reason.

    Warns
    -----
    PowergainWarning
        Once, if rows were left out or anything else needs a look.

    Raises
    ------
    ValueError
        If the file can be read in several ways. The message has a call for each.

    Examples
    --------
    >>> from io import StringIO
    >>> sheet = StringIO("Study;Result\\nAda;t(28) = 2,21\\nBen;p = .032")
    >>> read_scores(sheet).t.round(3).tolist()
    [2.103, 2.144]
    """
    keywords = {name: value for name, value in locals().items() if name != "source"}
    # These load pandas, which `import powergain` must not do.
    from . import account, columns, evidence, files, request, rows

    arguments.level(level)
    if decimal is not None:
        arguments.choice(decimal, "decimal", (".", ","))
    if stars is not None:
        stars = keywords["stars"] = tuple(arguments.numbers(stars, "stars").tolist())
        if not 1 > stars[0] == max(stars) >= min(stars) == stars[-1] > 0:
            raise ValueError("stars must be falling p-values, as in (.05, .01, .001).")
    path = files.path_of(source)
    tables = files.load(source, request.Request(keywords))

    def read(answer: dict[str, Any], *, trial: bool = True) -> Scores:
        asked = request.Request(keywords | answer)
        table = files.choose(tables, asked)
        table = table.for_trial() if trial else table
        roles = columns.assign(table, asked)
        parsed = rows.parse(table, roles, asked)
        evidence.check(table, roles, parsed, asked)
        return account.assemble(table, parsed, asked, path and Path(path).name)

    try:
        scores = read({}, trial=False)
    except request.Doubt as doubt:
        defaults = read_scores.__kwdefaults__ or {}
        given = {k: v for k, v in keywords.items() if v != defaults[k]}
        typed = files.as_typed(source, sys._getframe(1).f_locals)  # noqa: SLF001
        raise ValueError(request.ask(doubt, typed, given, read)) from None
    if scores.reading.cautions:
        cautions.issue([" ".join(scores.reading.cautions)])
    return scores
