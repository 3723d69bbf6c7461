"""Reading t-scores from a coding sheet.

It goes in stages, each with a type that goes in and a type that comes out.

=============  ======================================================
``formats``    a file or DataFrame → ``Table``
``parsing``    one cell or heading → a number, a result or a ``Role``
``layout``     ``Table`` and ``Options`` → ``Layout``
``scoring``    ``Table`` and ``Layout`` → ``ScoredRows``
``checks``     all of those → notes and cautions
``output``     → ``Scores``, with their ``Reading``
=============  ======================================================

``pipeline`` runs them. Any stage may raise a ``Doubt``, which ``asking`` puts to the user.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import fields
from os import PathLike
from pathlib import Path
from typing import IO, TYPE_CHECKING, Literal

from .. import old_names
from ..inputs import arguments, cautions, provenance

if TYPE_CHECKING:
    import pandas as pd

    from .scores import Scores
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
    d: str | None = None,
    n: str | tuple[str, str] | None = None,
    counts: tuple[str, str, str, str] | None = None,
    means: tuple[str, str, str, str, str, str] | None = None,
    df: str | Literal[False] | None = None,
    study: str | Literal[False] | None = None,
    ignore: str | Sequence[str] = (),
    bounds: bool = False,
    min_events: int = 0,
    stars: Sequence[float] | None = None,
    ratio: bool | str | None = None,
    level: float | str = 0.95,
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
        A CSV, TSV, Excel, OpenDocument, Stata, SPSS or R file, or a table in memory. An
        open file is read from its start.
    t, z, p, text, estimate, se, variance : str, optional
        The columns that hold t- or z-scores, two-sided p-values, text such as
        ``t(28) = 2.21``, and estimates with their standard errors or variances. Usual
        names are found without being given. Once you name a source of scores, only the
        named ones are used. With no header, columns are "column 1", "column 2" and so on.
    ci : str or (str, str), optional
        The column of confidence intervals, or the columns of their two ends.
    r, d : str, optional
        The column of correlations, or of standardised mean differences (Cohen's d).
    n : str or (str, str), optional
        The column of their sample sizes. For ``d`` it is the total of two equal, independent
        groups, or else give a column for each group.
    counts : (events1, n1, events2, n2), optional
        The columns of a 2×2 table, which gives its log odds ratio over the standard error.
        If a cell is empty, ½ is added to all four. A row with no events is left out.
    means : (m1, sd1, n1, m2, sd2, n2), optional
        The columns of two groups' means, SDs and sizes, which give the pooled t-test.
    df, study : str or False, optional
        The columns of degrees of freedom and of study labels. False ignores them.
    ignore : str or sequence of str
        Columns that are not to be taken for anything, such as an operator or a level.
    bounds : bool
        Keep each bound or verdict, such as ``p < .001`` or ``ns``, as a range of ``|t|``.
    min_events : int
        Leave out each 2×2 table with fewer events, or fewer non-events, in its two groups
        together. Scores from such tables are not normal. 15 is enough.
    stars : sequence of float, optional
        The p-values that one, two and more stars stand for, if the sheet does not show it.
    ratio : bool or str, optional
        True if estimates and intervals are ratios, such as odds ratios. They are then
        taken on the log scale, and a standard error must be that of the log. Or the name
        of a yes/no column that marks such rows.
    level : float or str
        The level of the confidence intervals, or the column that gives each row's.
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
        A simulated sheet also gets ``t_source``, which marks each row as such.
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
        If the file can be read in several ways. The message has up to three calls.

    Examples
    --------
    >>> from io import StringIO
    >>> sheet = StringIO("Study;Result\\nAda;t(28) = 2,21\\nBen;p = .032")
    >>> read_scores(sheet).t.round(3).tolist()
    [2.103, 2.144]
    """
    given = dict(locals())
    # These load pandas, which `import powergain` must not do.
    from . import asking, formats, output, pipeline
    from .diagnostics import Doubt
    from .formats.opening import path_of
    from .options import Options

    options = Options(**{each.name: given[each.name] for each in fields(Options)})
    arguments.pandas_if_table(source, "source")
    tables, path = formats.load(source, options), path_of(source)
    try:
        sheet_read, diagnostics = pipeline.read(tables, options)
    except Doubt as doubt:
        typed = asking.as_typed(source, sys._getframe(1).f_locals)  # noqa: SLF001
        raise ValueError(asking.ask(doubt, tables, options, typed)) from None
    name = provenance.with_marks(path and Path(path).name, source)
    scores = output.assemble(sheet_read, diagnostics, name)
    if scores.reading.cautions:
        cautions.issue([" ".join(scores.reading.cautions)])
    return scores
