"""A table as LaTeX that needs only booktabs, with its text escaped."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import pandas as pd

# In characters: the room on a page beside the rows' names, and the width of an interval.
ROOM, NARROWEST = 80, 12
_GREEK = {char: unicodedata.name(char).split()[-1] for char in "αβγδζηθικμνξπρστυφχψω"}
_COMMANDS = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    # After the end of a row, LaTeX would take [ or * for an option.
    **{char: f"{{{char}}}" for char in "[]*`"},
    **{char: f"${char}$" for char in "<>|"},
    **{char: f"$\\{name.lower()}$" for char, name in _GREEK.items()},
    **{char.upper(): f"$\\{_GREEK[char].title()}$" for char in "γδθξπσφψω"},
    "ε": r"$\varepsilon$",
    "λ": r"$\lambda$",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "−": "$-$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "≈": r"$\approx$",
}
# pdfLaTeX stops at any other character, where XeLaTeX and LuaLaTeX can print it.
_OTHER = re.compile("[^ -~¡-ſ–—‘’“”…€]|[ĦħĸĿŀŉŦŧſ]")


def escaped(value: Any) -> str:
    """Any value as LaTeX that prints its text, on one line."""
    text = " ".join(unicodedata.normalize("NFC", str(value)).split())
    return "".join(map(_character, text)).replace("--", "-{}-")


def _character(char: str) -> str:
    if char in _COMMANDS or not _OTHER.match(char):
        return _COMMANDS.get(char, char)
    code = f"{{[}}U+{ord(char):04X}{{]}}"
    return (
        rf"\ifdefined\Umathchar {char}\else{code}\fi{{}}"
        if char.isprintable()
        else code
    )


def as_latex(table: pd.DataFrame, notes: Iterable[str], *, index: bool) -> str:
    """The table and its notes. A wide one with two rows of headings is split by the first."""
    blocks, names = [table], table.columns.get_level_values(-1)
    across = ROOM // max([NARROWEST, *(len(str(name)) for name in names)]) or 1
    if table.columns.nlevels > 1 and table.shape[1] > across:
        tops = table.columns.get_level_values(0)
        parts = (table.loc[:, tops == top] for top in tops.unique())
        parts = (part[part.ne("").any(axis=1)] for part in parts)
        blocks = [
            part.iloc[:, start : start + across]
            for part in parts
            for start in range(0, part.shape[1], across)
        ]
    lines = [
        r"% This needs \usepackage{booktabs}, and \usepackage[T1]{fontenc} for some accents.",
        r"\begingroup\small\setlength{\tabcolsep}{4pt}\setlength{\parindent}{0pt}",
        *(_tabular(block, index) + r"\par\medskip" for block in blocks),
        *(rf"{{\footnotesize {escaped(note)}\par}}" for note in notes),
        r"\endgroup",
    ]
    return "\n".join(lines) + "\n"


def _tabular(table: pd.DataFrame, index: bool) -> str:
    def cell(value: Any) -> str:
        text = escaped(f"{value:.6g}" if isinstance(value, float) else value)
        return re.sub(r"^-(?=\d)", "$-$", text)

    text = table.astype(object).where(table.notna(), "").map(cell)
    text = text.rename(index=escaped, columns=escaped)
    for axis in (text.index, text.columns):
        axis.names = [None if name is None else escaped(name) for name in axis.names]
    names = "l" * text.index.nlevels if index else ""
    return text.to_latex(
        index=index,
        escape=False,
        column_format=names + "c" * text.shape[1],
        multicolumn_format="c",
        multirow=False,
    )
