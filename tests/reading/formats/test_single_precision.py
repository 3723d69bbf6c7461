"""Stata stores numbers in single precision, in which 1.96 is a hair above 1.96."""

import io

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.inputs.cautions import quiet
from tests.reading import sheets
from tests.reading.helpers import misread, read

T = [1.96, -0.3, 2.58]
SINGLE = pd.DataFrame({"t": T}, dtype="float32")
STATA = sheets.saved(lambda file: SINGLE.to_stata(file, write_index=False))


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float32[pyarrow]", "float64"])
def test_a_stored_196_is_196_even_once_it_has_been_widened(dtype):
    assert pg.read_scores(SINGLE.astype(dtype)).t.tolist() == T


def test_so_it_is_in_a_stata_file_and_in_what_pandas_makes_of_one():
    assert pg.read_scores(io.BytesIO(STATA)).t.tolist() == T
    assert pg.read_scores(pd.read_stata(io.BytesIO(STATA))).t.tolist() == T


def test_so_it_is_as_an_estimate_over_its_error():
    sheet = pd.DataFrame({"b": [0.196, -0.03], "se": 0.1}, dtype="float32")
    assert pg.read_scores(sheet).t.tolist() == T[:2]


def test_doubles_are_left_alone_even_beside_a_value_that_was_single():
    doubles = [1.96000004, 0.3]
    sheet = pd.DataFrame({"t": [float(np.float32(1.96)), *doubles]})
    assert pg.read_scores(sheet).t.tolist() == [1.96, *doubles]


TYPED = [1.96, 2.1, 0.5, 1.23, 3.41]


def exported(values, digits):
    return [f"{float(np.float32(value)):.{digits}g}" for value in values]


def test_so_it_is_in_a_file_that_stata_exported():
    assert misread("single-precision").t.tolist() == TYPED


@pytest.mark.parametrize("digits", [8, 9, 12, 15, 17])
@pytest.mark.parametrize("mark", ".,")
def test_with_any_number_of_digits_and_either_mark(digits, mark):
    rows = (f"A;{cell.replace('.', mark)}" for cell in exported(TYPED, digits))
    assert read("\n".join(["study;t", *rows])).t.tolist() == TYPED


@pytest.mark.parametrize("digits", [9, 15])
def test_in_a_workbook_too_and_de_rounding_goes_by_the_typed_digits(digits):
    frame = pd.DataFrame({"t": map(float, exported(TYPED, digits))})
    book = sheets.saved(lambda file: frame.to_excel(file, index=False))
    assert pg.read_scores(io.BytesIO(book)).t.tolist() == TYPED
    with quiet():
        expected = pg.read_scores(pd.DataFrame({"t": TYPED}), deround=True).t.tolist()
        assert pg.read_scores(io.BytesIO(book), deround=True).t.tolist() == expected
    assert read(frame.to_csv(index=False), deround=True).t.tolist() == expected


def test_an_exported_p_value_or_error_lands_on_the_threshold():
    b, se, p = exported([0.196, 0.1, 0.05], 15)
    assert read(f"b,se\n{b},{se}").t[0] == 1.96
    assert read(f"p\n{p.lstrip('0')}\n.3").t[0] == read("p\n.05\n.3").t[0]


def test_a_double_that_only_lies_near_a_short_number_is_left_alone():
    assert read("t\n1.922919986110095\n0.4").t[0] == 1.922919986110095


def test_nine_digits_of_a_double_are_left_alone():
    cells = [f"{t:.9g}" for t in np.random.default_rng(0).normal(1, 2, 5000)]
    assert read("\n".join(["t", *cells])).t.tolist() == list(map(float, cells))
