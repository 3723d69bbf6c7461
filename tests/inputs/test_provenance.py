"""Everyday pandas either carries what the reader knew, or the estimators say that it is gone."""

import copy
import io
import json
import pickle
import re
from functools import partial

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.inputs import provenance
from powergain.inputs.cautions import quiet
from tests import FIXTURES, codes

SETTINGS = pd.DataFrame({"Setting": ["Lab", "Field"], "cost": [1, 5]})


def read(source=None, **options):
    with quiet():
        sheet = pg.datasets.simulated_sheet() if source is None else source
        return pg.read_scores(sheet, bounds=True, **options)


def said(table, **options):
    return " ".join(fit(table, **options).cautions)


def changed(table):
    """Whether rows were found to be added, or repeated, as codes."""
    return codes(fit(table)) & {"rows_added", "rows_repeated"}


def through_csv(table):
    return pd.read_csv(io.StringIO(table.to_csv(index=False)))


def fit(table, **options):
    with quiet():
        return pg.estimate(table, **options)


@pytest.fixture(scope="module")
def table():
    return read()


@pytest.fixture(scope="module")
def other(tmp_path_factory):
    path = tmp_path_factory.mktemp("sheets") / "other.csv"
    t = pg.Literature("bimodal").draw(300).round(2).tolist()  # with honest ties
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
        lambda x: x.groupby("Setting").sample(frac=1, random_state=0),
        lambda x: x.assign(t=-x.t, notes=[[]] * len(x)),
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


def test_the_record_is_plain_data(table):
    assert json.loads(json.dumps(table.attrs)) == table.attrs


@pytest.mark.parametrize(
    "change",
    [
        lambda x: x,
        lambda x: x[x.Setting == "Lab"].set_index("study"),
        lambda x: x.merge(SETTINGS),
        lambda x: pd.concat([x, x]),
        lambda x: x.t.dropna().to_frame(),
        lambda x: pg.as_bounds(x, at=x.t[0]),
    ],
)
def test_a_table_comes_back_from_parquet_as_it_was(table, change, tmp_path):
    change(table).to_parquet(tmp_path / "scores.parquet")
    before, after = (
        fit(change(table)),
        fit(pd.read_parquet(tmp_path / "scores.parquet")),
    )
    assert "SIMULATED" in after.source
    for name in ("source", "cautions", "n_clusters", "gain"):
        assert getattr(after, name) == getattr(before, name)


JOINS = {
    "concat": lambda sim, real: pd.concat([sim, real]),
    "concat second": lambda sim, real: pd.concat([real, sim], ignore_index=True),
    "after a plain table": lambda sim, real: pd.concat([pd.DataFrame(real), sim]),
    "columns": lambda sim, real: pd.concat([sim.t.dropna(), real.t]),
    "merge": lambda sim, real: SETTINGS.merge(sim),
    "merge with itself": lambda sim, real: SETTINGS.merge(
        sim.merge(sim[["t_source"]], left_index=True, right_index=True)
    ),
    "join": lambda sim, real: SETTINGS.join(sim.set_index("Setting"), on="Setting"),
    "groupby": lambda sim, real: pd.concat([real, sim]).groupby("study").head(1),
    "csv": lambda sim, real: through_csv(pd.concat([real, sim])),
    "csv and reader": lambda sim, real: read(io.StringIO(sim.to_csv(index=False))),
    "reader": lambda sim, real: read(sim[["t", "study"]].dropna()),
}


@pytest.mark.parametrize("join", JOINS.values(), ids=JOINS)
def test_the_mark_of_a_simulated_sheet_survives(table, other, join):
    assert fit(join(table, other)).source.count(table.reading.source) == 1


@pytest.mark.parametrize("name", ["saved.csv", "saved.xlsx"])
def test_the_mark_survives_save_table(table, tmp_path, name):
    pg.save_table(table[["t", "t_min", "t_max", "study"]], tmp_path / name)
    assert "SIMULATED" in fit(read(tmp_path / name)).source


@pytest.mark.parametrize("columns", ["t", ["t", "study"]])
def test_where_the_mark_cannot_survive_a_caution_says_so(table, other, columns):
    both = pd.concat([other[columns], table[columns].dropna()])
    assert "any mark that it is simulated" in said(both)


@pytest.mark.parametrize("own", [100, 200, 300])
def test_rows_from_elsewhere_are_noticed_whatever_the_total(table, other, own):
    result = fit(pd.concat([other[:own], table.dropna(subset="t")[:100]]))
    assert "came from elsewhere" in " ".join(result.cautions)
    both = f"other.csv and {table.reading.source}"
    assert result.source == f"{both}, with rows added or changed"


