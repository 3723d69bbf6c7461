"""Write the repository's address, from _config.yml, into each notebook's first code cell.

Colab opens a notebook straight from the repository, so the address must be in the file.
"""

from typing import Any

import nbformat
import yaml
from nbformat import NotebookNode

from .notebooks import NOTEBOOKS, ROOT, read

CELL = """\
# This installs the powergain package if it is missing, as it is on Colab.
import subprocess
import sys
from importlib import invalidate_caches, util
from pathlib import Path

ADDRESS = "{address}"

if util.find_spec("powergain") is None:
    wheels = [path.resolve().as_uri() for path in Path().glob("powergain-*.whl")]
    if not (source := max(wheels, default=ADDRESS)):
        raise ModuleNotFoundError(
            "This notebook needs the powergain package. Download the student notebooks "
            "from the book's page on teaching. Put the .whl file that comes with them "
            "beside this notebook (on Colab, upload it), and run this cell again."
        )
    pip = [sys.executable, "-m", "pip", "install", f"powergain[notebooks] @ {{source}}"]
    done = subprocess.run(pip, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"pip could not install {{source}}:\\n{{done.stderr[-1500:]}}")
    invalidate_caches()"""


def from_options(url: str | None, branch: str) -> str:
    """What pip needs to install from the repository, or nothing if it has no address."""
    return f"git+{url.rstrip('/')}@{branch}" if url else ""


def configured() -> str:
    config: dict[str, Any] = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    return from_options(config["repository"]["url"], config["repository"]["branch"])


def stamp(notebook: NotebookNode, address: str) -> bool:
    """Put the address in a notebook, and say whether that changed it."""
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    before, first.source = first.source, CELL.format(address=address)
    return bool(before != first.source)


if __name__ == "__main__":
    for path in NOTEBOOKS:
        if stamp(notebook := read(path), configured()):
            nbformat.write(notebook, path)
            print(f"Updated the first cell of {path.name}. Commit it.")
