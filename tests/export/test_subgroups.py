"""The report's comparison of subgroups."""

import re
from itertools import combinations
from math import ceil, floor

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import powergain as pg
from powergain.export.report.contents import Contents
from powergain.export.report.figures import group_ranges
from powergain.export.report.labels import group_labels
from powergain.inputs.cautions import quiet
from tests.estimators.test_joint import LESS, MORE
from tests.export.test_report import percents, whole, words

HUNGRY, SATED = pg.Literature(2.1), pg.Literature({0: 0.3, 6: 0.7})


def field(n=1500, **parts):
    """A table with n scores from each literature, and 50 studies that span them all."""
    tables = [
        pd.DataFrame({"t": each.draw(n, seed=seed), "kind": name})
        for seed, (name, each) in enumerate(parts.items())
    ]
    table = pd.concat(tables, ignore_index=True)
    return table.assign(study=table.index % 50)


def subgroups(table, cluster=None, **options):
    with quiet():
        return Contents(table, "kind", None, cluster=cluster, **options).subgroups


def third(table):
    return pg.estimate_constrained(table, missing=1 / 3)


def report(table, folder, **options):
    return words(pg.write_report(table, folder / "report.html", by="kind", **options))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("first", "second", "advice"),
    [
        (HUNGRY, SATED, "enlarge A first."),
        (SATED, HUNGRY, "enlarge B first."),
        (SATED, SATED, "the scores cannot tell which group to enlarge first."),
    ],
)
def test_the_advice_points_the_right_way(tmp_path, first, second, advice):
    table = field(A=first, B=second)
    text = report(table, tmp_path, missing=1 / 3)
    assert f"and none was p-hacked, {advice}" in text
    fits = {name: third(table[table.kind == name]) for name in "AB"}
    for name, fit in fits.items():
        gain = whole(fit.ci()).replace("30", "29.2")
        cells = percents(fit.power_ci()), gain, percents(fit.relative_ci())
        assert f"{name}1,500{''.join(cells)}" in text
    one, other = sorted(fits.values(), key=lambda fit: -sum(fit.ci()))
    gap = pg.compare(one, other, shared=True)
    assert f"the difference is {whole(gap.ci()).replace('30', '29.2')} in" in text
    assert f"break-even shares is {whole(gap.relative_ci())} points" in text
    assert "allows for the 50 studies that are in both" in text


HIGH_SHARE, HIGH_GAIN = {0: 0.75, 1.5: 0.25}, {2.4: 1}


def significant(effects, usual, doubled, rng):
    """A count of the significant results among so many studies of each size."""
    factors = np.repeat([1, 2], [round(usual), round(doubled)])
    h = rng.choice(list(effects), len(factors), p=list(effects.values()))
    return np.sum(np.abs(rng.normal(h * np.sqrt(factors))) > 1.96)


@pytest.mark.parametrize("v", [0.1, 0.25, 0.5])
def test_the_rule_agrees_with_a_count_of_the_results_for_a_budget(v):
    """A study costs 1, and a doubled one 1 + v. The tolerance is four standard errors."""
    rng, n = np.random.default_rng(0), 200_000
    within = 4 * np.sqrt(2 * n / 4)
    for effects in (HIGH_SHARE, HIGH_GAIN):
        gain, power = pg.Literature(effects).gain(), pg.Literature(effects).power()
        before, grant = significant(effects, n, 0, rng), n / 10
        with_grant = significant(effects, n - grant / v, grant / v, rng) - before
        assert with_grant == pytest.approx(grant * gain / v, abs=within)
        without = significant(effects, 0, n / (1 + v), rng) - before
        assert without == pytest.approx(n * (gain - v * power) / (1 + v), abs=within)


@pytest.mark.slow
def test_groups_are_ranked_by_the_gain_and_the_share_is_given_beside_it(tmp_path):
    parts = {"Few": pg.Literature(HIGH_SHARE), "Many": pg.Literature(HIGH_GAIN)}
    table = field(50_000, **parts).drop(columns="study")
    found = subgroups(table, missing=0)
    assert (found.leader, found.share_leader) == ("Many", "Few")
    assert found.behind == {"Few": [], "Many": ["Few"]}
    text = report(table, tmp_path, missing=0)
    assert "enlarge Many first." in text
    assert "But Few has the highest break-even share" in text


@pytest.mark.slow
def test_a_group_can_lead_on_both():
    found = subgroups(field(A=SATED, B=HUNGRY), False, missing=0.1)
    assert (found.leader, found.share_leader) == ("B", "B")


@pytest.mark.slow
def test_with_four_groups_the_intervals_allow_for_six_pairs(tmp_path):
    table = field(A=SATED, B=HUNGRY, C=HUNGRY, D=SATED).drop(columns="study")
    found = subgroups(table, missing=0.1)
    assert (found.level, found.leader) == (1 - 0.05 / 6, None)
    behind = {name: "".join(sorted(others)) for name, others in found.behind.items()}
    assert behind == {"A": "", "B": "AD", "C": "AD", "D": ""}
    text = report(table, tmp_path, missing=0.1)
    assert re.search(
        r"They do put [BC] before . and .; and [BC] before . and .\.", text
    )
    assert "Any of 6 pairs" in text
    wide, usual = (found.gaps["B", "A"].relative_ci(x) for x in (found.level, 0.95))
    assert floor(100 * wide[0]) < floor(100 * usual[0])
    assert f"shares is {floor(100 * wide[0])} to {ceil(100 * wide[1])} points" in text


