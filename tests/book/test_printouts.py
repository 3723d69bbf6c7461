"""Which lines of a printout scroll on a narrow screen, and which wrap."""

import numpy as np
import pandas as pd
import pytest

from tools.printouts import in_columns, mark_columns

MATRIX = np.arange(-3, 9).reshape(3, 4) / 7
PROSE = "It takes at least 2 times the samples, in 1,048,576 tests [of 20 studies]."


@pytest.mark.parametrize(
    "table",
    [
        str(MATRIX),
        repr(MATRIX),
        str(np.eye(3, dtype=int)),
        str(pd.DataFrame(MATRIX)),
        pd.DataFrame(MATRIX).to_csv(sep=";"),
        "   500 scores: 91%\n50,000 scores: 95%",
    ],
)
def test_a_table_keeps_its_columns_between_lines_of_prose(table):
    rows = table.splitlines()
    assert in_columns([PROSE, *rows, PROSE]) == set(range(1, len(rows) + 1))


@pytest.mark.parametrize(
    "lines",
    [[PROSE, PROSE], [f"  - {PROSE}"] * 2, [f"q = 0.1;  {PROSE}", ""], ["[0.1 0.2]"]],
)
def test_prose_and_a_lone_row_wrap(lines):
    assert in_columns(lines) == set()


def test_outputs_are_marked_and_code_is_not():
    listing = '<div class="highlight"><pre><span></span>a  &lt;1\nb  2\n</pre></div>'
    assert mark_columns(listing) == listing
    marked = mark_columns(f'<div class="output stream">{listing}</div>')
    assert '<span class="in-columns">a  &lt;1</span>\n' in marked
    assert '<span class="in-columns">b  2</span>\n</pre>' in marked
