"""With one cell swapped for a reader's own scores, each chapter runs to its end on them."""

import json

import nbformat
import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain import paper
from powergain.inputs.cautions import quiet
from tools.notebooks import CHAPTERS, execute, read

# Names that are markup or not text; signs, bounds and studies; and a group that has no
# studies, and no score just below 1.96. The last two are too small to use.
SWAP = """
scores = sheet = data = pg.read_scores({path!r}, bounds=True)
bare = pd.DataFrame({{"t": np.r_[np.linspace(-1.85, 1.85, 90), np.linspace(2, 5, 60)]}})
literatures = {{"_$a^$ <b>": data[::2], 2020: data[1::2].drop(columns="study"), ("x", 1): bare}}
literatures |= {{"Small": data[:40], "Alone": data[:80].assign(study=1)}}
"""
# The figure's own points and bars, or the lack of them, for the test to read.
PROBE = """
import json
print(json.dumps([
    [bars.get_label(), bars[0].get_ydata().tolist(), [s.tolist() for s in lines.get_segments()]]
    for bars in ax.containers
    for lines in bars[2]
]))
"""


def with_tag(notebook):
    cells = enumerate(notebook.cells)
    return [i for i, cell in cells if "your-data" in cell.metadata.get("tags", [])]


@pytest.fixture(autouse=True)
def no_warnings():
    with quiet():
        yield


@pytest.fixture
def run(tmp_path):
    """Gives the reader's groups, and what the cell after theirs printed and drew."""
    study = np.arange(900) // 10
    field = pg.Literature("uniform", theta=0.6, correlation=0.8)
    results = [f"z = {z:.3f}" for z in field.draw(900, cluster=study, seed=0)]
    results[::35] = np.resize(["ns", "p < .001"], 26)
    path = tmp_path / "mine.csv"
    pd.DataFrame({"Paper": study, "Result": results}).to_csv(path, index=False)
    swap = SWAP.format(path=str(path))
    exec(swap, names := {"pg": pg, "pd": pd, "np": np})

    def chapter(number, probe="print([])"):
        notebook = read(CHAPTERS[number - 1])
        (place,) = with_tag(notebook)
        notebook.cells[place].source = swap
        notebook.cells.insert(place + 2, nbformat.v4.new_code_cell(probe))
        cells = execute(notebook, tmp_path).cells[place + 1 : place + 3]
        printed, drawn = (
            "".join(x.text for x in cell.outputs if x.get("name") == "stdout")
            for cell in cells
        )
        *lines, small, alone = printed.splitlines()
        assert small.startswith("Small is left out: ")
        assert alone.startswith("Alone is left out: ")
        return dict(list(names["literatures"].items())[:-2]), lines, json.loads(drawn)

    return chapter


def assert_drawn(series, name, pairs):
    label, values, bars = series
    assert label.lstrip("\u200b").replace("\\$", "$") == str(name)
    estimates, errors = np.transpose(pairs)
    np.testing.assert_allclose(values, np.where(np.isnan(errors), np.nan, estimates))
    lengths = [bar[1][1] - bar[0][1] for bar in bars if bar]
    np.testing.assert_allclose(lengths, 4 * errors[~np.isnan(errors)])


def test_four_chapters_have_one_such_cell_and_it_is_in_view():
    notebooks = {path.name[:2]: read(path) for path in CHAPTERS}
    tags = {
        number: [notebook.cells[i].metadata.tags for i in with_tag(notebook)]
        for number, notebook in notebooks.items()
        if with_tag(notebook)
    }
    assert tags == {number: [["your-data"]] for number in ("02", "05", "06", "07")}


def test_chapter_2_sets_the_shortcut_beside_the_estimate(run):
    groups, lines, _ = run(2)
    for line, (name, table) in zip(lines, groups.items(), strict=True):
        fit = pg.estimate(table)
        assert line.startswith(
            f"{name}: shortcut {100 * paper.shortcut(fit.scores):.1f}"
        )
        assert (
            f"spectral {100 * fit.gain:.1f} (standard error {100 * fit.se:.1f})" in line
        )


def test_chapter_5_gives_the_gain_at_each_cutoff(run):
    groups, _, drawn = run(5, PROBE)
    for series, (name, table) in zip(drawn, groups.items(), strict=True):
        tunings = (pg.Tuning(cutoff=J) for J in range(4, 24, 2))
        fits = (pg.estimate(table, publication_bias=False, tuning=x) for x in tunings)
        assert_drawn(series, name, [(100 * fit.gain, 100 * fit.se) for fit in fits])


def test_chapter_6_gives_the_cliff_at_several_widths(run):
    groups, _, drawn = run(6, PROBE)
    for series, (name, table) in zip(drawn, groups.items(), strict=True):
        tunings = (pg.Tuning(bandwidth=k / 20) for k in range(1, 9))
        fits = (pg.estimate(table, tuning=x) for x in tunings)
        assert_drawn(series, name, [(fit.theta, fit.theta_se) for fit in fits])
    assert np.isnan(drawn[-1][1][0])


def test_chapter_7_gives_the_interval_with_and_without_clusters(run):
    groups, lines, _ = run(7)
    fits = [
        pg.estimate(next(iter(groups.values()))),
        *(pg.estimate(x, cluster=False) for x in groups.values()),
    ]
    intervals = [line.split("(")[1] for line in lines if line.startswith(" ")]
    assert intervals == [f"{100 * x.low:.1f} to {100 * x.high:.1f})" for x in fits]
    assert intervals[0] != intervals[1]