@pytest.mark.slow
def test_a_gap_that_only_a_95_per_cent_interval_shows_is_no_verdict_among_many():
    """The gains climb in small steps, so that some pair is a close call."""
    shares = {f"G{i}": x for i, x in enumerate(np.linspace(0.1, 0.9, 7))}
    parts = {name: pg.Literature({2.1: x, 6: 1 - x}) for name, x in shares.items()}
    found = subgroups(field(600, **parts), False, missing=0)
    for ask, below in (("ci", found.behind), ("relative_ci", found.lower_share)):
        wide, usual = (
            {pair for pair, x in found.gaps.items() if getattr(x, ask)(level)[0] > 0}
            for level in (1 - 0.05 / 21, 0.95)
        )
        assert {(a, b) for a in below for b in below[a]} == wide < usual


@pytest.mark.slow
def test_five_groups_show_the_pairs_that_say_something_and_count_the_blanks(tmp_path):
    table = field(A=SATED, B=HUNGRY, C=SATED, D=HUNGRY, E=HUNGRY, F=HUNGRY)
    # E has three studies, and F has no label.
    table = table.assign(
        study=np.where(table.kind == "E", table.index % 3, table.index)
    )
    table = table[(table.kind != "E") | (table.index % 25 == 0)].replace({"F": " "})
    found = subgroups(table, missing=0.1)
    assert (list(found.fits), found.n_blank) == (list("ABCDE"), 1500)
    assert (len(found.gaps), found.leader) == (10, None)
    assert set(map(frozenset, found.informative)) == set(
        map(frozenset, combinations("ABCD", 2))
    )
    assert set(found.informative[:4]) == {(x, y) for x in "BD" for y in "AC"}
    text = report(table, tmp_path, missing=0.1)
    assert text.count("the difference is") == 6
    assert "Results with no label (1,500)" in text


@pytest.mark.slow
def test_one_shared_study_is_singular(tmp_path):
    table = field(A=SATED, B=HUNGRY).assign(study=lambda x: (x.index + 1) // 3)
    assert "the one study that is in both" in report(table, tmp_path, missing=0.1)


@pytest.mark.slow
def test_one_selection_can_settle_what_separate_ones_cannot(tmp_path):
    table = field(20_000, A=LESS, B=MORE).drop(columns="study")
    assert "cannot tell which group" in report(table, tmp_path, missing=1 / 3)
    text = report(table, tmp_path, missing=1 / 3, selection="same")
    gap = pg.compare(*(third(table[table.kind == x]) for x in "BA"), selection="same")
    assert "publication in every group, and if up to a third" in text
    assert "none was p-hacked, enlarge B first." in text
    assert f"break-even shares is {whole(gap.relative_ci())} points" in text


@pytest.mark.slow
def test_if_one_selection_is_rejected_each_group_gets_its_own(tmp_path):
    selected, plain = pg.Literature("bimodal", theta=0.4), pg.Literature("bimodal")
    table = field(20_000, A=selected, B=plain).drop(columns="study")
    text = report(table, tmp_path, missing=0.5, selection="same")
    assert "in every group, so each group is allowed its own" in text
    assert "cannot tell which group" in text


def test_the_picture_has_each_groups_three_ranges(scores):
    fits = {"$a$": third(scores[:300]), "实验": third(scores[300:])}
    figure = Figure()
    group_ranges(fits, figure.add_subplot())
    for panel, ask in zip(figure.axes, ("power_ci", "ci", "relative_ci"), strict=True):
        bars = np.array(panel.collections[0].get_segments())[:, :, 0]
        assert bars / 100 == pytest.approx(
            np.array([getattr(x, ask)() for x in fits.values()])
        )
    names = [label.get_text() for label in figure.axes[0].get_yticklabels()]
    assert names == [r"\$a\$", "Row 2 of the table"]


@pytest.mark.slow
def test_groups_are_clustered_as_the_whole_is():
    table = field(A=SATED, B=SATED).assign(lab=lambda x: x.index % 30)
    assert subgroups(table, "lab").fits["B"].n_clusters == (30,)
    assert [gap.shared for gap in subgroups(table, False).gaps.values()] == [False]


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
    assert found.unfitted == {"B": 1500}


@pytest.mark.slow
def test_a_group_that_rejects_the_condition_is_not_compared():
    table = field(A=SATED, B=SATED)
    size = table.t.abs()
    hole = (table.kind == "B") & (size > 0.3) & (size < 1.2)
    table = pd.concat([table[table.kind == "A"]] * 8 + [table[~hole]])
    table.loc[table.kind == "A", "t"] = SATED.draw((table.kind == "A").sum())
    found = subgroups(table, False)
    assert found.fits["B"].rejected
    assert (found.gaps, found.leader) == ({}, None)
    assert list(found.ranged) == ["A"]


def test_labels_that_differ_in_case_or_spaces_are_one_group():
    column = ["Lab work", "Lab work", "lab  work ", "LABWORK", "Field", None, " "]
    labels = group_labels(pd.DataFrame({"kind": np.array(column)}), "kind")
    assert labels.groups.fillna("").tolist() == ["Lab work"] * 4 + ["Field", "", ""]
    assert ["Lab work", "lab  work ", "LABWORK"] in labels.merged


def test_years_stay_years_when_some_are_blank():
    table = pd.DataFrame({"year": [2000, None, 2001, 2.5]})
    labels = group_labels(table, "year")
    assert labels.groups.fillna("").tolist() == ["2000", "", "2001", "2.5"]
