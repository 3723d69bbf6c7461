"""The cells in which the chapters write out ``powergain/paper.py`` have its very code."""

import ast
import inspect
import re

import numpy as np
import pytest

import powergain as pg
from powergain import paper
from tools.notebooks import CHAPTERS, read


def functions(source):
    """Each function's code by its name, without its annotations or docstring."""
    found = {}
    for node in ast.parse(source).body:
        if isinstance(node, ast.FunctionDef):
            node.body = node.body[1:] if ast.get_docstring(node) else node.body
            node.returns = None
            for argument in node.args.args:
                argument.annotation = None
            found[node.name] = ast.unparse(node)
    return found


MODULE = functions(inspect.getsource(paper))
# An exercise asks for the student's own version, so it is not held to the module's.
CELLS = [
    (int(path.name[:2]), tags, cell.source)
    for path in CHAPTERS
    for cell in read(path).cells
    if cell.cell_type == "code"
    and not {"starter", "solution"} & set(tags := cell.metadata.get("tags", []))
]
(PAGE,) = (source for _, tags, source in CELLS if "one-page" in tags)


@pytest.mark.parametrize("name", MODULE)
def test_a_function_is_written_in_view_in_its_own_chapter_and_on_the_one_page(name):
    taught = int(re.search(r"Chapter (\d)", getattr(paper, name).__doc__)[1])
    copies = [cell for cell in CELLS if name in functions(cell[2])]
    assert copies[0][0] == taught
    assert [source for _, _, source in copies[1:]] in ([], [PAGE])
    for _, tags, source in copies:
        assert functions(source)[name] == MODULE[name]
        assert set(tags) <= {"one-page"}


def test_the_one_page_runs_by_itself():
    exec(PAGE, names := {})
    article = np.arange(2000) // 7
    t = pg.Literature("bimodal", theta=0.6, correlation=0.5).draw(2000, cluster=article)
    gain, se, interval = names["power_gain"](t, article)
    fit = pg.estimate(t, cluster=article)
    assert [gain, se, *interval] == pytest.approx([fit.gain, fit.se, *fit.ci()])
    imports = [x for x in ast.parse(PAGE).body if not isinstance(x, ast.FunctionDef)]
    libraries = {re.split(r"\W", ast.unparse(each))[1] for each in imports}
    assert libraries == {"numpy", "scipy"}
    assert sum(map(bool, PAGE.splitlines())) <= 60
