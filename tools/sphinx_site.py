"""A Sphinx extension with this book's changes to Jupyter Book."""

from typing import Any

from sphinx.application import Sphinx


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
    return {"parallel_read_safe": True}
