"""Tell the lines of a printout that stand in columns from those that are prose.

``book.css`` wraps prose to fit the screen. Wrapping would scramble a matrix or a table, so
those lines are marked, and scroll instead.
"""

import re
from html import unescape
from itertools import pairwise

OUTPUT = re.compile(
    r'(?s)(<div class="output [^>]*><div class="highlight"><pre>(?:<span></span>)?)'
    r"(.*?)(?=</pre>)"
)
# Padding between cells or before a number, a row of an array, or a row of a CSV file.
ROW = re.compile(r"\S  +\S|^ +[-+]?[\d.]|^ *(\w+\()?\[|\t|\S[;,]\S*[;,]\S*[;,]")


def _aligned(above: str, below: str) -> bool:
    """The widest row of a table may need no padding, but it is as long as its neighbour."""
    rows = [ROW.search(above), ROW.search(below)]
    return any(rows) if len(above) == len(below) else all(rows)


def in_columns(lines: list[str]) -> set[int]:
    """The numbers of the lines that line up with the one above or below."""
    tops = {i for i, pair in enumerate(pairwise(lines)) if _aligned(*pair)}
    return tops | {i + 1 for i in tops}


def mark_columns(page: str) -> str:
    def mark(output: re.Match[str]) -> str:
        lines = output[2].split("\n")
        for i in in_columns([unescape(re.sub("<.*?>", "", line)) for line in lines]):
            lines[i] = f'<span class="in-columns">{lines[i]}</span>'
        return output[1] + "\n".join(lines)

    return OUTPUT.sub(mark, page)
