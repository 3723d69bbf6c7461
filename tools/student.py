"""The student edition: the book's notebooks with their solutions taken out."""

import nbformat
from nbformat import NotebookNode

from .notebooks import NOTEBOOKS, ROOT, read


def without_solutions(notebook: NotebookNode) -> NotebookNode:
    """A solution's words are dropped, and its code becomes an empty cell to work in."""
    cells = []
    for cell in notebook.cells:
        solution = "solution" in cell.metadata.get("tags", [])
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
            if solution:
                cell.source, cell.metadata = "# Your answer", NotebookNode()
        if cell.cell_type == "code" or not solution:
            cells.append(cell)
    notebook.cells = cells
    return notebook


def files() -> dict[str, str]:
    """Each notebook's text by name, and the plain pages that the notebooks link to."""
    found = {p.name: nbformat.writes(without_solutions(read(p))) for p in NOTEBOOKS}
    text = "".join(found.values())
    pages = [p for p in sorted((ROOT / "book").glob("*.md")) if f"({p.name})" in text]
    return found | {page.name: page.read_text("utf-8") for page in pages}
