"""A table that a release saved reads back with the same scores."""

import pytest

import powergain as pg
from tests.promises import RELEASES

TABLES = [
    pytest.param(folder / name, then, id=f"{folder.name}-{name}")
    for folder, record in RELEASES.items()
    for name, then in record["tables"].items()
]


@pytest.mark.parametrize(("path", "then"), TABLES)
def test_a_saved_table_opens_whole(path, then):
    scores = pg.read_scores(path, bounds="t_min" in then)
    for column in then.keys() - {"study"}:
        expected = pytest.approx(list(map(float, then[column])), rel=1e-14, nan_ok=True)
        assert scores[column].tolist() == expected
    # The apostrophe that guards a formula in a CSV file is no part of the label.
    labels = then["study"] and [label.removeprefix("'") for label in then["study"]]
    assert (scores.study.tolist() if "study" in scores else None) == labels
    assert scores.left_out.empty
