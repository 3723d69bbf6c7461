"""The user's own columns come through as they were typed."""

import pytest

import powergain as pg
from tests.reading.helpers import read


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("x", ["1.1", "1.10", "2.1"], None),
        ("section", ["1.10", "1.2", "2.1"], None),
        ("x", ["007", "7", "70"], None),
        ("x", ["1e5", "2E3", "3e1"], None),
        ("x", ["12345678901234567890", "1", "2"], None),
        ("x", ["two  spaces", "two\nlines", "a\tb"], None),
        ("age", ["20.50", "31.2", "40"], [20.5, 31.2, 40]),
        ("x", ["1", "2", "-3"], [1, 2, -3]),
    ],
)
def test_a_column_becomes_numbers_only_if_nothing_is_lost(heading, cells, expected):
    rows = (f'{t},"{cell}"' for t, cell in zip((1.5, 2.5, 0.4), cells, strict=True))
    assert read("\n".join([f"t,{heading}", *rows]))[heading].tolist() == (
        expected or cells
    )


def test_the_guard_on_a_saved_formula_is_no_part_of_the_text(tmp_path):
    pg.save_table(read("t,note\n1.5,=1+1\n2.5,-x"), tmp_path / "a.csv")
    assert pg.read_scores(tmp_path / "a.csv").note.tolist() == ["=1+1", "-x"]
