"""Everyday pandas either carries what the reader knew, or the estimators say that it is gone."""

import copy
import io
import pickle

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.inputs.cautions import quiet
from tests.export.test_report import words

SETTINGS = pd.DataFrame({"Setting": ["Lab", "Field"], "cost": [1, 5]})


def read(source=None, **options):
    with quiet():
        return pg.read_scores(
            source or pg.datasets.simulated_sheet(), bounds=True, **options
        )


def fit(table, **options):
    with quiet():
        return pg.estimate(table, **options)


@pytest.fixture(scope="module")
def table():
    return read()


@pytest.fixture(scope="module")
def other(tmp_path_factory):
    path = tmp_path_factory.mktemp("sheets") / "other.csv"
    t = pg.Literature("bimodal").draw(300).round(2).tolist()
    pd.DataFrame({"study": np.arange(301) // 3, "t": [*t, "?"]}).to_csv(
        path, index=False
    )
    return read(path)


@pytest.mark.parametrize(
    "change",
    [
        lambda x: x.set_index("study"),
        lambda x: x.set_index(["Setting", "study"]).sort_index(),
        lambda x: x.set_index("study").reset_index(),
        lambda x: x.merge(SETTINGS),
        lambda x: pd.merge(x, SETTINGS, how="left"),
        lambda x: x.join(SETTINGS.set_index("Setting"), on="Setting"),
        lambda x: pd.concat([x[:400], x[400:]]),
        lambda x: pd.concat([x, pd.Series(1, x.index, name="one")], axis=1),
        lambda x: pd.concat(part for _, part in x.groupby("Setting")),
        lambda x: x.sample(frac=1, random_state=0),
        lambda x: x.sort_values("t").assign(one=1).query("one > 0"),
        lambda x: x[["t", "t_min", "t_max", "study"]],
        lambda x: x.astype({"study": "category"}),
        # pandas 2.2 warns as it tries an infinite bound as an integer.
        np.errstate(invalid="ignore")(lambda x: x.convert_dtypes()),
        lambda x: x.groupby("study").filter(lambda rows: len(rows) > 0),
        lambda x: x.reindex(x.index[::-1]),
        copy.deepcopy,
        lambda x: pickle.loads(pickle.dumps(x)),
    ],
)
def test_the_same_rows_give_the_same_result(table, change):
    before, after = fit(table), fit(change(table))
    assert (after.n_clusters, after.source) == (before.n_clusters, before.source)
    assert after.cautions[:2] == before.cautions[:2] == table.reading.cautions[:2]
    assert len(after.cautions) == len(before.cautions)
    assert after.gain == pytest.approx(before.gain)
    assert change(table).reading.n == table.reading.n


def test_two_reads_keep_both_sources_and_all_their_cautions(table, other):
    both = pd.concat([table, other], ignore_index=True)
    for joined in (both, both.t.dropna(), pd.concat([table.t.dropna(), other.t])):
        result = fit(joined)
        assert "SIMULATED" in result.source
        assert result.source.endswith(" and other.csv")
        assert f"In other.csv: {other.reading.cautions[0]}" in result.cautions
        assert any(table.reading.cautions[0] in each for each in result.cautions)
    with pytest.raises(AttributeError, match="made from several"):
        _ = both.reading


def test_a_merge_does_not_undo_ignoring_the_studies():
    sheet = "study,Setting,t\n" + "".join(
        f"{i // 3},Lab,{i / 70}\n" for i in range(300)
    )
    assert fit(read(io.StringIO(sheet), study=False).merge(SETTINGS)).n_clusters == ()


@pytest.mark.parametrize(
    ("change", "caution"),
    [
        (lambda x: SETTINGS.merge(x), "record of that is gone"),
        (pd.DataFrame, "record of that is gone"),
        (lambda x: pd.read_csv(io.StringIO(x.to_csv())), "record of that is gone"),
        (lambda x: x.rename(columns={"study": "paper"}), "no column called study"),
        (lambda x: x.drop(columns="study"), "no column called study"),
        (
            lambda x: x.merge(SETTINGS.assign(study=1), on="Setting"),
            "no column called study",
        ),
        (lambda x: x.fillna({"t": 0}), "had only a bound"),
    ],
)
def test_a_loss_is_warned_of(table, change, caution):
    with pytest.warns(pg.PowergainWarning) as caught:
        result = pg.estimate_constrained(change(table))
    assert any(caution in str(each.message) for each in caught)
    assert caution in " ".join(result.cautions)


def test_a_join_that_may_count_something_twice_says_so(table, other):
    twice = table.merge(pd.concat([SETTINGS, SETTINGS]))
    assert "may now count twice" in " ".join(fit(twice).cautions)
    again = read(io.StringIO("study,t\n1,2.5\n2,0.5\nnew,1.5"))
    assert "names a study in more" in " ".join(fit(pd.concat([other, again])).cautions)


def test_naming_the_clusters_settles_it(table):
    renamed = table.rename(columns={"study": "paper"})
    for cluster in ("paper", False):
        assert "called study" not in " ".join(fit(renamed, cluster=cluster).cautions)


@pytest.mark.slow
def test_a_report_accounts_for_a_row_that_was_appended(other, tmp_path):
    longer = other.copy()
    longer.loc[len(longer)] = longer.iloc[0]
    text = words(pg.write_report(longer.set_index("study"), tmp_path / "a.html"))
    assert "301 results in 100 studies" in text
    assert "gave 300 results, and 1 more were added afterwards" in text


def test_a_join_remembers_that_one_of_its_sheets_had_studies(other):
    plain = read(io.StringIO("t\n2.5\n0.5\n1.5"))
    lost = pd.concat([other, plain]).drop(columns="study")
    assert "no column called study" in " ".join(fit(lost).cautions)


def test_a_subset_does_not_print_the_whole_sheets_account(table):
    assert "Read 837 scores" in repr(table)
    assert "Read 837 scores" not in repr(table.head(20))
