"""A Sphinx extension with this book's changes to Jupyter Book."""

from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from sphinx.application import Sphinx
from sphinx.config import Config

from . import student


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
    app.connect("config-inited", add_launch_buttons)
    app.connect("build-finished", write_student_edition)
    return {"parallel_read_safe": True}