def test_rows_from_elsewhere_are_noticed_though_the_sheet_has_their_scores(other):
    rows = pd.DataFrame({"t": other.t.to_numpy()[:5], "study": "new"})
    for joined in (pd.concat([other[5:], rows]), pd.concat([other, read(rows)])):
        assert "At least 5 of these" in said(joined)
        assert changed(joined) == {"rows_added"}


def test_reading_a_joined_table_gives_it_a_new_record(table, other):
    anew = fit(read(pd.concat([other, table])))
    assert "rows_added" not in codes(anew)
    assert (anew.n, anew.source) == (len(other) + len(table), table.reading.source)


REPEATS = {
    "twice": lambda x: pd.concat([x, x]),
    "twice, renumbered": lambda x: pd.concat([x, x], ignore_index=True),
    "a part twice": lambda x: pd.concat([x[:60], x[:60]], ignore_index=True),
    "overlap": lambda x: pd.concat([x[:150], x[140:200]]),
    "one row": lambda x: pd.concat([x, x[:1]]),
    "resampled": lambda x: x.sample(200, replace=True, random_state=0),
    "merge": lambda x: x.merge(SETTINGS[["cost"]], how="cross"),
    "column": lambda x: pd.concat([x.t, x.t]).dropna(),
    "csv": lambda x: through_csv(pd.concat([x, x])),
}


@pytest.mark.parametrize("repeat", REPEATS.values(), ids=REPEATS)
def test_repeated_rows_draw_a_caution_with_a_record_or_without(table, other, repeat):
    for each in (table, other, pd.DataFrame(other)[["t", "study"]]):
        assert changed(repeat(each)) == {"rows_repeated"}


def test_a_record_shows_repeats_that_the_index_does_not(table):
    rows = table.sample(300, replace=True, random_state=0, ignore_index=True)
    assert "may now count twice" in said(rows)
    assert "At least 837 of these 1,674" in said(pd.concat([table, table]))


