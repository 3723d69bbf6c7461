"""The README's examples run as they stand, with no data to download."""

import re
from pathlib import Path

import pytest

import powergain as pg
from powergain.inputs.cautions import quiet

README = (Path(__file__).parent.parent / "README.md").read_text("utf-8")
FIRST, OWN_SHEET = re.findall(r"(?s)```python\n(.*?)```", README)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("POWERGAIN_DATA", raising=False)


def test_the_first_example_prints_the_papers_estimate_and_the_truth(capsys):
    names = {}
    exec(FIRST, names)
    fit, printed = pg.estimate(names["t"]), capsys.readouterr().out
    assert printed.startswith(repr(fit))
    assert names["gain"] == pytest.approx(fit.gain)
    assert fit.low < names["field"].gain() < fit.high


def test_the_second_example_goes_from_a_sheet_to_a_report(tmp_path):
    with quiet():
        exec(OWN_SHEET, {})
    assert 'id="answer"' in (tmp_path / "report.html").read_text("utf-8")
    assert "Field & Lab" in (tmp_path / "table.tex").read_text("utf-8")


def test_the_citation_has_the_version_that_a_report_prints():
    citation = (Path(__file__).parent.parent / "CITATION.cff").read_text("utf-8")
    assert re.findall(r"(?m)^version: (.*)", citation) == [pg.__version__]


@pytest.mark.parametrize(
    ("n", "claim"),
    [(500, r"about (\d+) points wide with 500"), (5000, r"about (\d+) with 5,000")],
)
def test_the_stated_widths_are_those_of_the_examples_literature(n, claim):
    width = pg.simulate(pg.Literature("bimodal", theta=0.6), n=n, reps=200).mean_width
    assert 100 * width == pytest.approx(int(re.search(claim, README)[1]), abs=1.5)
