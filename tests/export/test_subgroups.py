"""The report's comparison of subgroups."""

import re

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.export.report.contents import Contents
from powergain.export.report.subgroups import group_labels
from powergain.inputs.cautions import quiet
from tests.export.test_report import whole, words

HUNGRY, SATED = pg.Literature(2.1), pg.Literature({0: 0.3, 6: 0.7})


def field(**parts):
    """A table with 1,500 scores from each literature, and 50 studies that span them all."""
    tables = [
        pd.DataFrame({"t": each.draw(1500, seed=seed), "kind": name})
        for seed, (name, each) in enumerate(parts.items())
    ]
    table = pd.concat(tables, ignore_index=True)
    return table.assign(study=table.index % 50)


def subgroups(table, cluster=None, **options):
    with quiet():
        return Contents(table, "kind", None, cluster=cluster, **options).subgroups


def third(table):
    return pg.estimate_constrained(table, missing=1 / 3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        (HUNGRY, SATED, "gains more than"),
        (SATED, HUNGRY, "gains less than"),
        (SATED, SATED, "cannot be told apart from"),
    ],
)
def test_the_verdict_points_the_right_way(tmp_path, first, second, verdict):
    table = field(A=first, B=second)
    text = words(pg.write_report(table, tmp_path / "report.html", by="kind"))
    a, b = (third(table[table.kind == name]) for name in "AB")
    gap = whole((a.low - b.high, a.high - b.low)).replace("30", "29.2")
    assert f"A {verdict} B: the difference is {gap} in every 100 tests." in text
    assert "allows for the 50 studies that are in both" in text
    page = (tmp_path / "report.html").read_text("utf-8")
    bars = np.array(
        re.findall(r"margin-left: (.*?)%; width: (.*?)%", page), dtype=float
    )
    ends = 0.292 * bars.cumsum(axis=1) / 100
    assert ends == pytest.approx(np.array([a.ci(), b.ci()]), abs=5e-4)


@pytest.mark.slow
def test_each_of_three_groups_is_set_against_the_rest_and_keeps_its_allowance():
    table = field(A=HUNGRY, B=SATED, C=SATED)
    found = subgroups(table)
    assert list(found.gaps) == [(name, "the rest") for name in "ABC"]
    part, rest = third(table[table.kind == "A"]), third(table[table.kind != "A"])
    assert found.fits["A"].ci() == part.ci()
    gap = found.gaps["A", "the rest"]
    assert gap.ci() == (part.low - rest.high, part.high - rest.low)
    assert (gap.shared, gap.n_shared) == (True, 50)
    assert "by chance" in found.notes[-1]


@pytest.mark.slow
def test_groups_are_clustered_as_the_whole_is():
    table = field(A=SATED, B=SATED).assign(lab=lambda x: x.index % 30)
    assert subgroups(table, "lab").fits["B"].n_clusters == (30,)
    assert not subgroups(table, False).gaps["A", "B"].shared


@pytest.mark.slow
def test_groups_are_asked_the_question_that_the_whole_is():
    table = field(A=HUNGRY, B=SATED).assign(study=lambda x: x.index**2 % 197)
    options = {"cv": 2.576, "factor": 3, "missing": 0.1, "weights": "cluster"}
    alone = pg.estimate_constrained(table[table.kind == "A"], **options)
    assert subgroups(table, **options).fits["A"].ci() == alone.ci()


@pytest.mark.slow
def test_a_group_with_no_insignificant_result_gets_no_range():
    found = subgroups(field(A=SATED, B=pg.Literature(9)))
    assert list(found.fits) == ["A"]
    assert "no range of their own: 'B' (1,500)" in found.notes[0]


@pytest.mark.slow
def test_a_group_that_rejects_the_condition_is_not_compared():
    table = field(A=SATED, B=SATED)
    size = table.t.abs()
    hole = (table.kind == "B") & (size > 0.3) & (size < 1.2)
    table = pd.concat([table[table.kind == "A"]] * 8 + [table[~hole]])
    table.loc[table.kind == "A", "t"] = SATED.draw((table.kind == "A").sum())
    found = subgroups(table, False)
    assert found.fits["B"].rejected
    assert not found.gaps
    assert "No comparison" in found.notes[-1]


def test_labels_that_differ_in_case_or_spaces_are_one_group():
    column = ["Lab work", "Lab work", "lab  work ", "LABWORK", "Field", None, " "]
    labels = group_labels(pd.DataFrame({"kind": np.array(column)}), "kind")
    assert labels.groups.tolist() == ["Lab work"] * 4 + ["Field"] + ["(blank)"] * 2
    assert "'lab  work '" in labels.notes[0]


def test_years_stay_years_when_some_are_blank():
    table = pd.DataFrame({"year": [2000, None, 2001, 2.5]})
    assert group_labels(table, "year").groups.tolist() == [
        "2000",
        "(blank)",
        "2001",
        "2.5",
    ]
