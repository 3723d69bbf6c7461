"""What every committed notebook must be like.

Each runs once: here if it needs the real data, and otherwise when the site is built.
"""

import re
from itertools import pairwise

import pytest

from tools import student
from tools.notebooks import CHAPTERS, NOTEBOOKS, execute, needs_data, read

EQUATION = r"\\qquad \((\d+\.\d+)\)"


def each(paths):
    return pytest.mark.parametrize("path", list(paths), ids=lambda path: path.stem)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def prose(path):
    return "\n".join(c.source for c in read(path).cells if c.cell_type == "markdown")


def printed(notebook):
    """Each code cell's text output. Pictures differ between machines, so they are not."""
    texts = [
        "".join(out.get("text") or out.data["text/plain"] for out in cell.outputs)
        for cell in code_cells(notebook)
    ]
    return [re.sub(r"<Figure size .*?>", "<Figure>", text).split() for text in texts]


@each(NOTEBOOKS)
def test_only_real_data_notebooks_store_outputs(path):
    cells = code_cells(read(path))
    source = "".join(cell.source for cell in cells)
    assert needs_data(path) == bool(
        re.search("datasets.(methods_matter|many_labs|upworthy)", source)
    )
    if needs_data(path):
        assert [cell.execution_count for cell in cells] == list(
            range(1, len(cells) + 1)
        )
    else:
        assert not any(cell.outputs or cell.execution_count for cell in cells)


@pytest.mark.real_data
@each(filter(needs_data, NOTEBOOKS))
def test_stored_numbers_are_fresh(path, tmp_path):
    fresh = printed(execute(read(path), tmp_path))
    assert printed(read(path)) == fresh, (
        "The stored outputs are stale: run `make refresh`."
    )


@each(NOTEBOOKS)
def test_the_student_edition_runs_whenever_its_notebook_does(path):
    """Its code is the start of the full notebook's, and then only comments."""
    full, kept = (
        [cell.source for cell in code_cells(notebook) if cell.source != "# Your answer"]
        for notebook in (read(path), student.without_solutions(read(path)))
    )
    assert kept == full[: len(kept)]


@each(CHAPTERS)
def test_a_chapter_has_its_parts(path):
    cells = read(path).cells
    starts = [
        i for i, cell in enumerate(cells) if cell.source.startswith("### Exercise")
    ]
    assert 3 <= len(starts) <= 4
    for i in starts:
        solution = [
            (cell.cell_type, cell.metadata.tags[0]) for cell in cells[i + 1 : i + 3]
        ]
        assert solution == [("markdown", "solution"), ("code", "solution")]
    sliders = sum("\nslider(" in cell.source for cell in cells)
    figures = sum("image" in cell.metadata.get("mystnb", {}) for cell in cells)
    assert sliders >= 1
    assert sliders + figures >= 5
    assert any(cell.source.startswith("## What to remember") for cell in cells)


def is_figure(cell):
    drawn = "image" in cell.metadata.get("mystnb", {}) or "\nslider(" in cell.source
    return drawn and "solution" not in cell.metadata.get("tags", [])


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
def test_a_notebook_without_the_package_says_how_to_install_it(path, monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    with pytest.raises(ModuleNotFoundError, match="%pip install"):
        exec(code_cells(read(path))[0].source, {})
