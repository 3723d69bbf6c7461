"""Reading t-scores from a coding sheet.

``files`` turns a file into a ``Table``, by way of ``delimited`` or ``workbooks``.
``columns`` decides what each column holds, mostly by its ``names``. ``cells`` parses the
columns, with ``numbers``, ``text`` and ``fragments``. ``rows`` picks one statistic for
each row, ``ambiguities`` questions the choice, and ``statistics`` converts it to a score.
``account`` tells the user what happened.
"""

from __future__ import annotations

from os import PathLike
from typing import IO, TYPE_CHECKING, Literal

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
    df: str | Literal[False] | None = None,
    study: str | Literal[False] | None = None,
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
        A CSV, TSV, Excel, OpenDocument, Stata or R (.rds) file, or a table in memory.
    t, z, p, text, estimate, se, variance : str, optional
        The columns that hold t- or z-scores, two-sided p-values, text such as
        ``t(28) = 2.21``, and estimates with their standard errors or variances. Usual
        names are found without being given. Once you name a source of scores, only the
        named ones are used. With no header, columns are "column 1", "column 2" and so on.
    ci : str or (str, str), optional
        The column of confidence intervals, or the columns of their two ends.
    df, study : str or False, optional
        The columns of degrees of freedom and of study labels. False ignores them.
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
        ``t``; ``study``, where there is one; ``t_from``, the columns that gave each
        score; and your own columns. A statistic with degrees of freedom becomes the
        normal score with the same p-value. The table has two more attributes: ``reading``
        says how the file was read, and ``left_out`` lists each unused row with its line
        and the reason.

    Warns
    -----
    PowergainWarning
        Once, if rows were left out or anything else needs a look.

    Raises
    ------
    ValueError
        If the file can be read in two ways. The message lists them, and names the
        keyword that decides.

    Examples
    --------
    >>> from io import StringIO
    >>> sheet = StringIO("Study;Result\\nAda;t(28) = 2,21\\nBen;p = .032")
    >>> read_scores(sheet).t.round(3).tolist()
    [2.103, 2.144]
    """
    # These load pandas, which `import powergain` must not do.
    from . import account, columns, files, rows

    if decimal is not None:
        arguments.choice(decimal, "decimal", (".", ","))
    named = {"t": t, "z": z, "p": p, "text": text, "estimate": estimate, "se": se}
    named |= {"variance": variance, **columns.interval_columns(ci)}
    request = columns.Request(named | {"df": df, "study": study})
    table = files.load(source, request, sheet=sheet, encoding=encoding, digits=deround)
    roles = columns.assign(table, request)
    parsed = rows.parse(
        table, roles, ratio=ratio, level=arguments.level(level), decimal=decimal
    )
    scores = account.assemble(table, roles, parsed, seed=seed if deround else None)
    if scores.reading.cautions:
        cautions.issue([" ".join(scores.reading.cautions)])
    return scores
