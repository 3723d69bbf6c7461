"""Every decision rests on all the rows, so their order and their number do not matter."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import powergain as pg
from powergain.inputs.cautions import quiet

STUDIES = list("ABCDEFG")
RESULTS = [
    "z = 2.5",
    "t(9) = 1.1",
    "p < .05",
    "p < .01",
    "p < .001",
    "ns",
    "**",
    "*",
    "0.7",
]
# For each kind of sheet, the cells that each of its columns may hold.
KINDS = [
    {"study": STUDIES, "result": RESULTS},
    {"result": [*RESULTS, "F(2, 9) = 3, p = .1", "see text"]},
    {"study": STUDIES, "op": ["<", "=", "=", ""], "p": [".05", ".001", ".01", ".3"]},
    {
        "test": ["t(30)", "F(2, 40)", "F(1, 9)"],
        "p": [".032", ".4", "<.05"],
        "tails": "12",
    },
    {
        "study": [*STUDIES, "Overall"],
        "b": ["0.5", "-0.25", "0.1"],
        "se": ["0.2", "0.31", ""],
    },
    {"df1": ["1", "2", ""], "df2": ["20", "35"], "statistic": ["5.1", "0.4", "2.2"]},
]


@st.composite
def sheets(draw):
    kind = draw(st.sampled_from(KINDS))
    row = st.tuples(*(st.sampled_from(cells) for cells in kind.values()))
    rows = draw(st.lists(row, min_size=6, max_size=25))
    return pd.DataFrame(rows, columns=list(kind)).rename_axis("row").reset_index()


def scores_by_row(sheet):
    with quiet():
        scores = pg.read_scores(io.StringIO(sheet.to_csv(index=False)), bounds=True)
    distinct = scores[["row", "t", "t_min", "t_max"]].drop_duplicates()
    return distinct.sort_values("row").to_numpy()


@pytest.mark.slow
@settings(max_examples=120)
@given(sheets(), st.sampled_from([1, 2, 3, 200]), st.integers(0, 99))
def test_shuffling_or_repeating_the_rows_changes_no_score(sheet, copies, seed):
    other = pd.concat([sheet] * copies).sample(frac=1, random_state=seed)
    try:
        expected = scores_by_row(sheet)
    except ValueError as error:
        with pytest.raises(ValueError, match=str(error)[:15]):
            scores_by_row(other)
    else:
        np.testing.assert_array_equal(scores_by_row(other), expected)


@pytest.mark.parametrize("rows", [998, 1000, 12_000])
def test_alternate_rows_are_all_seen(rows):
    odd = np.arange(rows) % 2 == 1
    sheet = pd.DataFrame({"op": np.where(odd, "<", ""), "p": 0.05})
    assert pg.read_scores(sheet, bounds=True).reading.n_bounded == rows // 2
    with quiet():
        scores = pg.read_scores(sheet.assign(op=np.where(odd, "F(2, 40)", "t(40)")))
    assert len(scores.left_out) == rows // 2


def test_one_odd_row_in_a_long_sheet_is_seen():
    sheet = pd.DataFrame({"analysis": "t(40)", "p": np.linspace(0.01, 0.9, 20_000)})
    sheet.loc[12_345, "analysis"] = "F(3, 40)"
    with quiet():
        assert pg.read_scores(sheet).left_out.line.tolist() == [12_345]
