"""A Sphinx extension with this book's changes to Jupyter Book."""

import re
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.logging import getLogger

from . import student
from .notebooks import needs_data, side_by_side

SOURCE_LINK = re.compile(r"\]\(\.\./powergain/([\w/]+)\.py\)")


def run_notebooks(app: Sphinx, env: Any, names: list[str]) -> None:
    """Fill the cache with fresh runs. An old one would miss a change in powergain."""
    if env.mystnb_config.execution_mode != "cache":
        return
    cache = get_cache(env.mystnb_config.execution_cache_path)
    cache.clear_cache()
    paths = [Path(env.doc2path(name)) for name in names]
    todo = [path for path in paths if path.suffix == ".ipynb" and not needs_data(path)]
    pages = Path(app.outdir) / "book"  # The sample report comes from its chapter's run.
    pages.mkdir(parents=True, exist_ok=True)
    for path, notebook, seconds in side_by_side(todo, pages):
        getLogger(__name__).info(f"Ran {path.name} in {seconds:.0f} s")
        cache.cache_notebook_bundle(CacheBundleIn(notebook, str(path)), overwrite=True)


def link_to_source(app: Sphinx, name: str, source: list[str]) -> None:
    """In JupyterLab a link opens the package's file. On the site it goes to its listing."""
    source[0] = SOURCE_LINK.sub(
        lambda link: f"](source.md#{link[1].replace('/', '')}py)", source[0]
    )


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


def write_student_edition(app: Sphinx, error: Exception | None) -> None:
    with ZipFile(
        Path(app.outdir) / "student-notebooks.zip", "w", ZIP_DEFLATED
    ) as archive:
        for name, content in student.files().items():
            archive.writestr(f"student-notebooks/{name}", content)


def drop_kernel_assets(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Remove Thebe and saved widget state. The site has no kernel to use them."""

    def wanted(asset: Any) -> bool:
        text = f"{asset.filename} {asset.attributes}".lower()
        return "thebe" not in text and "widget-state" not in text

    for kind in ("script_files", "css_files"):
        context[kind][:] = filter(wanted, context[kind])


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", drop_kernel_assets, priority=900)
    app.connect("env-before-read-docs", run_notebooks)
    app.connect("source-read", link_to_source)
    app.connect("config-inited", add_launch_buttons)
    app.connect("build-finished", write_student_edition)
    return {"parallel_read_safe": True}
