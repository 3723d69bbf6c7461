"""One HTML file for a funder and a referee.

``contents`` does the analysis, with ``subgroups`` for the groups that ``labels`` finds.
``figures`` draws it, and ``page`` fills in ``page.html`` and ``groups.html``.
"""

from .page import write_report

__all__ = ["write_report"]