@pytest.mark.parametrize("decimals", [0, 1, 2])
def test_honest_ties_draw_none(decimals):
    t = pg.Literature("bimodal").draw(2000).round(decimals)
    plain = pd.DataFrame({"t": t, "study": np.arange(2000) // 50})
    stacked = pd.concat(pd.Series(part) for part in np.split(t, 100))
    sheet = read(plain)
    for each in (plain, stacked, sheet, sheet[::3], sheet.set_index("study"), sheet.t):
        assert not changed(each)


def test_equal_scores_in_different_studies_are_no_copies(other):
    plain = pd.DataFrame({"t": np.tile(other.t, 2), "study": np.arange(600) // 3})
    assert not changed(plain) | changed(read(plain))


def test_bounds_for_a_heap_and_single_precision_add_no_rows(other):
    assert not changed(pg.as_bounds(other[:200], at=other.t[0]))
    assert not changed(other.astype({"t": "float32"}))


def test_a_merge_does_not_undo_ignoring_the_studies(other):
    sheet = "study,Setting,t\n" + "".join(
        f"{i // 3},Lab,{i / 70}\n" for i in range(300)
    )
    ignoring = read(io.StringIO(sheet), study=False)
    assert fit(ignoring.merge(SETTINGS)).n_clusters == ()
    assert fit(pd.concat([ignoring, other])).n_clusters != ()


@pytest.mark.parametrize(
    ("change", "caution"),
    [
        (lambda x: SETTINGS.merge(x), "record of that is gone"),
        (pd.DataFrame, "record of that is gone"),
        (through_csv, "record of that is gone"),
        (lambda x: x.rename(columns={"study": "paper"}), "no column called study"),
        (lambda x: x.drop(columns="study"), "no column called study"),
        (
            lambda x: x.merge(SETTINGS.assign(study=1), on="Setting"),
            "no column called study",
        ),
        (lambda x: x.t.dropna(), "clusters were lost"),
        (lambda x: x.assign(t=x.t * 0.9), "changed or came from elsewhere"),
        (lambda x: x.fillna({"t": 0}), "had only a bound"),
    ],
)
def test_a_loss_is_warned_of(table, change, caution):
    with pytest.warns(pg.PowergainWarning) as caught:
        result = pg.estimate_constrained(change(table))
    assert any(caution in str(each.message) for each in caught)
    assert caution in " ".join(result.cautions)


def test_a_column_loses_no_clusters_if_each_study_has_one_row():
    sheet = read(pd.DataFrame({"t": np.linspace(0, 4, 99), "study": range(99)}))
    assert "unclustered" not in codes(fit(sheet.t))


def test_naming_the_clusters_settles_it(table):
    renamed = table.rename(columns={"study": "paper"})
    for cluster in ("paper", False):
        assert "unclustered" not in codes(fit(renamed, cluster=cluster))


def test_a_join_remembers_that_one_of_its_sheets_had_studies(other):
    plain = read(io.StringIO("t\n2.5\n0.5\n1.5"))
    lost = pd.concat([other, plain]).drop(columns="study")
    assert "no column called study" in " ".join(fit(lost).cautions)


def test_a_subset_does_not_print_the_whole_sheets_account(table):
    assert "Read 837 scores" in repr(table)
    assert repr(table.head(20)).endswith(f"columns]\nSource: {table.reading.source}.")


@pytest.mark.parametrize(
    "estimator",
    [
        pg.estimate,
        pg.estimate_constrained,
        pg.sensitivity,
        partial(pg.estimate_zcurve, draws=2),
        partial(pg.observed_gain, size=[50, 100] * 150, within=np.arange(300) // 30),
    ],
)
def test_every_estimator_says_that_a_column_lost_its_clusters(other, estimator):
    with pytest.warns(pg.PowergainWarning) as caught:
        result = estimator(other.t)
    assert any("clusters were lost" in str(each.message) for each in caught)
    assert "clusters were lost" in " ".join(result.cautions)


@pytest.mark.parametrize("own", [100, 200])
def test_the_paragraph_says_chosen_only_of_rows_that_were_coded(table, other, own):
    def paragraph(rows):
        return pg.methods_paragraph(fit(rows), reading=other.reading)

    assert "were chosen from the 300" in paragraph(other[:own])
    foreign = table.dropna(subset="t")[:100]
    for rows in (
        pd.concat([other[:own], foreign]),
        pd.concat([foreign, other[:own]]),
        np.r_[other.t[:own], foreign.t],
        pd.concat([other[:own], other[:100]]),
        pd.concat([other[:own], pd.DataFrame({"t": other.t[-1:], "study": "new"})]),
    ):
        assert re.search(
            "gave 300, but some .* changed afterwards. In the", paragraph(rows)
        )


@pytest.mark.slow
@pytest.mark.parametrize("own", [100, 200, 250])
def test_a_report_does_not_claim_rows_from_elsewhere(table, other, own, tmp_path):
    rows = pd.concat([other[:own], table.dropna(subset="t")[:100]])
    text = pg.write_report(rows, tmp_path / "a.html").read_text("utf-8")
    assert f"from <bdi>other.csv and {table.reading.source}" in text
    assert f"some of the {own + 100} in this report were added" in text
    assert "The sheet that we coded gave 300, but some" in text


@pytest.mark.slow
def test_a_report_accounts_for_a_row_that_was_appended(other, tmp_path):
    longer = other.copy()
    longer.loc[len(longer)] = longer.iloc[0]
    text = pg.write_report(longer.set_index("study"), tmp_path / "a.html").read_text(
        "utf-8"
    )
    assert "301 results in 100 studies" in text
    assert "gave 300 results, and 1 more was added afterwards" in text


def test_the_conditional_estimator_names_a_simulated_source(table):
    t = table.t.dropna()
    result = pg.estimate_conditional(t, se=t * 0 + 3, treatment=[1] * len(t))
    assert result.source == table.reading.source


@pytest.mark.parametrize("store", ["parquet", "pickle"])
def test_a_stored_record_gives_back_coded_cautions(store, tmp_path):
    scores = read(io.StringIO("t\n2.1\n0.3\nunclear"))
    getattr(scores, f"to_{store}")(tmp_path / "stored")
    again = getattr(pd, f"read_{store}")(tmp_path / "stored")
    (caution,) = provenance.of(again).cautions
    assert (caution.code, caution.plain) == ("left_out", "Left out 1 of 3 rows.")
    assert caution.in_code == scores.reading.cautions[0].in_code != ""


@pytest.mark.parametrize("release", ["5e51890", "19d5a13"])
def test_the_bare_text_of_an_earlier_release_gets_a_code(release):
    scores = pd.read_pickle(FIXTURES / "releases" / release / "bounds.pkl")
    for first, *_ in (scores.reading.cautions, provenance.of(scores).cautions):
        assert first.code == "stored"
        assert first.plain.startswith("Left out 1 of 60 rows")
        assert first.plain == first.partition(" In code, ")[0]
    assert {note.code for note in scores.reading.notes} == {"stored"}
