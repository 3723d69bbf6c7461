"""A result accounts for every digit and symbol of its part of the cell."""

import pandas as pd
import pytest

import powergain as pg
from powergain.inputs.cautions import quiet
from tests.reading.helpers import misread, one, z_of

LEFT_OVER = [
    *("p = .0 4", "p = 0 .04", "p = 0. 04", "p < .0 5", "p > .0 5", "p = .00 1"),
    *("p = .0 4 one-tailed", "p = .0 4 (two-tailed)", "t < 1 .5", "t = 2, 35"),
    *("t(20) = 2.3 5 p = .032", "t(20) = 2 , 35"),
    *("p = .0O4", "t = 2.l3", "p = .04?", "p = .04 / 2", "t = 2.1 ± 0.3", "z = 2.1%"),
    *("t = 2.1, df = 2 8", "r = .4, N = 3 2", "b = 0.5 2, SE = 0.2"),
    *("z = 2.1 3; z = 1.2", "1-p = .96", "Δt = 2.1", "Cohen's d z = .5"),
    *("η² p = .04", "η 2 p < .01", "partial eta squared p = .04", "ω2 p = .04"),
]


def read_below_two_scores(cell, column):
    with quiet():
        sheet = pd.DataFrame({column: ["p = .3", "p = .02", cell]})
        return pg.read_scores(sheet, bounds=True)


@pytest.mark.parametrize("column", ["result", "p"])
@pytest.mark.parametrize("cell", LEFT_OVER)
def test_with_anything_left_over_there_is_neither_a_score_nor_a_range(cell, column):
    assert read_below_two_scores(cell, column).left_out.line.tolist() == [2]


@pytest.mark.parametrize("cell", [".0 4", "<.0 5", "0.0 01"])
def test_nor_is_there_for_a_bare_p_value(cell):
    assert read_below_two_scores(cell, "p").left_out.line.tolist() == [2]


@pytest.mark.parametrize(
    "cell",
    [
        *("Study 2 p = .032", "χ2 p = .032", "IL-6 p = .032", "p = .032 < .05"),
        *("p = .032. 20 people took part", "p = .032a", "p = .032** [12]"),
        *("p = .032 95% CI [1, 2]", "p = .016 1-tailed", "p = .032 - significant"),
        *("p = .032 η2 p = .04", "t = 2.1 ± 0.3, p = .032"),
    ],
)
def test_other_parts_of_the_cell_do_no_harm(cell):
    assert one(cell) == pytest.approx(2.144411)


def test_a_change_in_fit_is_a_test():
    assert one("ΔF(1, 20) = 4") == pytest.approx(z_of(2, 20))


def test_a_range_of_p_values_is_not_taken_for_its_first_end():
    scores = read_below_two_scores("p = .01 to .05", "result")
    assert scores[["t_min", "t_max"]].iloc[2].round(2).tolist() == [1.96, 2.58]


@pytest.mark.parametrize(
    ("name", "lines"), [("split-digits", [2, 3, 4, 5]), ("eta-squared", [3])]
)
def test_sheets_that_were_copied_from_a_pdf(name, lines):
    assert misread(name).left_out.line.tolist() == lines
