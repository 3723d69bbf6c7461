"""The playground: the estimator computed live in the browser, with no kernel.

``arithmetic.js`` is the estimator and ``literature.js`` draws samples. ``charts.js`` and
``controls.js`` are the interface, and ``pasted.js`` reads the reader's own scores.
"""

import re
from pathlib import Path
from typing import Any

import anywidget

FOLDER = Path(__file__).parent
MODULES = ("arithmetic", "literature", "pasted", "charts", "controls")


def script() -> str:
    """The modules joined into one, since neither a widget nor a local page can import."""
    joined = "\n".join((FOLDER / f"{name}.js").read_text("utf-8") for name in MODULES)
    return re.sub(r'(?m)^import \{[^}]*\} from "\./\w+\.js";$', "", joined)


class Playground(anywidget.AnyWidget):
    """The playground, as a widget in Jupyter and as a script on the website."""

    _esm = script()
    _css = (FOLDER / "style.css").read_text("utf-8")

    def _repr_mimebundle_(self, **options: Any) -> Any:
        live = super()._repr_mimebundle_(**options)
        page = (
            f'<style>{self._css}</style><div id="powergain-live">The playground needs '
            f'JavaScript.</div><script type="module">{self._esm}\n'
            'render({el: document.getElementById("powergain-live")});</script>'
        )
        return {
            **(live[0] if live else {}),
            "text/html": page,
            "text/plain": "Playground",
        }
