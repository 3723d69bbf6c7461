"""The book's notebooks: where they are, and how to run them."""

import os
import shutil
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from powergain.teaching.display import WIDGET_VIEW

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOKS = sorted((ROOT / "book").glob("*.ipynb"))
CHAPTERS = [path for path in NOTEBOOKS if path.stem[0].isdigit()]


def read(path: Path) -> NotebookNode:
    return nbformat.read(path, as_version=4)


def needs_data(path: Path) -> bool:
    """Notebooks that need the real data tell the site to show their stored outputs."""
    return read(path).metadata.get("mystnb", {}).get("execution_mode") == "off"


def execute(notebook: NotebookNode, folder: Path) -> NotebookNode:
    """Run a notebook in ``folder``, and keep only outputs that outlive its kernel."""
    metadata = dict(notebook.metadata)
    NotebookClient(
        notebook,
        timeout=600,
        record_timing=False,
        coalesce_streams=True,
        store_widget_state=False,
        extra_arguments=["--log-level=ERROR"],
        resources={"metadata": {"path": str(folder)}},
    ).execute(env=os.environ | {"TQDM_DISABLE": "1"})  # No progress bar in a page.
    notebook.metadata = metadata
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)
    return notebook


def side_by_side(
    paths: Sequence[Path], pages: Path | None = None
) -> Iterator[tuple[Path, NotebookNode, float]]:
    """Run notebooks, one to a core, each in an empty folder. Yields their seconds too.

    Any web page that one writes in that folder is copied to ``pages``.
    """
    # The matrices are small, and more threads would only crowd the other kernels.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    def run(path: Path) -> tuple[Path, NotebookNode, float]:
        start = time.perf_counter()
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            try:
                notebook = execute(read(path), Path(folder))
            except CellExecutionError as error:
                raise RuntimeError(f"{path.name} failed: {error}") from None
            if pages:
                for page in Path(folder).glob("*.html"):
                    shutil.copy(page, pages)
        return path, notebook, time.perf_counter() - start

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        yield from pool.map(run, paths)
