"""What the user is shown when the reader cannot go on."""

import io
import re

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from tests import FIXTURES
from tests.reading import sheets
from tests.reading.helpers import z_of
from tools.notebooks import ROOT


def message(source):
    with pytest.raises(ValueError, match="not clear which column") as caught:
        pg.read_scores(source)
    return str(caught.value)


def test_a_wide_sheet_gets_three_calls_and_a_short_message():
    rng = np.random.default_rng(0)
    pairs = {
        f"{name}_outcome_{i}": rng.random(30)
        for i in range(40)
        for name in ("est", "se")
    }
    text = message(pd.DataFrame(pairs))
    assert text.count("pg.read_scores(") == 3
    assert len(text) < 1200


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_the_recipe_opens_the_file(tmp_path, suffix):
    path = FIXTURES / "neighbours" / "four-cells.csv"
    if suffix == ".xlsx":
        rows = pd.read_csv(path, header=None).to_numpy().tolist()
        (path := tmp_path / "a.xlsx").write_bytes(sheets.workbook(Data=rows))
    advice, _, steps = message(path).partition("\n\n")
    assert "events and its total" in advice
    exec("\n".join(steps.splitlines()[:2]), variables := {})
    assert len(variables["table"]) == 3


def test_with_nothing_to_offer_it_shows_how_to_make_a_plain_table():
    text = message(io.StringIO("name,age\nA,30\nB,41"))
    assert 'table["t"] = ' in text


def test_the_recipes_in_the_book_run():
    page = (
        (ROOT / "book" / "files.md").read_text("utf-8").partition("need reshaping")[2]
    )
    found = []
    for code in re.findall(r"(?s)```python\n(.*?)```", page):
        exec(code, variables := {})
        found.append(variables["scores"].t.round(2).tolist())
    paired = round(z_of(0.4 / (0.538 / 20) ** 0.5, 19), 2)
    between = round(z_of(0.5 / (4.21 / 30) ** 0.5, 58), 2)
    assert found == [[paired, between], [2.5, -1.5, 1.8, -0.5]]


def test_the_recipe_names_the_callers_own_variable():
    first, second = pd.DataFrame({"age": [30]}), pd.DataFrame({"age": [41]})
    with pytest.raises(ValueError, match=r"table = first\.copy"):
        pg.read_scores(first)
    with pytest.raises(ValueError, match=r"table = second\.copy"):
        pg.read_scores(second)
