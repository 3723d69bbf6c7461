"""What every committed notebook must be like.

nbmake runs them, and the root ``conftest.py`` checks that stored outputs are fresh.
"""

import ast
import re
import subprocess
import sys
from itertools import pairwise

import nbformat
import pytest

from powergain.teaching.exercises.marking import KEYS
from tools import boxes, student
from tools.notebooks import CHAPTERS, NOTEBOOKS, needs_data, read

EQUATION = r"\\qquad \((\d+\.\d+)\)"


def each(paths):
    return pytest.mark.parametrize("path", list(paths), ids=lambda path: path.stem)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def prose(path):
    return "\n".join(c.source for c in read(path).cells if c.cell_type == "markdown")


@each(NOTEBOOKS)
def test_only_real_data_notebooks_store_outputs(path):
    cells = code_cells(read(path))
    source = "".join(cell.source for cell in cells)
    assert needs_data(path) == bool(
        re.search(r"datasets\.(?!simulated_sheet)\w+\(", source)
    )
    if needs_data(path):
        assert [cell.execution_count for cell in cells] == list(
            range(1, len(cells) + 1)
        )
    else:
        assert not any(cell.outputs or cell.execution_count for cell in cells)


def test_an_untouched_student_notebook_needs_nothing_from_a_solution(tmp_path):
    """Its other cells, starters and checks included, run as part of the full notebook."""
    for path in NOTEBOOKS:
        nbformat.write(student.without_solutions(read(path)), tmp_path / path.name)
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--select", "F821"]
    done = subprocess.run([*command, tmp_path], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def exercises(path):
    cells = read(path).cells
    starts = [
        i for i, cell in enumerate(cells) if cell.source.startswith("### Exercise")
    ]
    return [cells[a:b] for a, b in pairwise([*starts, None])]


def check_call(cell):
    """The exercise that a cell checks, the names of its answers, and what it gives."""
    nodes = ast.walk(ast.parse(cell.source))
    (call,) = (
        x for x in nodes if isinstance(x, ast.Call) and ast.unparse(x.func) == "check"
    )
    given = [ast.unparse(x.value) for x in call.keywords if x.arg == "given"]
    return call.args[0].value, [x.arg for x in call.keywords], given


@each(CHAPTERS)
def test_an_exercise_has_a_hint_a_place_to_answer_and_a_solution_that_is_checked(path):
    words, code = [("markdown", "starter")], [("code", "starter"), ("code", "check")]
    assert 3 <= len(exercises(path)) <= 4
    for i, (task, *cells) in enumerate(exercises(path), 1):
        number = f"{int(path.name[:2])}.{i}"
        kinds = [(cell.cell_type, cell.metadata.tags[0]) for cell in cells]
        assert "<b>Hint</b>" in task.source
        assert kinds[-2:] == [("markdown", "solution"), ("code", "solution")]
        assert kinds[:-2] in ([code, words + code] if number in KEYS else [words])
        if number in KEYS:
            assert "..." in cells[-4].source
            assert check_call(cells[-3]) == check_call(cells[-1])
            assert check_call(cells[-1])[0] == number
            assert "assert check(" in cells[-1].source


@each(CHAPTERS)
def test_a_chapter_has_its_parts(path):
    cells = read(path).cells
    sliders = sum("\nslider(" in cell.source for cell in cells)
    figures = sum("image" in cell.metadata.get("mystnb", {}) for cell in cells)
    assert sliders >= 1
    assert sliders + figures >= 5
    assert any(cell.source.startswith("## What to remember") for cell in cells)


def is_figure(cell):
    drawn = "image" in cell.metadata.get("mystnb", {}) or "\nslider(" in cell.source
    return drawn and not {"solution", "aside"} & set(cell.metadata.get("tags", []))


@each(CHAPTERS)
def test_figures_are_captioned_and_equations_numbered_in_order(path):
    cells, chapter = read(path).cells, int(path.name[:2])
    captions = [after.source for cell, after in pairwise(cells) if is_figure(cell)]
    for number, caption in enumerate(captions, 1):
        assert caption.startswith(f"<small>**Figure {chapter}.{number}.** ")
    numbers = re.findall(EQUATION, prose(path))
    assert numbers == [f"{chapter}.{i + 1}" for i in range(len(numbers))]


def test_every_cited_figure_and_equation_exists():
    pages = [path.read_text("utf-8") for path in CHAPTERS[0].parent.glob("*.md")]
    text = "\n".join([*map(prose, NOTEBOOKS), *pages])
    figures = set(re.findall(r"Figure (\d+\.\d+)", text))
    assert figures == set(re.findall(r"\*\*Figure (\d+\.\d+)", text))
    words = re.sub(r"(?s)\$\$.*?\$\$|\$.*?\$|`.*?`", "", text)
    cited = set(re.findall(r"\s\((\d\d?\.\d)\)", words))
    assert cited
    assert cited <= set(re.findall(EQUATION, text))


@each(NOTEBOOKS)
def test_a_notebook_needs_no_myst(path):
    assert not re.search(r":::|```\{|\{\w+\}`", prose(path))
    assert not re.search(r"<details|<summary|(?m:^> \*\*)", boxes.for_site(prose(path)))
