"""A Sphinx extension with this book's changes to Jupyter Book.

What loads the package is imported late, so that the notebooks can start first.
"""

import json
import re
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from bs4 import BeautifulSoup
from sphinx.application import Sphinx
from sphinx.config import Config

from . import address, boxes, student
from .notebooks import NOTEBOOKS, read
from .numbering import link_numbers
from .phone_figures import add_phone_versions
from .printouts import mark_columns

SOURCE_LINK = re.compile(r"\]\(\.\./powergain/([\w/]+)\.py\)")
LISTING = re.compile(r"(?s)<pre>.*?</pre>")


def link_to_source(app: Sphinx, name: str, source: list[str]) -> None:
    """In JupyterLab a link opens the package's file. On the site it goes to its listing."""
    source[0] = SOURCE_LINK.sub(
        lambda link: f"](source.md#{link[1].replace('/', '')}py)", source[0]
    )


def make_admonitions(app: Sphinx, name: str, source: list[str]) -> None:
    if Path(app.env.doc2path(name)).suffix == ".ipynb":
        notebook = json.loads(source[0])
        for cell in notebook["cells"]:
            if cell["cell_type"] == "markdown":
                cell["source"] = boxes.for_site("".join(cell["source"]))
        source[0] = json.dumps(notebook)


def add_launch_buttons(app: Sphinx, config: Config) -> None:
    """Offer Colab, Binder and a link to the source, once the repository has an address."""
    options = config.html_theme_options
    options["use_repository_button"] = bool(options.get("repository_url"))
    options["launch_buttons"] = {}
    if options["use_repository_button"]:
        options["launch_buttons"] = {
            "colab_url": "https://colab.research.google.com",
            "binderhub_url": "https://mybinder.org",
            "notebook_interface": "jupyterlab",
        }


def address_downloads(app: Sphinx, error: Exception | None) -> None:
    """Let a downloaded chapter install the package, even if its source has no address yet."""
    for path in Path(app.outdir).glob("_sources/book/*.ipynb"):
        if address.stamp(notebook := read(path), address.configured()):
            nbformat.write(notebook, path)


def write_downloads(app: Sphinx, error: Exception | None) -> None:
    """The slides and the student edition, both of which draw on the finished pages."""
    if error or not app.env.found_docs >= {f"book/{path.stem}" for path in NOTEBOOKS}:
        return
    from . import slides

    site = Path(app.outdir)
    shutil.copy(student.BOOK / "coding-sheet.csv", site / "book")
    (site / "slides.html").write_text(slides.render(site / "book"), "utf-8")
    with TemporaryDirectory() as folder:
        student.write(Path(folder) / "student-notebooks", site / "book")
        shutil.make_archive(str(site / "student-notebooks"), "zip", folder)


def drop_kernel_assets(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Remove Thebe and saved widget state. The site has no kernel to use them."""

    def wanted(asset: Any) -> bool:
        text = f"{asset.filename} {asset.attributes}".lower()
        return "thebe" not in text and "widget-state" not in text

    for kind in ("script_files", "css_files"):
        context[kind][:] = filter(wanted, context[kind])


def finish_page(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    from . import dark_figures

    if page.startswith("book/") and "body" in context:
        # Listings are most of a page's markup, and need no change, so they are set aside.
        listings = iter(LISTING.findall(context["body"]))
        body = BeautifulSoup(LISTING.sub("<pre></pre>", context["body"]), "html.parser")
        link_numbers(body)
        # A wide table scrolls, and the keyboard must reach it.
        for table in body.select("table.table"):
            table["tabindex"] = "0"
        figures = Path(app.outdir).parent / "jupyter_execute"
        add_phone_versions(body, figures, Path(app.outdir))
        html = LISTING.sub(lambda _: next(listings), str(body))
        context["body"] = mark_columns(html) + dark_figures.svg_filter()


def setup(app: Sphinx) -> dict[str, bool]:
    app.setup_extension("tools.sphinx_runs")
    app.connect("html-page-context", drop_kernel_assets, priority=900)
    app.connect("html-page-context", finish_page)
    app.connect("source-read", link_to_source)
    app.connect("source-read", make_admonitions)
    app.connect("config-inited", add_launch_buttons)
    app.connect("build-finished", address_downloads)
    app.connect("build-finished", write_downloads)
    return {"parallel_read_safe": True}
