"""The playground: the estimator computed live in the browser, with no kernel.

``arithmetic.js`` is the estimator and ``literature.js`` draws samples. ``charts.js`` and
``controls.js`` are the interface. ``lines.js`` reads the reader's own scores, and
``pasted.js`` analyses them.
"""

import re
from pathlib import Path
from typing import Any

import anywidget

from ..display import Bundle, live_or_static

FOLDER = Path(__file__).parent
STYLE = (FOLDER / "style.css").read_text("utf-8")
MODULES = ("arithmetic", "literature", "heaps", "lines", "pasted", "charts", "controls")


def script() -> str:
    """The modules joined into one, since neither a widget nor a local page can import."""
    joined = "\n".join((FOLDER / f"{name}.js").read_text("utf-8") for name in MODULES)
    return re.sub(r'(?m)^import \{[^}]*\} from "\./\w+\.js";$', "", joined)


class _Widget(anywidget.AnyWidget):
    _esm = script()
    _css = STYLE


class Playground:
    """The playground, as a widget in Jupyter and as a script on the website."""

    def __init__(self) -> None:
        self.widget = _Widget()

    def _repr_mimebundle_(self, **options: Any) -> Bundle:
        return live_or_static(self.widget, page(), "Playground")


def page() -> str:
    """The playground as HTML that needs no kernel."""
    return (
        f'<style>{STYLE}</style><div id="powergain-live" data-template="template.html">'
        f'The playground needs JavaScript.</div><script type="module">{script()}\n'
        'render({el: document.getElementById("powergain-live")});</script>'
    )
