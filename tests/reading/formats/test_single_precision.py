"""Stata stores numbers in single precision, in which 1.96 is a hair above 1.96."""

import io

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from tests.reading import sheets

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
