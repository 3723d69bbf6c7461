"""The book's notebooks: where they are, and how to run them."""

import os
import re
import shutil
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOKS = sorted((ROOT / "book").glob("*.ipynb"))
CHAPTERS = [path for path in NOTEBOOKS if path.stem[0].isdigit()]
# As in powergain.teaching.display, which takes seconds to import.
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
# A notebook with its outputs, and the seconds that it took.
Run = Future[tuple[NotebookNode, float]]


def read(path: Path) -> NotebookNode:
    return nbformat.read(path, as_version=4)


def needs_data(path: Path) -> bool:
    """Notebooks that need the real data tell the site to show their stored outputs."""
    return read(path).metadata.get("mystnb", {}).get("execution_mode") == "off"


def printed(notebook: NotebookNode) -> dict[tuple[int, str], list[str]]:
    """The words that each cell printed, by stream, however the kernel cut them into pieces.

    Pictures differ between machines, so they are only counted.
    """
    texts: dict[tuple[int, str], str] = defaultdict(str)
    for i, cell in enumerate(notebook.cells):
        for output in cell.get("outputs", []):
            if output.output_type == "stream":
                texts[i, output.name] += output.text
            else:
                texts[i, "display"] += output.data["text/plain"] + "\n"
    return {
        place: re.sub(r"<Figure size .*?>", "<Figure>", text).split()
        for place, text in texts.items()
    }


def environment() -> dict[str, str]:
    """The variables that a notebook's kernel gets."""
    # The matrices are small, and more threads would only crowd the other kernels.
    # And a page must hold no progress bar.
    return {"OPENBLAS_NUM_THREADS": "1", **os.environ, "TQDM_DISABLE": "1"}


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
    ).execute(env=environment())
    notebook.metadata = metadata
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)
    return notebook


@contextmanager
def side_by_side(
    paths: Sequence[Path], pages: Path | None = None
) -> Iterator[dict[Path, Run]]:
    """Run notebooks in the background, one to a core, each in an empty folder.

    Any web page that one writes in that folder is copied to ``pages``.
    """

    def run(path: Path) -> tuple[NotebookNode, float]:
        start = time.perf_counter()
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            try:
                notebook = execute(read(path), Path(folder))
            except (CellExecutionError, DeadKernelError) as error:
                raise RuntimeError(f"{path.name} failed: {error}") from None
            if pages:
                for page in Path(folder).glob("*.html"):
                    shutil.copy(page, pages)
        return notebook, time.perf_counter() - start

    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        yield {path: pool.submit(run, path) for path in paths}
    finally:
        pool.shutdown(cancel_futures=True)
