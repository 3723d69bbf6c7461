"""The student edition: a folder that needs neither the repository nor the site.

It has the notebooks without their solutions, all that they link to, and the package.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

from . import address, boxes
from .notebooks import NOTEBOOKS, ROOT, read

BOOK = ROOT / "book"
SITE_ONLY = ("api.md", "source.md", "teaching.md", "assignment.md")
LINK = re.compile(r"\[([^\[\]]*)\]\((?!https?:)([^)#\s]+)(#[^)\s]*)?\)")
HTML_LINK = re.compile(r'<a href="(?!https?:)([^"#]+)"[^>]*>(.*?)</a>')
INCLUDE = re.compile(r"```\{include\} (\S+)\n```")
README = """\
# Underpowered literatures: the student notebooks

You need Python 3.11 or later. In this folder, and best in a virtual environment, run:

```bash
pip install -r requirements.txt
jupyter lab index.ipynb
```

For Colab, upload a notebook and the `.whl` file. The notebook's first cell installs it.

Each exercise has a hint and some starter code. Replace each `...` with your answer, and run
the `check` cell below it. Chapters 9 to 11 and 13 to 16, and the last page, download their data
when first run.
"""


def without_solutions(notebook: NotebookNode) -> NotebookNode:
    """The notebook with no solutions and no outputs."""
    notebook.cells = [
        c for c in notebook.cells if "solution" not in c.metadata.get("tags", [])
    ]
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return notebook


def as_notebook(page: Path) -> NotebookNode:
    """A reference page as a notebook, since JupyterLab opens Markdown files as source."""
    text = INCLUDE.sub(
        lambda m: (BOOK / m[1]).read_text("utf-8"), page.read_text("utf-8")
    )
    return new_notebook(
        cells=[new_markdown_cell(boxes.for_notebook(text))],
        metadata=read(NOTEBOOKS[0]).metadata,
    )


def with_anchors(text: str) -> str:
    """Give each heading the anchor that it has on the site."""

    def anchored(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        slug = re.sub(r"[^\w\- ]", "", found[1].lower()).replace(" ", "-")
        return f'<a id="{slug}"></a>\n\n{found[0]}'

    return re.sub(r"(?m)^```(?s:.*?)^```$|^#{2,3} (.*)$", anchored, text)


def wheel(folder: Path) -> Path:
    """Build the package in a copy, with no network and no trace in the checkout."""
    with TemporaryDirectory() as copy:
        for name in ("pyproject.toml", "README.md", "LICENSE"):
            shutil.copy(ROOT / name, copy)
        shutil.copytree(ROOT / "powergain", Path(copy) / "powergain")
        build = "import sys, setuptools.build_meta as b; b.build_wheel(sys.argv[1])"
        command = [sys.executable, "-c", build, str(folder.resolve())]
        subprocess.run(command, cwd=copy, check=True, capture_output=True)
    return next(folder.glob("powergain-*.whl"))


def write(folder: Path, pages: Path) -> None:
    """Fill ``folder``. ``pages`` holds what the build made, such as the sample report."""
    todo = [*NOTEBOOKS, BOOK / "protocol.md"]

    def bring(target: str) -> str | None:
        """Put a link's target in the folder, and give its name there."""
        source = BOOK / target
        if target.endswith((".md", ".ipynb")):
            if target in SITE_ONLY:
                return None
            todo.extend({source} - set(todo))
            return f"{source.stem}.ipynb"
        # A folder named powergain would be imported in place of the package.
        name = target.replace("../powergain/", "source/")
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source if source.exists() else pages / target, folder / name)
        return name

    def link(words: str, target: str, anchor: str | None = None) -> str:
        name = bring(target)
        return (
            f"[{words}]({name}{anchor or ''})" if name else f"{words} (on the website)"
        )

    folder.mkdir(parents=True, exist_ok=True)
    for path in todo:  # which grows as links are found
        notebook = (
            without_solutions(read(path)) if path in NOTEBOOKS else as_notebook(path)
        )
        if path in NOTEBOOKS:
            address.stamp(notebook, address.configured())
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                text = LINK.sub(lambda m: link(*m.groups()), cell.source)
                cell.source = with_anchors(
                    HTML_LINK.sub(lambda m: link(m[2], m[1]), text)
                )
        nbformat.write(notebook, folder / f"{path.stem}.ipynb")
    needs = f"./{wheel(folder).name}[notebooks]\njupyterlab>=4\n"
    (folder / "requirements.txt").write_text(needs, "utf-8")
    (folder / "README.md").write_text(README, "utf-8")
