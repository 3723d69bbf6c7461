import pandas as pd

from powergain.teaching import published


def test_our_numbers_are_rounded_to_the_papers_digits():
    paper = pd.Series({"gain": ".072", "n": "7569", "zcurve": ""})
    table = published.beside(paper, pd.Series({"gain": 0.06949, "n": 7569.0}))
    assert table.to_numpy().tolist() == [["0.072", "0.069"], ["7569", "7569"], ["", ""]]


def test_only_gains_are_turned_into_points():
    paper = pd.Series({"gain": ".072", "theta": ".92"})
    ours = pd.Series({"gain": 0.06949, "theta": 0.9})
    table = published.beside(paper, ours, points=True)
    assert table.to_numpy().tolist() == [["7.2", "6.9"], ["0.92", "0.90"]]


def test_the_economics_table_can_be_shown_in_points():
    table = published.economics(points=True)
    assert table.loc["Gain"].tolist() == ["7.2", "17.3", "10.7", "16.7"]
    assert table["By studies", "RCTs"][["θ", "z-curve's gain"]].tolist() == ["1.17", ""]
