"""Showing a widget in Jupyter and plain HTML elsewhere, under ipywidgets 7 or 8."""

from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
Bundle = dict[str, Any] | tuple[dict[str, Any], dict[str, Any]]


def live_or_static(widget: Any, html: str, text: str) -> Bundle:
    """What ``_repr_mimebundle_`` returns: the data, and any metadata that Colab needs."""
    # Version 7 has no such method. anywidget adds one, whose second part is the metadata.
    own: Any = getattr(widget, "_repr_mimebundle_", dict)()
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    data = {WIDGET_VIEW: view, "text/html": html, "text/plain": text}
    return (data, own[1]) if isinstance(own, tuple) and own[1] else data
