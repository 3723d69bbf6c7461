"""A table that pandas stored under a release opens whole, and can be analysed.

A pickle names classes by their paths. If one has moved, list it in ``old_names.py``.
"""

import json

import pandas as pd
import pytest

import powergain as pg
from powergain.inputs.cautions import quiet
from tests import FIXTURES, codes
from tests.promises import RELEASES, stored

FILES = [
    pytest.param(folder / name, then, id=f"{folder.name}-{name}")
    for folder, record in RELEASES.items()
    for name, then in record.get("stored", {}).items()
]
SCORES = [each for each in FILES if "source" in each.values[1]]


@pytest.fixture(autouse=True)
def no_warnings():
    with quiet():
        yield


@pytest.mark.parametrize(("path", "then"), FILES)
def test_it_opens_whole(path, then):
    table = stored.open_table(path)
    now = stored.contents(table)
    assert now == {k: then[k] for k in then.keys() - {"cautions", "derounded_gains"}}
    if "reading" in then:
        gains = table.reading.derounded_gains(2, publication_bias=False)
        assert gains.tolist() == pytest.approx(then["derounded_gains"])
        assert table.reading.sentence in " ".join(repr(table.reading).split())


@pytest.mark.parametrize(("path", "then"), SCORES)
def test_its_source_and_cautions_reach_a_result(path, then):
    table = stored.open_table(path)
    fit = pg.estimate(table)
    assert set(then["cautions"]) <= set(fit.cautions)
    # Rows from two sheets carry the account of the first, which does not describe them.
    reading = None if path.stem == "joined" else getattr(table, "reading", None)
    text = pg.methods_paragraph(fit, reading=reading)
    assert (then["source"] or "We analysed") in text


@pytest.mark.parametrize(("path", "then"), SCORES)
def test_it_can_be_stored_again_as_parquet(path, then, tmp_path):
    table = stored.open_table(path)
    (table if table.ndim == 2 else table.to_frame()).to_parquet(tmp_path / "again")
    before, after = pg.estimate(table), pg.estimate(pd.read_parquet(tmp_path / "again"))
    assert (after.source, after.cautions) == (then["source"], before.cautions)
    assert list(after.n_clusters) == then["n_clusters"]


@pytest.mark.parametrize("release", ["5e51890", "19d5a13", "60ae6b5", "36946a9"])
def test_a_pickled_table_is_judged_like_a_new_one(release):
    real, simulated = (
        pd.read_pickle(FIXTURES / "releases" / release / name)
        for name in ("derounded.pkl", "exact.pkl")
    )
    assert json.loads(json.dumps(real.attrs)) == real.attrs
    for table, caution in [
        (pd.concat([real, simulated]), "any mark that it is simulated"),
        (pd.concat([real, real[:1]], ignore_index=True), "may now count twice"),
        (simulated.t, "clusters were lost"),
    ]:
        assert caution in " ".join(pg.estimate(table).cautions)
    assert not codes(pg.estimate(real)) & {"rows_added", "rows_repeated"}


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "5e51890/bounds.pkl",
        "5e51890/bounds.parquet",
        "19d5a13/bounds.pkl",
        "19d5a13/joined.pkl",
        "60ae6b5/bounds.pkl",
        "60ae6b5/bounds.parquet",
        "36946a9/bounds.pkl",
        "36946a9/bounds.parquet",
    ],
)
def test_a_report_can_be_written_from_it(name, tmp_path):
    table = stored.open_table(FIXTURES / "releases" / name)
    page = pg.write_report(table, tmp_path / "report.html").read_text("utf-8")
    assert "made-up.csv (SIMULATED" in page
    assert "Left out 1 of 60 rows" in page
    assert ("Rows that were left out: 1" in page) == name.endswith("bounds.pkl")
